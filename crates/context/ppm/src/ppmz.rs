//! PPMZ: long deterministic contexts, a choice of starting order, and learnt escapes.
//!
//! For each byte the stream has the bit of a deterministic context, if there is a long one. Unless that
//! settles it, the walk that [`See`] describes follows, from the most confident context down.

use crate::see::{See, UNIT, count_limit};
use crate::side::{ByteModel, Side, clone_by_field, impl_model};
use crate::tree::{self, Context, Excluded, Place, Tree};
use crate::unbounded::{MIN_MEMORY, Unbounded, Verdict};
use presskit_core::{Result, note};

/// Deterministic contexts are tried from this length on, or from above the order if that is more.
const MIN_DETERMINISTIC: usize = 12;
/// A shorter context is no better a start, even when it looks more confident.
const MIN_START_ORDER: usize = 3;
/// A first occurrence counts for half, as under method D.
const FIRST_COUNT: u16 = UNIT as u16 / 2;

/// The options of [`Ppmz`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PpmzOptions {
    order: usize,
    memory: usize,
}

impl Default for PpmzOptions {
    fn default() -> Self {
        Self { order: 6, memory: tree::DEFAULT_MEMORY }
    }
}

impl PpmzOptions {
    /// The highest order to start from, from 0 to 64. The default is 6.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The budget in bytes, from 128 KiB to 2 GiB. The default is 256 MiB. The bounded and the unbounded
    /// contexts get half each, and start again empty when that is spent.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }
}

/// PPM with long deterministic contexts, learnt escapes, and a starting order chosen by confidence.
#[derive(Debug)]
pub struct Ppmz {
    tree: Tree,
    unbounded: Unbounded,
    see: See,
    /// The latest bytes, the last one lowest.
    recent: u32,
}

clone_by_field!(Ppmz { tree, unbounded, see, recent });
impl_model!(Ppmz, PpmzOptions);

impl Ppmz {
    /// A model that has seen nothing, or an error that gives the range of a wrong option.
    pub fn new(options: PpmzOptions) -> Result<Self> {
        let PpmzOptions { order, memory } = options;
        tree::check_options(order, memory, MIN_MEMORY)?;
        Ok(Self {
            tree: Tree::new(order, memory / 2 - See::HEAP),
            unbounded: Unbounded::new(MIN_DETERMINISTIC.max(order + 1), memory / 2),
            see: See::new(),
            recent: 0,
        })
    }

    /// Local order estimation: the context, from `top` down, whose likeliest symbol is likeliest.
    fn most_confident(&mut self, top: Place) -> Place {
        let (mut best, mut place) = ((confidence(self.tree.context(top.node)), top), top);
        while place.depth > MIN_START_ORDER + 1 {
            place = self.tree.descend(place);
            let confidence = confidence(self.tree.context(place.node));
            if confidence > best.0 {
                best = (confidence, place);
            }
        }
        best.1
    }

    /// Codes `byte`, which is not the symbol at `ruled_out` of `top`, with the bounded orders.
    #[inline(always)]
    fn try_bounded<S: Side>(
        &mut self,
        side: &mut S,
        top: Place,
        ruled_out: Option<u8>,
        byte: u8,
    ) -> (Place, u8) {
        let start = self.most_confident(top);
        if start.depth < top.depth {
            note!(side, "order {} is more confident than order {}", start.depth - 1, top.depth - 1);
        }
        let symbol = ruled_out.map(|index| self.tree.context(top.node).symbol(index));
        let excluded =
            Excluded::from(symbol.and_then(|symbol| self.tree.context(start.node).find(symbol)));
        let found = self.see.code(side, &mut self.tree, (start, excluded), self.recent, byte);
        (found.place, found.index)
    }

    /// Counts the symbol at `index` of `place`, there and in the longer contexts, and moves on.
    fn learn(&mut self, place: Place, index: u8) {
        let limit = count_limit(self.tree.context(place.node).len());
        self.tree.count(place, index, UNIT, limit);
        let (holder, index) = self.tree.count_above(place, index, UNIT, limit);
        self.tree.advance(holder, index, FIRST_COUNT);
        self.unbounded.follow(&self.tree);
    }
}

/// The probability of the likeliest symbol, out of 2¹⁶, with an allowance for the escape.
fn confidence(context: Context<'_>) -> u32 {
    (context.offer().heaviest() << 16) / (context.total() + UNIT / 2 * context.len() as u32)
}

impl ByteModel for Ppmz {
    fn prepare(&mut self, len: usize) {
        self.tree.prepare(len);
        self.unbounded.prepare(&self.tree, len);
        self.see.prepare();
    }

    fn forget(&mut self) {
        self.tree.clear();
        self.unbounded.clear();
        self.see.clear();
        self.recent = 0;
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.tree.heap_bound(len) + self.unbounded.heap_bound(len) + See::HEAP
    }

    #[inline(always)]
    fn code<S: Side>(&mut self, side: &mut S, byte: u8) -> u8 {
        let top = self.tree.top();
        let (place, index) = match self.unbounded.code(side, &self.tree, top, byte) {
            Verdict::Hit(index) => (top, index),
            Verdict::Miss(ruled_out) => self.try_bounded(side, top, ruled_out, byte),
        };
        let byte = self.tree.context(place.node).symbol(index);
        if S::LEARNS {
            self.learn(place, index);
            self.recent = self.recent << 8 | u32::from(byte);
        }
        byte
    }
}
