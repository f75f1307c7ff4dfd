//! The part of a search that buckets, chains and trees share.

use super::{FinderOptions, MatchFinder};
use crate::Match;
use crate::bytes::{Hasher, common_len, word};
use core::marker::PhantomData;
use presskit_core::cpu;

/// The fewest bytes that the main table hashes.
const KEY: usize = 4;

/// One way to keep the positions that share a hash.
pub(crate) trait Structure {
    /// Whether a search files all positions up to its own and beyond, so that none need inserting.
    const FILES_AHEAD: bool = false;

    /// Files the position of `query` whose bytes start with `word`, and offers it the candidates.
    fn search(tables: &mut Tables<'_>, word: u64, query: &mut Query<'_, impl FnMut(Match)>);

    /// How many positions from `at`, whose stamp is `stamp`, are filed and known to have no candidate.
    #[inline(always)]
    fn barren(_tables: &Tables<'_>, _at: usize, _stamp: u32) -> usize {
        0
    }

    /// Only files it.
    fn insert(tables: &mut Tables<'_>, word: u64, query: &mut Query<'_, impl FnMut(Match)>);
}

/// The main table.
pub(crate) struct Tables<'a> {
    /// The newest stamps of each hash value.
    pub(super) heads: &'a mut [u32],
    /// The links of each stamp, at that stamp's low bits.
    pub(super) links: &'a mut [u32],
    pub(super) mask: usize,
    pub(super) hasher: Hasher,
    /// For buckets: the first position that is not filed.
    pub(super) ahead: &'a mut usize,
}

/// One search in progress.
pub(crate) struct Query<'a, F> {
    pub(super) data: &'a [u8],
    pub(super) at: usize,
    pub(super) stamp: u32,
    /// The greatest distance.
    pub(super) reach: usize,
    /// The greatest length.
    pub(super) limit: usize,
    /// The length that ends the search, at most `limit`.
    pub(super) enough: usize,
    pub(super) depth: usize,
    /// The length to beat.
    pub(super) best: usize,
    found: F,
}

impl<F: FnMut(Match)> Query<'_, F> {
    /// The position of `stamp`, if a match may start there.
    #[inline(always)]
    pub(super) fn locate(&self, stamp: u32) -> Option<usize> {
        let gap = self.stamp.wrapping_sub(stamp).wrapping_sub(1) as usize;
        (gap < self.reach).then(|| self.at - 1 - gap)
    }

    /// Reports the match from `earlier` if it is the longest so far.
    #[inline(always)]
    pub(super) fn offer(&mut self, earlier: usize) {
        let len = common_len(self.data, earlier, self.at, self.limit);
        if len > self.best {
            self.best = len;
            (self.found)(Match { distance: (self.at - earlier) as u32, len: len as u32 });
        }
    }
}

/// A finder's tables, borrowed for one loop so that their addresses and sizes can stay in registers.
pub(crate) struct Index<'a, S> {
    pub(crate) options: FinderOptions,
    tables: Tables<'a>,
    /// The newest stamp for each hash of three bytes, and then of two.
    shorts: &'a mut [u32],
    short_bits: u32,
    origin: u32,
    next: &'a mut usize,
    structure: PhantomData<S>,
}

impl<'a, S: Structure> Index<'a, S> {
    #[inline(always)]
    pub(crate) fn new(finder: &'a mut MatchFinder) -> Self {
        if finder.stamps.is_empty() {
            finder.reset(usize::MAX);
        }
        let MatchFinder { options, shape, stamps, origin, next, ahead } = finder;
        let (heads, rest) = stamps.split_at_mut(shape.heads);
        let (links, shorts) = rest.split_at_mut(shape.links);
        Self {
            options: options.window(options.window.min(shape.ring)),
            tables: Tables {
                heads,
                links,
                mask: shape.ring - 1,
                hasher: Hasher::new(options.min_match.clamp(KEY, 7), shape.hash_bits),
                ahead,
            },
            shorts,
            short_bits: shape.short_bits,
            origin: *origin,
            next,
            structure: PhantomData,
        }
    }

    /// Indexes what is new and within the window before `at`.
    #[inline(always)]
    pub(crate) fn catch_up(&mut self, data: &[u8], at: usize) {
        self.skip(data, at.saturating_sub(self.options.window).max(*self.next), at);
    }

    /// Indexes the positions `from..to` without looking for matches.
    #[inline(always)]
    pub(crate) fn skip(&mut self, data: &[u8], from: usize, to: usize) {
        *self.next = to;
        if S::FILES_AHEAD && self.options.min_match >= KEY {
            return;
        }
        for at in from..to {
            let word = word(data, at);
            let query = &mut self.query(data, at, usize::MAX, self.options.depth, |_| ());
            if self.options.min_match < KEY {
                *self.short(3, word) = query.stamp;
                if self.options.min_match == 2 {
                    *self.short(2, word) = query.stamp;
                }
            }
            S::insert(&mut self.tables, word, query);
        }
    }

    /// How many positions from `at` need no search.
    #[inline(always)]
    pub(crate) fn barren(&self, at: usize) -> usize {
        let stamp = self.origin.wrapping_add(at as u32);
        if self.options.min_match < KEY { 0 } else { S::barren(&self.tables, at, stamp) }
    }

    /// Indexes `at`, and gives `found` ever longer matches of at least `shortest` bytes.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        data: &[u8],
        at: usize,
        shortest: usize,
        depth: usize,
        found: impl FnMut(Match),
    ) {
        let word = word(data, at);
        if !S::FILES_AHEAD {
            cpu::prefetch(self.tables.heads, self.tables.hasher.slot(word >> 8));
        }
        let query = &mut self.query(data, at, shortest - 1, depth, found);
        if self.options.min_match < KEY {
            if self.options.min_match == 2 {
                self.search_short(2, word, query);
            }
            self.search_short(3, word, query);
        }
        S::search(&mut self.tables, word, query);
        *self.next = at + 1;
    }

    #[inline(always)]
    fn search_short(&mut self, len: usize, word: u64, query: &mut Query<'_, impl FnMut(Match)>) {
        let newest = core::mem::replace(self.short(len, word), query.stamp);
        if query.best < len
            && let Some(earlier) = query.locate(newest)
        {
            query.offer(earlier);
        }
    }

    #[inline(always)]
    fn short(&mut self, len: usize, word: u64) -> &mut u32 {
        let table = (3 - len) << self.short_bits;
        &mut self.shorts[table + Hasher::new(len, self.short_bits).slot(word)]
    }

    #[inline(always)]
    fn query<'d, F>(
        &self,
        data: &'d [u8],
        at: usize,
        best: usize,
        depth: usize,
        found: F,
    ) -> Query<'d, F> {
        let limit = self.options.max_match.min(data.len() - at);
        Query {
            data,
            at,
            stamp: self.origin.wrapping_add(at as u32),
            reach: self.options.window.min(at),
            limit,
            enough: self.options.enough.min(limit),
            depth,
            best,
            found,
        }
    }
}
