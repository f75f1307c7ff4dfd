//! The part of a search that buckets, chains and trees share: inserting the positions that were
//! passed over, trying the short matches, and keeping the best so far.

use super::batch::{BATCH, Batch};
use super::journal::Journal;
use super::layout::{Layout, Progress};
use super::options::{FinderOptions, KEY};
use crate::Match;
use crate::bytes::{Hasher, match_len};
use core::marker::PhantomData;

/// A search structure: one way to keep the positions that share a hash.
pub trait Structure {
    /// Whether positions are added by searching for them, rather than by [`insert`](Self::insert).
    const INSERTS_BY_SEARCH: bool = false;
    /// Whether it finds the matches below `KEY` bytes itself.
    const FINDS_SHORT_MATCHES: bool = false;

    /// Adds positions, ahead of the search.
    fn insert(tables: &mut Tables<'_>, batch: Batch<'_>);

    /// Gives `query` each candidate for its position.
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>);

    /// How many positions from `stamp` on are known to have no candidate. The answer holds only for
    /// positions that have been inserted.
    #[inline(always)]
    fn unmatched_run(_tables: &Tables<'_>, _stamp: u32) -> usize {
        0
    }
}

/// The main hash table and the links behind it.
#[derive(Debug)]
pub struct Tables<'a> {
    /// The newest stamp of each hash value.
    pub(super) heads: &'a mut [u32],
    /// A ring with the links of each stamp, at that stamp's low bits.
    pub(super) links: &'a mut [u32],
    pub(super) hasher: Hasher,
    pub(super) window: usize,
    /// Logs every change to the hash tables and the links, while a preset dictionary is in use.
    pub(super) journal: &'a mut Journal,
}

/// One search in progress.
#[derive(Debug)]
pub struct Query<'a, F> {
    pub(super) data: &'a [u8],
    pub(super) at: usize,
    pub(super) stamp: u32,
    /// The greatest distance.
    pub(super) reach: usize,
    /// The greatest length.
    pub(super) limit: usize,
    /// The nice length: a match this long ends the search. It is at most `limit`.
    pub(super) nice_len: usize,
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
    pub(super) fn try_candidate(&mut self, earlier: usize) {
        self.report(self.at - earlier, match_len(self.data, earlier, self.at, self.limit));
    }

    /// Reports a match that was measured, if it is the longest so far.
    #[inline(always)]
    pub(super) fn report(&mut self, distance: usize, len: usize) {
        if len > self.best {
            self.best = len;
            (self.found)(Match { distance: distance as u32, len: len as u32 });
        }
    }

    /// Like [`try_candidate`](Self::try_candidate), for a distance that may be out of reach.
    #[inline(always)]
    pub(super) fn try_distance(&mut self, distance: u32) {
        if self.reaches(distance) {
            self.try_candidate(self.at - distance as usize);
        }
    }
}

/// A finder's tables, borrowed for one loop and typed by their structure.
pub(crate) struct Index<'a, S> {
    pub(crate) options: FinderOptions,
    pub(super) tables: Tables<'a>,
    /// The hash tables for the lengths below the key, longest first, and a batch of candidate
    /// distances for each.
    short_tables: &'a mut [u32],
    pub(super) short_distances: &'a mut [[u32; BATCH]],
    short_bits: u32,
    pub(super) progress: &'a mut Progress,
    structure: PhantomData<S>,
}

impl<'a, S: Structure> Index<'a, S> {
    #[inline(always)]
    pub(super) fn new(
        options: &FinderOptions,
        layout: &Layout,
        stamps: &'a mut [u32],
        progress: &'a mut Progress,
        journal: &'a mut Journal,
    ) -> Self {
        journal.attach(stamps);
        let (heads, rest) = stamps.split_at_mut(layout.heads);
        let (links, rest) = rest.split_at_mut(layout.links);
        let (short_tables, rest) = rest.split_at_mut(layout.shorts << layout.short_bits);
        let hasher = Hasher::new(options.min_match.clamp(options.key, 7), layout.hash_bits);
        Self {
            options: *options,
            tables: Tables { heads, links, hasher, window: layout.window, journal },
            short_tables,
            short_distances: rest.as_chunks_mut().0,
            short_bits: layout.short_bits,
            progress,
            structure: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn stamp(&self, at: usize) -> u32 {
        self.progress.origin.wrapping_add(at as u32)
    }

    /// How many positions from `at` need no search.
    #[inline(always)]
    pub(crate) fn unmatched_run(&self, at: usize) -> usize {
        let has_shorts = !S::FINDS_SHORT_MATCHES && self.options.min_match < KEY;
        let inserted = if has_shorts { 0 } else { self.progress.inserted };
        S::unmatched_run(&self.tables, self.stamp(at)).min(inserted.saturating_sub(at))
    }

    /// Inserts every position up to `at`, and gives `found` the matches there in order of rising
    /// length, starting from `shortest` bytes.
    #[inline(always)]
    pub(crate) fn search(
        &mut self,
        data: &[u8],
        at: usize,
        shortest: usize,
        depth: usize,
        found: impl FnMut(Match),
    ) {
        if at >= self.progress.inserted {
            self.insert_batches(data, at, data.len());
        }
        if S::INSERTS_BY_SEARCH {
            if self.progress.searched < at {
                self.search_up_to(data, at);
            }
            self.progress.searched = at + 1;
        }
        let query = &mut self.query(data, at, shortest - 1, depth, found);
        for len in 2..KEY {
            if !S::FINDS_SHORT_MATCHES && query.best < len {
                query.try_distance(self.short_distances[3 - len][query.stamp as usize % BATCH]);
            }
        }
        S::search(&mut self.tables, query);
    }

    /// Inserts the positions of `dictionary` whose place does not depend on the bytes after it.
    #[inline(always)]
    pub(super) fn insert_dictionary(&mut self, dictionary: &[u8]) {
        let looked_at = if S::INSERTS_BY_SEARCH { self.options.nice_len.max(8) } else { 8 };
        let Some(end @ 1..) = dictionary.len().checked_sub(looked_at) else { return };
        self.insert_batches(dictionary, end - 1, end);
        if S::INSERTS_BY_SEARCH {
            self.search_up_to(dictionary, end);
            self.progress.searched = end;
        }
    }

    /// Inserts the positions within the window that are not yet inserted, up to the end of the
    /// batch that holds `at`, or up to `end` if that comes first.
    #[inline(never)]
    pub(super) fn insert_batches(&mut self, data: &[u8], at: usize, end: usize) {
        let mut from = self.progress.inserted.max(at.saturating_sub(self.tables.window));
        while from <= at {
            let (text, stamp) = (&data[from..], self.stamp(from));
            let len = (end - from).min(BATCH - stamp as usize % BATCH);
            let batch = Batch { text, stamp, len, min_match: self.options.min_match };
            let tables = self.short_tables.chunks_mut(1 << self.short_bits);
            let lens = (self.options.min_match..self.options.key).rev();
            for ((table, distances), len) in tables.zip(&mut *self.short_distances).zip(lens) {
                let hasher = Hasher::new(len, self.short_bits);
                batch.insert_newest::<false>(
                    table,
                    hasher,
                    self.tables.window,
                    distances,
                    self.tables.journal,
                );
            }
            S::insert(&mut self.tables, batch);
            from += batch.len;
        }
        self.progress.inserted = from;
    }

    /// Adds the positions within the window before `end` that no search has visited.
    #[inline(never)]
    pub(super) fn search_up_to(&mut self, data: &[u8], end: usize) {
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
        let (reach, nice_len) = (self.tables.window.min(at), self.options.nice_len.min(limit));
        Query { data, at, stamp: self.stamp(at), reach, limit, nice_len, depth, best, found }
    }
}
