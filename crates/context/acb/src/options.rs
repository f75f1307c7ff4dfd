//! The options of ACB.

use crate::code::MAX_NEIGHBOURS;
use presskit_core::{Result, check_range};

/// The options of [`Acb`](crate::Acb). Both sides must use the same ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AcbOptions {
    pub(crate) neighbours: usize,
    pub(crate) memory: usize,
}

impl Default for AcbOptions {
    fn default() -> Self {
        Self { neighbours: 128, memory: 32 << 20 }
    }
}

impl AcbOptions {
    /// How many neighbours on each side of the anchor may be chosen: 1 to 65536, by default 128.
    #[must_use]
    pub fn neighbours(self, neighbours: usize) -> Self {
        Self { neighbours, ..self }
    }

    /// The budget of the dictionary: 64 KiB to 1 GiB, by default 32 MiB. It holds one position for every
    /// 34 bytes. When it is full, all but the newest quarter of them are dropped.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        check_range("neighbours", self.neighbours, 1..=MAX_NEIGHBOURS)?;
        check_range("memory", self.memory, 64 << 10..=1 << 30)?;
        Ok(self)
    }
}
