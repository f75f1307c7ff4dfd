//! The options of the model.

use presskit_core::{Result, check_range};

/// The machine that [`Dmc`](crate::Dmc) starts from, and goes back to when its states run out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// One state, with both edges leading back to it. It assumes nothing about the data.
    One,
    /// For each value of the previous byte, a tree with a state for each prefix of the next. This is an
    /// order-1 model before any cloning.
    #[default]
    Byte,
}

/// The options of [`Dmc`](crate::Dmc).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DmcOptions {
    pub(crate) t1: u32,
    pub(crate) t2: u32,
    pub(crate) start: Start,
    pub(crate) memory: usize,
}

impl Default for DmcOptions {
    fn default() -> Self {
        Self { t1: 2, t2: 2, start: Start::default(), memory: 16 << 20 }
    }
}

impl DmcOptions {
    /// A state is cloned only if the edge into it was used more often than this: 1 to 128, by default 2.
    #[must_use]
    pub fn t1(self, t1: u32) -> Self {
        Self { t1, ..self }
    }

    /// A state is cloned only if all other ways into it were used more often than this: 1 to 128, by default 2.
    #[must_use]
    pub fn t2(self, t2: u32) -> Self {
        Self { t2, ..self }
    }

    /// The starting machine, by default [`Start::Byte`].
    #[must_use]
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// The budget in bytes: 64 KiB to 1 GiB, by default 16 MiB. When it is spent, the model starts again and
    /// retrains on the most recent input.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        check_range("t1", self.t1, 1..=128)?;
        check_range("t2", self.t2, 1..=128)?;
        check_range("memory", self.memory, 64 << 10..=1 << 30)?;
        Ok(self)
    }
}
