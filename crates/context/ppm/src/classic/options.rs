//! The options of classic PPM.

use crate::alphabet::Alphabet;
use crate::escape::Escape;
use crate::tree;
use presskit_core::setting::{Choice, Number};

/// How [`Ppm`](crate::Ppm) stores its contexts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// A tree with suffix links, which is the faster.
    Linked,
    /// A plain trie with small nodes, which holds several times as many contexts in the same
    /// memory. It is for small budgets, and uses no more than 8 MiB. A model that is told to
    /// [start in a context](crate::Chain::start_in) changes to it.
    Compact,
}

/// The options of [`Ppm`](crate::Ppm).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PpmOptions {
    pub(super) order: usize,
    pub(super) escape: Escape,
    pub(super) exclusion: bool,
    pub(super) update_exclusion: bool,
    pub(super) count_excluded: bool,
    pub(super) memory: usize,
    pub(super) alphabet: Alphabet,
    pub(super) layout: Layout,
    pub(super) uniform_zero: bool,
}

impl Default for PpmOptions {
    fn default() -> Self {
        Self {
            order: Self::ORDER.default_value(),
            escape: Self::ESCAPE.default_value(),
            exclusion: Self::EXCLUSION.default_value(),
            update_exclusion: Self::UPDATE_EXCLUSION.default_value(),
            count_excluded: Self::COUNT_EXCLUDED.default_value(),
            memory: Self::MEMORY.default_value(),
            alphabet: Self::ALPHABET.default_value(),
            layout: Self::LAYOUT.default_value(),
            uniform_zero: Self::UNIFORM_ZERO.default_value(),
        }
    }
}

impl PpmOptions {
    /// The range and default of [`order`](Self::order).
    pub const ORDER: Number<usize> = tree::order_setting(5);
    /// The values and default of [`escape`](Self::escape).
    pub const ESCAPE: Choice<Escape> = Escape::SETTING;
    /// The values and default of [`exclusion`](Self::exclusion).
    pub const EXCLUSION: Choice<bool> = Choice::flag("exclusion", true);
    /// The values and default of [`update_exclusion`](Self::update_exclusion).
    pub const UPDATE_EXCLUSION: Choice<bool> = Choice::flag("update-exclusion", true);
    /// The values and default of [`count_excluded`](Self::count_excluded).
    pub const COUNT_EXCLUDED: Choice<bool> = Choice::flag("count-excluded", false);
    /// The range and default of [`memory`](Self::memory).
    pub const MEMORY: Number<usize> = tree::memory_setting(64 << 10);
    /// The values and default of [`alphabet`](Self::alphabet).
    pub const ALPHABET: Choice<Alphabet> =
        Choice::new("alphabet", &["all", "used"], &[Alphabet::All, Alphabet::Used], "all");
    /// The values and default of [`layout`](Self::layout).
    pub const LAYOUT: Choice<Layout> =
        Choice::new("layout", &["linked", "compact"], &[Layout::Linked, Layout::Compact], "linked");
    /// The values and default of [`uniform_zero`](Self::uniform_zero).
    pub const UNIFORM_ZERO: Choice<bool> = Choice::flag("uniform-zero", false);

    /// Sets the length of the longest context, within [`ORDER`](Self::ORDER).
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Sets the escape method. [`ESCAPE`](Self::ESCAPE) has the default.
    #[must_use]
    pub fn escape(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    /// Sets whether the symbols that an escape has ruled out are left out of the shorter contexts.
    /// [`EXCLUSION`](Self::EXCLUSION) has the default.
    #[must_use]
    pub fn exclusion(self, exclusion: bool) -> Self {
        Self { exclusion, ..self }
    }

    /// Sets whether a byte is counted only in the context that coded it and in longer ones, rather
    /// than in all. [`UPDATE_EXCLUSION`](Self::UPDATE_EXCLUSION) has the default.
    #[must_use]
    pub fn update_exclusion(self, update_exclusion: bool) -> Self {
        Self { update_exclusion, ..self }
    }

    /// Sets whether excluded symbols still count toward the weight of the escape. Textbooks differ
    /// on this. [`COUNT_EXCLUDED`](Self::COUNT_EXCLUDED) has the default.
    #[must_use]
    pub fn count_excluded(self, count_excluded: bool) -> Self {
        Self { count_excluded, ..self }
    }

    /// Sets the memory budget in bytes, within [`MEMORY`](Self::MEMORY). When it is spent, the
    /// model forgets all contexts and starts again.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    /// Sets which bytes order −1 holds. [`ALPHABET`](Self::ALPHABET) has the default.
    #[must_use]
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet, ..self }
    }

    /// Sets how the contexts are stored. [`LAYOUT`](Self::LAYOUT) has the default.
    #[must_use]
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets whether order 0 keeps no counts and is the uniform last resort, in place of order −1, as
    /// in some textbooks. The layout is then [`Layout::Compact`]. [`UNIFORM_ZERO`](Self::UNIFORM_ZERO)
    /// has the default.
    #[must_use]
    pub fn uniform_zero(self, uniform_zero: bool) -> Self {
        Self { uniform_zero, ..self }
    }
}
