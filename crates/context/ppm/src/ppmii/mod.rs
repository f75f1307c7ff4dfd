//! PPM with inherited counts and learnt escapes.
//!
//! The stream has up to three parts for each byte, and ends with the first that settles it.
//!
//! 1. Inside a long repeat, one bit, which is 1 if the repeat goes on. No context is visited then.
//! 2. Otherwise one bit, which is 1 if the byte is the longest context's *guess*: the symbol that a repeat
//!    expects if the context has it, or else the context's favourite. For a context with one symbol, this
//!    bit is all there is.
//! 3. The walk down the contexts that [`See`] describes, without the symbol that has been ruled out.
//!
//! A first message of 256 KiB or more starts with a raw bit, which is 1 if the order is held to 4.

mod binary;
mod inherit;
mod repeat;

use crate::odds::{Evidence, Odds, class, log_len, spread};
use crate::see::{Found, See, UNIT, count_limit, log_count};
use crate::side::{ByteModel, Side, clone_by_field, impl_model};
use crate::tree::{self, Context, Excluded, Place, Tree};
use core::hint::select_unpredictable;
use inherit::Inheritance;
use presskit_core::{Result, note};
use repeat::Repeat;

const MIN_MEMORY: usize = 128 << 10;
/// The table of repeats gets at most this fraction of the budget.
const REPEAT_SHARE: usize = 16;
/// From this length on, a repeat knows better than any context.
const LONG_REPEAT: usize = 32;

/// A first message of this length or more may be modelled at a lower order, if it is binary data.
const LONG_MESSAGE: usize = 256 << 10;
const BINARY_ORDER: usize = 4;

/// A symbol that occurs becomes the favourite unless the old one has this many times its count.
const LOYALTY: u32 = 4;
/// While a symbol's count is below this, an occurrence that was not guessed counts in the suffix too.
const YOUNG: u32 = 10 * UNIT;
const SUFFIX_INCREMENT: u32 = UNIT / 2;

/// The options of [`Ppmii`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PpmiiOptions {
    order: usize,
    memory: usize,
}

impl Default for PpmiiOptions {
    fn default() -> Self {
        Self { order: 6, memory: tree::DEFAULT_MEMORY }
    }
}

impl PpmiiOptions {
    /// The length of the longest context, from 0 to 64. The default is 6. Longer repeats are found
    /// whatever the order, so more than 8 seldom helps. If the first message is binary data of 256 KiB
    /// or more, the order is held to 4, which does as well there and is faster.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The budget in bytes, from 128 KiB to 2 GiB. The default is 256 MiB. When it is spent, the model
    /// forgets its contexts and keeps what it has learnt about guesses and escapes.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }
}

type GuessOdds = Odds<1, 5>;
type RepeatOdds = Odds<1, 2>;
const ODDS_HEAP: usize = GuessOdds::HEAP + RepeatOdds::HEAP + See::HEAP;

/// PPM with learnt escapes, counts inherited from shorter contexts, and a model of long repeats.
///
/// It gives the smallest output of this crate's models.
#[derive(Debug)]
pub struct Ppmii {
    tree: Tree,
    see: See,
    repeat: Repeat,
    guesses: GuessOdds,
    repeats: RepeatOdds,
    order: usize,
    /// Whether the tree has skipped the latest bytes.
    skipping: bool,
    /// The latest bytes, the last one lowest.
    recent: u32,
    /// The outcomes of the latest guesses.
    hits: u8,
}

clone_by_field!(Ppmii { tree, see, repeat, guesses, repeats, order, skipping, recent, hits });
impl_model!(Ppmii, PpmiiOptions);

impl Ppmii {
    /// A model that has seen nothing, or an error that gives the range of a wrong option.
    pub fn new(options: PpmiiOptions) -> Result<Self> {
        let PpmiiOptions { order, memory } = options;
        tree::check_options(order, memory, MIN_MEMORY)?;
        let repeat = Repeat::new(memory / REPEAT_SHARE);
        Ok(Self {
            tree: Tree::new(order, memory - repeat.heap_bound(usize::MAX) - ODDS_HEAP),
            see: See::new(),
            repeat,
            guesses: Odds::default(),
            repeats: Odds::default(),
            order,
            skipping: false,
            recent: 0,
            hits: 0,
        })
    }

    /// Codes whether a long repeat goes on with `expected`, and if so moves past it.
    #[inline(always)]
    fn try_repeat<S: Side>(&mut self, side: &mut S, expected: u8, byte: u8) -> bool {
        let lead = self.repeat.lead;
        note!(side, "a repeat of {} bytes expects '{}'", lead.len, expected.escape_ascii());
        let traits = [
            class(lead.len / 8) + 16 * class(lead.misses.into()),
            spread(self.recent << 24 | u32::from(expected) << 16),
        ];
        let hit = self.repeats.decide(
            side,
            Evidence { set: 0, measures: [log_len(lead.len)], traits },
            byte == expected,
        );
        if hit && S::LEARNS {
            self.tree.skip(expected);
            self.repeat.extend(self.tree.text());
            self.skipping = !self.tree.text().is_empty();
        }
        hit
    }

    /// Lets the tree catch up with the bytes that it has skipped.
    #[cold]
    fn stop_skipping(&mut self) {
        if core::mem::take(&mut self.skipping) {
            self.tree.resume(Inheritance::default());
            if self.tree.text().is_empty() {
                self.repeat.clear();
            }
        }
    }

    /// What is known about the `guess` of the longest context. `expected` is the repeat's symbol there.
    #[inline(always)]
    fn guess_evidence(
        &self,
        top: Place,
        context: Context<'_>,
        guess: u8,
        expected: Option<u8>,
    ) -> Evidence<1, 5> {
        let (count, symbol, lead) = (context.count(guess), context.symbol(guess), self.repeat.lead);
        let support =
            usize::from(expected.is_some()) + usize::from(expected == Some(context.favourite()));
        let (len, alone) = (context.len().min(4), usize::from(context.len() == 1));
        Evidence {
            set: len + 8 * support,
            measures: [log_count(count) - log_count(context.total() - count + UNIT / 2)],
            traits: [
                context.history() + 16 * len + 128 * top.depth.min(7),
                class(lead.len) + 16 * class(lead.misses.into()) + 256 * support,
                (self.recent & 0xff) as usize + 256 * alone,
                usize::from(self.hits) + 256 * alone,
                spread(self.recent << 24 | u32::from(symbol) << 16),
            ],
        }
    }

    /// Codes `byte` with the contexts. If `missed`, it is known not to be `expected`.
    #[inline(always)]
    fn try_contexts<S: Side>(&mut self, side: &mut S, expected: u8, missed: bool, byte: u8) -> u8 {
        let top = self.tree.top();
        let context = self.tree.context(top.node);
        let expected = context.find(expected);
        let guess = expected.unwrap_or(context.favourite());
        let (symbol, alone) = (context.symbol(guess), context.len() == 1);
        self.tree.prefetch_successor(context, guess);

        if !(missed && expected.is_some()) {
            note!(side, "{}: guess '{}'", self.tree.describe(top), symbol.escape_ascii());
            let evidence = self.guess_evidence(top, context, guess, expected);
            if self.guesses.decide(side, evidence, byte == symbol) {
                if S::LEARNS {
                    self.learn(top, guess, Inheritance::default(), true);
                }
                return symbol;
            }
        }
        let start = match alone {
            true => (self.tree.descend(top), Excluded::AllOf(top.node)),
            false => (top, Excluded::One(guess)),
        };
        let found = self.see.code(side, &mut self.tree, start, self.recent, byte);
        let byte = self.tree.context(found.place.node).symbol(found.index);
        if S::LEARNS {
            self.count_in_suffix(found);
            self.learn(found.place, found.index, found.into(), false);
        }
        byte
    }

    /// Full update exclusion would starve the suffix while this context is young.
    #[inline(always)]
    fn count_in_suffix(&mut self, found: Found) {
        if found.place.depth > 1 {
            let index = self.tree.context(found.place.node).below(found.index);
            let suffix = self.tree.suffix(found.place.node);
            let amount = select_unpredictable(found.count < YOUNG, SUFFIX_INCREMENT, 0);
            self.tree.context_mut(suffix).add(index, amount, count_limit(256));
        }
    }

    /// Counts the symbol at `index` of `place`, which coded it, and moves on.
    #[inline(always)]
    fn learn(&mut self, place: Place, index: u8, inheritance: Inheritance, guessed: bool) {
        if place.depth > 0 {
            let mut context = self.tree.context_mut(place.node);
            let old = context.favourite();
            let wins = (context.count(index) + UNIT) * LOYALTY >= context.count(old);
            context.remember(select_unpredictable(wins, index, old), index == old);
            context.add(index, UNIT, count_limit(context.len()));
        }
        self.tree.advance(place, index, inheritance);
        self.repeat.follow(self.tree.text());
        self.hits = self.hits << 1 | u8::from(guessed);
    }
}

impl ByteModel for Ppmii {
    fn prepare(&mut self, len: usize) {
        self.tree.prepare(len);
        self.repeat.prepare(self.tree.text().len().saturating_add(len));
        self.see.prepare();
        self.guesses.prepare([14]);
        self.repeats.prepare([16]);
        // Catching up adds nodes, which a trial of the first byte must not do.
        self.stop_skipping();
    }

    fn begin<S: Side>(&mut self, side: &mut S, message: &[u8], len: usize) {
        if len >= LONG_MESSAGE && self.tree.text().is_empty() {
            if side.code_raw(binary::looks_binary(message).into(), 1) == 1 {
                note!(side, "this is binary data, so the order is at most {BINARY_ORDER}");
                self.tree.set_order(self.order.min(BINARY_ORDER));
            }
            side.step(0);
        }
    }

    fn forget(&mut self) {
        self.tree.clear();
        self.tree.set_order(self.order);
        self.see.clear();
        self.repeat.clear();
        self.guesses.clear();
        self.repeats.clear();
        (self.skipping, self.recent, self.hits) = (false, 0, 0);
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.tree.heap_bound(len) + self.repeat.heap_bound(len) + ODDS_HEAP
    }

    #[inline(always)]
    fn code<S: Side>(&mut self, side: &mut S, mut byte: u8) -> u8 {
        let expected = self.repeat.expected(self.tree.text());
        let in_repeat = self.repeat.lead.len >= LONG_REPEAT.max(self.order);
        if in_repeat && self.try_repeat(side, expected, byte) {
            byte = expected;
        } else {
            if in_repeat {
                self.stop_skipping();
            }
            byte = self.try_contexts(side, expected, in_repeat, byte);
        }
        if S::LEARNS {
            self.recent = self.recent << 8 | u32::from(byte);
        }
        byte
    }
}
