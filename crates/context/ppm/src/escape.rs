//! The five classic ways to weigh an escape.

use crate::offer::Offer;

/// How a context shares its probability between its symbols and the escape.
///
/// Below, `f` is a symbol's count, `n` the number of distinct symbols, and `t1` the number seen once.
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
    /// The weight of a symbol that has been seen once. The tree stores weights, not counts.
    #[inline(always)]
    pub(crate) fn first_weight(self) -> u16 {
        u16::from(self != Self::B)
    }

    /// What each later occurrence adds.
    #[inline(always)]
    pub(crate) fn increment(self) -> u32 {
        1 + u32::from(self == Self::D)
    }

    /// The weight of the escape from `offer`.
    #[inline(always)]
    pub(crate) fn weight(self, offer: Offer<'_>) -> u32 {
        match self {
            Self::A => 1,
            Self::B | Self::C | Self::D => (offer.len - offer.excluded) as u32,
            Self::X => offer.singles() + 1,
        }
    }
}
