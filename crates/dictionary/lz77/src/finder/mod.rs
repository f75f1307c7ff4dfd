//! Finding earlier occurrences of the bytes at a position.
//!
//! Positions are filed under a hash of their first four or more bytes, in buckets, chains or trees.
//! Matches of two and three bytes pay only when they are near, so for those the newest position is
//! all that is kept.
//!
//! Tables hold *stamps*: a position plus an origin, modulo 2³². Sliding the data only moves the origin.
//! A stamp is a hint and no more. Its distance is checked and its bytes are compared before a match is
//! reported, so empty, stale and overwritten entries need no care.

mod batch;
mod buckets;
mod chains;
mod index;
mod long_chains;
mod options;
mod trees;

pub(crate) use buckets::Buckets;
pub(crate) use chains::Chains;
pub(crate) use index::{Index, Structure};
pub(crate) use long_chains::LongChains;
pub(crate) use options::MAX_MATCH;
pub use options::{Finder, FinderOptions};
pub(crate) use trees::Trees;

use crate::Match;
use alloc::vec::Vec;
use batch::BATCH;
use index::KEY;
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
    progress: Progress,
}

#[derive(Clone, Copy, Debug)]
struct Progress {
    /// The stamp of position 0.
    origin: u32,
    /// The first position that no batch has held.
    filed: usize,
    /// The first position that is not in the trees.
    searched: usize,
}

impl Progress {
    /// An empty entry then lies before position 0.
    const START: Self = Self { origin: 1, filed: 0, searched: 0 };
}

/// The sizes of the tables, in stamps.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    /// The greatest distance that the tables serve.
    window: usize,
    /// The number of hash values, as a power of two.
    hash_bits: u32,
    heads: usize,
    links: usize,
    /// How many of the lengths 3 and 2 have a table, and its size as a power of two.
    shorts: usize,
    short_bits: u32,
}

impl Shape {
    fn new(options: &FinderOptions, len: usize) -> Self {
        let ring = len.clamp(256, options.window).next_power_of_two();
        let (window, bits) = (options.window.min(ring), ring.ilog2());
        // Small windows can afford sparse tables, which spare the search its false candidates.
        let sparse = (bits + 3).min(len.max(256).ilog2() + 2).min(16);
        // Filing ahead overwrites the oldest links of a ring. A large window can spare that last batch.
        let chain_ring = if bits <= 16 { (window + BATCH).next_power_of_two() } else { ring };
        let (hash_bits, keys, links) = match options.finder {
            Finder::Buckets => {
                let hash_bits = bits.clamp(sparse - 1, 16).max(bits - 4).min(18);
                (hash_bits, options.depth.min(2), buckets::LINKS)
            }
            Finder::Chains => (bits.clamp(sparse, 22), 1, chain_ring),
            Finder::LongChains => {
                let spares_batch = window >= 64 * BATCH;
                (
                    bits.clamp(sparse, 22),
                    2,
                    buckets::LINKS + if spares_batch { ring } else { chain_ring },
                )
            }
            Finder::Trees => ((bits - 2).clamp(sparse, 22), 1, 2 * ring),
        };
        let shorts = match options.finder {
            Finder::LongChains => 0,
            _ => KEY.saturating_sub(options.min_match),
        };
        Self { window, hash_bits, heads: keys << hash_bits, links, shorts, short_bits: sparse - 1 }
    }

    fn total(&self) -> usize {
        self.heads + self.links + self.shorts * ((1 << self.short_bits) + BATCH)
    }
}

/// Evaluates an expression with the [`Index`] of a finder, compiled once for each structure.
macro_rules! with_index {
    ($finder:expr, |$index:ident| $body:expr) => {
        match $finder.options.finder {
            $crate::Finder::Buckets => with_index!(Buckets, $finder, $index, $body),
            $crate::Finder::Chains => with_index!(Chains, $finder, $index, $body),
            $crate::Finder::LongChains => with_index!(LongChains, $finder, $index, $body),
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
        Self { options, shape: Shape::default(), stamps: Vec::new(), progress: Progress::START }
    }

    /// Forgets all positions, and sizes the tables for `len` bytes, history included. Give `usize::MAX`
    /// if the length is unknown, which is also what a finder that was never reset assumes.
    pub fn reset(&mut self, len: usize) {
        self.shape = Shape::new(&self.options, len);
        self.stamps.clear();
        cpu::reserve(&mut self.stamps, self.shape.total());
        self.stamps.resize(self.shape.total(), 0);
        self.progress = Progress::START;
    }

    /// Notes that the first `count` bytes of the slice have been dropped. It takes constant time.
    pub fn slide(&mut self, count: usize) {
        let Progress { origin, filed, searched } = &mut self.progress;
        *origin = origin.wrapping_add(count as u32);
        (*filed, *searched) = (filed.saturating_sub(count), searched.saturating_sub(count));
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
            with_index!(self, |index| index.search(data, at, min_match, depth, &mut found));
        }
    }
}
