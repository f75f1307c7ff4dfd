//! Finding the start and the end of a run with SIMD comparisons, 16 bytes at a time.

use presskit_core::simd::u8x16;

/// The bytes in one vector.
const LANES: usize = 16;

/// Where the first four equal bytes in a row begin.
#[inline]
pub(crate) fn find_four(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while let Some(window) = bytes[at..].first_chunk::<{ LANES + 3 }>() {
        let ([a @ .., _, _, _], [_, b @ .., _, _]) = (window, window);
        let ([_, _, c @ .., _], [_, _, _, d @ ..]) = (window, window);
        let (a, b, c, d) = (u8x16::new(*a), u8x16::new(*b), u8x16::new(*c), u8x16::new(*d));
        let starts = (a.cmp_eq(b) & a.cmp_eq(c) & a.cmp_eq(d)).move_mask();
        if starts != 0 {
            return Some(at + starts.trailing_zeros() as usize);
        }
        at += LANES;
    }
    bytes[at..].array_windows().position(|&four| four == [four[0]; 4]).map(|found| at + found)
}

/// How many of the first `bytes` equal `byte`.
#[inline]
pub(crate) fn leading(byte: u8, bytes: &[u8]) -> usize {
    let (vectors, rest) = bytes.as_chunks::<LANES>();
    for (index, &vector) in vectors.iter().enumerate() {
        let same =
            u8x16::new(vector).cmp_eq(u8x16::splat(byte)).move_mask().trailing_ones() as usize;
        if same < LANES {
            return index * LANES + same;
        }
    }
    vectors.len() * LANES + rest.iter().take_while(|&&other| other == byte).count()
}
