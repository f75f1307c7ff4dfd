//! Cutting a block into regions that each hold one kind of data.
//!
//! Each chunk is labelled by the first filter that claims it. A region is then grown from a chunk by the X-drop rule
//! of sequence alignment: a chunk with the same label scores a point, any other loses one, and the region ends where
//! its score was highest once the score has fallen too far below that. A few stray chunks therefore neither start a
//! region nor end one.

use crate::noise::is_noise;
use alloc::vec::Vec;
use core::ops::Range;
use presskit_filter_kit::chunk::CHUNK;
use presskit_filter_kit::{Chunk, Entry, Verdict};

/// The score that a region needs, and how far its score may fall before it ends.
const MIN_SCORE: isize = 3;
const MAX_DROP: isize = 8;
/// The search for the end of a region gives up this many chunks after its best score, which keeps it linear.
const MAX_LOOKAHEAD: usize = 64;

/// What a chunk or a region seems to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Label {
    /// The data of the filter at this place in the list, with this clue.
    Claimed(usize, u32),
    Text,
    Noise,
    Binary,
}

/// Regions that cover `block` in order.
pub(crate) fn segment(block: &[u8], filters: &[Entry]) -> Vec<(Range<usize>, Label)> {
    let chunks = (0..block.len()).step_by(CHUNK).map(|start| Chunk::new(block, start));
    let labels: Vec<_> = chunks.map(|chunk| Some(label(&chunk?, filters))).collect();
    let mut regions: Vec<(Range<usize>, Label)> = Vec::new();
    let mut first = 0;
    while first < labels.len() {
        let (count, label) = grow(&labels[first..], labels.len()).unwrap_or((1, Label::Binary));
        let range = first * CHUNK..block.len().min((first + count) * CHUNK);
        match regions.last_mut() {
            // Padding goes with the region before it, unless that might be stored.
            Some((last, before))
                if *before == label || labels[first].is_none() && *before != Label::Noise =>
            {
                last.end = range.end;
            }
            _ => regions.push((range, label)),
        }
        first += count;
    }
    regions
}

fn label(chunk: &Chunk<'_>, filters: &[Entry]) -> Label {
    if is_noise(chunk) {
        return Label::Noise;
    }
    let claim =
        filters.iter().enumerate().find_map(|(index, filter)| match (filter.glance)(chunk) {
            Verdict::Likely(clue) => Some(Label::Claimed(index, clue)),
            _ => None,
        });
    claim.unwrap_or(if chunk.is_text() { Label::Text } else { Label::Binary })
}

/// The label of a `region` whose claim is taken back.
pub(crate) fn unclaimed(block: &[u8], region: Range<usize>) -> Label {
    let first = region.step_by(CHUNK).find_map(|start| Chunk::new(block, start));
    if first.is_some_and(|chunk| chunk.is_text()) { Label::Text } else { Label::Binary }
}

/// The number of chunks in the region that starts with the first of `labels`, if one does, and its label. Padding
/// has no label. In a block of very few chunks, `all`, a region may be shorter than usual.
fn grow(labels: &[Option<Label>], all: usize) -> Option<(usize, Label)> {
    let label = labels[0].filter(|&label| label != Label::Binary)?;
    if label == Label::Noise {
        // Stored bytes are not compressed at all, so nothing else may get in among them.
        return Some((1, label));
    }
    let (mut score, mut best, mut count) = (0, 0, 0);
    for (index, &next) in labels.iter().enumerate() {
        score += next.map_or(0, |next| if next == label { 1 } else { -1 });
        if score > best {
            (best, count) = (score, index + 1);
        } else if score < best - MAX_DROP.min(best) || index - count >= MAX_LOOKAHEAD {
            break;
        }
    }
    // Text that is too short for a region of its own kind is still text.
    (best >= MIN_SCORE.min(all as isize - 1) || label == Label::Text).then_some((count, label))
}
