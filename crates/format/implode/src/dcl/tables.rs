//! The constants of the format. Its three fixed codes are given as the length of each symbol's codeword.

pub(super) const MIN_MATCH: u32 = 2;
/// The length that ends the stream.
pub const END_LENGTH: u32 = 519;

/// The low bits of a match's distance, in a stream whose header gives `low_bits`.
#[inline(always)]
pub fn low_bits_for(len: u32, low_bits: u32) -> u32 {
    if len == MIN_MATCH { 2 } else { low_bits }
}

/// The code for literals, which suits English text.
#[rustfmt::skip]
pub const LITERAL_BITS: [u8; 256] = [
    11, 12, 12, 12, 12, 12, 12, 12, 12,  8,  7, 12, 12,  7, 12, 12,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 13, 12, 12, 12, 12, 12,
     4, 10,  8, 12, 10, 12, 10,  8,  7,  7,  8,  9,  7,  6,  7,  8,
     7,  6,  7,  7,  7,  7,  8,  7,  7,  8,  8, 12, 11,  7,  9, 11,
    12,  6,  7,  6,  6,  5,  7,  8,  8,  6, 11,  9,  6,  7,  6,  6,
     7, 11,  6,  6,  6,  7,  9,  8,  9,  9, 11,  8, 11,  9, 12,  8,
    12,  5,  6,  6,  6,  5,  6,  6,  6,  5, 11,  7,  5,  6,  5,  5,
     6, 10,  5,  5,  5,  5,  8,  7,  8,  8, 10, 11, 11, 12, 12, 12,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
    13, 12, 13, 13, 13, 12, 13, 13, 13, 12, 13, 13, 13, 13, 12, 13,
    13, 13, 12, 12, 12, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
];

/// The code for the top six bits of a distance.
#[rustfmt::skip]
pub const DISTANCE_BITS: [u8; 64] = [
     2,  4,  4,  5,  5,  5,  5,  6,  6,  6,  6,  6,  6,  6,  6,  6,
     6,  6,  6,  6,  6,  6,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,
     7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,
     8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,  8,
];

/// The code for the classes of length, the first length of each, and the extra bits that add to it.
pub const LENGTH_BITS: [u8; 16] = [2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 7];
pub const LENGTH_BASES: [u32; 16] = [3, 2, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 40, 72, 136, 264];
pub const LENGTH_EXTRA_BITS: [u32; 16] = [0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8];

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::String, vec::Vec};

    /// How many values take each number of bits, as `bits:count`.
    fn census(bits: impl Iterator<Item = u32>) -> String {
        let mut bits: Vec<_> = bits.collect();
        bits.sort_unstable();
        let groups =
            bits.chunk_by(|a, b| a == b).map(|group| format!("{}:{}", group[0], group.len()));
        groups.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_codes_have_the_published_shapes() {
        let literals = census(LITERAL_BITS.into_iter().map(u32::from));
        assert_eq!(literals, "4:1 5:11 6:20 7:21 8:16 9:7 10:5 11:10 12:91 13:74");
        let distances = census(DISTANCE_BITS.into_iter().map(u32::from));
        assert_eq!(distances, "2:1 4:2 5:4 6:15 7:26 8:16");
        let classes = LENGTH_BITS.into_iter().zip(LENGTH_EXTRA_BITS);
        let lengths =
            classes.flat_map(|(bits, extra)| (0..1 << extra).map(move |_| u32::from(bits) + extra));
        assert_eq!(census(lengths), "2:1 3:3 4:3 5:1 6:2 7:4 8:8 10:16 11:32 12:64 14:128 15:256");
    }
}
