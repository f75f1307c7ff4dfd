//! The lengths of a block's Huffman codes, and the codewords that follow from them.

use super::histogram::Histogram;
use crate::alphabet::{END_OF_BLOCK, FIXED_DISTANCE_BITS, FIXED_LITLEN_BITS};
use presskit_prefix::{LengthBuilder, lsb_codes};

/// The lengths of a block's two codes.
#[derive(Clone, Debug)]
pub(super) struct CodeLengths {
    pub(super) litlen: [u8; 288],
    pub(super) distance: [u8; 32],
}

impl Default for CodeLengths {
    fn default() -> Self {
        Self::FIXED
    }
}

impl CodeLengths {
    pub(super) const FIXED: Self =
        Self { litlen: FIXED_LITLEN_BITS, distance: FIXED_DISTANCE_BITS };

    /// The bits that the counted symbols and the block's end symbol take, without extra bits.
    pub(super) fn cost(&self, counts: &Histogram) -> u64 {
        let dot = |counts: &[u32], lengths: &[u8]| -> u32 {
            counts.iter().zip(lengths).map(|(&count, &length)| count * u32::from(length)).sum()
        };
        let end = u32::from(self.litlen[END_OF_BLOCK]);
        (dot(&counts.litlen, &self.litlen) + dot(&counts.distance, &self.distance) + end).into()
    }
}

/// Sets the best lengths for `counts`, and returns the bits that the counted symbols then take.
///
/// The code gets at least two codewords, since some decoders refuse an incomplete code.
pub(super) fn complete_lengths(
    builder: &mut LengthBuilder,
    counts: &[u32],
    max_bits: u32,
    lengths: &mut [u8],
) -> u64 {
    let bits =
        builder.build(counts, max_bits, lengths).expect("each alphabet fits its longest code");
    let used = lengths.iter().filter(|&&length| length > 0).take(2).count();
    lengths.iter_mut().filter(|length| **length == 0).take(2 - used).for_each(|length| *length = 1);
    bits
}

/// The canonical codewords for `lengths`.
pub(super) fn words<const N: usize>(lengths: &[u8; N]) -> [u32; N] {
    let mut words = [0; N];
    lsb_codes(lengths, &mut words).expect("the lengths are those of a prefix code");
    words
}
