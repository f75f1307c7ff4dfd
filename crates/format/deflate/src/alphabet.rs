//! The symbols of RFC 1951, which the encoder and the decoder share.
//!
//! One alphabet holds the literals, the end of a block and the classes of match length. A second holds
//! the classes of distance. Extra bits after a class pick the value within it.

/// The greatest distance of a match.
pub(crate) const WINDOW: usize = 32 << 10;
pub(crate) const MIN_MATCH: usize = 3;
pub(crate) const MAX_MATCH: usize = 258;

/// The end of `history`, as far back as a match can reach.
pub(crate) fn reachable(history: &[u8]) -> &[u8] {
    &history[history.len().saturating_sub(WINDOW)..]
}

pub(crate) const END_OF_BLOCK: usize = 256;
pub(crate) const FIRST_LENGTH: usize = 257;
/// The literals, the end of a block, and the classes of length.
pub(crate) const LITLEN_SYMBOLS: usize = FIRST_LENGTH + LENGTHS.len();
pub(crate) const DISTANCE_SYMBOLS: usize = DISTANCES.len();
pub(crate) const MAX_CODE_BITS: u32 = 15;

/// The two bits that give a block's type.
pub(crate) const STORED: u32 = 0;
pub(crate) const FIXED: u32 = 1;
pub(crate) const DYNAMIC: u32 = 2;

/// The values from `base` to `base + (1 << extra_bits) - 1`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub(crate) base: u16,
    pub(crate) extra_bits: u8,
}

/// Adjoining classes from `first` on, `per_width` to each number of extra bits and twice that to none.
const fn classes<const N: usize>(first: u16, per_width: usize) -> [Class; N] {
    let mut classes = [Class { base: first, extra_bits: 0 }; N];
    let mut index = 1;
    while index < N {
        let before = classes[index - 1];
        classes[index] = Class {
            base: before.base + (1 << before.extra_bits),
            extra_bits: (index / per_width).saturating_sub(1) as u8,
        };
        index += 1;
    }
    classes
}

pub(crate) const LENGTHS: [Class; 29] = {
    let mut lengths = classes(MIN_MATCH as u16, 4);
    // Long repeats are made of the longest match, so it has a symbol of its own.
    lengths[28] = Class { base: MAX_MATCH as u16, extra_bits: 0 };
    lengths
};
pub(crate) const DISTANCES: [Class; 30] = classes(1, 2);

/// The code lengths of a block with fixed codes. Each code has two symbols that may not be used.
pub(crate) const FIXED_LITLEN_BITS: [u8; 288] = {
    let mut bits = [8; 288];
    let mut symbol = 144;
    while symbol < 280 {
        bits[symbol] = if symbol < END_OF_BLOCK { 9 } else { 7 };
        symbol += 1;
    }
    bits
};
pub(crate) const FIXED_DISTANCE_BITS: [u8; 32] = [5; 32];

/// A dynamic block sends its code lengths in a third code, whose own lengths come in this order.
pub(crate) const HEADER_ORDER: [u8; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
pub(crate) const MAX_HEADER_CODE_BITS: u32 = 7;
/// The symbols of that code below this one are code lengths, and the rest are [`REPEATS`].
pub(crate) const FIRST_REPEAT: usize = 16;
/// The counts of a run of the last code length, a short run of zeros and a long run of zeros.
pub(crate) const REPEATS: [Class; 3] = [
    Class { base: 3, extra_bits: 2 },
    Class { base: 3, extra_bits: 3 },
    Class { base: 11, extra_bits: 7 },
];
