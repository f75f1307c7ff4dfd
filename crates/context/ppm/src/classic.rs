//! PPM as the textbooks give it.
//!
//! The stream is one interval for each context that has anything to offer, from the longest down to the
//! one that codes the byte. Symbols lie in the order first seen, with the escape last. Order −1 has the
//! bytes in their own order, and no escape.

use crate::escape::Escape;
use crate::offer::{MAX_SUM, Scratch};
use crate::side::{ByteModel, Side, clone_by_field, impl_model};
use crate::tree::{self, Excluded, Place, Tree};
use presskit_core::{Result, note};

/// A context's weights are halved when an increment takes their sum past this. New symbols may add 255.
const WEIGHT_LIMIT: u32 = MAX_SUM - 255;
const MIN_MEMORY: usize = 64 << 10;

/// The options of [`Ppm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PpmOptions {
    order: usize,
    escape: Escape,
    exclusion: bool,
    update_exclusion: bool,
    count_excluded: bool,
    memory: usize,
}

impl Default for PpmOptions {
    fn default() -> Self {
        Self {
            order: 5,
            escape: Escape::D,
            exclusion: true,
            update_exclusion: true,
            count_excluded: false,
            memory: tree::DEFAULT_MEMORY,
        }
    }
}

impl PpmOptions {
    /// The length of the longest context, from 0 to 64. The default is 5.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The escape method. The default is [`Escape::D`].
    #[must_use]
    pub fn escape(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    /// Whether the symbols that an escape has ruled out are left out of shorter contexts. On by default.
    #[must_use]
    pub fn exclusion(self, exclusion: bool) -> Self {
        Self { exclusion, ..self }
    }

    /// Whether only the context that coded a symbol, and longer ones, count it. On by default.
    #[must_use]
    pub fn update_exclusion(self, update_exclusion: bool) -> Self {
        Self { update_exclusion, ..self }
    }

    /// Whether excluded symbols still count toward the weight of the escape. Off by default.
    #[must_use]
    pub fn count_excluded(self, count_excluded: bool) -> Self {
        Self { count_excluded, ..self }
    }

    /// The budget in bytes, from 64 KiB to 2 GiB. The default is 256 MiB. When it is spent, the model
    /// starts again empty.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }
}

/// Prediction by partial matching: try the longest context, and escape to shorter ones.
#[derive(Debug)]
pub struct Ppm {
    options: PpmOptions,
    pub(crate) tree: Tree,
    scratch: Scratch,
}

clone_by_field!(Ppm { options, tree, scratch });
impl_model!(Ppm, PpmOptions);

impl Ppm {
    /// A model that has seen nothing, or an error that gives the range of a wrong option.
    pub fn new(options: PpmOptions) -> Result<Self> {
        tree::check_options(options.order, options.memory, MIN_MEMORY)?;
        Ok(Self { options, tree: Tree::new(options.order, options.memory), scratch: Scratch::NEW })
    }

    /// Codes `byte`, which is not the symbol at `ruled_out` of the longest context, and returns the
    /// context and index that coded it. Only damaged input, which escapes from all 256 bytes, has none.
    #[inline(always)]
    pub(crate) fn descend<S: Side>(
        &mut self,
        side: &mut S,
        byte: u8,
        ruled_out: Option<u8>,
    ) -> Option<(Place, u8)> {
        let mut place = self.tree.top();
        let mut found = self.try_context(side, place, Excluded::from(ruled_out), byte);
        while found.is_none() && place.depth > 0 {
            let excluded = if self.options.exclusion {
                Excluded::AllOf(place.node)
            } else {
                Excluded::Nothing
            };
            place = self.tree.descend(place);
            found = self.try_context(side, place, excluded, byte);
        }
        Some((place, found?))
    }

    /// Codes `byte` or an escape at `place`.
    #[inline(always)]
    fn try_context<S: Side>(
        &mut self,
        side: &mut S,
        place: Place,
        excluded: Excluded,
        byte: u8,
    ) -> Option<u8> {
        let PpmOptions { escape: method, count_excluded, .. } = self.options;
        let context = self.tree.context(place.node);
        let whole = context.offer();
        let offer = match excluded {
            Excluded::AllOf(above) if method == Escape::B => {
                let above = self.tree.context(above);
                let offered = (0..=255).take(above.len()).filter(|&index| above.count(index) > 0);
                self.scratch.without(whole, offered.map(|index| above.below(index)))
            }
            _ => self.tree.offer(place, excluded, &mut self.scratch),
        };
        if offer.sum == 0 {
            note!(side, "{}: nothing to offer, so no escape", self.tree.describe(place));
            return None;
        }
        let escape = match place.depth {
            0 => 0,
            _ => method.weight(if count_excluded { whole } else { offer }),
        };
        let index = if S::DECODES { None } else { context.find(byte) };
        let index = index.filter(|&index| context.count(index) > 0);
        note!(side, "{}", self.tree.narrate(place, offer.excluded, index));
        side.choose(offer, escape, index)
    }

    /// Counts the symbol at `index` of `place`, which coded it, and moves on.
    #[inline(always)]
    pub(crate) fn learn(&mut self, mut place: Place, mut index: u8) {
        let PpmOptions { escape: method, exclusion, update_exclusion, .. } = self.options;
        if !update_exclusion {
            self.count_below(place, index);
        }
        self.tree.count(place, index, method.increment(), WEIGHT_LIMIT);
        // A longer context may have the symbol too: at weight 0, or in damaged input.
        if method == Escape::B || !exclusion {
            (place, index) = self.tree.count_above(place, index, method.increment(), WEIGHT_LIMIT);
        }
        self.tree.advance(place, index, method.first_weight());
    }

    fn count_below(&mut self, mut place: Place, mut index: u8) {
        while place.depth > 1 {
            index = self.tree.context(place.node).below(index);
            place = Place { node: self.tree.suffix(place.node), depth: place.depth - 1 };
            self.tree.count(place, index, self.options.escape.increment(), WEIGHT_LIMIT);
        }
    }
}

impl ByteModel for Ppm {
    fn prepare(&mut self, len: usize) {
        self.tree.prepare(len);
    }

    fn forget(&mut self) {
        self.tree.clear();
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.tree.heap_bound(len)
    }

    #[inline(always)]
    fn code<S: Side>(&mut self, side: &mut S, byte: u8) -> u8 {
        let Some((place, index)) = self.descend(side, byte, None) else { return 0 };
        let byte = self.tree.context(place.node).symbol(index);
        if S::LEARNS {
            self.learn(place, index);
        }
        byte
    }
}
