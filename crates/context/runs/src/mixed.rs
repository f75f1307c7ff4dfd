//! The `mixed` grade: a run is two nibbles and a length, each bit predicted by logistic mixing.
//!
//! A nibble's logits are a weighted sum of the odds in four sets of fading [`Counts`]: over the last few
//! runs, the last few dozen, the last few hundred, and after the last run's symbol. To these are added
//! logits learnt two runs after the symbol before that, and a pull toward that symbol itself. The last run's
//! symbol is taken out of the low nibble's counts, since it cannot come again.
//!
//! The logits of the length's class are a plain sum of learnt tables. Raw bits follow.

use crate::cdf::{Coder, NOTHING};
use crate::lanes::{LANES, Lanes};
use crate::lengths::{History, class_of, code_within};
use crate::message::RunModel;
use crate::rows::{GROUPS, HIGH, Rows, low_group, low_nibble_under};
use crate::tree::{Chances, Path, bar};
use presskit_core::note;

/// How one set of counts learns and is read.
#[derive(Clone, Copy)]
struct Pace {
    /// What is left of a count after an event, over 65536.
    keep: u16,
    gain: u16,
    /// Added to both sides of every node before their ratio is taken.
    prior: u16,
}

impl Pace {
    /// For counts that remember about `span` events, with a prior of `prior` hundredths of an event.
    const fn new(span: u32, prior: u32) -> Self {
        let gain = 50_000 / span;
        Self {
            keep: (65536 - 65536 / span) as u16,
            gain: gain as u16,
            prior: (gain * prior / 100) as u16,
        }
    }
}

const ANYWHERE: [Pace; 3] = [Pace::new(3, 10), Pace::new(18, 4), Pace::new(240, 3)];
const AFTER_LAST: Pace = Pace::new(18, 45);
const INPUTS: usize = ANYWHERE.len() + 1;

/// A weight of 65536 would make 2048 of odds, which is one bit, into 2048 of logit.
const FIRST_WEIGHT: u16 = 11_500;
/// A weight moves by the error times the odds, over 2 to the power of 16 plus this.
const WEIGHT_SHIFT: u32 = 2;
/// A table of logits moves by the error times its rate, over 65536.
const RATE: u16 = 112;
/// The same for the tables that follow the recent lengths, which also fade by `FADE` over 65536.
const RECENT_RATE: u16 = 400;
const FADE: u16 = 2_200;

/// For each node of a nibble's tree, fading counts of the zeros and the ones.
#[derive(Clone, Copy, Debug, Default)]
struct Counts([Lanes; 2]);

impl Counts {
    /// The binary logarithm of ones over zeros, times 2048, with the count of `barred` left out.
    #[inline(always)]
    fn odds(&self, pace: Pace, barred: usize) -> Lanes {
        let own = Lanes::splat(self.0[barred % 2].0[LANES / 2 + barred % LANES / 2]);
        let (path, prior) = (Path::to_nibble(barred), Lanes::splat(pace.prior));
        let side = |counts: Lanes, on: Lanes| counts.zip(own & on, u16::saturating_sub) + prior;
        side(self.0[1], path.ones).zip(side(self.0[0], path.zeros()), log_ratio)
    }

    #[inline(always)]
    fn count(&mut self, pace: Pace, path: Path) {
        let (keep, gain) = (Lanes::splat(pace.keep), Lanes::splat(pace.gain));
        self.0[0] = self.0[0].scale(keep) + (gain & path.zeros());
        self.0[1] = self.0[1].scale(keep) + (gain & path.ones);
    }
}

/// 2048 × log₂(`a` / `b`), with the logarithm taken as straight between powers of two.
///
/// That is the place of a number's leading bit followed by its other bits, which is how a float is laid
/// out. Converting 16 bits to `f32` never rounds, so this is integer arithmetic on every machine.
#[inline(always)]
fn log_ratio(a: u16, b: u16) -> u16 {
    let log = |number: u16| f32::from(number).to_bits() as i32;
    ((log(a) - log(b)) >> 12).clamp(i16::MIN.into(), i16::MAX.into()) as u16
}

/// What has followed one symbol's runs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    next: [Counts; GROUPS],
    second: [Lanes; GROUPS],
}

/// What the high and the low nibble each learn about their inputs.
#[derive(Clone, Copy, Debug)]
struct Mixer {
    weights: [Lanes; INPUTS],
    /// The pull toward the symbol before last, for each pattern of recent returns.
    pulls: [Lanes; 16],
}

/// Where the nibble at hand is found in the tables, and in the last two symbols.
#[derive(Clone, Copy)]
struct Place {
    mixer: usize,
    group: usize,
    barred: usize,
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
    /// A number that jumps about, added before rounding down so that small steps count on average.
    dither: u16,
}

#[derive(Clone, Debug)]
struct Lens {
    /// Lasting and recent logits, for each symbol and for all together.
    by_symbol: [[Lanes; 2]; 256],
    overall: [Lanes; 2],
    by_history: [Lanes; History::CONTEXTS],
    /// For the last three classes, each cut to two bits, and the symbol's age.
    by_sequence: [[Lanes; 4]; 64],
    sequence: usize,
    history: History,
}

impl Default for Mixed {
    fn default() -> Self {
        let mixer = Mixer { weights: [Lanes::splat(FIRST_WEIGHT); _], pulls: [Lanes::ZERO; _] };
        Self {
            anywhere: Default::default(),
            mixers: [mixer; 2],
            recent: [0; 3],
            returns: 0,
            lens: Lens {
                by_symbol: [[Lanes::ZERO; 2]; _],
                overall: [Lanes::ZERO; 2],
                by_history: [Lanes::ZERO; _],
                by_sequence: [[Lanes::ZERO; _]; _],
                sequence: 0,
                history: History::default(),
            },
            dither: 0,
        }
    }
}

impl Mixed {
    #[inline(always)]
    fn high_place(&self) -> Place {
        Place { mixer: 0, group: HIGH, barred: NOTHING, pulled: usize::from(self.recent[1] >> 4) }
    }

    #[inline(always)]
    fn low_place(&self, high: usize) -> Place {
        let [barred, pulled] = [0, 1].map(|back| low_nibble_under(high, self.recent[back]));
        Place { mixer: 1, group: low_group(high), barred, pulled }
    }

    #[inline(always)]
    fn predict(&self, rows: &Rows<Row>, place: Place) -> (Chances, [Lanes; INPUTS]) {
        let (mixer, anywhere) = (&self.mixers[place.mixer], &self.anywhere[place.group]);
        let odds = [
            anywhere[0].odds(ANYWHERE[0], place.barred),
            anywhere[1].odds(ANYWHERE[1], place.barred),
            anywhere[2].odds(ANYWHERE[2], place.barred),
            rows.get(0).next[place.group].odds(AFTER_LAST, NOTHING),
        ];
        let pull = Path::to_nibble(place.pulled).signed(mixer.pulls[self.returns % 16]);
        let mut logits = rows.get(1).second[place.group].plus(pull);
        for input in 0..INPUTS {
            logits = logits.plus(odds[input].scale_signed(mixer.weights[input]));
        }
        (Chances::new(logits.plus(bar(place.barred))), odds)
    }

    #[inline(always)]
    fn code_nibble<C: Coder>(
        &mut self,
        rows: &mut Rows<Row>,
        coder: &mut C,
        place: Place,
        nibble: usize,
    ) -> usize {
        let (chances, odds) = self.predict(rows, place);
        let nibble = chances.code_nibble(coder, nibble);
        let path = Path::to_nibble(nibble);
        let errors = chances.errors(path);

        let mixer = &mut self.mixers[place.mixer];
        for (weight, odds) in mixer.weights.iter_mut().zip(odds) {
            let rounded = |step, half| (step + half) >> WEIGHT_SHIFT;
            let half = Lanes::splat(1 << (WEIGHT_SHIFT - 1));
            *weight = weight.plus(errors.scale_signed(odds).zip_signed(half, rounded));
        }
        let step = step(errors, RATE, self.dither);
        nudge(&mut mixer.pulls[self.returns % 16], Path::to_nibble(place.pulled).signed(step));
        nudge(&mut rows.get_mut(1).second[place.group], step);
        rows.get_mut(0).next[place.group].count(AFTER_LAST, path);
        for (counts, pace) in self.anywhere[place.group].iter_mut().zip(ANYWHERE) {
            counts.count(pace, path);
        }
        nibble
    }
}

/// `errors` times `rate` over 65536, rounded up or down as `dither` falls.
#[inline(always)]
fn step(errors: Lanes, rate: u16, dither: u16) -> Lanes {
    errors.plus(Lanes::splat(dither / rate)).scale_signed(Lanes::splat(rate))
}

#[inline(always)]
fn nudge(logits: &mut Lanes, step: Lanes) {
    *logits = logits.plus(step);
}

impl RunModel for Mixed {
    type Row = Row;

    fn last(&self) -> u8 {
        self.recent[0]
    }

    #[inline(always)]
    fn code_symbol<C: Coder>(&mut self, rows: &mut Rows<Row>, coder: &mut C, symbol: u8) -> u8 {
        /// 65536 over the golden ratio, whose multiples spread evenly.
        const GOLDEN: u16 = 40_503;
        self.dither = self.dither.wrapping_add(GOLDEN);
        note!(coder, "its eight bits, highest first");
        let high = self.code_nibble(rows, coder, self.high_place(), usize::from(symbol >> 4));
        let low = self.code_nibble(rows, coder, self.low_place(high), usize::from(symbol & 15));
        let symbol = (high << 4 | low) as u8;

        let [last, second, third] = self.recent;
        self.returns = self.returns % 4 * 4 + 2 * usize::from(symbol == second);
        self.returns += usize::from(symbol == third);
        self.recent = [symbol, last, if symbol == second { third } else { second }];
        rows.advance(symbol);
        symbol
    }

    #[inline(always)]
    fn code_len<C: Coder>(&mut self, coder: &mut C, len: usize) -> usize {
        let (symbol, lens) = (self.recent[0], &mut self.lens);
        let [by_symbol, recent_by_symbol] = &mut lens.by_symbol[usize::from(symbol)];
        let [overall, recent_overall] = &mut lens.overall;
        let by_history = &mut lens.by_history[lens.history.context(symbol)];
        let by_sequence =
            &mut lens.by_sequence[lens.sequence % 64][lens.history.age(symbol).min(3)];
        let lasting = overall.plus(*by_symbol).plus(by_history.plus(*by_sequence));
        let chances = Chances::new(lasting.plus(recent_overall.plus(*recent_by_symbol)));
        let class = chances.code_rung(coder, class_of(len));

        let errors = chances.errors(Path::to_rung(class));
        let lasting = step(errors, RATE, self.dither);
        for logits in [overall, by_symbol, by_history, by_sequence] {
            nudge(logits, lasting);
        }
        let recent = step(errors, RECENT_RATE, self.dither);
        for logits in [recent_overall, recent_by_symbol] {
            *logits = (*logits - logits.scale_signed(Lanes::splat(FADE))).plus(recent);
        }
        lens.sequence = lens.sequence % 16 * 4 + class.min(2) + usize::from(class > 5);
        lens.history.record(symbol, class);
        code_within(coder, class, len)
    }

    fn probability(&self, rows: &Rows<Row>, symbol: u8) -> f64 {
        let (high, low) = (usize::from(symbol >> 4), usize::from(symbol & 15));
        let of = |place, nibble| self.predict(rows, place).0.probability(Path::to_nibble(nibble));
        of(self.high_place(), high) * of(self.low_place(high), low)
    }
}
