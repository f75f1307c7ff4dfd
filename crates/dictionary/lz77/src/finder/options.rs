//! What a match may be, and how hard to look for one.

use presskit_core::{Result, check_range};

/// The largest window.
const MAX_WINDOW: usize = 64 << 20;
/// The longest match.
pub(crate) const MAX_MATCH: usize = u16::MAX as usize;

/// How the positions that share a hash are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finder {
    /// Only the newest, and at a depth above 1 also the newest that shares eight bytes. It is the fastest
    /// and the smallest.
    Buckets,
    /// A list, newest first. Adding a position is cheap, which suits greedy and lazy parsing.
    #[default]
    Chains,
    /// The newest, and a list of those that share two bytes more. For greedy and lazy parsing it is faster
    /// than plain chains, but it may miss a match of under six bytes, and does not look for those of two.
    LongChains,
    /// A binary search tree. Adding costs as much as searching, but a search takes few steps, which
    /// suits optimal parsing and large windows.
    Trees,
}

/// The options of a [`MatchFinder`](crate::MatchFinder). The defaults suit deflate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FinderOptions {
    pub(crate) finder: Finder,
    pub(crate) window: usize,
    pub(crate) min_match: usize,
    pub(crate) max_match: usize,
    pub(crate) depth: usize,
    pub(crate) enough: usize,
    pub(crate) lookahead: usize,
}

impl Default for FinderOptions {
    fn default() -> Self {
        Self {
            finder: Finder::Chains,
            window: 32 << 10,
            min_match: 3,
            max_match: 258,
            depth: 32,
            enough: 64,
            lookahead: 1,
        }
    }
}

impl FinderOptions {
    /// The data structure. The default is [`Finder::Chains`].
    #[must_use]
    pub fn finder(self, finder: Finder) -> Self {
        Self { finder, ..self }
    }

    /// The greatest distance: 256 bytes to 64 MiB, by default 32 KiB.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// The shortest match: 2 to 16, by default 3.
    #[must_use]
    pub fn min_match(self, min_match: usize) -> Self {
        Self { min_match, ..self }
    }

    /// The longest match: from the shortest to 65535, by default 258.
    #[must_use]
    pub fn max_match(self, max_match: usize) -> Self {
        Self { max_match, ..self }
    }

    /// The most candidates that one search visits: 1 to 65536, by default 32.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// A match this long ends the search and is taken as it is: 2 to 1024, by default 64.
    #[must_use]
    pub fn enough(self, enough: usize) -> Self {
        Self { enough, ..self }
    }

    /// How many bytes ahead a lazy parse looks for a better match: 1 or 2, by default 1.
    #[must_use]
    pub fn lookahead(self, lookahead: usize) -> Self {
        Self { lookahead, ..self }
    }

    /// Checks each range, and brings `enough` between the shortest and the longest match.
    pub(crate) fn checked(self) -> Result<Self> {
        check_range("window", self.window, 256..=MAX_WINDOW)?;
        check_range("min-match", self.min_match, 2..=16)?;
        check_range("max-match", self.max_match, self.min_match..=MAX_MATCH)?;
        check_range("depth", self.depth, 1..=1 << 16)?;
        check_range("enough", self.enough, 2..=1024)?;
        check_range("lookahead", self.lookahead, 1..=2)?;
        Ok(self.enough(self.enough.clamp(self.min_match, self.max_match)))
    }
}
