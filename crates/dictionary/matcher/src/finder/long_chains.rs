//! Long chains: buckets for the short keys, and hash chains for a key that is two bytes longer.
//!
//! Most candidates on an ordinary hash chain share the key and little more, and of those only the
//! nearest is useful. A bucket supplies that one. The chain of the longer key leaves the others
//! out, so a few steps along it reach as far back as dozens would on an ordinary chain.
//!
//! [`Tables::links`] holds a batch of distances, as for [`Buckets`], followed by the ring of chain
//! links.

use super::batch::{BATCH, Batch};
use super::buckets::Buckets;
use super::index::{Query, Structure, Tables};
use super::layout::BUCKET_LINKS;
use super::options::KEY;
use crate::Match;
use crate::bytes::{Hasher, match_len_wide};
use core::hint::select_unpredictable;

/// The structure of [`Finder::LongChains`](crate::Finder::LongChains).
#[derive(Debug)]
pub struct LongChains;

impl Structure for LongChains {
    const FINDS_SHORT_MATCHES: bool = true;

    #[inline(always)]
    fn insert(tables: &mut Tables<'_>, batch: Batch<'_>) {
        let Tables { hasher, window, .. } = *tables;
        // Three-byte keys are few, and a collision in a chain loses nothing, so half a table does for each.
        let (buckets, halves) = tables.heads.split_at_mut(hasher.slots());
        let (threes, heads) = halves.split_at_mut(buckets.len() / 2);
        let (distances, links) = tables.links.split_at_mut(BUCKET_LINKS);
        let half_bits = heads.len().ilog2();
        if batch.min_match < KEY {
            batch.insert_newest::<false>(
                threes,
                Hasher::new(3, half_bits),
                window,
                distances,
                tables.journal,
            );
            batch.insert_newest::<true>(buckets, hasher, window, distances, tables.journal);
        } else {
            batch.insert_newest::<false>(buckets, hasher, window, distances, tables.journal);
        }
        batch.insert_chained(
            heads,
            Hasher::new((hasher.key() + 2).min(8), half_bits),
            links,
            tables.journal,
        );
    }

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>) {
        let (distances, links) = tables.links.split_at(BUCKET_LINKS);
        let (Some(mask), 1..) = (links.len().checked_sub(1), query.reach) else { return };
        // If the bucket has no candidate, trying distance 1 instead is cheaper than a branch.
        let newest = distances[query.stamp as usize % BATCH];
        let mut best = rank(query, select_unpredictable(query.reaches(newest), newest, 1));
        let mut stamp = query.stamp;
        for _ in 0..query.depth {
            stamp = links[stamp as usize & mask];
            let distance = query.stamp.wrapping_sub(stamp);
            if !query.reaches(distance) {
                break;
            }
            let candidate = rank(query, distance);
            best = select_unpredictable(candidate > best, candidate, best);
            if candidate >> 32 >= query.nice_len as u64 {
                break;
            }
        }
        query.report(!(best as u32) as usize, (best >> 32) as usize);
    }

    #[inline(always)]
    fn unmatched_run(tables: &Tables<'_>, stamp: u32) -> usize {
        Buckets::unmatched_run(tables, stamp)
    }
}

/// Measures the match at `distance`, and packs it so that a longer match compares greater, and of
/// two equally long ones the nearer.
#[inline(always)]
fn rank<F>(query: &Query<'_, F>, distance: u32) -> u64 {
    let len = match_len_wide(query.data, query.at - distance as usize, query.at, query.limit);
    (len as u64) << 32 | u64::from(!distance)
}
