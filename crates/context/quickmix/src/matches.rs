//! The match model, which is LZP: it finds where the latest bytes occurred before, and expects what followed them.
//!
//! It keeps following that place across wrong bytes, since records and compiled code repeat with small changes, and
//! moves to another only if that agrees for longer. The table is read one byte after its slot is known, so that the
//! slot can be prefetched.

use alloc::vec::Vec;
use presskit_core::cpu;

/// The bytes that are hashed.
const ORDER: u32 = 6;
/// A slot holds a position in this many bits, and more bits of the hash above them.
const POSITION_BITS: u32 = 26;
const POSITION: u32 = (1 << POSITION_BITS) - 1;
/// Agreement is checked up to this length, and no other place is tried during a longer match.
const CHECKED: usize = 16;
/// A place that has been right lately is given up only for one that agrees this far.
const CONVINCING: usize = 8;

/// The number of values of [`Matches::state`].
pub(crate) const STATES: usize = 48;

#[derive(Clone, Debug, Default)]
pub(crate) struct Matches {
    table: Vec<u32>,
    /// The slot and the check for the context before the latest byte.
    pending: (usize, u32),
    distance: usize,
    /// How many bytes have agreed since the last miss.
    len: usize,
    /// A bit for each of the latest bytes, set if it was a miss.
    misses: u16,
}

impl Matches {
    /// Forgets everything, and takes 2 to the power `bits` slots.
    pub(crate) fn start(&mut self, bits: u32) {
        let mut table = core::mem::take(&mut self.table);
        crate::model::refill(&mut table, 1 << bits, 0);
        *self = Self { table, misses: !0, ..Self::default() };
    }

    /// The byte that is expected after `text`.
    #[inline(always)]
    pub(crate) fn expected(&self, text: &[u8]) -> u8 {
        text.get(text.len().wrapping_sub(self.distance)).copied().unwrap_or(0)
    }

    /// The class of the match's length, from 0 to 7.
    #[inline(always)]
    pub(crate) fn len_class(&self) -> usize {
        const CLASSES: &[u8; 33] = b"012344445555555566666666666666667";
        usize::from(CLASSES[self.len.min(32)] % 8)
    }

    /// How far the expected byte can be trusted, by the length of the match and its recent misses.
    #[inline(always)]
    pub(crate) fn state(&self) -> usize {
        const CLASSES: &[u8; 17] = b"01233444555555555";
        self.len_class() * 6 + usize::from(CLASSES[self.misses.count_ones() as usize] % 8)
    }

    /// Takes in the last byte of `text`. `history` is the last eight, with the latest lowest.
    #[inline(always)]
    pub(crate) fn advance(&mut self, text: &[u8], history: u64, was_right: bool) {
        self.len = if was_right { self.len + 1 } else { 0 };
        self.misses = self.misses << 1 | u16::from(!was_right);
        let (slot, check) = self.pending;
        let here = text.len() as u32 & POSITION;
        let seen = core::mem::replace(&mut self.table[slot], check | here);
        let distance = (here.wrapping_sub(seen) & POSITION) as usize;
        if self.len < CHECKED && seen & !POSITION == check && distance != self.distance {
            self.consider(text, distance);
        }
        let hash =
            (history << (64 - 8 * ORDER) >> (64 - 8 * ORDER)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.pending =
            ((hash >> 40) as usize & (self.table.len() - 1), (hash >> 8) as u32 & !POSITION);
        cpu::prefetch(&self.table, self.pending.0);
    }

    #[inline(always)]
    fn consider(&mut self, text: &[u8], distance: usize) {
        let last = |text: &[u8]| text.last_chunk::<CHECKED>().map(|it| u128::from_le_bytes(*it));
        let earlier = &text[..text.len().saturating_sub(distance)];
        let (Some(here), Some(there), 1..) = (last(text), last(earlier), distance) else { return };
        let len = (here ^ there).leading_zeros() as usize / 8;
        if len > self.len.max(3) && (len >= CONVINCING || self.misses.count_ones() > 2) {
            (self.distance, self.len, self.misses) = (distance, len, 0);
        }
    }
}
