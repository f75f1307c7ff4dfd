//! Hash chains: each position links to the one before it with the same hash.

use super::index::{Query, Structure, Tables};
use crate::Match;
use crate::bytes::array;

pub(crate) struct Chains;

/// Puts `stamp` at the head of its chain, and returns the former head.
#[inline(always)]
fn push(tables: &mut Tables<'_>, word: u64, stamp: u32) -> u32 {
    let former = core::mem::replace(&mut tables.heads[tables.hasher.slot(word)], stamp);
    tables.links[stamp as usize & tables.mask] = former;
    former
}

impl Structure for Chains {
    #[inline(always)]
    fn search(tables: &mut Tables<'_>, word: u64, query: &mut Query<'_, impl FnMut(Match)>) {
        let mut stamp = push(tables, word, query.stamp);
        let mut depth = query.depth;
        while query.best.max(3) < query.enough.max(4).min(query.limit) {
            // A longer match must agree on the four bytes that end just past the best one, and few do.
            let shifted = &query.data[query.best.max(3) - 3..];
            let wanted: [u8; 4] = array(shifted, query.at);
            loop {
                let Some(earlier) = query.locate(stamp).filter(|_| depth > 0) else { return };
                stamp = tables.links[stamp as usize & tables.mask];
                depth -= 1;
                if array(shifted, earlier) == wanted {
                    query.offer(earlier);
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn insert(tables: &mut Tables<'_>, word: u64, query: &mut Query<'_, impl FnMut(Match)>) {
        push(tables, word, query.stamp);
    }
}
