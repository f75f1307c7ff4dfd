//! PPM with information inheritance (PPMII). The name and the idea of [inheritance] are Dmitry
//! Shkarin's, but the design and the format are not those of his PPMd.
//!
//! Besides inheritance and [secondary escape estimation](crate::see), it has a [match
//! model](match_model), and it begins each byte with a *guess*: one binary decision on whether the
//! byte is the symbol that the longest context thinks likeliest. Most bytes need nothing more, and
//! a [logistic mixer](crate::mixer) estimates that decision better than counts alone do.
//!
//! # Format
//!
//! A byte is coded in up to three steps, and ends with the first that identifies it.
//!
//! 1. Inside a long match, one binary decision is 1 if the match continues. No context is then
//!    visited or updated.
//! 2. One binary decision is 1 if the guess is right. The guess is the match model's prediction if
//!    the longest context holds that symbol, and otherwise the context's likeliest symbol. This
//!    step is left out if step 1 has already ruled the guess out.
//! 3. The decisions and the interval that [`crate::see`] describes follow, with the guess excluded.
//!
//! A first message of 256 KiB or more starts with a raw bit, which is 1 if the order is limited to
//! 4.

mod binary;
mod inheritance;
mod match_model;
mod options;

pub use options::PpmiiOptions;

use crate::byte_model::{ByteModel, impl_model};
use crate::direction::Direction;
use crate::mixer::{Features, Mixer, hash_context, log_len, quantize};
use crate::see::{Found, See, UNIT, count_limit, log_count};
use crate::tree::{Context, ContextId, Excluded, Tree};
use core::hint::select_unpredictable;
use inheritance::Inheritance;
use match_model::MatchModel;
use presskit_core::{Agreed, Result, clone_in_place, note};

/// The match model's table gets at most the budget divided by this.
const MATCH_SHARE: usize = 16;
/// A match of this length or more predicts better than any context, and is tried alone first.
const LONG_MATCH: usize = 32;

/// If the first message has at least this length and is binary data, the order is limited to
/// [`BINARY_ORDER`].
const LONG_MESSAGE: usize = 256 << 10;
const BINARY_ORDER: usize = 4;

/// A symbol that occurs becomes its context's likeliest unless the present one has more than this
/// many times its count. This favours recent symbols.
const TAKEOVER_RATIO: u32 = 4;
/// A symbol whose count is below this is also counted in the suffix context, by
/// [`SUFFIX_INCREMENT`], when it occurs without having been guessed.
const LOW_COUNT: u32 = 10 * UNIT;
const SUFFIX_INCREMENT: u32 = UNIT / 2;

type GuessMixer = Mixer<1, 5>;
type MatchMixer = Mixer<1, 2>;
const MIXERS_HEAP: usize = GuessMixer::HEAP + MatchMixer::HEAP + See::HEAP;

/// PPM with information inheritance (PPMII), secondary escape estimation (SEE) and a match model.
///
/// It gives the smallest output of this crate's models.
#[derive(Debug)]
#[doc(alias("SEE", "information inheritance"))]
pub struct Ppmii {
    tree: Tree,
    see: See,
    match_model: MatchModel,
    /// Estimates whether the guess is right.
    guess_mixer: GuessMixer,
    /// Estimates whether a long match continues.
    match_mixer: MatchMixer,
    order: usize,
    /// Whether the latest bytes were in a long match, so that the tree has lost track of its
    /// longest context.
    skipping: bool,
    /// The latest bytes, with the last in the low bits.
    recent: u32,
    /// One bit for each of the latest guesses, which is 1 if it was right.
    hits: u8,
}

clone_in_place!(Ppmii {
    tree,
    see,
    match_model,
    guess_mixer,
    match_mixer,
    order,
    skipping,
    recent,
    hits
});
impl_model!(Ppmii, PpmiiOptions);

impl Ppmii {
    /// Makes a model that has seen nothing. An option outside its range is an error.
    pub fn new(options: PpmiiOptions) -> Result<Self> {
        let PpmiiOptions { order, memory, text_divisor } = options;
        PpmiiOptions::ORDER.check(order)?;
        PpmiiOptions::MEMORY.check(memory)?;
        PpmiiOptions::TEXT_DIVISOR.check(text_divisor)?;

        let match_model = MatchModel::new(memory / MATCH_SHARE);
        let tree_memory = memory - match_model.heap_bound(usize::MAX) - MIXERS_HEAP;
        Ok(Self {
            tree: Tree::with_text_divisor(order, tree_memory, text_divisor),
            see: See::new(),
            match_model,
            guess_mixer: Mixer::default(),
            match_mixer: Mixer::default(),
            order,
            skipping: false,
            recent: 0,
            hits: 0,
        })
    }

    /// Codes whether `byte` is the one that a long match predicts, which is `expected`. If it is,
    /// moves past it and returns true.
    #[inline(always)]
    fn try_long_match<C: Direction>(&mut self, coder: &mut C, expected: u8, byte: u8) -> bool {
        let current = self.match_model.current;
        note!(
            coder,
            "a repeat of {} bytes expects {}",
            current.len,
            coder.name_symbol(expected.into())
        );
        let contexts = [
            quantize(current.len / 8) + 16 * quantize(current.misses.into()),
            hash_context(self.recent << 24 | u32::from(expected) << 16),
        ];
        let hit = self.match_mixer.code(
            coder,
            Features { weight_set: 0, inputs: [log_len(current.len)], contexts },
            byte == expected,
            C::LEARNS,
        );
        if hit && C::LEARNS {
            self.tree.skip(expected);
            self.match_model.extend(self.tree.text());
            self.skipping = !self.tree.text().is_empty();
        }
        hit
    }

    /// Has the tree find its longest context again after a long match.
    #[cold]
    fn stop_skipping(&mut self) {
        if core::mem::take(&mut self.skipping) {
            self.tree.resume(Inheritance::default());
            if self.tree.text().is_empty() {
                self.match_model.clear();
            }
        }
    }

    /// Describes the guess to its mixer. `guess` is an index in the longest context, and `expected`
    /// is the index there of the match model's prediction, if the context holds it.
    #[inline(always)]
    fn guess_features(
        &self,
        longest: ContextId,
        context: Context<'_>,
        guess: u8,
        expected: Option<u8>,
    ) -> Features<1, 5> {
        let (count, symbol, current) =
            (context.count(guess), context.symbol(guess), self.match_model.current);
        let agreement =
            usize::from(expected.is_some()) + usize::from(expected == Some(context.likeliest()));
        let (len, is_deterministic) = (context.len().min(4), usize::from(context.len() == 1));
        Features {
            weight_set: len + 8 * agreement,
            inputs: [log_count(count) - log_count(context.total() - count + UNIT / 2)],
            contexts: [
                context.history() + 16 * len + 128 * longest.depth.min(7),
                quantize(current.len) + 16 * quantize(current.misses.into()) + 256 * agreement,
                (self.recent & 0xff) as usize + 256 * is_deterministic,
                usize::from(self.hits) + 256 * is_deterministic,
                hash_context(self.recent << 24 | u32::from(symbol) << 16),
            ],
        }
    }

    /// Codes `byte` with the contexts and returns it. `expected` is the match model's prediction,
    /// and `missed` says that the byte is already known to differ from it.
    #[inline(always)]
    fn try_contexts<C: Direction>(
        &mut self,
        coder: &mut C,
        expected: u8,
        missed: bool,
        byte: u8,
    ) -> u8 {
        let longest = self.tree.longest();
        let context = self.tree.context(longest.node);
        let expected = context.find(expected);
        let guess = expected.unwrap_or(context.likeliest());
        let (symbol, is_deterministic) = (context.symbol(guess), context.len() == 1);
        self.tree.prefetch_successor(context, guess);

        if !(missed && expected.is_some()) {
            note!(
                coder,
                "{}: guess {}, and send 1 if that is right",
                self.tree.describe(longest, coder),
                coder.name_symbol(symbol.into())
            );
            let features = self.guess_features(longest, context, guess, expected);
            if self.guess_mixer.code(coder, features, byte == symbol, C::LEARNS) {
                if C::LEARNS {
                    self.learn(longest, guess, Inheritance::default(), true);
                }
                return symbol;
            }
        }
        let start = match is_deterministic {
            true => (self.tree.descend(longest), Excluded::AllOf(longest.node)),
            false => (longest, Excluded::One(guess)),
        };
        let found = self.see.code(coder, &mut self.tree, start, self.recent, byte);
        let byte = self.tree.context(found.id.node).symbol(found.index);
        if C::LEARNS {
            self.count_in_suffix(found);
            self.learn(found.id, found.index, found.into(), false);
        }
        byte
    }

    /// Gives a symbol with a low count half an occurrence in the suffix context too. Under strict
    /// update exclusion the suffix would learn too little from contexts that are still rare.
    #[inline(always)]
    fn count_in_suffix(&mut self, found: Found) {
        if found.id.depth > 1 {
            let index = self.tree.context(found.id.node).suffix_index(found.index);
            let suffix = self.tree.suffix(found.id.node);
            let amount = select_unpredictable(found.count < LOW_COUNT, SUFFIX_INCREMENT, 0);
            self.tree.context_mut(suffix).add(index, amount, count_limit(256));
        }
    }

    /// Counts the symbol at `index` of the context `id`, which coded it, and moves on to the
    /// contexts of the next byte.
    #[inline(always)]
    fn learn(&mut self, id: ContextId, index: u8, inheritance: Inheritance, guessed: bool) {
        if id.depth > 0 {
            let mut context = self.tree.context_mut(id.node);
            let old = context.likeliest();
            let wins = (context.count(index) + UNIT) * TAKEOVER_RATIO >= context.count(old);
            context.remember(select_unpredictable(wins, index, old), index == old);
            context.add(index, UNIT, count_limit(context.len()));
        }
        self.tree.advance(id, index, inheritance);
        self.match_model.update(self.tree.text());
        self.hits = self.hits << 1 | u8::from(guessed);
    }
}

impl ByteModel for Ppmii {
    fn prepare(&mut self, len: usize) {
        self.tree.prepare(len);
        self.match_model.prepare(self.tree.text().len().saturating_add(len));
        self.see.prepare();
        self.guess_mixer.prepare([14]);
        self.match_mixer.prepare([16]);
        // Catching up adds nodes, which a trial of the first byte must not do.
        self.stop_skipping();
    }

    fn begin<C: Direction>(&mut self, coder: &mut C, message: &[u8], len: usize) {
        if len >= LONG_MESSAGE && self.tree.text().is_empty() {
            if coder.code_raw(binary::looks_binary(message).into(), 1) == 1 {
                note!(coder, "this is binary data, so the order is at most {BINARY_ORDER}");
                self.tree.set_order(self.order.min(BINARY_ORDER));
            }
            coder.step(0);
        }
    }

    fn forget(&mut self) {
        self.tree.clear();
        self.tree.set_order(self.order);
        self.see.clear();
        self.match_model.clear();
        self.guess_mixer.clear();
        self.match_mixer.clear();
        (self.skipping, self.recent, self.hits) = (false, 0, 0);
    }

    fn alphabet(&self) -> usize {
        self.tree.alphabet
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.tree.agree(agreed).map(|()| self.forget())
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.tree.heap_bound(len) + self.match_model.heap_bound(len) + MIXERS_HEAP
    }

    #[inline(always)]
    fn code<C: Direction>(&mut self, coder: &mut C, mut byte: u8) -> u8 {
        let expected = self.match_model.expected(self.tree.text());
        let in_long_match = self.match_model.current.len >= LONG_MATCH.max(self.order);
        if in_long_match && self.try_long_match(coder, expected, byte) {
            byte = expected;
        } else {
            if in_long_match {
                self.stop_skipping();
            }
            byte = self.try_contexts(coder, expected, in_long_match, byte);
        }
        if C::LEARNS {
            self.recent = self.recent << 8 | u32::from(byte);
        }
        byte
    }
}
