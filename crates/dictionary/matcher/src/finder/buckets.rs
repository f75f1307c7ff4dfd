//! Hash buckets of one entry each: the fastest match finder.
//!
//! One hash table is keyed on a few bytes and another on eight, and each keeps only the newest
//! position. A position thus has a single candidate: the long key's if there is one, and otherwise
//! the short key's. [`Tables::links`] holds the candidates' distances for the current batch.

use super::batch::{BATCH, Batch};
use super::index::{Query, Structure, Tables};
use super::layout::SCAN_WIDTH;
use crate::Match;
use presskit_core::simd;

/// The bytes in the long key.
const LONG_KEY: usize = 8;

/// The structure of [`Finder::Buckets`](crate::Finder::Buckets).
#[derive(Debug)]
pub struct Buckets;

impl Structure for Buckets {
    #[inline(always)]
    fn insert(tables: &mut Tables<'_>, batch: Batch<'_>) {
        let Tables { hasher, window, .. } = *tables;
        let (shorts, longs) = tables.heads.split_at_mut(hasher.slots());
        batch.insert_newest::<false>(shorts, hasher, window, tables.links, tables.journal);
        if !longs.is_empty() {
            batch.insert_newest::<true>(
                longs,
                hasher.with_key(LONG_KEY),
                window,
                tables.links,
                tables.journal,
            );
        }
    }

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>) {
        query.try_distance(tables.links[query.stamp as usize % BATCH]);
    }

    #[inline(always)]
    fn unmatched_run(tables: &Tables<'_>, stamp: u32) -> usize {
        let distances = tables.links[stamp as usize % BATCH..][..SCAN_WIDTH].as_chunks::<4>().0;
        let near = |half: usize| simd::at_most(distances[half], tables.window as u32);
        (near(0) | near(1) << 4 | 1 << SCAN_WIDTH).trailing_zeros() as usize
    }
}
