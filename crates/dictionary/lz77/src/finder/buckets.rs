//! Buckets: each hash value keeps its two newest positions.

use super::index::{Query, Structure, Tables};
use crate::Match;

pub(crate) struct Buckets;

/// Puts `stamp` first in its bucket, and returns what the bucket held.
#[inline(always)]
fn push(tables: &mut Tables<'_>, slot: usize, stamp: u32) -> [u32; 2] {
    let bucket = &mut tables.heads.as_chunks_mut().0[slot];
    core::mem::replace(bucket, [stamp, bucket[0]])
}

impl Structure for Buckets {
    const WAYS: usize = 2;

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, slot: usize, query: &mut Query<'_, impl FnMut(Match)>) {
        let [newer, older] = push(tables, slot, query.stamp);
        let Some(earlier) = query.locate(newer) else { return };
        query.offer(earlier);
        if query.depth > 1
            && query.best < query.enough
            && let Some(earlier) = query.locate(older)
        {
            query.offer(earlier);
        }
    }

    #[inline(always)]
    fn insert(tables: &mut Tables<'_>, slot: usize, query: &mut Query<'_, impl FnMut(Match)>) {
        push(tables, slot, query.stamp);
    }
}
