//! The encoder: it finds the repeats, greedily from left to right, and writes the block without them.

use crate::predictor::{MAX_BATCH, Predictor, is_anchor_at};
use crate::{Lengths, LzpOptions};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::{Observer, Streams, common_prefix, cpu, note, varint};

/// The most bytes that a marker and a length take.
const MAX_INLINE: usize = 6;
/// The positions that are searched together just after a repeat, where the next is likely to start soon.
const FIRST_BATCH: usize = 128;

/// The repeats of a block, in memory that is kept from block to block.
#[derive(Clone, Debug, Default)]
pub(crate) struct Repeats {
    list: Vec<Repeat>,
    /// The byte that stands at the fewest anchors, and an upper bound on that number.
    rarest: (u8, usize),
}

/// The `len` bytes from `at` on equal those from `from` on.
#[derive(Clone, Copy, Debug)]
struct Repeat {
    at: u32,
    from: u32,
    len: u32,
}

impl Repeats {
    /// A bound on the heap used for a block of `len` bytes.
    pub(crate) fn memory(len: usize, min_match: usize) -> u64 {
        (2 * (len / min_match) + 4) as u64 * size_of::<Repeat>() as u64
    }

    /// Lists the repeats that the empty `predictor` finds in `input`, and that are worth removing.
    pub(crate) fn find(&mut self, input: &[u8], options: LzpOptions, predictor: &mut Predictor) {
        let LzpOptions { min_match, lengths, .. } = options;
        self.list.clear();
        let (mut counts, mut anchors) = ([0; 256], [(0, 0); MAX_BATCH]);
        let (mut next, mut size) = (0, FIRST_BATCH);
        // Most candidates fail at the far end, which one comparison shows.
        let far_end = |start: usize| input.get(start + min_match - 8..start + min_match);
        while next < input.len() {
            // A look-up misses the cache twice: in the table, and at its candidate. Taking a batch of anchors
            // through each step together overlaps those misses.
            let batch = next..input.len().min(next + size);
            (next, size) = (batch.end, MAX_BATCH.min(2 * size));
            let anchors = predictor.locate(input, batch, &mut anchors);
            for &(_, slot) in anchors {
                cpu::prefetch(input, predictor.get(slot) + min_match - 4);
            }
            for &(at, slot) in anchors {
                let (from, at) = (predictor.replace(slot, at), at as usize);
                counts[usize::from(input[at])] += 1;
                if far_end(from) != far_end(at) || from == 0 {
                    continue;
                }
                let len = common_prefix(&input[from..], &input[at..]);
                if len >= min_match
                    && (lengths == Lengths::Raw || pays(&input[at..at + len], min_match))
                {
                    self.list.push(Repeat { at: at as u32, from: from as u32, len: len as u32 });
                    (next, size) = (at + len, FIRST_BATCH);
                    break;
                }
            }
        }
        // Among equally rare bytes the highest is taken, which no UTF-8 text holds.
        self.rarest =
            (0..=255).zip(counts).rev().min_by_key(|&(_, count)| count).unwrap_or_default();
    }

    /// Writes `input` without the repeats that were found in it, unless they are too few.
    pub(crate) fn remove<O: Observer + ?Sized>(
        &self,
        input: &[u8],
        options: LzpOptions,
        output: &mut Streams,
        observer: &mut O,
    ) {
        let LzpOptions { min_match, gain, lengths, spacing, .. } = options;
        let (kept, raw) = (output.streams[0].bytes_mut(), &mut output.raw);
        cpu::reserve(kept, input.len());
        let removed: usize = self.list.iter().map(|repeat| repeat.len as usize).sum();
        // What is written inline counts against the gain, so the stream is never longer than the input.
        let marker = (lengths == Lengths::Inline).then_some(self.rarest.0);
        let added = marker.map_or(0, |_| MAX_INLINE * self.list.len() + self.rarest.1);
        let needed = (input.len() as u64 * u64::from(gain)).div_ceil(100) + added as u64;
        if (removed as u64) < needed {
            note!(
                observer,
                "declined: repeats of {min_match} or more cover {removed} bytes, under {gain}%"
            );
            return keep(input, 0..input.len(), None, spacing, kept, observer);
        }
        if let Some(marker) = marker {
            note!(observer, "the byte {marker} marks a repeat");
            raw.push(marker);
            observer.spend(8.0);
            observer.step(0);
        }
        let mut next = 0;
        for &Repeat { at, from, len } in &self.list {
            let (at, len) = (at as usize, len as usize);
            keep(input, next..at, marker, spacing, kept, observer);
            note!(
                observer,
                "this context was last seen at {from}, and {len} bytes repeat from there"
            );
            let before = (kept.len(), raw.len());
            if let Some(marker) = marker {
                kept.push(marker);
                varint::write((len - min_match + 1) as u64, kept);
                observer.emit(0, kept.len() - before.0);
            } else {
                varint::write((at - next) as u64, raw);
                varint::write((len - min_match) as u64, raw);
                observer.spend(8.0 * (raw.len() - before.1) as f64);
            }
            observer.step(len);
            next = at + len;
        }
        keep(input, next..input.len(), marker, spacing, kept, observer);
    }
}

/// Whether removing `repeat` is likely to save more than its marker and length cost.
///
/// A repeat made of few distinct bytes, such as a ruled line or padding, costs the later stages very little, so
/// it must be longer than others.
fn pays(repeat: &[u8], min_match: usize) -> bool {
    const MIN_DISTINCT: usize = 20;
    const LOOKED_AT: usize = 128;
    let mut seen = [false; 256];
    let is_new = |byte: &&u8| !core::mem::replace(&mut seen[usize::from(**byte)], true);
    repeat.len() >= 3 * min_match
        || repeat.iter().take(LOOKED_AT).filter(is_new).nth(MIN_DISTINCT - 1).is_some()
}

/// Appends `range` of `input` to `kept`, with a 0 after each `marker` that stands at an anchor.
fn keep<O: Observer + ?Sized>(
    input: &[u8],
    range: Range<usize>,
    marker: Option<u8>,
    spacing: u8,
    kept: &mut Vec<u8>,
    observer: &mut O,
) {
    let (before, mut next) = (kept.len(), range.start);
    if let Some(marker) = marker {
        let markers = memchr::memchr_iter(marker, &input[range.clone()]).map(|at| range.start + at);
        for at in markers.filter(|&at| is_anchor_at(&input[..at], spacing)) {
            kept.extend_from_slice(&input[next..=at]);
            kept.push(0);
            next = at + 1;
        }
    }
    kept.extend_from_slice(&input[next..range.end]);
    note!(observer, "{} bytes are kept", range.len());
    observer.emit(0, kept.len() - before);
    observer.step(range.len());
}
