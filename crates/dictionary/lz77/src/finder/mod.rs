//! Finding earlier occurrences of the bytes at a position.
//!
//! Positions are filed under a hash of their first four or more bytes, in buckets, chains or trees.
//! Matches of two and three bytes pay only when they are near, so for those the newest position is
//! all that is kept.
//!
//! Tables hold *stamps*: a position plus an origin, modulo 2³². Sliding the data only moves the origin.
//! A stamp is a hint and no more. Its distance is checked and its bytes are compared before a match is
//! reported, so empty, stale and overwritten entries need no care.

mod buckets;
mod chains;
mod index;
mod options;
mod trees;

pub(crate) use buckets::Buckets;
pub(crate) use chains::Chains;
pub(crate) use index::{Index, Structure};
pub(crate) use options::MAX_MATCH;
pub use options::{Finder, FinderOptions};
pub(crate) use trees::Trees;

use crate::Match;
use alloc::vec::Vec;
use presskit_core::{Result, cpu};

/// Finds matches in a slice that holds history followed by new data, and parses it.
///
/// The finder keeps positions, not bytes, so each call is given the slice. Between calls the slice may
/// grow at its end, and may lose bytes at its start if [`slide`](Self::slide) is told. Calls move forward
/// through it, and whatever they pass over is indexed on the way: to prime a finder with history or a
/// dictionary, just start after it. Breaking these rules loses matches, but never yields a false one.
///
/// ```
/// use presskit_lz77::{FinderOptions, Match, MatchFinder, Token};
///
/// let data = b"history, then more history";
/// let mut finder = MatchFinder::new(FinderOptions::default())?;
/// let mut tokens = Vec::new();
/// finder.reset(data.len());
/// finder.lazy(data, 18..data.len(), &mut tokens);
/// assert_eq!(tokens, [Token::Literal(b' '), Token::Match(Match { distance: 19, len: 7 })]);
/// # Ok::<(), presskit_lz77::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MatchFinder {
    pub(crate) options: FinderOptions,
    shape: Shape,
    /// The tables of [`Shape`], end to end. Empty before the first reset.
    stamps: Vec<u32>,
    /// The stamp of position 0.
    origin: u32,
    /// The first position that is not indexed.
    next: usize,
    /// The first position that is not in the buckets, which are filled ahead of the search.
    ahead: usize,
}

/// The sizes of the tables, in stamps.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    /// The number of hash values, as a power of two.
    hash_bits: u32,
    heads: usize,
    /// The number of positions that have links. A power of two.
    ring: usize,
    links: usize,
    /// The size of the table for each of the lengths 2 and 3, as a power of two.
    short_bits: u32,
    shorts: usize,
}

impl Shape {
    fn new(options: &FinderOptions, len: usize) -> Self {
        let ring = len.clamp(256, options.window).next_power_of_two();
        let bits = ring.ilog2();
        // Small windows can afford sparse tables, which spare the search its false candidates.
        let sparse = (bits + 3).min(len.max(256).ilog2() + 2).min(16);
        let (hash_bits, ways, links) = match options.finder {
            Finder::Buckets => (
                bits.clamp(sparse - 1, 16).max(bits - 4).min(18),
                options.depth.min(2),
                buckets::LINKS,
            ),
            Finder::Chains => (sparse.max(bits - 1).min(22), 1, ring),
            Finder::Trees => (sparse.max(bits - 2).min(22), 1, 2 * ring),
        };
        let short_bits = sparse - 1;
        let shorts = 4usize.saturating_sub(options.min_match) << short_bits;
        Self { hash_bits, heads: ways << hash_bits, ring, links, short_bits, shorts }
    }

    fn total(&self) -> usize {
        self.heads + self.links + self.shorts
    }
}

/// Evaluates an expression with the [`Index`] of a finder, compiled once for each structure.
macro_rules! with_index {
    ($finder:expr, |$index:ident| $body:expr) => {
        match $finder.options.finder {
            $crate::Finder::Buckets => with_index!(Buckets, $finder, $index, $body),
            $crate::Finder::Chains => with_index!(Chains, $finder, $index, $body),
            $crate::Finder::Trees => with_index!(Trees, $finder, $index, $body),
        }
    };
    ($structure:ident, $finder:expr, $index:ident, $body:expr) => {
        presskit_core::cpu::dispatch(
            #[inline(always)]
            || {
                let $index = &mut $crate::finder::Index::<$crate::finder::$structure>::new($finder);
                $body
            },
        )
    };
}
pub(crate) use with_index;

impl Default for MatchFinder {
    fn default() -> Self {
        Self::unchecked(FinderOptions::default())
    }
}

impl MatchFinder {
    /// Checks the options. Nothing is allocated yet.
    pub fn new(options: FinderOptions) -> Result<Self> {
        options.checked().map(Self::unchecked)
    }

    pub(crate) fn unchecked(options: FinderOptions) -> Self {
        Self { options, shape: Shape::default(), stamps: Vec::new(), origin: 1, next: 0, ahead: 0 }
    }

    /// Forgets all positions, and sizes the tables for `len` bytes, history included. Give `usize::MAX`
    /// if the length is unknown, which is also what a finder that was never reset assumes.
    pub fn reset(&mut self, len: usize) {
        self.shape = Shape::new(&self.options, len);
        self.stamps.clear();
        cpu::reserve(&mut self.stamps, self.shape.total());
        self.stamps.resize(self.shape.total(), 0);
        // An empty entry then lies before position 0.
        (self.origin, self.next, self.ahead) = (1, 0, 0);
    }

    /// Notes that the first `count` bytes of the slice have been dropped. It takes constant time.
    pub fn slide(&mut self, count: usize) {
        self.origin = self.origin.wrapping_add(count as u32);
        self.next = self.next.saturating_sub(count);
        self.ahead = self.ahead.saturating_sub(count);
    }

    /// The bytes of memory that are used after `reset(len)`.
    pub fn memory(&self, len: usize) -> u64 {
        4 * Shape::new(&self.options, len).total() as u64
    }

    /// Gives `found` the matches at `at`, each longer than the one before. The last is the longest that
    /// the search met, and each is the nearest that it met of that length.
    pub fn matches(&mut self, data: &[u8], at: usize, mut found: impl FnMut(Match)) {
        if at < data.len() {
            let FinderOptions { min_match, depth, .. } = self.options;
            with_index!(self, |index| {
                index.catch_up(data, at);
                index.search(data, at, min_match, depth, &mut found);
            });
        }
    }
}
