//! The `light` grade: a run is two nibbles and a length, each predicted by a sum of tables.
//!
//! A nibble's tables count what came in the last few runs, in the last few dozen, after the last run's
//! symbol, and two runs after the symbol before that. The last run's symbol cannot come again, so the low
//! nibble excludes it. The length is a class, counted for the symbol and for its [`History`], and raw bits.

use crate::cdf::{Cdf, Coder, Pace, uniform};
use crate::lanes::{LANES, Lanes};
use crate::lengths::{History, class_of, code_within};
use crate::message::RunModel;
use crate::rows::{GROUPS, HIGH, Rows, low_group, low_nibble_under};
use presskit_core::note;

/// The paces of a nibble's four tables.
#[derive(Clone, Copy)]
struct Paces {
    fast: Pace,
    slow: Pace,
    next: Pace,
    second: Pace,
}

const HIGH_PACES: Paces = Paces {
    fast: Pace::new(4, 7_200),
    slow: Pace::new(40, 12_000),
    next: Pace::new(20, 16_000),
    second: Pace::new(48, 13_500),
};
const LOW_PACES: Paces = Paces {
    fast: Pace::new(4, 15_000),
    slow: Pace::new(56, 21_000),
    next: Pace::new(12, 11_500),
    second: Pace::new(48, 16_000),
};
const LEN_BY_SYMBOL: Pace = Pace::new(96, 15_000);
const LEN_BY_HISTORY: Pace = Pace::new(224, 49_000);

/// The weight that every outcome has beside what the tables give it.
const FLOOR: u16 = 28;
/// A run weighs a quarter more in the fast table for each further byte, up to this many.
const LONG_RUN: usize = 4;

impl Paces {
    const fn most(self, fast_quarters: u16) -> u32 {
        let fast = self.fast.weighted(fast_quarters);
        fast.most() + self.slow.most() + self.next.most() + self.second.most()
    }
}

const _: () = {
    let room = (u16::MAX - LANES as u16 * FLOOR) as u32;
    assert!(HIGH_PACES.most(4 + LONG_RUN as u16) <= room && LOW_PACES.most(4) <= room);
    assert!(LEN_BY_SYMBOL.most() + LEN_BY_HISTORY.most() <= room);
};

/// What has followed one symbol's runs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    next: [Lanes; GROUPS],
    second: [Lanes; GROUPS],
}

#[derive(Clone, Debug)]
pub(crate) struct Light {
    fast: [Lanes; GROUPS],
    slow: [Lanes; GROUPS],
    len_by_symbol: [Lanes; 256],
    len_by_history: [Lanes; History::CONTEXTS],
    history: History,
    last: u8,
    last_class: usize,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            fast: [Lanes::ZERO; _],
            slow: [Lanes::ZERO; _],
            len_by_symbol: [Lanes::ZERO; _],
            len_by_history: [Lanes::ZERO; _],
            history: History::default(),
            last: 0,
            last_class: 0,
        }
    }
}

impl Light {
    #[inline(always)]
    fn mix(&self, rows: &Rows<Row>, group: usize) -> Cdf {
        let anywhere = self.fast[group] + self.slow[group] + const { uniform(FLOOR) };
        Cdf::new(anywhere + rows.get(0).next[group] + rows.get(1).second[group])
    }

    #[inline(always)]
    fn mix_low(&self, rows: &Rows<Row>, high: usize) -> Cdf {
        self.mix(rows, low_group(high)).without(low_nibble_under(high, self.last))
    }

    /// Counts `nibble` in every table but the fast one.
    #[inline(always)]
    fn count(&mut self, rows: &mut Rows<Row>, paces: Paces, group: usize, nibble: usize) {
        paces.slow.count(&mut self.slow[group], nibble);
        paces.next.count(&mut rows.get_mut(0).next[group], nibble);
        paces.second.count(&mut rows.get_mut(1).second[group], nibble);
    }
}

impl RunModel for Light {
    type Row = Row;

    fn last(&self) -> u8 {
        self.last
    }

    #[inline(always)]
    fn code_symbol<C: Coder>(&mut self, rows: &mut Rows<Row>, coder: &mut C, symbol: u8) -> u8 {
        note!(coder, "its high nibble, then its low one");
        let high = coder.pick(usize::from(symbol >> 4), &self.mix(rows, HIGH));
        let low = coder.pick(usize::from(symbol & 15), &self.mix_low(rows, high));

        // The high nibble has no exclusion, so its fast table hears of each run one run late.
        let late = HIGH_PACES.fast.weighted(4 + self.last_class.min(LONG_RUN) as u16);
        late.count(&mut self.fast[HIGH], usize::from(self.last >> 4));
        self.count(rows, HIGH_PACES, HIGH, high);
        LOW_PACES.fast.count(&mut self.fast[low_group(high)], low);
        self.count(rows, LOW_PACES, low_group(high), low);
        self.last = (high << 4 | low) as u8;
        rows.advance(self.last);
        self.last
    }

    #[inline(always)]
    fn code_len<C: Coder>(&mut self, coder: &mut C, len: usize) -> usize {
        let by_symbol = &mut self.len_by_symbol[usize::from(self.last)];
        let by_history = &mut self.len_by_history[self.history.context(self.last)];
        let cdf = Cdf::new(*by_symbol + *by_history + const { uniform(FLOOR) });
        let class = coder.pick(class_of(len), &cdf);
        LEN_BY_SYMBOL.count(by_symbol, class);
        LEN_BY_HISTORY.count(by_history, class);
        self.history.record(self.last, class);
        self.last_class = class;
        code_within(coder, class, len)
    }

    fn probability(&self, rows: &Rows<Row>, symbol: u8) -> f64 {
        let (high, low) = (usize::from(symbol >> 4), usize::from(symbol & 15));
        self.mix(rows, HIGH).probability(high) * self.mix_low(rows, high).probability(low)
    }
}
