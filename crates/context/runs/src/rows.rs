//! Tables that each symbol has to itself, made when the symbol first occurs.

use crate::{cdf::NOTHING, message::RunModel};
use alloc::vec::Vec;

/// A nibble's tables come in this many groups: one for the high nibble, and one for the low nibble after
/// each high one.
pub(crate) const GROUPS: usize = 17;
pub(crate) const HIGH: usize = 0;

/// The group of the low nibble that follows `high`.
#[inline(always)]
pub(crate) fn low_group(high: usize) -> usize {
    1 + high
}

/// The low nibble of `symbol` if its high one is `high`, and otherwise [`NOTHING`].
#[inline(always)]
pub(crate) fn low_nibble_under(high: usize, symbol: u8) -> usize {
    (usize::from(symbol) ^ high << 4).min(NOTHING)
}

const NOWHERE: u16 = u16::MAX;

/// One symbol's tables, by group.
type Row<T> = [T; GROUPS];

/// For each symbol so far, what came in the run after it, and in the run after that.
pub(crate) struct Rows<M: RunModel> {
    next: Vec<Row<M::Next>>,
    second: Vec<Row<M::Second>>,
    /// Where each symbol's rows are, or [`NOWHERE`].
    places: [u16; 256],
    /// The places of the last run's symbol and of the one before.
    recent: [u16; 2],
}

/// The rows that predict the next run.
pub(crate) struct Context<'a, M: RunModel> {
    pub next: &'a mut Row<M::Next>,
    pub second: &'a mut Row<M::Second>,
}

impl<M: RunModel> Rows<M> {
    pub(crate) fn new() -> Self {
        let mut rows =
            Self { next: Vec::new(), second: Vec::new(), places: [0; 256], recent: [0; 2] };
        rows.reset();
        rows
    }

    /// A bound on the heap after `len` symbols, including old rows while they are being moved.
    pub(crate) fn memory(len: usize) -> usize {
        let row = size_of::<Row<M::Next>>() + size_of::<Row<M::Second>>();
        (len.clamp(3, 255) + 1).next_power_of_two() * row * 3 / 2
    }

    pub(crate) fn reset(&mut self) {
        self.next.clear();
        self.second.clear();
        (self.places, self.recent) = ([NOWHERE; 256], [0; 2]);
        self.add(0);
    }

    #[inline(always)]
    pub(crate) fn context(&mut self) -> Context<'_, M> {
        Context {
            next: &mut self.next[usize::from(self.recent[0])],
            second: &mut self.second[usize::from(self.recent[1])],
        }
    }

    /// Moves on to a run of `symbol`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, symbol: u8) {
        if self.places[usize::from(symbol)] == NOWHERE {
            self.add(symbol);
        }
        self.recent = [self.places[usize::from(symbol)], self.recent[0]];
    }

    #[cold]
    fn add(&mut self, symbol: u8) {
        self.places[usize::from(symbol)] = self.next.len() as u16;
        // A clone has no spare room, and doubling that could pass the bound that `memory` gives.
        let room = (self.next.len() + 1).next_power_of_two() - self.next.len();
        self.next.reserve_exact(room);
        self.second.reserve_exact(room);
        self.next.push(Row::default());
        self.second.push(Row::default());
    }
}

impl<M: RunModel> Clone for Rows<M> {
    fn clone(&self) -> Self {
        Self { next: self.next.clone(), second: self.second.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.next.clone_from(&source.next);
        self.second.clone_from(&source.second);
        (self.places, self.recent) = (source.places, source.recent);
    }
}
