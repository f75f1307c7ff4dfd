//! The options of `lz-rep`.

use super::fields::MAX_DISTANCE;
use super::search::MAX_NICE_LEN;
use crate::FinderOptions;
use presskit_core::Result;
use presskit_core::setting::Number;
use presskit_matcher::parts::{MatchTable, with_default};

/// The options of [`LzRep`](crate::LzRep). They steer the search only, so the decoder need not know
/// them, except that the window also limits how much of a preset dictionary is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzRepOptions {
    window: usize,
    depth: usize,
    nice_len: usize,
}

impl Default for LzRepOptions {
    fn default() -> Self {
        Self {
            window: Self::WINDOW.default_value(),
            depth: Self::DEPTH.default_value(),
            nice_len: Self::ENOUGH.default_value(),
        }
    }
}

impl LzRepOptions {
    /// The range and default of [`window`](Self::window).
    pub const WINDOW: Number<usize> =
        Number::size("window", 64 << 10, MAX_DISTANCE as u64, 16 << 20);
    /// The range and default of [`depth`](Self::depth).
    pub const DEPTH: Number<usize> = with_default(FinderOptions::DEPTH, 48);
    /// The range and default of [`enough`](Self::enough).
    pub const ENOUGH: Number<usize> = Number::new("enough", 8, MAX_NICE_LEN as u64, 384);

    /// The greatest distance of a match, in bytes. See [`WINDOW`](Self::WINDOW).
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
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

    /// Checks the options, and returns those of the match finder.
    pub(super) fn finder(self) -> Result<FinderOptions> {
        Ok(MatchTable::finder_options(FinderOptions::default())
            .max_match(MAX_NICE_LEN)
            .window(Self::WINDOW.check(self.window)?)
            .depth(Self::DEPTH.check(self.depth)?)
            .enough(Self::ENOUGH.check(self.nice_len)?))
    }
}
