//! Long chains: buckets for the short keys, and hash chains for a key that is two bytes longer.
//!
//! Most of a plain chain is candidates that share the key and little more, and the nearest of those is
//! as good as any. A chain of longer keys leaves them out, so a few steps reach as far back as dozens would.
//! [`Tables::links`] holds the distances that [`Buckets`] would, and then the ring of the chains.

use super::batch::{BATCH, Batch};
use super::buckets::{self, Buckets};
use super::index::{KEY, Query, Structure, Tables};
use crate::Match;
use crate::bytes::{Hasher, common_len_of_many};
use core::hint::select_unpredictable;

pub(crate) struct LongChains;

impl Structure for LongChains {
    const FILES_SHORT_KEYS: bool = true;

    #[inline(always)]
    fn file(tables: &mut Tables<'_>, batch: Batch<'_>) {
        let Tables { hasher, window, .. } = *tables;
        // Three-byte keys are few, and a collision in a chain loses nothing, so half a table does for each.
        let (buckets, halves) = tables.heads.split_at_mut(hasher.slots());
        let (threes, heads) = halves.split_at_mut(buckets.len() / 2);
        let (distances, links) = tables.links.split_at_mut(buckets::LINKS);
        let half_bits = heads.len().ilog2();
        if batch.min_match < KEY {
            batch.file_newest::<false>(threes, Hasher::new(3, half_bits), window, distances);
            batch.file_newest::<true>(buckets, hasher, window, distances);
        } else {
            batch.file_newest::<false>(buckets, hasher, window, distances);
        }
        batch.file_chained(heads, Hasher::new((hasher.key() + 2).min(8), half_bits), links);
    }

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>) {
        let (distances, links) = tables.links.split_at(buckets::LINKS);
        let (Some(mask), 1..) = (links.len().checked_sub(1), query.reach) else { return };
        // If the bucket has nothing, measuring from the byte before costs less than a branch.
        let newest = distances[query.stamp as usize % BATCH];
        let mut best = rank(query, select_unpredictable(query.reaches(newest), newest, 1));
        let mut stamp = query.stamp;
        for _ in 0..query.depth {
            stamp = links[stamp as usize & mask];
            let distance = query.stamp.wrapping_sub(stamp);
            if !query.reaches(distance) {
                break;
            }
            let rival = rank(query, distance);
            best = select_unpredictable(rival > best, rival, best);
            if rival >> 32 >= query.enough as u64 {
                break;
            }
        }
        query.report(!(best as u32) as usize, (best >> 32) as usize);
    }

    #[inline(always)]
    fn barren(tables: &Tables<'_>, stamp: u32) -> usize {
        Buckets::barren(tables, stamp)
    }
}

/// A match's length above the complement of its distance, so that the nearest of the longest ranks highest.
#[inline(always)]
fn rank<F>(query: &Query<'_, F>, distance: u32) -> u64 {
    let len = common_len_of_many(query.data, query.at - distance as usize, query.at, query.limit);
    (len as u64) << 32 | u64::from(!distance)
}
