//! The `mixed` grade: a run is two nibbles and a length, each bit predicted by logistic mixing.
//!
//! A nibble's logits are a weighted sum of the odds in five sets of [`Counts`]: over the last few runs, the
//! last few dozen, the last few hundred, after the last run's symbol, and two runs after the symbol before
//! that. To these are added logits learnt after the last symbol, and a pull toward the one before it. The
//! last run's symbol is taken out of the low nibble's counts, since it cannot come again.
//!
//! The length is a class, in unary, and raw bits.

mod counts;
mod lens;
mod tree;

use crate::cdf::Coder;
use crate::lanes::{LANES, Lanes, Portable, Vector};
use crate::message::{Run, RunModel};
use crate::rows::{Context, GROUPS, HIGH, Rows, low_group, low_nibble_under};
use counts::{Counts, Rule};
use lens::Lens;
use presskit_core::note;
use tree::{BARS, Chances, Dither, Path, nudge};

const ANYWHERE: [Rule; 3] = [Rule::new(3, 10), Rule::new(18, 8), Rule::new(240, 3)];
const AFTER_LAST: Rule = Rule::new(12, 45);
const AFTER_SECOND: Rule = Rule::new(28, 70);
const INPUTS: usize = ANYWHERE.len() + 2;

/// Odds are multiplied by their weight over 65536. This makes each bit of odds about an eighth of a nat.
const FIRST_WEIGHT: u16 = 9_500;
/// A weight moves by the error times the odds over 65536, shifted down by this.
const WEIGHT_SHIFT: i32 = 2;
/// Learnt logits move by the error times this, over 65536.
const RATE: u16 = 96;

const RETURNS: usize = 16;

/// What the high and the low nibble each learn about their inputs.
#[derive(Clone, Copy, Debug)]
struct Mixer {
    weights: [Lanes; INPUTS],
    /// The pull toward the symbol before last, for each pattern of recent returns.
    pulls: [Lanes; RETURNS],
}

/// The nibble at hand: its mixer and tables, and the same nibble of the last two symbols.
#[derive(Clone, Copy)]
struct Place {
    mixer: usize,
    group: usize,
    barred: Option<usize>,
    pulled: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Mixed {
    anywhere: [[Counts; ANYWHERE.len()]; GROUPS],
    mixers: [Mixer; 2],
    /// The last three distinct symbols, newest first.
    recent: [u8; 3],
    /// Two bits for each of the last two runs: which of `recent` came back, if any.
    returns: usize,
    lens: Lens,
    dither: Dither,
}

impl Default for Mixed {
    fn default() -> Self {
        Self {
            anywhere: Default::default(),
            mixers: [Mixer { weights: [Lanes([FIRST_WEIGHT; LANES]); _], pulls: [Lanes::ZERO; _] };
                2],
            recent: [0; 3],
            returns: 0,
            lens: Lens::default(),
            dither: Dither::default(),
        }
    }
}

impl Mixed {
    #[inline(always)]
    fn high_place(&self) -> Place {
        Place { mixer: 0, group: HIGH, barred: None, pulled: usize::from(self.recent[1] >> 4) }
    }

    #[inline(always)]
    fn low_place(&self, high: usize) -> Place {
        Place {
            mixer: 1,
            group: low_group(high),
            barred: Some(low_nibble_under(high, self.recent[0])),
            pulled: low_nibble_under(high, self.recent[1]),
        }
    }

    #[inline(always)]
    fn predict<V: Vector>(
        &self,
        context: &Context<'_, Self>,
        place: Place,
    ) -> (Chances<V>, [V; INPUTS]) {
        let (mixer, anywhere) = (&self.mixers[place.mixer], &self.anywhere[place.group]);
        let (after_last, learnt) = &context.next[place.group];
        let odds: [V; INPUTS] = [
            after_last.odds(AFTER_LAST, None),
            context.second[place.group].odds(AFTER_SECOND, place.barred),
            anywhere[0].odds(ANYWHERE[0], place.barred),
            anywhere[1].odds(ANYWHERE[1], place.barred),
            anywhere[2].odds(ANYWHERE[2], place.barred),
        ];
        let pull =
            Path::to_nibble(place.pulled).signed(V::load(&mixer.pulls[self.returns % RETURNS]));
        let mut logits = V::load(learnt).add_signed(pull);
        for (odds, weight) in odds.iter().zip(&mixer.weights) {
            logits = logits.add_signed(odds.scale_signed(V::load(weight)));
        }
        if let Some(nibble) = place.barred {
            logits = logits.add_signed(V::load(&BARS[nibble]));
        }
        (Chances::new(logits), odds)
    }

    #[inline(always)]
    fn code_nibble<V: Vector, C: Coder>(
        &mut self,
        context: &mut Context<'_, Self>,
        coder: &mut C,
        place: Place,
        nibble: usize,
    ) -> usize {
        let (chances, odds) = self.predict::<V>(context, place);
        let nibble = chances.code_nibble(coder, nibble);
        let path = Path::to_nibble(nibble);
        let errors = chances.errors(path);

        let mixer = &mut self.mixers[place.mixer];
        for (weight, odds) in mixer.weights.iter_mut().zip(odds) {
            let rounded = errors.scale_signed(odds).add(V::splat(1 << (WEIGHT_SHIFT - 1)));
            nudge(weight, rounded.shift_down_signed::<WEIGHT_SHIFT>());
        }
        let step = self.dither.step(errors, RATE);
        nudge(&mut mixer.pulls[self.returns % RETURNS], Path::to_nibble(place.pulled).signed(step));
        let (after_last, learnt) = &mut context.next[place.group];
        nudge(learnt, step);
        after_last.count(AFTER_LAST, path);
        context.second[place.group].count(AFTER_SECOND, path);
        for (counts, rule) in self.anywhere[place.group].iter_mut().zip(&ANYWHERE) {
            counts.count(*rule, path);
        }
        nibble
    }

    #[inline(always)]
    fn remember(&mut self, symbol: u8) {
        let [last, second, third] = self.recent;
        let which = 2 * usize::from(symbol == second) + usize::from(symbol == third);
        self.returns = (self.returns * 4 + which) % RETURNS;
        self.recent = [symbol, last, if symbol == second { third } else { second }];
    }
}

impl RunModel for Mixed {
    type Next = (Counts, Lanes);
    type Second = Counts;

    fn last(&self) -> u8 {
        self.recent[0]
    }

    #[inline(always)]
    fn code<V: Vector, C: Coder>(
        &mut self,
        rows: &mut Rows<Self>,
        coder: &mut C,
        run: Run,
    ) -> (u8, usize) {
        self.dither.advance();
        note!(coder, "its eight bits, highest first");
        let (context, symbol) = (&mut rows.context(), usize::from(run.symbol));
        let high = self.code_nibble::<V, C>(context, coder, self.high_place(), symbol >> 4);
        let low = self.code_nibble::<V, C>(context, coder, self.low_place(high), symbol & 15);
        let symbol = (high << 4 | low) as u8;
        self.remember(symbol);
        rows.advance(symbol);
        if run.is_last_byte {
            return (symbol, 1);
        }
        note!(coder, "its length");
        (symbol, self.lens.code::<V, C>(coder, symbol, run.len, self.dither))
    }

    fn probability(&self, rows: &mut Rows<Self>, symbol: u8) -> f64 {
        let (context, high, low) =
            (rows.context(), usize::from(symbol >> 4), usize::from(symbol & 15));
        let of = |place, nibble| {
            self.predict::<Portable>(&context, place).0.probability(Path::to_nibble(nibble))
        };
        of(self.high_place(), high) * of(self.low_place(high), low)
    }
}
