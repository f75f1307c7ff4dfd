//! Which contexts the word model uses, and its budget.

use presskit_core::{Result, check_range};

/// The options of [`Word`](crate::Word). Both sides need the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordOptions {
    pub(super) order: usize,
    pub(super) place: bool,
    pub(super) memory: usize,
}

impl Default for WordOptions {
    fn default() -> Self {
        Self { order: 1, place: true, memory: 128 << 20 }
    }
}

impl WordOptions {
    /// How many previous words serve as context, from 0 to 2. The default is 1.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Whether the place in the line and in the sentence is a context. The default is true.
    #[must_use]
    pub fn place(self, place: bool) -> Self {
        Self { place, ..self }
    }

    /// The budget in bytes, from 256 KiB to 1 GiB. The default is 128 MiB. When it is spent, the model
    /// forgets its words and starts again.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        check_range("order", self.order, 0..=2)?;
        check_range("memory", self.memory, 256 << 10..=1 << 30).map(drop)
    }

    /// The most cells of the store. With the index, the contexts and the lexicon, each takes under 32 bytes.
    pub(super) fn max_cells(&self) -> usize {
        1 << (self.memory / 32).ilog2()
    }

    pub(super) fn max_tokens(&self) -> usize {
        self.max_cells() / 32 * 3
    }

    /// The most bytes in the spellings of all tokens.
    pub(super) fn max_spelt(&self) -> usize {
        self.max_cells()
    }
}
