//! Match finding: looking for earlier occurrences of the bytes at a position.
//!
//! Each position is inserted under a hash of its first four or more bytes, in buckets, hash chains
//! or binary trees. Matches of two and three bytes pay only when they are near, so for those
//! lengths a small hash table keeps just the newest position.
//!
//! The tables hold *stamps*. A stamp is a position plus an origin, modulo 2³², so sliding the
//! window only changes the origin and no table is rewritten. A stamp is never trusted: its distance
//! is checked and its bytes are compared before a match is reported. Empty, stale and overwritten
//! entries can therefore lose a match, but cannot produce a false one.

// The functions that are compiled for every structure are generic or `#[inline]`, so that only a program that calls
// them pays for compiling them.

mod batch;
mod binary_trees;
mod buckets;
mod hash_chains;
mod index;
mod interleaved_trees;
mod journal;
mod layout;
mod long_chains;
mod options;

pub use binary_trees::Trees;
pub use buckets::Buckets;
pub use hash_chains::Chains;
pub(crate) use index::Index;
pub use index::Structure;
pub use interleaved_trees::MatchTable;
pub use journal::Journal;
pub use long_chains::LongChains;
pub use options::{Finder, FinderOptions};
pub use options::{MAX_MATCH, with_default};

use crate::Match;
use alloc::vec::Vec;
use layout::{Layout, Progress};
use presskit_core::{Result, cpu};

/// Finds matches in a slice that holds history followed by new data, and parses it.
///
/// The finder keeps positions, not bytes, so each call is given the slice. Between calls the slice may
/// grow at its end, and may lose bytes at its start if [`slide`](Self::slide) is told. Calls move forward
/// through it, and whatever they pass over is indexed on the way: to prime a finder with history or a
/// dictionary, just start after it. Breaking these rules loses matches, but never yields a false one.
///
/// ```
/// use presskit_matcher::{FinderOptions, Match, MatchFinder, Token};
///
/// let data = b"history, then more history";
/// let mut finder = MatchFinder::new(FinderOptions::default())?;
/// let mut tokens = Vec::new();
/// finder.reset(data.len());
/// finder.lazy(data, 18..data.len(), &mut tokens);
/// assert_eq!(tokens, [Token::Literal(b' '), Token::Match(Match { distance: 19, len: 7 })]);
/// # Ok::<(), presskit_matcher::Error>(())
/// ```
#[doc(alias = "hash chain", alias = "binary tree", alias = "bt4")]
#[derive(Clone, Debug)]
pub struct MatchFinder {
    #[doc(hidden)]
    pub options: FinderOptions,
    layout: Layout,
    /// The tables of [`Layout`], end to end. Empty before the first reset.
    stamps: Vec<u32>,
    progress: Progress,
    /// With a preset dictionary: the changes since only it was indexed, and the progress then.
    journal: Journal,
    dictionary_progress: Progress,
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
                let $index = &mut $finder.index::<$crate::finder::$structure>();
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

    #[doc(hidden)]
    pub fn unchecked(options: FinderOptions) -> Self {
        Self {
            options,
            layout: Layout::default(),
            stamps: Vec::new(),
            progress: Progress::START,
            journal: Journal::default(),
            dictionary_progress: Progress::START,
        }
    }

    /// Borrows the tables as the structure `S`, which must be the one that the options name.
    #[inline(always)]
    pub(crate) fn index<S: Structure>(&mut self) -> Index<'_, S> {
        if self.stamps.is_empty() {
            self.reset(usize::MAX);
        }
        Index::new(
            &self.options,
            &self.layout,
            &mut self.stamps,
            &mut self.progress,
            &mut self.journal,
        )
    }

    /// Forgets all positions, and sizes the tables for `len` bytes, history included. Give `usize::MAX`
    /// if the length is unknown, which is also what a finder that was never reset assumes.
    pub fn reset(&mut self, len: usize) {
        self.layout = Layout::new(&self.options, len);
        self.stamps.clear();
        cpu::reserve(&mut self.stamps, self.layout.total());
        self.stamps.resize(self.layout.total(), 0);
        self.progress = Progress::START;
        self.journal.stop();
    }

    /// Like [`reset`](Self::reset), for a slice that starts with `dictionary`. If the last call had
    /// the same dictionary and tables of the same size, it only undoes what has changed since.
    #[doc(hidden)]
    #[inline]
    pub fn restart(&mut self, dictionary: &[u8], len: usize) {
        match self.options.finder {
            Finder::Buckets => self.restart_as::<Buckets>(dictionary, len),
            Finder::Chains => self.restart_as::<Chains>(dictionary, len),
            Finder::LongChains => self.restart_as::<LongChains>(dictionary, len),
            Finder::Trees => self.restart_as::<Trees>(dictionary, len),
        }
    }

    /// [`restart`](Self::restart), compiled only for the structure `S`, which must be the one that the options name.
    #[doc(hidden)]
    #[inline(never)]
    pub fn restart_as<S: Structure>(&mut self, dictionary: &[u8], len: usize) {
        if dictionary.is_empty() {
            return self.reset(len);
        }
        if self.layout == Layout::new(&self.options, len) && self.journal.undo(&mut self.stamps) {
            self.progress = self.dictionary_progress;
        } else {
            self.reset(len);
            self.index::<S>().insert_dictionary(dictionary);
            self.dictionary_progress = self.progress;
        }
        self.journal.start(&self.stamps);
    }

    /// Notes that the next [`restart`](Self::restart) has another dictionary than the last.
    #[doc(hidden)]
    pub fn forget_dictionary(&mut self) {
        self.journal.stop();
    }

    /// The bytes of memory that are used after a [`restart`](Self::restart) with these lengths.
    #[doc(hidden)]
    pub fn memory_after(&self, dictionary_len: usize, len: usize) -> u64 {
        let entries = Layout::new(&self.options, len).total();
        self.memory(len) + if dictionary_len > 0 { Journal::memory(entries) } else { 0 }
    }

    /// Notes that the first `count` bytes of the slice have been dropped. It takes constant time.
    pub fn slide(&mut self, count: usize) {
        let Progress { origin, inserted, searched } = &mut self.progress;
        *origin = origin.wrapping_add(count as u32);
        (*inserted, *searched) = (inserted.saturating_sub(count), searched.saturating_sub(count));
    }

    /// The bytes of memory that are used after `reset(len)`.
    pub fn memory(&self, len: usize) -> u64 {
        4 * Layout::new(&self.options, len).total() as u64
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
