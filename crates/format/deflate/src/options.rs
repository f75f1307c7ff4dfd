//! The options of the three encoders.

use crate::alphabet::WINDOW;
use presskit_core::{Result, Threads, check_range};

/// How to compress. A decoder needs none of this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DeflateOptions {
    pub(crate) level: u32,
    pub(crate) window: usize,
    pub(crate) threads: Threads,
}

impl Default for DeflateOptions {
    fn default() -> Self {
        Self { level: 6, window: WINDOW, threads: Threads::ONE }
    }
}

impl DeflateOptions {
    /// The level that parses optimally.
    pub const MAX_LEVEL: u32 = 10;

    /// The effort: 0 to 10, by default 6. Level 0 stores, 1 to 9 trade speed for size as in `gzip`, and
    /// 10 searches for the cheapest parse.
    #[must_use]
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// The greatest distance of a match, for readers that keep less history: 256 bytes to 32 KiB, by
    /// default 32 KiB.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// The threads to compress on, by default one. The output is the same for any number.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        check_range("level", self.level, 0..=Self::MAX_LEVEL)?;
        check_range("window", self.window, 256..=WINDOW)?;
        Ok(self)
    }
}
