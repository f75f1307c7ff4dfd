//! The cheapest few ways in which the optimal parser can reach its current position.
//!
//! They differ in the distance of their last match. An arrival that is not the cheapest may still
//! win later, if its distance matches again after a few literals and can be sent as a repeat.

use super::fields::Repeats;
use super::groups::GROUPS;
use super::literals::Mode;
use super::log2::PRICE_BITS;
use super::model::Model;
use presskit_matcher::parts::MatchTable;

/// The most arrivals that a position keeps.
pub(super) const ARRIVALS: usize = 3;
/// An arrival that costs this much more than the cheapest is dropped.
const MARGIN: u32 = 10 << PRICE_BITS;

/// What a search reads.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) data: &'a [u8],
    pub(super) matches: &'a MatchTable,
    pub(super) model: &'a Model,
    pub(super) mode: Mode,
}

/// A path to the current position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arrival {
    /// The price of the path, without that of the length of its last run.
    pub(super) cost: u32,
    /// The cost with an estimate for that length, by which arrivals are compared.
    pub(super) rank: u32,
    /// The literals since the last match.
    pub(super) run: u32,
    /// The group of the last match's offset symbol.
    pub(super) group: u32,
    pub(super) repeats: Repeats,
}

/// One or more arrivals, the cheapest first.
pub(super) struct Arrivals {
    list: [Arrival; ARRIVALS],
    count: usize,
}

impl Arrivals {
    #[inline(always)]
    pub(super) fn new(first: Arrival) -> Self {
        Self { list: [first; ARRIVALS], count: 1 }
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[Arrival] {
        &self.list[..self.count]
    }

    /// The run of each arrival. Those of arrivals that do not exist mean nothing.
    #[inline(always)]
    pub(super) fn runs(&self) -> [u32; ARRIVALS] {
        self.list.map(|arrival| arrival.run)
    }

    /// Extends every path by the literal at `at`.
    #[inline(always)]
    pub(super) fn add_literal(
        &mut self,
        Problem { data, model, mode, .. }: Problem<'_>,
        at: usize,
    ) {
        let mut price = 0;
        for (nth, arrival) in self.list[..self.count].iter_mut().enumerate() {
            arrival.run += 1;
            // Only a difference depends on the path, so in the other modes one price serves all.
            if nth == 0 || mode == Mode::Difference {
                price = model.literal(
                    mode.for_run(arrival.run as usize),
                    data,
                    at,
                    arrival.repeats.0[0],
                );
            }
            arrival.cost += price;
            arrival.rank = arrival.cost + model.prices[GROUPS].run(arrival.run);
        }
        for nth in (1..self.count).rev() {
            if self.list[nth].rank < self.list[nth - 1].rank {
                self.list.swap(nth, nth - 1);
            }
        }
    }

    /// Adds `arrival`, if it is cheaper than the one that it would displace: that with the same last
    /// distance, or else the dearest of a full list.
    #[inline(always)]
    pub(super) fn insert(&mut self, arrival: Arrival) {
        let same = self.all().iter().position(|other| other.repeats.0[0] == arrival.repeats.0[0]);
        let mut place = same.unwrap_or(self.count.min(ARRIVALS - 1));
        if place == self.count || arrival.rank < self.list[place].rank {
            self.count = self.count.max(place + 1);
            while place > 0 && arrival.rank < self.list[place - 1].rank {
                self.list[place] = self.list[place - 1];
                place -= 1;
            }
            self.list[place] = arrival;
        }
    }

    /// Drops the arrivals that are far behind the cheapest.
    #[inline(always)]
    pub(super) fn prune(&mut self) {
        while self.list[self.count - 1].rank > self.list[0].rank + MARGIN {
            self.count -= 1;
        }
    }
}
