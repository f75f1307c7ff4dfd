//! The part of a search that buckets, chains and trees share.

use super::batch::{BATCH, Batch};
use super::{FinderOptions, MatchFinder, Progress};
use crate::Match;
use crate::bytes::{Hasher, common_len};
use core::marker::PhantomData;

/// The fewest bytes that the main table hashes.
pub(super) const KEY: usize = 4;

/// One way to keep the positions that share a hash.
pub(crate) trait Structure {
    /// Whether positions are added by searching for them, rather than by [`file`](Self::file).
    const ADDS_BY_SEARCH: bool = false;
    /// Whether it finds the matches below [`KEY`] bytes itself.
    const FILES_SHORT_KEYS: bool = false;

    /// Adds positions, ahead of the search.
    fn file(tables: &mut Tables<'_>, batch: Batch<'_>);

    /// Offers `query` its candidates.
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>);

    /// How many positions from `stamp` on are known to have no candidate, if they have been filed.
    #[inline(always)]
    fn barren(_tables: &Tables<'_>, _stamp: u32) -> usize {
        0
    }
}

/// The main table.
pub(crate) struct Tables<'a> {
    /// The newest stamp of each hash value.
    pub(super) heads: &'a mut [u32],
    /// A ring with the links of each stamp, at that stamp's low bits.
    pub(super) links: &'a mut [u32],
    pub(super) hasher: Hasher,
    pub(super) window: usize,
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
    /// Whether a match may start `distance` back.
    #[inline(always)]
    pub(super) fn reaches(&self, distance: u32) -> bool {
        (distance.wrapping_sub(1) as usize) < self.reach
    }

    /// Reports the match from `earlier` if it is the longest so far.
    #[inline(always)]
    pub(super) fn offer(&mut self, earlier: usize) {
        self.report(self.at - earlier, common_len(self.data, earlier, self.at, self.limit));
    }

    /// Reports a match that was measured, if it is the longest so far.
    #[inline(always)]
    pub(super) fn report(&mut self, distance: usize, len: usize) {
        if len > self.best {
            self.best = len;
            (self.found)(Match { distance: distance as u32, len: len as u32 });
        }
    }

    /// Like [`offer`](Self::offer), for a distance that may be out of reach.
    #[inline(always)]
    pub(super) fn offer_distance(&mut self, distance: u32) {
        if self.reaches(distance) {
            self.offer(self.at - distance as usize);
        }
    }
}

/// A finder's tables, borrowed for one loop and typed by their structure.
pub(crate) struct Index<'a, S> {
    pub(crate) options: FinderOptions,
    tables: Tables<'a>,
    /// For three bytes, and then for two: the newest entry of each hash, and a batch of distances.
    short_tables: &'a mut [u32],
    short_distances: &'a mut [[u32; BATCH]],
    short_bits: u32,
    progress: &'a mut Progress,
    structure: PhantomData<S>,
}

impl<'a, S: Structure> Index<'a, S> {
    #[inline(always)]
    pub(crate) fn new(finder: &'a mut MatchFinder) -> Self {
        if finder.stamps.is_empty() {
            finder.reset(usize::MAX);
        }
        let MatchFinder { options, shape, stamps, progress } = finder;
        let (heads, rest) = stamps.split_at_mut(shape.heads);
        let (links, rest) = rest.split_at_mut(shape.links);
        let (short_tables, rest) = rest.split_at_mut(shape.shorts << shape.short_bits);
        let hasher = Hasher::new(options.min_match.clamp(KEY, 7), shape.hash_bits);
        Self {
            options: *options,
            tables: Tables { heads, links, hasher, window: shape.window },
            short_tables,
            short_distances: rest.as_chunks_mut().0,
            short_bits: shape.short_bits,
            progress,
            structure: PhantomData,
        }
    }

    #[inline(always)]
    fn stamp(&self, at: usize) -> u32 {
        self.progress.origin.wrapping_add(at as u32)
    }

    /// How many positions from `at` need no search.
    #[inline(always)]
    pub(crate) fn barren(&self, at: usize) -> usize {
        let has_shorts = !S::FILES_SHORT_KEYS && self.options.min_match < KEY;
        let filed = if has_shorts { 0 } else { self.progress.filed };
        S::barren(&self.tables, self.stamp(at)).min(filed.saturating_sub(at))
    }

    /// Indexes all up to `at`, and gives `found` ever longer matches there, of at least `shortest` bytes.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        data: &[u8],
        at: usize,
        shortest: usize,
        depth: usize,
        found: impl FnMut(Match),
    ) {
        if at >= self.progress.filed {
            self.file_past(data, at);
        }
        if S::ADDS_BY_SEARCH {
            if self.progress.searched < at {
                self.search_up_to(data, at);
            }
            self.progress.searched = at + 1;
        }
        let query = &mut self.query(data, at, shortest - 1, depth, found);
        for len in 2..KEY {
            if !S::FILES_SHORT_KEYS && query.best < len {
                query.offer_distance(self.short_distances[3 - len][query.stamp as usize % BATCH]);
            }
        }
        S::search(&mut self.tables, query);
    }

    /// Files what is new and within the window, up to the end of the batch that holds `at`.
    #[inline(never)]
    fn file_past(&mut self, data: &[u8], at: usize) {
        let mut from = self.progress.filed.max(at.saturating_sub(self.tables.window));
        while from <= at {
            let (text, stamp) = (&data[from..], self.stamp(from));
            let len = text.len().min(BATCH - stamp as usize % BATCH);
            let batch = Batch { text, stamp, len, min_match: self.options.min_match };
            let tables = self.short_tables.chunks_mut(1 << self.short_bits);
            let lens = (self.options.min_match..KEY).rev();
            for ((table, distances), len) in tables.zip(&mut *self.short_distances).zip(lens) {
                let hasher = Hasher::new(len, self.short_bits);
                batch.file_newest::<false>(table, hasher, self.tables.window, distances);
            }
            S::file(&mut self.tables, batch);
            from += batch.len;
        }
        self.progress.filed = from;
    }

    /// Adds the positions within the window before `end` that no search has visited.
    #[inline(never)]
    fn search_up_to(&mut self, data: &[u8], end: usize) {
        for at in self.progress.searched.max(end.saturating_sub(self.tables.window))..end {
            let query = &mut self.query(data, at, usize::MAX, self.options.depth, |_| ());
            S::search(&mut self.tables, query);
        }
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
        let (reach, enough) = (self.tables.window.min(at), self.options.enough.min(limit));
        Query { data, at, stamp: self.stamp(at), reach, limit, enough, depth, best, found }
    }
}
