//! The options of LZSS.

use crate::{Finder, FinderOptions};

/// How [`Lzss`](crate::Lzss) chooses among the matches. The decoder need not know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parse {
    /// The longest match at each step.
    Greedy,
    /// A match is put off by a literal if a better one starts at the next byte.
    #[default]
    Lazy,
    /// The cheapest path through all the matches.
    Optimal,
}

/// The coder that [`Parse::Optimal`] assumes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pricing {
    /// An entropy coder: prices follow the counts of the pass before.
    #[default]
    Entropy,
    /// [`Plain`](crate::Plain): all symbols of a stream cost the same.
    Plain,
}

/// The options of [`Lzss`](crate::Lzss). Both sides must agree on the window and the two lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzssOptions {
    search: FinderOptions,
    finder: Option<Finder>,
    pub(super) parse: Parse,
    pub(super) pricing: Pricing,
}

impl Default for LzssOptions {
    fn default() -> Self {
        let search = FinderOptions::default().window(128 << 10).max_match(65535).enough(128);
        Self { search, finder: None, parse: Parse::Lazy, pricing: Pricing::Entropy }
    }
}

impl LzssOptions {
    /// The greatest distance: 256 bytes to 64 MiB, by default 128 KiB.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { search: self.search.window(window), ..self }
    }

    /// The way of parsing. The default is [`Parse::Lazy`].
    #[must_use]
    pub fn parse(self, parse: Parse) -> Self {
        Self { parse, ..self }
    }

    /// The shortest match: 2 to 16, by default 3.
    #[must_use]
    pub fn min_match(self, min_match: usize) -> Self {
        Self { search: self.search.min_match(min_match), ..self }
    }

    /// The longest match: from the shortest to 65535, which is the default.
    #[must_use]
    pub fn max_match(self, max_match: usize) -> Self {
        Self { search: self.search.max_match(max_match), ..self }
    }

    /// The match finder. The default is trees for optimal parsing, and otherwise chains.
    #[must_use]
    pub fn finder(self, finder: Finder) -> Self {
        Self { finder: Some(finder), ..self }
    }

    /// The most candidates that one search visits: 1 to 65536, by default 32.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self { search: self.search.depth(depth), ..self }
    }

    /// A match this long ends the search and is taken as it is: 2 to 1024, by default 128.
    #[must_use]
    pub fn enough(self, enough: usize) -> Self {
        Self { search: self.search.enough(enough), ..self }
    }

    /// The coder that optimal parsing assumes. The default is [`Pricing::Entropy`].
    #[must_use]
    pub fn pricing(self, pricing: Pricing) -> Self {
        Self { pricing, ..self }
    }

    pub(super) fn search(&self) -> FinderOptions {
        let usual = if self.parse == Parse::Optimal { Finder::Trees } else { Finder::Chains };
        self.search.finder(self.finder.unwrap_or(usual))
    }
}
