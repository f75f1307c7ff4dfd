//! The `light` grade: a run is two nibbles and a length, each predicted by a sum of tables.
//!
//! A nibble's tables count what came in the last few runs, in the last few dozen, after the last run's
//! symbol, and two runs after the symbol before that. The last run's symbol cannot come again, so the low
//! nibble excludes it. The length is a class, counted for the symbol and for its [`History`], and raw bits.

use crate::cdf::{Cdf, Coder, uniform};
use crate::lanes::{LANES, Lanes, Portable, Vector};
use crate::lengths::{History, class_of, code_within};
use crate::message::{Run, RunModel};
use crate::rows::{Context, GROUPS, HIGH, Rows, low_group, low_nibble_under};
use crate::tables::{EVEN_PART, Fading, LEARNT_PART, Settling, TOTAL};
use presskit_core::note;

/// The rules of a nibble's four tables.
#[derive(Clone, Copy)]
struct Rules {
    fast: Fading,
    slow: Fading,
    next: Fading,
    second: Fading,
}

const HIGH_RULES: Rules = Rules {
    fast: Fading::new(4, 7_200),
    slow: Fading::new(40, 12_000),
    next: Fading::new(20, 16_000),
    second: Fading::new(48, 13_500),
};
const LOW_RULES: Rules = Rules {
    fast: Fading::new(4, 15_000),
    slow: Fading::new(56, 21_000),
    next: Fading::new(12, 11_500),
    second: Fading::new(48, 16_000),
};

/// The weight that every nibble has beside what the tables give it.
const FLOOR: Lanes = uniform(28);
/// A run weighs a quarter more in the high nibble's fast table for each further byte, up to this many.
const LONG_RUN: usize = 4;

impl Rules {
    const fn fit_a_lane(self, fast_quarters: u16) -> bool {
        let fast = self.fast.weighted(fast_quarters);
        let most = fast.most() + self.slow.most() + self.next.most() + self.second.most();
        most + FLOOR.0[LANES - 1] as u32 <= u16::MAX as u32
    }
}

const _: () = assert!(HIGH_RULES.fit_a_lane(4 + LONG_RUN as u16) && LOW_RULES.fit_a_lane(4));

/// The say that a symbol's own table has in its length.
const SYMBOL_SHARE: u16 = 9_000;

#[derive(Clone, Debug)]
pub(crate) struct Light {
    fast: [Lanes; GROUPS],
    slow: [Lanes; GROUPS],
    len_by_symbol: [Settling<SYMBOL_SHARE, 64>; 256],
    len_by_history: [Settling<{ LEARNT_PART - SYMBOL_SHARE }, 200>; History::CONTEXTS],
    history: History,
    last: u8,
    last_class: usize,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            fast: [Lanes::ZERO; _],
            slow: [Lanes::ZERO; _],
            len_by_symbol: [Settling::NEW; _],
            len_by_history: [Settling::NEW; _],
            history: History::default(),
            last: 0,
            last_class: 0,
        }
    }
}

impl Light {
    #[inline(always)]
    fn mix<V: Vector>(&self, context: &Context<'_, Self>, group: usize) -> Cdf<V> {
        let anywhere = V::load(&self.fast[group]).add(V::load(&self.slow[group]));
        let here = V::load(&context.next[group]).add(V::load(&context.second[group]));
        Cdf::new(anywhere.add(here).add(V::load(&FLOOR)))
    }

    #[inline(always)]
    fn mix_low<V: Vector>(&self, context: &Context<'_, Self>, high: usize) -> Cdf<V> {
        self.mix(context, low_group(high)).without(low_nibble_under(high, self.last))
    }

    /// Counts `nibble` in every table but the fast one.
    #[inline(always)]
    fn count<V: Vector>(
        &mut self,
        context: &mut Context<'_, Self>,
        rules: Rules,
        group: usize,
        nibble: usize,
    ) {
        rules.slow.count::<V>(&mut self.slow[group], nibble);
        rules.next.count::<V>(&mut context.next[group], nibble);
        rules.second.count::<V>(&mut context.second[group], nibble);
    }

    #[inline(always)]
    fn code_symbol<V: Vector, C: Coder>(
        &mut self,
        mut context: Context<'_, Self>,
        coder: &mut C,
        symbol: u8,
    ) -> u8 {
        note!(coder, "its high nibble, then its low one");
        let high = coder.pick(usize::from(symbol >> 4), &self.mix::<V>(&context, HIGH));
        let low = coder.pick(usize::from(symbol & 15), &self.mix_low::<V>(&context, high));

        // The high nibble has no exclusion, so its fast table hears of each run one run late.
        let late = HIGH_RULES.fast.weighted(4 + self.last_class.min(LONG_RUN) as u16);
        late.count::<V>(&mut self.fast[HIGH], usize::from(self.last >> 4));
        self.count::<V>(&mut context, HIGH_RULES, HIGH, high);
        LOW_RULES.fast.count::<V>(&mut self.fast[low_group(high)], low);
        self.count::<V>(&mut context, LOW_RULES, low_group(high), low);
        (high << 4 | low) as u8
    }

    #[inline(always)]
    fn code_len<V: Vector, C: Coder>(&mut self, coder: &mut C, symbol: u8, len: usize) -> usize {
        note!(coder, "its length");
        let by_symbol = &mut self.len_by_symbol[usize::from(symbol)];
        let by_history = &mut self.len_by_history[self.history.context(symbol)];
        let totals =
            V::load(&by_symbol.totals).add(V::load(&EVEN_PART)).add(V::load(&by_history.totals));
        let class = coder.pick(class_of(len), &Cdf::with_total(totals, TOTAL));
        by_symbol.count::<V>(class);
        by_history.count::<V>(class);
        self.history.record(symbol, class);
        self.last_class = class;
        code_within(coder, class, len)
    }
}

impl RunModel for Light {
    type Next = Lanes;
    type Second = Lanes;

    fn last(&self) -> u8 {
        self.last
    }

    #[inline(always)]
    fn code<V: Vector, C: Coder>(
        &mut self,
        rows: &mut Rows<Self>,
        coder: &mut C,
        run: Run,
    ) -> (u8, usize) {
        let symbol = self.code_symbol::<V, C>(rows.context(), coder, run.symbol);
        self.last = symbol;
        rows.advance(symbol);
        (symbol, if run.is_last_byte { 1 } else { self.code_len::<V, C>(coder, symbol, run.len) })
    }

    fn probability(&self, rows: &mut Rows<Self>, symbol: u8) -> f64 {
        let (context, high, low) =
            (rows.context(), usize::from(symbol >> 4), usize::from(symbol & 15));
        self.mix::<Portable>(&context, HIGH).probability(high)
            * self.mix_low::<Portable>(&context, high).probability(low)
    }
}
