//! The stages of `presskit-huffman`.

use crate::registry::Stage;
use presskit_huffman::{AdaptiveHuffman, ContextHuffman, Huffman, ShannonFano};

pub(crate) const STAGES: &[Stage] = &[
    Stage::coder(
        2,
        "huffman",
        "canonical Huffman codes, with new trees where they pay",
        |_| Ok(Box::<Huffman>::default()),
        None,
    ),
    Stage::coder(
        3,
        "huffman-adaptive",
        "a Huffman tree that is updated after each symbol",
        |_| Ok(Box::<AdaptiveHuffman>::default()),
        None,
    ),
    Stage::coder(
        4,
        "huffman-context",
        "Huffman codes that the previous symbol selects",
        |_| Ok(Box::<ContextHuffman>::default()),
        None,
    ),
    Stage::coder(
        5,
        "shannon-fano",
        "prefix codes by top-down splitting",
        |_| Ok(Box::<ShannonFano>::default()),
        None,
    ),
];
