//! The tests of presskit-huffman.

mod codes;
