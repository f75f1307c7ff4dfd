//! PPM*: contexts with no bound on their length.
//!
//! For each byte the stream has the bit of a deterministic context, if there is one that is longer than the
//! order. Unless that settles it, the intervals of [`Ppm`] follow, without the symbol that was predicted.

use crate::side::{ByteModel, Side, clone_by_field, impl_model};
use crate::unbounded::{MIN_MEMORY, Unbounded, Verdict};
use crate::{Escape, Ppm, PpmOptions, tree};
use presskit_core::Result;

/// The options of [`PpmStar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PpmStarOptions {
    order: usize,
    escape: Escape,
    memory: usize,
}

impl Default for PpmStarOptions {
    fn default() -> Self {
        Self { order: 4, escape: Escape::D, memory: tree::DEFAULT_MEMORY }
    }
}

impl PpmStarOptions {
    /// The bounded order to fall back on, from 0 to 64. The default is 4.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The escape method of the bounded orders. The default is [`Escape::D`].
    #[must_use]
    pub fn escape(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    /// The budget in bytes, from 128 KiB to 2 GiB. The default is 256 MiB. The bounded and the unbounded
    /// contexts get half each, and start again empty when that is spent.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }
}

/// PPM that first tries a context of any length which has only ever been followed by one symbol.
#[derive(Debug)]
pub struct PpmStar {
    bounded: Ppm,
    unbounded: Unbounded,
}

clone_by_field!(PpmStar { bounded, unbounded });
impl_model!(PpmStar, PpmStarOptions);

impl PpmStar {
    /// A model that has seen nothing, or an error that gives the range of a wrong option.
    pub fn new(options: PpmStarOptions) -> Result<Self> {
        let PpmStarOptions { order, escape, memory } = options;
        tree::check_options(order, memory, MIN_MEMORY)?;
        Ok(Self {
            bounded: Ppm::new(
                PpmOptions::default().order(order).escape(escape).memory(memory / 2),
            )?,
            unbounded: Unbounded::new(order + 1, memory / 2),
        })
    }
}

impl ByteModel for PpmStar {
    fn prepare(&mut self, len: usize) {
        self.bounded.prepare(len);
        self.unbounded.prepare(&self.bounded.tree, len);
    }

    fn forget(&mut self) {
        self.bounded.forget();
        self.unbounded.clear();
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.bounded.heap_bound(len) + self.unbounded.heap_bound(len)
    }

    #[inline(always)]
    fn code<S: Side>(&mut self, side: &mut S, byte: u8) -> u8 {
        let top = self.bounded.tree.top();
        let found = match self.unbounded.code(side, &self.bounded.tree, top, byte) {
            Verdict::Hit(index) => Some((top, index)),
            Verdict::Miss(ruled_out) => self.bounded.descend(side, byte, ruled_out),
        };
        let Some((place, index)) = found else { return 0 };
        let byte = self.bounded.tree.context(place.node).symbol(index);
        if S::LEARNS {
            self.bounded.learn(place, index);
            self.unbounded.follow(&self.bounded.tree);
        }
        byte
    }
}
