//! The options, which steer the choice of a filter.

use presskit_core::setting::{Choice, Number};
use presskit_delta::MAX_WIDTH;

/// A family of filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Whichever of the next five helps the whole block most, or none.
    Auto,
    /// The BCJ filter: relative addresses in x86 or x86-64 code become absolute.
    #[doc(alias = "BCJ", alias = "E8")]
    X86,
    /// Delta coding: each byte becomes its difference from the same byte of the record before.
    Delta,
    /// Transposition: fixed-width records are read out column by column.
    #[doc(alias = "transpose", alias = "shuffle")]
    Columns,
    /// DPCM: numbers of 1, 2 or 4 bytes become the errors of a prediction from their neighbours.
    #[doc(alias = "DPCM")]
    Samples,
    /// The block is reversed, so that what followed a byte becomes its context.
    Reverse,
    /// Each region of the block gets the filter that helps it most, from all of these and several more.
    Regions,
    /// The BCJ filter for AArch64: the targets of calls and the addresses of pages become absolute.
    #[doc(alias = "AArch64")]
    Arm64,
}

/// The sort of stage that takes the filter's output. They gain from different filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// Block sorting, which predicts a byte from those after it.
    Sort,
    /// A dictionary parser, which knows repeats but no contexts.
    Lz,
    /// A model such as PPM, which predicts a byte from those before it.
    Model,
    /// Context mixing, which finds records by itself and so does best if they are left as they are.
    Mix,
}

/// The options of [`Filter`](crate::Filter). The decoder needs none of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FilterOptions {
    pub(crate) kind: Kind,
    pub(crate) next: Next,
    pub(crate) width: usize,
}

impl Default for Kind {
    fn default() -> Self {
        FilterOptions::KIND.default_value()
    }
}

impl Default for Next {
    fn default() -> Self {
        FilterOptions::NEXT.default_value()
    }
}

impl Default for FilterOptions {
    fn default() -> Self {
        Self { kind: Kind::default(), next: Next::default(), width: Self::WIDTH.default_value() }
    }
}

impl FilterOptions {
    /// The values and the default of [`kind`](Self::kind).
    pub const KIND: Choice<Kind> = Choice::new(
        "kind",
        &["auto", "x86", "delta", "columns", "samples", "reverse", "regions", "arm64"],
        &[
            Kind::Auto,
            Kind::X86,
            Kind::Delta,
            Kind::Columns,
            Kind::Samples,
            Kind::Reverse,
            Kind::Regions,
            Kind::Arm64,
        ],
        "auto",
    );
    /// The values and the default of [`next`](Self::next).
    pub const NEXT: Choice<Next> = Choice::new(
        "next",
        &["sort", "lz", "model", "mix"],
        &[Next::Sort, Next::Lz, Next::Model, Next::Mix],
        "sort",
    );
    /// The range and the default of [`width`](Self::width).
    pub const WIDTH: Number<usize> = Number::new("width", 0, MAX_WIDTH as u64, 0);

    /// Sets how the filter is chosen, or names one to take whether or not it helps. See [`KIND`](Self::KIND).
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Sets the sort of stage that the choice is made for. See [`NEXT`](Self::NEXT).
    #[must_use]
    pub fn next(self, next: Next) -> Self {
        Self { next, ..self }
    }

    /// Sets the bytes in a record, a pixel or a frame of sound; 0 finds that from the data. See [`WIDTH`](Self::WIDTH).
    #[must_use]
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }
}
