//! The options of the model.

use presskit_core::{Result, check_range};

/// Where the counts of a [`Markov`](crate::Markov) model come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// From [`Markov::train`](crate::Markov::train), which both sides call beforehand. Coding changes nothing.
    Fixed,
    /// From a first pass over the message. They are sent with it.
    Static,
    /// As [`Static`](Self::Static), but each count falls as it is used.
    Decrement,
    /// From the bytes coded so far.
    #[default]
    Adaptive,
}

/// The options of [`Markov`](crate::Markov).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkovOptions {
    pub(crate) order: usize,
    pub(crate) mode: Mode,
    pub(crate) memory: usize,
}

impl Default for MarkovOptions {
    fn default() -> Self {
        Self { order: 2, mode: Mode::default(), memory: 8 << 20 }
    }
}

impl MarkovOptions {
    /// The number of bytes in a context: 0 to 8, by default 2.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Where the counts come from, by default [`Mode::Adaptive`].
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// The budget in bytes: 128 KiB to 1 GiB, by default 8 MiB. When it is spent, an adaptive model forgets
    /// all it knows, a two-pass model starts a new table, and training counts only what the table has.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        check_range("order", self.order, 0..=8)?;
        check_range("memory", self.memory, 128 << 10..=1 << 30)?;
        Ok(self)
    }
}
