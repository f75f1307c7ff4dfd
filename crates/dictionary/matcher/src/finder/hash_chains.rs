//! Hash chains, the match finder of gzip and zlib.
//!
//! A hash table holds the newest position with each hash, and each position links to the previous
//! one with the same hash. A search follows the links from near to far, until it leaves the window,
//! has visited `depth` candidates, or finds a match of the nice length.

use super::batch::Batch;
use super::index::{Query, Structure, Tables};
use crate::Match;
use crate::bytes::array;

/// The structure of [`Finder::Chains`](crate::Finder::Chains).
#[derive(Debug)]
pub struct Chains;

impl Structure for Chains {
    #[inline(always)]
    fn insert(tables: &mut Tables<'_>, batch: Batch<'_>) {
        batch.insert_chained(tables.heads, tables.hasher, tables.links, tables.journal);
    }

    #[inline(always)]
    fn search(tables: &mut Tables<'_>, query: &mut Query<'_, impl FnMut(Match)>) {
        let Some(mask) = tables.links.len().checked_sub(1) else { return };
        let oldest = query.at - query.reach;
        let oldest_stamp = query.stamp.wrapping_sub(query.reach as u32);
        let (mut stamp, mut depth) = (query.stamp, query.depth);
        while query.best.max(3) < query.nice_len.max(4).min(query.limit) {
            // A longer match must agree on the four bytes that end just past the best one, and few do.
            let shift = query.best.max(3) - 3;
            let wanted: [u8; 4] = array(query.data, query.at + shift);
            // One check of this slice's bounds also keeps a candidate within the window.
            let window = &query.data[oldest + shift..query.at + shift + 3];
            loop {
                if depth == 0 {
                    return;
                }
                depth -= 1;
                stamp = tables.links[stamp as usize & mask];
                let index = stamp.wrapping_sub(oldest_stamp) as usize;
                let Some(bytes) = window.get(index..index.wrapping_add(4)) else { return };
                if bytes == wanted {
                    query.try_candidate(oldest + index);
                    break;
                }
            }
        }
    }
}
