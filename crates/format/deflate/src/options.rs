//! The options of the three encoders.

use crate::alphabet::WINDOW;
use crate::deflate::{Level, Sharing};
use core::fmt;
use presskit_core::{Result, Threads, setting::Number};

/// How to compress. A decoder needs none of this.
#[derive(Clone, Copy)]
pub struct DeflateOptions {
    pub(crate) level: u32,
    /// What `level` stands for.
    pub(crate) effort: &'static Level,
    pub(crate) window: usize,
    pub(crate) sharing: Sharing,
}

impl PartialEq for DeflateOptions {
    fn eq(&self, other: &Self) -> bool {
        (self.level, self.window, self.sharing.threads)
            == (other.level, other.window, other.sharing.threads)
    }
}

impl Eq for DeflateOptions {}

impl fmt::Debug for DeflateOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DeflateOptions")
            .field("level", &self.level)
            .field("window", &self.window)
            .field("threads", &self.sharing.threads)
            .finish()
    }
}

impl Default for DeflateOptions {
    #[inline]
    fn default() -> Self {
        let level = Self::LEVEL.default as u32;
        Self {
            level,
            effort: Level::of(level),
            window: Self::WINDOW.default_value(),
            sharing: Sharing::NONE,
        }
    }
}

impl DeflateOptions {
    /// The range and default of [`level`](Self::level).
    pub const LEVEL: Number<u32> = Number::new("level", 0, 10, 6);
    /// The range and default of [`window`](Self::window).
    pub const WINDOW: Number<usize> = Number::size("window", 256, WINDOW as u64, WINDOW as u64);
    /// The level that parses optimally.
    pub const MAX_LEVEL: u32 = Self::LEVEL.max as u32;

    /// The effort, within [`LEVEL`](Self::LEVEL). Level 0 stores, 1 to 9 trade speed for size as in `gzip`,
    /// and 10 searches for the cheapest parse.
    #[must_use]
    #[inline]
    pub fn level(self, level: u32) -> Self {
        Self { level, effort: Level::of(level), ..self }
    }

    /// The greatest distance of a match, within [`WINDOW`](Self::WINDOW). Lower it for readers that keep
    /// less history than the format allows.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// The threads to compress on, by default one. The output is the same for any number.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { sharing: Sharing::among(threads), ..self }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        Self::LEVEL.check(self.level)?;
        Self::WINDOW.check(self.window)?;
        Ok(self)
    }
}
