//! The options of a match finder: which matches are allowed, and how hard to look for them.

use presskit_core::setting::Number;
use presskit_core::{Result, check_range};

/// The fewest bytes that the main table hashes.
pub(super) const KEY: usize = 4;
/// The longest match.
pub const MAX_MATCH: usize = u16::MAX as usize;

/// The search structure: how the positions that share a hash are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finder {
    /// Hash buckets that keep only the newest position, and at a depth above 1 also the newest that
    /// shares eight bytes. This is the fastest and the smallest structure.
    Buckets,
    /// Hash chains: a list of the positions, newest first. Inserting is cheap, which suits greedy
    /// and lazy parsing.
    #[default]
    Chains,
    /// A bucket for the newest position, and a hash chain of those that share two more bytes. For
    /// greedy and lazy parsing it is faster than plain chains, but it may miss a match of under six
    /// bytes, and does not look for those of two.
    LongChains,
    /// Binary search trees. Inserting costs as much as searching, but a search takes few steps,
    /// which suits optimal parsing and large windows.
    Trees,
}

/// The options of a [`MatchFinder`](crate::MatchFinder). The defaults suit deflate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FinderOptions {
    pub(crate) finder: Finder,
    #[doc(hidden)]
    pub window: usize,
    #[doc(hidden)]
    pub min_match: usize,
    #[doc(hidden)]
    pub max_match: usize,
    pub(crate) depth: usize,
    #[doc(hidden)]
    pub nice_len: usize,
    pub(crate) lookahead: usize,
    /// The bytes that the main table hashes, unless the shortest match is longer. Each shorter length
    /// has a table of its newest positions. Only a `MatchTable` can use more than [`KEY`].
    pub(crate) key: usize,
}

impl Default for FinderOptions {
    fn default() -> Self {
        Self {
            finder: Finder::default(),
            window: Self::WINDOW.default_value(),
            min_match: Self::MIN_MATCH.default_value(),
            max_match: Self::MAX_MATCH.default_value(),
            depth: Self::DEPTH.default_value(),
            nice_len: Self::ENOUGH.default_value(),
            lookahead: Self::LOOKAHEAD.default_value(),
            key: KEY,
        }
    }
}

/// The range of `setting` with another default, for a stage that passes the option on to its finder.
pub const fn with_default(mut setting: Number<usize>, default: u64) -> Number<usize> {
    assert!(setting.min <= default && default <= setting.max);
    setting.default = default;
    setting
}

impl FinderOptions {
    /// The range and default of [`window`](Self::window).
    pub const WINDOW: Number<usize> = Number::size("window", 256, 64 << 20, 32 << 10);
    /// The range and default of [`min_match`](Self::min_match).
    pub const MIN_MATCH: Number<usize> = Number::new("min-match", 2, 16, 3);
    /// The range and default of [`max_match`](Self::max_match).
    pub const MAX_MATCH: Number<usize> = Number::new("max-match", 2, MAX_MATCH as u64, 258);
    /// The range and default of [`depth`](Self::depth).
    pub const DEPTH: Number<usize> = Number::new("depth", 1, 1 << 16, 32);
    /// The range and default of [`enough`](Self::enough).
    pub const ENOUGH: Number<usize> = Number::new("enough", 2, 1024, 64);
    /// The range and default of [`lookahead`](Self::lookahead).
    pub const LOOKAHEAD: Number<usize> = Number::new("lookahead", 1, 2, 1);

    /// The data structure. The default is [`Finder::Chains`].
    #[must_use]
    pub fn finder(self, finder: Finder) -> Self {
        Self { finder, ..self }
    }

    /// The greatest distance of a match, in bytes. See [`WINDOW`](Self::WINDOW).
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// The shortest match. See [`MIN_MATCH`](Self::MIN_MATCH).
    #[must_use]
    pub fn min_match(self, min_match: usize) -> Self {
        Self { min_match, ..self }
    }

    /// The longest match, which may not be below the shortest. See [`MAX_MATCH`](Self::MAX_MATCH).
    #[must_use]
    pub fn max_match(self, max_match: usize) -> Self {
        Self { max_match, ..self }
    }

    /// The search depth: the most candidates that one search visits. See [`DEPTH`](Self::DEPTH).
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// The nice length: a match this long ends the search and is taken as it is. See
    /// [`ENOUGH`](Self::ENOUGH).
    #[doc(alias = "nice_length", alias = "nice_len")]
    #[must_use]
    pub fn enough(self, nice_len: usize) -> Self {
        Self { nice_len, ..self }
    }

    /// How many bytes ahead a lazy parse looks for a better match. See
    /// [`LOOKAHEAD`](Self::LOOKAHEAD).
    #[must_use]
    pub fn lookahead(self, lookahead: usize) -> Self {
        Self { lookahead, ..self }
    }

    /// Checks each range, and brings the nice length between the shortest and the longest match.
    #[doc(hidden)]
    pub fn checked(self) -> Result<Self> {
        Self::WINDOW.check(self.window)?;
        Self::MIN_MATCH.check(self.min_match)?;
        check_range(Self::MAX_MATCH.name, self.max_match, self.min_match..=MAX_MATCH)?;
        Self::DEPTH.check(self.depth)?;
        Self::ENOUGH.check(self.nice_len)?;
        Self::LOOKAHEAD.check(self.lookahead)?;
        Ok(self.enough(self.nice_len.clamp(self.min_match, self.max_match)))
    }
}
