//! Choosing the filter for a span by its class.
//!
//! The class proposes a filter. Its parameters are fitted to the span, and it is then checked in the way that suits
//! it: code by addresses that repeat, noise by pairs of bytes that do not, and numbers by a trial on a sample. All
//! of that takes time in proportion to the span, so it stays cheap on small files.
//!
//! A trial flatters a filter, because a sample hides far repeats and its small model learns a table's values far
//! more slowly than a real stage does. So the cost without the filter is cut by a *discount*. The discounts are
//! cautious: a gain that is missed matters less than a file that grows.

use super::classify::Class;
use super::codec::{Codec, Coding, PLAIN};
use super::judge_text::samples;
use super::repeats::Tally;
use super::segment::Content;
use crate::bcj::arm64;
use crate::bcj::x86::{Evidence, Mode};
use crate::buffers::Buffers;
use crate::choose::{Chooser, is_text};
use crate::estimate::BIT;
use crate::numbers::fields;
use crate::numbers::floats::Floats;
use crate::numbers::sound::{self, Sound};
use crate::recipe::Method;
use crate::text::{front, lines::lines};
use crate::trial::{Effort, Trial, windows};
use crate::{FilterOptions, Next, Recipe};

/// Binary data of no known class gets a trial only if it is this long.
const MIN_TRIAL: usize = 20 << 10;
/// A shorter table is judged more strictly, and more cheaply.
const SMALL_TABLE: usize = 192 << 10;
/// A sample that costs less than this is nearly empty, and says little about the rest.
const MIN_SAMPLE_COST: u64 = 200 * 8 * BIT;
/// The least discounts, in percent, for integer fields and for the whole-block filters.
const FIELDS_DISCOUNT: u64 = 34;
const RECIPE_DISCOUNT: u64 = 3;
/// The discount for floats before a mixing model, which predicts them well by itself.
const MIX_DISCOUNT: u64 = 22;
/// Floats are left alone if more than this percentage of them is in far repeats. They then take so few values that
/// the next stage learns them all, which no sample shows.
const MAX_FLOAT_REPEATS: u64 = 58;
/// Before a parser, sound gets a whole-block filter that cuts its cost to under this many thousandths.
const MAX_SOUND_COST: u64 = 970;
/// A rival to integer fields is sought in a table of at least the first size, and in up to the second of it.
const RIVAL_BYTES: (usize, usize) = (80 << 10, 256 << 10);

/// Code is judged by this many windows of this size.
const CODE_WINDOWS: (usize, usize) = (32, 2048);
/// Code is filtered if one more address repeats in every this many bytes.
const CODE_SPACING: usize = 1024;
/// Code is left alone if more than this percentage of it is in long repeats, which the filter would break.
const MAX_CODE_REPEATS: u64 = 25;

/// Noise is passed on if this many thousandths of it are in repeats that are too short or too many to cut out.
const MAX_NOISE_REPEATS: u64 = 12;
/// A quarter of a long span of noise is tested, in windows of this size.
const NOISE_WINDOW: usize = 32 << 10;

/// What judging the spans of one block needs.
#[derive(Debug)]
pub(super) struct Judge<'a> {
    pub(super) options: FilterOptions,
    pub(super) chooser: &'a mut Chooser,
    pub(super) buffers: &'a mut Buffers,
    /// The repeats in the latest spans of noise. One span has too few anchors to show a small share.
    pub(super) recent_noise: Tally,
}

/// The further discount for a small table. It has a small sample, and is likely to have relatives elsewhere in the
/// block that stay unfiltered.
fn size_discount(len: usize) -> u64 {
    match len >> 10 {
        ..32 => 36,
        32..64 => 24,
        64..1024 => 10,
        _ => 0,
    }
}

/// The further discount for the short repeats in a table, which are worth a part of the bytes that they cover.
fn repeats_discount(len: usize, tally: Tally) -> u64 {
    tally.any() / if len < SMALL_TABLE { 2 } else { 4 }
}

impl Judge<'_> {
    /// A context model finds about 1% to gain even in compressed data, so only the other stages are spared it.
    pub(super) fn stores_noise(&self) -> bool {
        matches!(self.options.next, Next::Sort | Next::Lz)
    }

    /// Decides on a span that starts at `origin` in its block. Returns its coding with the bytes to skip before
    /// that starts, or `None` if the filter of its class would not help.
    pub(super) fn fit(
        &mut self,
        span: &[u8],
        origin: usize,
        content: Content,
        tally: Tally,
    ) -> Option<(usize, Coding)> {
        let probes = Effort::scaled(span.len()).probes;
        // Sound, floats and pages are restored at a fraction of the speed of a parser's decoder.
        let has_time = self.options.next != Next::Lz;
        let class = match content {
            Content::Pages(size) if has_time => {
                return Some((0, Coding::Codec(Codec::Sqlite(size))));
            }
            Content::Pages(_) => return Some((0, PLAIN)),
            Content::Chunks(class) => class,
        };
        match class {
            Class::Text => Some((0, PLAIN)),
            Class::SortedLines if self.options.next == Next::Mix && has_long_lines(span) => {
                Some((0, PLAIN))
            }
            Class::SortedLines => Some((0, Coding::Codec(Codec::Front(front::fit(samples(span)))))),
            Class::FixedLines(unwrap) => Some((0, Coding::Codec(Codec::Unwrap(unwrap)))),
            Class::X86 | Class::Arm64 if tally.long() <= MAX_CODE_REPEATS => {
                Some((0, fit_code(span, origin, class)?))
            }
            Class::Noise => {
                self.recent_noise = self.recent_noise.faded(tally);
                if !self.stores_noise() || self.recent_noise.any_permille() >= MAX_NOISE_REPEATS {
                    return Some((0, PLAIN));
                }
                self.is_noise(span).then_some((0, Coding::Stored))
            }
            Class::Table(fields) => self.fit_table(span, fields.into(), tally),
            Class::Sound(_) if has_time => {
                let (sound, lead) = Sound::fit(span, probes / 4);
                let codecs = sound::FRAMES.map(|frame| Codec::Sound(Sound { frame, ..sound }));
                Some((lead, self.try_codecs(&span[lead..], &codecs, 0, tally.any())?.0))
            }
            Class::Sound(_) => {
                // A fixed predictor gains little but is quick to undo. The parser's estimate is close to the truth on
                // sound, so a small gain can be trusted.
                let effort = Effort::scaled(span.len());
                let (method, trial) =
                    self.chooser.best_for_records(span, self.options, effort, &mut ())?;
                let wins = trial.permille() + tally.any_permille() < MAX_SOUND_COST;
                wins.then_some((0, Coding::Recipe(Recipe(method))))
            }
            Class::Floats(_) if tally.any() > MAX_FLOAT_REPEATS => Some((0, PLAIN)),
            Class::Floats(high) if has_time => {
                let (floats, lead) = Floats::fit(span, high.into(), probes)?;
                let codecs = [Codec::Floats(floats)];
                // Values that recur are cheap to a stage that has seen the whole grid, but not to a Rice code.
                let discount = tally.medium().max(tally.any() * 3 / 4)
                    + if self.options.next == Next::Mix { MIX_DISCOUNT } else { 0 };
                Some((lead, self.try_codecs(&span[lead..], &codecs, 4 * floats.row, discount)?.0))
            }
            _ => None,
        }
    }

    /// Decides on binary data of no known class.
    pub(super) fn fit_other(&mut self, span: &[u8], tally: Tally) -> Coding {
        if span.len() < MIN_TRIAL || is_text(span, Effort::scaled(span.len()).probes) {
            return PLAIN;
        }
        self.try_recipes(span, tally).map_or(PLAIN, |(coding, _)| coding)
    }

    fn fit_table(&mut self, span: &[u8], fields: usize, tally: Tally) -> Option<(usize, Coding)> {
        let lead = fields::fit_lead(span, fields);
        let discount =
            FIELDS_DISCOUNT + size_discount(span.len()) / 2 + repeats_discount(span.len(), tally);
        let (coding, trial) =
            self.try_codecs(&span[lead..], &[Codec::Fields(fields)], 0, discount)?;
        // The fields may not be 32-bit integers at all, and another filter then does far better.
        if span.len() >= RIVAL_BYTES.0
            && let Some((rival, rival_trial)) =
                self.try_recipes(&span[..span.len().min(RIVAL_BYTES.1)], tally)
            && rival_trial.permille() * 5 < trial.permille() * 4
        {
            return Some((0, rival));
        }
        Some((lead, coding))
    }

    /// Whether pairs of bytes repeat in `span` hardly more often than they would by chance.
    fn is_noise(&mut self, span: &[u8]) -> bool {
        let (mut found, mut expected) = (0, 0);
        for window in windows(span.len(), (span.len() / (4 * NOISE_WINDOW)).max(1), NOISE_WINDOW) {
            expected += (window.len() as u64).pow(2) >> 17;
            found += self.chooser.sampler.estimator.pair_collisions(&span[window]);
        }
        // Block sorting makes true noise about 1% larger, so it breaks even at a higher percentage of extra pairs
        // than a parser does. The square root allows for the sampling error.
        let tolerance = if self.options.next == Next::Sort { 45 } else { 20 };
        found <= expected + expected * tolerance / 100 + 2 * expected.isqrt()
    }

    /// Returns the best of some `codecs` on a sample of `span`, if it clearly beats no filter after the `discount`.
    /// `row` is the bytes in a row, or 0.
    fn try_codecs(
        &mut self,
        span: &[u8],
        codecs: &[Codec],
        row: usize,
        discount: u64,
    ) -> Option<(Coding, Trial)> {
        let (next, sampler) = (self.options.next, &mut self.chooser.sampler);
        // These filters adapt as they go, so they need longer windows than the others.
        let unit = if row > 0 { row } else { 16 * codecs.first()?.unit() };
        sampler.take(span, unit, Effort::scaled(span.len()).at_least(2048));
        let plain = sampler.cost(Recipe::default(), next);
        let costs = codecs.iter().map(|&codec| {
            codec.encode(&sampler.sample, 0, self.buffers);
            let side = 8 * BIT * self.buffers.side.len() as u64;
            (
                Coding::Codec(codec),
                Trial {
                    cost: side + sampler.estimator.cost(&mut self.buffers.stream, next),
                    plain,
                },
            )
        });
        costs.min_by_key(|(_, trial)| trial.cost).filter(|(_, trial)| trial.wins(next, discount))
    }

    /// Returns the best of the whole-block filters, if it clearly beats no filter.
    fn try_recipes(&mut self, span: &[u8], tally: Tally) -> Option<(Coding, Trial)> {
        let next = self.options.next;
        let discount = RECIPE_DISCOUNT
            + tally.medium()
            + size_discount(span.len())
            + repeats_discount(span.len(), tally);
        // A small table must gain much, and that shows under the parser's estimate too, which is far quicker.
        if span.len() < SMALL_TABLE && next != Next::Lz {
            let quick = self.chooser.best_for_records(
                span,
                self.options.next(Next::Lz),
                Effort::scaled(span.len()),
                &mut (),
            );
            quick.filter(|(_, trial)| trial.wins(Next::Lz, discount / 2))?;
        }
        let best =
            self.chooser.best_for_records(span, self.options, Effort::scaled(span.len()), &mut ());
        let (method, trial) = best.filter(|(_, trial)| trial.wins(next, discount))?;
        let trial = self.chooser.sampler.confirm(span, Recipe(method), next).unwrap_or(trial);
        let wins = trial.plain >= MIN_SAMPLE_COST && trial.wins(next, discount);
        wins.then_some((Coding::Recipe(Recipe(method)), trial))
    }
}

/// Whether lines are so long that a mixing model's match model predicts their shared starts as well as front coding.
fn has_long_lines(text: &[u8]) -> bool {
    let bytes: usize = samples(text).map(<[u8]>::len).sum();
    samples(text).flat_map(lines).count() * 32 < bytes
}

/// The filter for machine code of a `class`, if it makes enough addresses repeat.
fn fit_code(span: &[u8], origin: usize, class: Class) -> Option<Coding> {
    let (count, size) = CODE_WINDOWS;
    let windows = windows(span.len(), count, size);
    let (coding, gain) = if class == Class::Arm64 {
        let (phase, gain) = arm64::fit(span, windows);
        // All spans of one program must agree on its addresses, so they count from the start of the block.
        let origin = origin as u32 + phase.wrapping_sub(origin as u32) % arm64::PAGE;
        (Coding::Recipe(Recipe(Method::Arm64(origin))), gain)
    } else {
        let evidence = Evidence::gather(span, windows);
        // 32-bit code pushes a call's arguments just before it. Those predict the address, so it stays in place.
        let coding = match evidence.mode() {
            Mode::Bits32 => Coding::Recipe(Recipe(Method::X86(Mode::Bits32))),
            Mode::Bits64 => Coding::Codec(Codec::X86),
        };
        (coding, evidence.gain())
    };
    (gain > 2 + (span.len().min(count * size) / CODE_SPACING) as isize).then_some(coding)
}
