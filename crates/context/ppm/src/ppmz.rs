//! PPMZ, after Charles Bloom. It adds three things to PPM:
//!
//! - Long [deterministic contexts](crate::deterministic) are tried first, as in PPM*.
//! - Local order estimation (LOE) starts coding at the order that looks most confident, which need
//!   not be the highest.
//! - [Secondary escape estimation](crate::see) (SEE) learns the probability of an escape.
//!
//! # Format
//!
//! If there is a long deterministic context, a byte starts with one binary decision, which is 1 if
//! that context's symbol is right. Unless it is, the decisions and the interval that [`crate::see`]
//! describes follow, from the most confident context down.

use crate::byte_model::{ByteModel, impl_model};
use crate::deterministic::{DeterministicContexts, MIN_MEMORY, Outcome};
use crate::direction::Direction;
use crate::see::{See, UNIT, count_limit};
use crate::tree::{self, Context, ContextId, Excluded, Tree};
use presskit_core::setting::Number;
use presskit_core::{Agreed, Result, clone_in_place, note};

/// A deterministic context is tried only if it has at least this many bytes and is longer than the
/// order.
const MIN_DETERMINISTIC: usize = 12;
/// Local order estimation goes no lower than this. Shorter contexts can look more confident, but
/// starting from them does not pay.
const MIN_START_ORDER: usize = 3;
/// A symbol's first occurrence counts as half of one, as under escape method D.
const FIRST_COUNT: u16 = UNIT as u16 / 2;

/// The options of [`Ppmz`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PpmzOptions {
    order: usize,
    memory: usize,
}

impl Default for PpmzOptions {
    fn default() -> Self {
        Self { order: Self::ORDER.default_value(), memory: Self::MEMORY.default_value() }
    }
}

impl PpmzOptions {
    /// The range and default of [`order`](Self::order).
    pub const ORDER: Number<usize> = tree::order_setting(6);
    /// The range and default of [`memory`](Self::memory).
    pub const MEMORY: Number<usize> = tree::memory_setting(MIN_MEMORY);

    /// Sets the highest order from which coding can start, within [`ORDER`](Self::ORDER).
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Sets the memory budget in bytes, within [`MEMORY`](Self::MEMORY). The bounded and the
    /// unbounded contexts get half each, and each kind is forgotten when its half is spent.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }
}

/// PPMZ: PPM with long deterministic contexts, secondary escape estimation (SEE) and local order
/// estimation (LOE).
#[derive(Debug)]
#[doc(alias("SEE", "LOE"))]
pub struct Ppmz {
    tree: Tree,
    deterministic: DeterministicContexts,
    see: See,
    /// The latest bytes, with the last in the low bits.
    recent: u32,
}

clone_in_place!(Ppmz { tree, deterministic, see, recent });
impl_model!(Ppmz, PpmzOptions);

impl Ppmz {
    /// Makes a model that has seen nothing. An option outside its range is an error.
    pub fn new(options: PpmzOptions) -> Result<Self> {
        let PpmzOptions { order, memory } = options;
        PpmzOptions::ORDER.check(order)?;
        PpmzOptions::MEMORY.check(memory)?;
        Ok(Self {
            tree: Tree::new(order, memory / 2 - See::HEAP),
            deterministic: DeterministicContexts::new(MIN_DETERMINISTIC.max(order + 1), memory / 2),
            see: See::new(),
            recent: 0,
        })
    }

    /// Local order estimation. Among `longest` and its suffixes, returns the context whose most
    /// probable symbol has the highest probability.
    fn most_confident(&mut self, longest: ContextId) -> ContextId {
        let (mut best, mut id) = ((confidence(self.tree.context(longest.node)), longest), longest);
        while id.depth > MIN_START_ORDER + 1 {
            id = self.tree.descend(id);
            let confidence = confidence(self.tree.context(id.node));
            if confidence > best.0 {
                best = (confidence, id);
            }
        }
        best.1
    }

    /// Codes `byte` with the contexts of bounded order, and returns the context that coded it and
    /// its index there. If a deterministic context has failed, `ruled_out` is the index of its
    /// symbol in `longest`.
    #[inline(always)]
    fn try_bounded<C: Direction>(
        &mut self,
        coder: &mut C,
        longest: ContextId,
        ruled_out: Option<u8>,
        byte: u8,
    ) -> (ContextId, u8) {
        let start = self.most_confident(longest);
        if start.depth < longest.depth {
            note!(
                coder,
                "order {} is more confident than order {}",
                start.depth - 1,
                longest.depth - 1
            );
        }
        let symbol = ruled_out.map(|index| self.tree.context(longest.node).symbol(index));
        let excluded =
            Excluded::from(symbol.and_then(|symbol| self.tree.context(start.node).find(symbol)));
        let found = self.see.code(coder, &mut self.tree, (start, excluded), self.recent, byte);
        (found.id, found.index)
    }

    /// Counts the symbol at `index` of the context `id`, both there and in the longer contexts, and
    /// moves on to the contexts of the next byte.
    fn learn(&mut self, id: ContextId, index: u8) {
        let limit = count_limit(self.tree.context(id.node).len());
        self.tree.count(id, index, UNIT, limit);
        let (holder, index) = self.tree.count_in_longer(id, index, UNIT, limit);
        self.tree.advance(holder, index, FIRST_COUNT);
        self.deterministic.update(&self.tree);
    }
}

/// The probability of a context's most probable symbol, out of 2¹⁶. The escape is given its weight
/// under method D.
fn confidence(context: Context<'_>) -> u32 {
    (context.frequencies().max_weight() << 16) / (context.total() + UNIT / 2 * context.len() as u32)
}

impl ByteModel for Ppmz {
    fn prepare(&mut self, len: usize) {
        self.tree.prepare(len);
        self.deterministic.prepare(&self.tree, len);
        self.see.prepare();
    }

    fn forget(&mut self) {
        self.tree.clear();
        self.deterministic.clear();
        self.see.clear();
        self.recent = 0;
    }

    fn alphabet(&self) -> usize {
        self.tree.alphabet
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.tree.agree(agreed).map(|()| self.forget())
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.tree.heap_bound(len) + self.deterministic.heap_bound(len) + See::HEAP
    }

    #[inline(always)]
    fn code<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let longest = self.tree.longest();
        let (id, index) = match self.deterministic.code(coder, &self.tree, longest, byte) {
            Outcome::Hit(index) => (longest, index),
            Outcome::Miss(ruled_out) => self.try_bounded(coder, longest, ruled_out, byte),
        };
        let byte = self.tree.context(id.node).symbol(index);
        if C::LEARNS {
            self.learn(id, index);
            self.recent = self.recent << 8 | u32::from(byte);
        }
        byte
    }
}
