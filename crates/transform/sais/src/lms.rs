//! Finding the LMS positions.
//!
//! A suffix has type S if it is smaller than the next one, and type L if it is larger. The last has type
//! L. An LMS ("leftmost S") suffix has type S and follows one of type L.
//!
//! A symbol below the next one makes type S, and one equal to it passes on the next one's type. That is
//! how a carry is made and passed on in addition, so one addition finds 64 types.

use crate::symbol::Symbol;

const WORD: usize = 64;

/// The LMS positions of a text, from right to left.
pub(crate) struct LmsPositions<'a, T> {
    text: &'a [T],
    /// Types are known from this position on.
    known: usize,
    /// Whether the suffix at `known` has type S.
    is_s: bool,
    /// Bit `i` is set if `top - i` is an LMS position that has not been yielded.
    found: u64,
    top: usize,
}

impl<'a, T: Symbol> LmsPositions<'a, T> {
    #[inline(always)]
    pub(crate) fn new(text: &'a [T]) -> Self {
        Self { text, known: text.len().saturating_sub(1), is_s: false, found: 0, top: 0 }
    }

    #[inline(always)]
    fn classify_word(&mut self) {
        let text = &self.text[..=self.known];
        let (less, equal) = text.last_chunk().map_or_else(|| compare_few(text), compare_word);
        let next_is_s = (less | equal).wrapping_add(less).wrapping_add(self.is_s.into()) ^ equal;
        let is_s = less | equal & next_is_s;
        (self.found, self.top) = (next_is_s & !is_s, self.known);
        (self.known, self.is_s) = (self.known.saturating_sub(WORD), is_s >> (WORD - 1) == 1);
    }
}

impl<T: Symbol> Iterator for LmsPositions<'_, T> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.found == 0 {
            if self.known == 0 {
                return None;
            }
            self.classify_word();
        }
        let position = self.top - self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some(position)
    }
}

/// Which symbols are less than the next, and which equal to it. Bit 0 is for the last pair.
#[inline(always)]
fn compare_word<T: Symbol>(window: &[T; WORD + 1]) -> (u64, u64) {
    let (mut less, mut equal) = ([0; WORD], [0; WORD]);
    for i in 0..WORD {
        less[i] = u8::from(window[i] < window[i + 1]);
        equal[i] = u8::from(window[i] == window[i + 1]);
    }
    (pack(&less), pack(&equal))
}

/// Turns bytes of 0 or 1 into bits, the first byte highest.
#[inline(always)]
fn pack(flags: &[u8; WORD]) -> u64 {
    const GATHER: u64 = 0x8040_2010_0804_0201;
    let eights = flags.as_chunks().0.iter();
    eights.fold(0, |bits, &eight| bits << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56)
}

/// [`compare_word`] for the start of the text. What lies before it counts as equal, so is never LMS.
fn compare_few<T: Symbol>(window: &[T]) -> (u64, u64) {
    window.windows(2).fold((0, u64::MAX), |(less, equal), pair| {
        (less << 1 | u64::from(pair[0] < pair[1]), equal << 1 | u64::from(pair[0] == pair[1]))
    })
}
