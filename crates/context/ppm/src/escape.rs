//! The escape methods of classic PPM, which estimate how likely a context is to be followed by a
//! symbol that it has not seen (the zero-frequency problem).
//!
//! Methods A and B are Cleary and Witten's, C is Moffat's, D is Howard's, and X is after Witten and
//! Bell.

use crate::frequencies::FrequencyTable;
use presskit_core::setting::Choice;

/// The escape method: how a context divides its probability between its symbols and the escape.
///
/// Below, `f` is a symbol's count, `n` is the number of distinct symbols in the context, and `t1`
/// is the number of those that have been seen exactly once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Escape {
    /// A symbol weighs `f`, and the escape 1.
    A,
    /// A symbol weighs `f − 1`, and the escape `n`. A symbol of weight 0 is not excluded.
    B,
    /// A symbol weighs `f`, and the escape `n`.
    C,
    /// A symbol weighs `2f − 1`, and the escape `n`.
    #[default]
    D,
    /// A symbol weighs `f`, and the escape `t1 + 1`.
    X,
}

impl Escape {
    /// The `escape` option of the models that have one.
    pub(crate) const SETTING: Choice<Self> = Choice::new(
        "escape",
        &["a", "b", "c", "d", "x"],
        &[Self::A, Self::B, Self::C, Self::D, Self::X],
        "d",
    );

    /// The weight of a symbol that has been seen once. The context tree stores weights rather than
    /// counts, so that coding needs no conversion.
    #[inline(always)]
    pub(crate) fn first_weight(self) -> u16 {
        u16::from(self != Self::B)
    }

    /// What each further occurrence of a symbol adds to its weight.
    #[inline(always)]
    pub(crate) fn increment(self) -> u32 {
        1 + u32::from(self == Self::D)
    }

    /// The weight of a symbol that has been seen `count` times, which is at least 1.
    #[inline(always)]
    pub(crate) fn symbol_weight(self, count: u32) -> u32 {
        u32::from(self.first_weight()) + (count - 1) * self.increment()
    }

    /// Undoes [`symbol_weight`](Self::symbol_weight). A weight that has been halved is rounded down.
    pub(crate) fn count_of(self, weight: u32) -> u32 {
        weight.saturating_sub(self.first_weight().into()) / self.increment() + 1
    }

    /// The weight of the escape. The closures count the context's distinct symbols and those that it
    /// has seen once, and are called only by the methods that need them.
    #[inline(always)]
    pub(crate) fn escape_weight(
        self,
        distinct: impl FnOnce() -> u32,
        singletons: impl FnOnce() -> u32,
    ) -> u32 {
        match self {
            Self::A => 1,
            Self::B | Self::C | Self::D => distinct(),
            Self::X => singletons() + 1,
        }
    }

    /// The weight of the escape from a context whose symbols are in `table`.
    #[inline(always)]
    pub(crate) fn weight(self, table: FrequencyTable<'_>) -> u32 {
        self.escape_weight(|| (table.len - table.excluded) as u32, || table.singletons())
    }

    /// What a table for an observer calls the weights. Under most methods they are the counts.
    pub(crate) fn label(self) -> &'static str {
        if matches!(self, Self::B | Self::D) { "weight" } else { "count" }
    }
}
