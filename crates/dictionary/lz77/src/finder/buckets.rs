//! Buckets: one for each hash of a short key and one for each hash of a long key, holding the newest position.
//!
//! What makes a simple search slow is waiting: for the table, then for the candidate's bytes, and only
//! then learning which way the branch goes. So positions are filed a batch ahead of the search, in a loop
//! with no branches whose loads all overlap, and each is left with its one candidate.
//!
//! An entry is its stamp plus more bits of the key's hash. If the keys are equal, subtracting one entry
//! from the next gives their distance. If not, it gives noise that almost never fits the window, so the
//! candidate is chosen without reading its bytes.

use super::index::{Query, Structure, Tables};
use crate::Match;
use crate::bytes::{Hasher, word};
use core::hint::select_unpredictable;
use core::mem::replace;
use presskit_core::cpu;
use wide::{CmpGt, i32x4};

/// The positions that are filed at once. Their candidates are kept in [`Tables::links`].
const BATCH: usize = 1024;
/// The positions that are tested for a candidate at once.
const GLANCE: usize = 8;
pub(super) const LINKS: usize = BATCH + GLANCE;
/// The bytes in the long key.
const LONG_KEY: usize = 8;

pub(crate) struct Buckets;

impl Structure for Buckets {
    const FILES_AHEAD: bool = true;

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, _: u64, query: &mut Query<'_, impl FnMut(Match)>) {
        if query.at >= *tables.ahead {
            let Tables { heads, links, hasher, .. } = tables;
            let origin = query.stamp.wrapping_sub(query.at as u32);
            let filer =
                Filer { data: query.data, origin, window: tables.mask as u32 + 1, hasher: *hasher };
            let from = (query.at - query.reach).max(*tables.ahead);
            *tables.ahead = filer.file_past(heads, links, from, query.at);
        }
        let distance = tables.links[query.stamp as usize % BATCH];
        if let Some(earlier) = query.locate(query.stamp.wrapping_sub(distance)) {
            query.offer(earlier);
        }
    }

    #[inline(always)]
    fn barren(tables: &Tables<'_>, at: usize, stamp: u32) -> usize {
        let distances = tables.links[stamp as usize % BATCH..][..GLANCE].as_chunks::<4>().0;
        let window = i32x4::splat(tables.mask as i32 + 1);
        let near = |half: usize| {
            // Noise that reads as negative has its sign bit set already.
            let lanes = i32x4::new(distances[half].map(u32::cast_signed));
            (lanes | lanes.cmp_gt(window)).move_mask() ^ 0b1111
        };
        let near = near(0) | near(1) << 4 | 1 << GLANCE;
        (near.trailing_zeros() as usize).min(tables.ahead.saturating_sub(at))
    }

    #[inline(always)]
    fn insert(_: &mut Tables<'_>, _: u64, _: &mut Query<'_, impl FnMut(Match)>) {}
}

#[derive(Clone, Copy)]
struct Filer<'a> {
    data: &'a [u8],
    origin: u32,
    window: u32,
    hasher: Hasher,
}

impl Filer<'_> {
    /// Files the positions from `from` to the end of the batch that holds `at`, and returns that end.
    #[inline(never)]
    fn file_past(
        self,
        heads: &mut [u32],
        distances: &mut [u32],
        mut from: usize,
        at: usize,
    ) -> usize {
        let (shorts, longs) = heads.split_at_mut(self.hasher.slots());
        while from <= at {
            let first = self.origin.wrapping_add(from as u32) as usize % BATCH;
            let distances = &mut distances[first..BATCH.min(first + self.data.len() - from)];
            cpu::dispatch(
                #[inline(always)]
                || self.file::<false>(shorts, from, distances),
            );
            if !longs.is_empty() {
                let long = Self { hasher: self.hasher.with_key(LONG_KEY), ..self };
                cpu::dispatch(
                    #[inline(always)]
                    || long.file::<true>(longs, from, distances),
                );
            }
            from += distances.len();
        }
        from
    }

    /// Files a position for each of `distances`, and notes how far back its key last occurred. With
    /// `KEEP`, a distance is left as it is if the key has not occurred.
    #[inline(always)]
    fn file<const KEEP: bool>(self, table: &mut [u32], from: usize, distances: &mut [u32]) {
        let mut stamp = self.origin.wrapping_add(from as u32);
        let mut file = |word: u64, distance: &mut u32| {
            let entry = self.hasher.check(word).wrapping_add(stamp);
            let found = entry.wrapping_sub(replace(&mut table[self.hasher.slot(word)], entry));
            *distance = select_unpredictable(KEEP && found > self.window, *distance, found);
            stamp = stamp.wrapping_add(1);
        };
        let words = self.data[from..].array_windows();
        let (whole, rest) = distances.split_at_mut(words.len().min(distances.len()));
        let rest_from = from + whole.len();
        words.zip(whole).for_each(|(&bytes, distance)| file(u64::from_le_bytes(bytes), distance));
        (rest_from..).zip(rest).for_each(|(at, distance)| file(word(self.data, at), distance));
    }
}
