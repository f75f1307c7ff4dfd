//! Tables that each symbol has to itself, made when the symbol first occurs.

use alloc::{vec, vec::Vec};

/// A nibble's tables come in this many groups: one for the high nibble, and one for the low nibble after
/// each high one.
pub(crate) const GROUPS: usize = 17;
pub(crate) const HIGH: usize = 0;

/// The group of the low nibble that follows `high`.
#[inline(always)]
pub(crate) fn low_group(high: usize) -> usize {
    1 + high
}

/// The low nibble of `symbol` if its high one is `high`, and otherwise [`NOTHING`](crate::cdf::NOTHING).
#[inline(always)]
pub(crate) fn low_nibble_under(high: usize, symbol: u8) -> usize {
    (usize::from(symbol) ^ high << 4).min(crate::cdf::NOTHING)
}

/// A row for each symbol so far, with those of the last two runs at hand.
#[derive(Debug)]
pub(crate) struct Rows<R> {
    rows: Vec<R>,
    /// Where each symbol's row is. Symbol 0 has the first, so for any other 0 means none yet.
    places: [u8; 256],
    recent: [u8; 2],
}

impl<R: Copy + Default> Rows<R> {
    pub(crate) fn new() -> Self {
        Self { rows: vec![R::default()], places: [0; 256], recent: [0; 2] }
    }

    pub(crate) fn reset(&mut self) {
        self.rows.clear();
        self.rows.push(R::default());
        (self.places, self.recent) = ([0; 256], [0; 2]);
    }

    /// A bound on the heap after `len` symbols, including the old rows while they are being moved.
    pub(crate) fn memory(len: usize) -> usize {
        (len.clamp(3, 255) + 1).next_power_of_two() * size_of::<R>() * 3 / 2
    }

    /// The row of the last run's symbol (`back` is 0), or of the one before (1).
    #[inline(always)]
    pub(crate) fn get(&self, back: usize) -> &R {
        &self.rows[usize::from(self.recent[back])]
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, back: usize) -> &mut R {
        &mut self.rows[usize::from(self.recent[back])]
    }

    /// Moves on to a run of `symbol`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, symbol: u8) {
        if self.places[usize::from(symbol)] < symbol.min(1) {
            self.add(symbol);
        }
        self.recent = [self.places[usize::from(symbol)], self.recent[0]];
    }

    #[cold]
    fn add(&mut self, symbol: u8) {
        self.places[usize::from(symbol)] = self.rows.len() as u8;
        self.rows.push(R::default());
    }
}

impl<R: Copy> Clone for Rows<R> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.rows.clone_from(&source.rows);
        (self.places, self.recent) = (source.places, source.recent);
    }
}
