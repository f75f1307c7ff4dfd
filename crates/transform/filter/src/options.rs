//! What the caller may say about the choice of a filter.

/// The longest record, or row of an image, in bytes.
pub(crate) const MAX_WIDTH: usize = 1 << 14;

/// A family of filters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Whichever helps the block most, or none.
    #[default]
    Auto,
    /// Relative addresses in x86 or x86-64 code become absolute.
    X86,
    /// Each byte becomes its difference from the same byte of the record before.
    Delta,
    /// Fixed-width records are read out column by column.
    Columns,
    /// Numbers of 1, 2 or 4 bytes become the errors of a prediction from their neighbours.
    Samples,
    /// The block is reversed, so that what followed a byte becomes its context.
    Reverse,
}

/// The sort of stage that takes the filter's output. They gain from different filters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// Block sorting, which predicts a byte from those after it.
    #[default]
    Sort,
    /// A dictionary parser, which knows repeats but no contexts.
    Lz,
    /// A model such as PPM, which predicts a byte from those before it.
    Model,
    /// A model that finds records by itself, and so is best left to see them whole.
    Mix,
}

/// The options of [`Filter`](crate::Filter). The decoder needs none of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FilterOptions {
    pub(crate) kind: Kind,
    pub(crate) next: Next,
    pub(crate) width: usize,
}

impl FilterOptions {
    /// A filter to take whether or not it helps. The default is [`Kind::Auto`].
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// What the choice is made for. The default is [`Next::Sort`].
    #[must_use]
    pub fn next(self, next: Next) -> Self {
        Self { next, ..self }
    }

    /// The bytes in a record, a pixel or a frame of sound, up to 16384. The default, 0, finds it from the data.
    #[must_use]
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }
}
