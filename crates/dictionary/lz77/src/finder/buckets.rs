//! Buckets: one for each hash of a short key and one for each hash of a long key, holding the newest position.
//!
//! Each position has a single candidate: the long key's if there is one, and otherwise the short key's.
//! [`Tables::links`] holds their distances for the batch at hand.

use super::batch::{BATCH, Batch};
use super::index::{Query, Structure, Tables};
use crate::Match;
use wide::{CmpGt, i32x4};

/// The bytes in the long key.
const LONG_KEY: usize = 8;
/// The positions that are tested for a candidate at once.
const GLANCE: usize = 8;
/// The size of [`Tables::links`].
pub(super) const LINKS: usize = BATCH + GLANCE;

pub(crate) struct Buckets;

impl Structure for Buckets {
    #[inline(always)]
    fn file(tables: &mut Tables<'_>, batch: Batch<'_>) {
        let Tables { hasher, window, .. } = *tables;
        let (shorts, longs) = tables.heads.split_at_mut(hasher.slots());
        batch.file_newest::<false>(shorts, hasher, window, tables.links);
        if !longs.is_empty() {
            batch.file_newest::<true>(longs, hasher.with_key(LONG_KEY), window, tables.links);
        }
    }

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>) {
        query.offer_distance(tables.links[query.stamp as usize % BATCH]);
    }

    #[inline(always)]
    fn barren(tables: &Tables<'_>, stamp: u32) -> usize {
        let distances = tables.links[stamp as usize % BATCH..][..GLANCE].as_chunks::<4>().0;
        let window = i32x4::splat(tables.window as i32);
        let near = |half: usize| {
            // Noise that reads as negative has its sign bit set already.
            let lanes = i32x4::new(distances[half].map(u32::cast_signed));
            (lanes | lanes.cmp_gt(window)).move_mask() ^ 0b1111
        };
        (near(0) | near(1) << 4 | 1 << GLANCE).trailing_zeros() as usize
    }
}
