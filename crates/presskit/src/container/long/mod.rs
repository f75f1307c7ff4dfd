//! Long blocks: long-range deduplication in front of any pipeline, as rzip and `zstd --long` do it.
//!
//! A long block is as large as the window, 128 MiB or so. Its long repeats are replaced by LZ77 matches,
//! which are listed in a *match table*. The bytes that no match covers are the *literals*. The table and the
//! literals are each cut into *pieces* of the pipeline's usual block size, and the pipeline codes every
//! piece alone. So the pipeline's memory does not grow with the window, and pieces can run on threads.
//!
//! Each piece has a checksum, so that damage costs only that piece and the matches that copy from it.
//! Like any block, a long block decodes without its neighbours. `docs/format.md` gives the layout.

mod pieces;
mod table;

pub(super) use pieces::PieceCoder;

use crate::Result;
use presskit_core::Memory;
use presskit_repeats::{Match, find};

/// The shortest match that is taken on its own. The pipeline does better on shorter ones.
const MIN_MATCH: usize = 256;
/// The bytes for each anchor, in the full search and in the quick one.
const GROUP: usize = 64;
const PROBE_GROUP: usize = 1024;
/// A window up to this long has too few anchors for the quick search to be trusted.
const MIN_PROBED: usize = 1 << 20;

/// Pieces are no smaller than this, so that recording their sizes costs less than the matches save.
pub(super) const MIN_PIECE: usize = 64 << 10;

/// A bound on the memory of a long block of `len` bytes, besides that of the pipeline: the original, its
/// code and the match table. The finder's hash table is freed before there is any code.
pub(super) fn memory(len: usize) -> u64 {
    2 * len as u64 + table::max_size(len) as u64
}

/// The match table for `window`, if a long block would pay.
///
/// It is taken to pay if at least 1/32 of the window repeats what lies in an earlier span of `reach` bytes,
/// where the pipeline alone would not find it. Smaller gains are lost again, because taking repeats out
/// also takes context away from the pipeline.
pub(super) fn match_table(window: &[u8], reach: usize) -> Result<Option<Vec<u8>>> {
    if window.len() <= reach {
        return Ok(None);
    }
    // The finder has a slot for each group, and the table's columns grow by doubling.
    let slots = window.len() / GROUP * size_of::<u64>();
    Memory::probe((slots + 3 * table::max_size(window.len())) as u64)?;
    let far_len = |found: Match| {
        let is_far = (found.start - found.distance) / reach < (found.end() - 1) / reach;
        if is_far { found.len } else { 0 }
    };
    let needed = window.len() / 32 + MIN_MATCH;
    // A quick search spares data without far repeats the full one. It finds about half of what that does.
    if window.len() > MIN_PROBED {
        let mut far_bytes = 0;
        find::<PROBE_GROUP>(window, MIN_MATCH, |found| far_bytes += far_len(found));
        if far_bytes < needed / 2 {
            return Ok(None);
        }
    }
    let (mut table, mut far_bytes) = (table::Writer::new(window.len()), 0);
    find::<GROUP>(window, MIN_MATCH, |found| {
        if table.push(found) {
            far_bytes += far_len(found);
        }
    });
    Ok((far_bytes >= needed).then(|| table.finish()))
}
