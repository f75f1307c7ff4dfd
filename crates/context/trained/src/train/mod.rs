//! Training a dictionary.
//!
//! 1. Some samples are held back, and the rest are counted in a [`trie`] of contexts.
//! 2. Models of several orders are estimated from it and pruned to the budget ([`smoothing`]). The order
//!    that codes the held-back samples best wins.
//! 3. The match model's boosts are measured on the held-back samples ([`calibration`]). The others would
//!    flatter the automaton, which has seen them.
//! 4. The final model is estimated from all the samples, and the [`content`] is chosen.
//!
//! Every step takes time and memory in proportion to the samples, and uses integers only. How large a trie
//! will be shows only as it is built, so one that outgrows the memory is begun again with [fewer](samples).

mod calibration;
mod content;
mod samples;
mod smoothing;
mod trie;

use crate::Dictionary;
use crate::automaton::{Automaton, MAX_ORDER};
use crate::file::{self, Fields};
use crate::match_model::CLASSES;
use alloc::{format, vec, vec::Vec};
use presskit_core::setting::Number;
use presskit_core::{Error, Limit, Memory, Result, check_range};
use samples::Samples;
use trie::Trie;

/// The options of [`Dictionary::train`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrainOptions {
    max_size: usize,
    max_memory: Option<u64>,
}

impl Default for TrainOptions {
    fn default() -> Self {
        Self { max_size: Self::MAX_SIZE.default_value(), max_memory: None }
    }
}

impl TrainOptions {
    /// Only this much of each sample is used: 128 KiB. A dictionary helps with the start of a file, if at all.
    pub const MAX_SAMPLE: usize = 128 << 10;

    /// The range and default of [`max_size`](Self::max_size): 1 KiB to 32 MiB, and 1,000,000 bytes.
    pub const MAX_SIZE: Number<usize> =
        Number::size("the size of a dictionary", 1 << 10, file::MAX_SIZE as u64, 1_000_000);

    /// The most bytes that the dictionary's file may take. It takes fewer if more would not pay.
    #[must_use]
    pub fn max_size(self, bytes: usize) -> Self {
        Self { max_size: bytes, ..self }
    }

    /// The most memory that training may take, which is at least 8 MiB. It uses fewer samples if need be.
    ///
    /// Unless set, it is 400 MiB, or 400 times [`max_size`](Self::max_size) if that is more.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }
}

/// The orders that are tried.
const ORDERS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, MAX_ORDER];
/// The order for samples that are too few to hold any back.
const UNTESTED_ORDER: usize = 4;
/// One sample in this many is held back.
const HOLD_BACK: usize = 8;
/// The content gets an eighth of the budget, up to this.
const MAX_CONTENT: usize = 110 << 10;

const MIN_MEMORY: u64 = 8 << 20;
const USUAL_MEMORY: u64 = 400 << 20;
/// glibc holds on to freed blocks of up to 32 MiB, and to twice that at the top of its heap.
const MAX_KEPT_BACK: u64 = 64 << 20;
/// The kept samples get one part in this many of the memory. A trie of more would not fit the rest.
const SAMPLES_SHARE: u64 = 12;

/// Trains a dictionary on samples that come one at a time, however many there are, in bounded memory.
///
/// ```
/// use presskit_trained::{TrainOptions, Trainer};
///
/// let mut trainer = Trainer::new(TrainOptions::default().max_memory(32 << 20))?;
/// for number in 0..1000 {
///     trainer.add(format!("GET /items/{number} HTTP/1.1").as_bytes())?;
/// }
/// let (dictionary, report) = trainer.finish()?;
/// assert!(report.samples_used == 1000 && dictionary.content().len() > 100);
/// # Ok::<(), presskit_trained::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trainer {
    max_size: usize,
    max_memory: u64,
    samples: Samples,
}

/// What a [`Trainer`] made of its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrainReport {
    /// The samples that it was given.
    pub samples_seen: u64,
    /// Those of them that the model was estimated from.
    pub samples_used: u64,
    /// Whether it would have used more, or more of each, with a larger [`TrainOptions::max_memory`].
    pub was_short_of_memory: bool,
}

impl Trainer {
    /// A trainer with no samples, or an error if the options are out of range.
    pub fn new(options: TrainOptions) -> Result<Self> {
        let max_size = TrainOptions::MAX_SIZE.check(options.max_size)?;
        let max_memory = options.max_memory.unwrap_or(USUAL_MEMORY.max(400 * max_size as u64));
        if max_memory < MIN_MEMORY {
            let message = format!("training needs at least {} MiB of memory", MIN_MEMORY >> 20);
            return Err(Error::over_limit(Limit::Memory, MIN_MEMORY, message));
        }
        let max_symbols = (16 * max_size).clamp(4 << 20, 128 << 20);
        let samples = Samples::new(max_symbols, max_memory / SAMPLES_SHARE);
        Ok(Self { max_size, max_memory, samples })
    }

    /// Adds a sample, which is like one of the messages to come. It fails only if the allocator refuses.
    pub fn add(&mut self, sample: &[u8]) -> Result<()> {
        self.samples.add(&sample[..sample.len().min(TrainOptions::MAX_SAMPLE)])
    }

    /// Makes the dictionary.
    pub fn finish(mut self) -> Result<(Dictionary, TrainReport)> {
        // The allocator keeps some of what is freed, and growing tries free a lot.
        let kept_back = (self.max_memory / 5 * 2).min(MAX_KEPT_BACK);
        let memory = self.max_memory - kept_back - self.samples.settle();
        let samples = self.samples.list()?;
        if samples.iter().all(|sample| sample.is_empty()) {
            return Err(Error::parameter("training needs at least one sample that is not empty"));
        }
        let content = content::choose(&samples, (self.max_size / 8).min(MAX_CONTENT), memory)?;
        let budget = self.max_size - file::OVERHEAD - content.len();
        let memory = memory - 2 * MAX_CONTENT as u64;
        let (dictionary, mut report) = Dictionary::fit(samples, &content, budget, memory)?;
        report.samples_seen = self.samples.seen();
        report.was_short_of_memory |= self.samples.was_short_of_memory();
        Ok((dictionary, report))
    }
}

impl Dictionary {
    /// Trains a dictionary on `samples`, each of which is like one of the messages to come.
    ///
    /// A few hundred kilobytes of samples are usually enough, but any number will do as long as one is not
    /// empty. If they come to more than 16 times the budget (at least 4 MiB, at most 128 MiB), or need more than
    /// [`TrainOptions::max_memory`], a seeded choice of them is used. The same samples in the same order, with
    /// the same options, always give the same dictionary. A [`Trainer`] does the same with samples that are
    /// not all at hand, and says how many it used.
    pub fn train(samples: &[impl AsRef<[u8]>], options: TrainOptions) -> Result<Self> {
        let mut trainer = Trainer::new(options)?;
        samples.iter().try_for_each(|sample| trainer.add(sample.as_ref()))?;
        Ok(trainer.finish()?.0)
    }

    /// A dictionary whose [`content`](Self::content) is exactly `content`, of up to 16 MiB, and whose model is
    /// trained on that as its one sample. This is the way to use a preset dictionary that a protocol prescribes.
    pub fn from_content(content: &[u8]) -> Result<Self> {
        check_range("the size of a dictionary's content", content.len(), 1..=file::MAX_SIZE / 2)?;
        let sample = &content[..content.len().min(TrainOptions::MAX_SAMPLE)];
        Ok(Self::fit(vec![sample], content, TrainOptions::MAX_SIZE.default_value(), u64::MAX)?.0)
    }

    /// Makes the dictionary, with `budget` bytes for its contexts, in `memory` bytes besides the samples.
    fn fit(
        mut samples: Vec<&[u8]>,
        content: &[u8],
        budget: usize,
        memory: u64,
    ) -> Result<(Self, TrainReport)> {
        let is_lines = !samples.iter().any(|sample| sample.contains(&b'\n'));
        let mut was_short_of_memory = false;
        let mut count = |samples: &mut Vec<&[u8]>, order| -> Result<Trie> {
            let mut round = 0;
            loop {
                if let Some(trie) = Trie::count(samples, order, budget, memory)? {
                    return Ok(trie);
                }
                (round, was_short_of_memory) = (round + 1, true);
                samples::thin(samples, round);
            }
        };
        let part = |is_held_back: bool| -> Result<Vec<&[u8]>> {
            let is_in_part = |index: &usize| (index % HOLD_BACK == 1) == is_held_back;
            let (indices, mut part) = ((0..samples.len()).filter(is_in_part), Vec::new());
            part.try_reserve_exact(indices.clone().count())?;
            part.extend(indices.map(|index| samples[index]));
            Ok(part)
        };
        let (mut order, mut boosts, held_back) = (UNTESTED_ORDER, [0; CLASSES], part(true)?);
        if !held_back.is_empty() {
            let automaton;
            (order, automaton) =
                best_order(&count(&mut part(false)?, MAX_ORDER)?, budget, &held_back)?;
            boosts = calibration::boosts(&automaton, &held_back);
        }
        let contexts = smoothing::model(&count(&mut samples, order)?, order, budget);
        Memory::probe(2 * (content.len() + contexts.len()) as u64)?;
        let fields = Fields { is_lines, order: order as u8, boosts, content, contexts: &contexts };
        let samples_used = samples.len() as u64;
        let report = TrainReport { samples_seen: samples_used, samples_used, was_short_of_memory };
        Ok((Self::from_bytes(&fields.write())?, report))
    }
}

fn best_order(trie: &Trie, budget: usize, held_back: &[&[u8]]) -> Result<(usize, Automaton)> {
    let try_order = |order| -> Result<_> {
        let automaton = Automaton::read(&smoothing::model(trie, order, budget))?;
        Ok((calibration::cost(&automaton, held_back), order, automaton))
    };
    let mut best = try_order(ORDERS[0])?;
    for &order in &ORDERS[1..] {
        let tried = try_order(order)?;
        // A longer context makes coding slower, so it has to save something.
        if tried.0 < best.0 - best.0 / 1024 {
            best = tried;
        }
    }
    Ok((best.1, best.2))
}
