//! Deterministic contexts of any length, which PPM* and PPMZ try before their bounded orders.
//!
//! A context is deterministic if it has only ever been followed by one symbol. A suffix tree finds
//! the longest context that has occurred before. If that is deterministic, one binary decision says
//! whether its symbol comes next, and is 1 if it does. A [logistic mixer](crate::mixer) learns the
//! probability of that decision, chiefly from the context's length and from the symbol's count in
//! the longest bounded context.

mod child_table;
mod suffix_tree;

use crate::direction::Direction;
use crate::mixer::{Features, Mixer, log, log_len, quantize};
use crate::tree::{ContextId, Tree};
use presskit_core::{clone_in_place, note};
use suffix_tree::SuffixTree;

/// The smallest budget of a model that has both a context tree and deterministic contexts. Each
/// gets half.
pub(crate) const MIN_MEMORY: u64 = 128 << 10;

/// The result of trying a deterministic context. An index is that of the predicted symbol in the
/// longest context of the context tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    /// The prediction was right, so the byte has been coded.
    Hit(u8),
    /// The prediction was wrong, or there was none, in which case there is no index.
    Miss(Option<u8>),
}

type HitMixer = Mixer<2, 3>;

/// Finds deterministic contexts and codes whether they predict correctly.
#[derive(Debug)]
pub(crate) struct DeterministicContexts {
    suffixes: SuffixTree,
    mixer: HitMixer,
    /// One bit for each of the latest predictions, which is 1 if it was right.
    hits: u8,
}

clone_in_place!(DeterministicContexts { suffixes, mixer, hits });

impl DeterministicContexts {
    /// Makes a finder of contexts that have at least `min_len` bytes. That must be more than the
    /// order of the context tree.
    pub(crate) fn new(min_len: usize, memory: usize) -> Self {
        let suffixes = SuffixTree::new(min_len, memory - HitMixer::HEAP);
        Self { suffixes, mixer: Mixer::default(), hits: 0 }
    }

    pub(crate) fn clear(&mut self) {
        self.suffixes.clear();
        self.mixer.clear();
        self.hits = 0;
    }

    pub(crate) fn heap_bound(&self, len: usize) -> usize {
        self.suffixes.heap_bound(len) + HitMixer::HEAP
    }

    /// Reserves memory for `len` more bytes than `tree` has seen.
    pub(crate) fn prepare(&mut self, tree: &Tree, len: usize) {
        self.suffixes.prepare(tree.text().len().saturating_add(len));
        self.mixer.prepare([8, 8]);
    }

    /// Codes whether `byte` is what the longest deterministic context predicts, if there is one.
    #[inline(always)]
    pub(crate) fn code<C: Direction>(
        &mut self,
        coder: &mut C,
        tree: &Tree,
        longest: ContextId,
        byte: u8,
    ) -> Outcome {
        let Some(prediction) = self.suffixes.predict(tree.text()) else {
            return Outcome::Miss(None);
        };
        let (context, symbol) = (tree.context(longest.node), prediction.byte);
        let index = context.find(symbol).expect("a shorter context has seen what a longer one has");
        note!(
            coder,
            "a context of {} bytes has only been followed by {}",
            prediction.len,
            coder.name_symbol(symbol.into())
        );
        let (count, symbols) = (context.count(index), context.len().min(4));
        // These are the log-odds of the symbol in the bounded context. Counts are divided by 8 to
        // fit the range of `log`, and the small terms that are added keep low counts from all
        // becoming 0.
        let log_odds = log(count / 8 + count.min(4)) - log((context.total() - count) / 8 + 1);
        let features = Features {
            weight_set: symbols,
            inputs: [log_odds, log_len(prediction.len)],
            contexts: [
                quantize(prediction.len / 2)
                    + 16 * symbols
                    + 128 * usize::from(prediction.unbranched),
                usize::from(self.hits),
                usize::from(symbol),
            ],
        };
        let hit = self.mixer.code(coder, features, byte == symbol, C::LEARNS);
        if C::LEARNS {
            self.hits = self.hits << 1 | u8::from(hit);
        }
        if hit { Outcome::Hit(index) } else { Outcome::Miss(Some(index)) }
    }

    /// Adds the byte that has just been added to `tree`.
    #[inline]
    pub(crate) fn update(&mut self, tree: &Tree) {
        self.suffixes.update(tree.text());
    }
}
