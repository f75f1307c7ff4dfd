//! Finding the far repeats in binary data, which a filter might hide from the next stage.
//!
//! A sample cannot show that an archive holds the same sound or program twice, and once the two copies have been
//! filtered they may no longer look alike. So the binary spans are searched by content-defined sampling: about one
//! position in 32, chosen by the bytes there, is an *anchor*, and a hash table remembers the last anchor with the
//! same eight bytes. Long repeats become regions of their own. Shorter ones are counted, and weigh against
//! filtering the spans that hold either copy.

use super::classify::Class;
use super::segment::{Content, Span};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::{common_prefix, cpu};
use wide::u8x16;

const LANES: usize = 16;
/// The mean distance between anchors, and the bytes that are hashed at each.
const SPACING: usize = 32;
const KEY: usize = 8;
/// The anchors of this many bytes are listed at once, so that their table entries can be prefetched.
const BATCH: usize = 1024;
const MAX_TABLE_BITS: u32 = 19;
/// The shortest repeat that is cut out of noise, where it is all that there is to gain.
const MIN_NOISE_REPEAT: usize = 14;
/// The shortest that is cut out of other data, where a cut disturbs the filter around it.
const MIN_REPEAT: usize = 32 << 10;
/// At most one repeat is cut out for every this many bytes of the block.
const BYTES_PER_REPEAT: usize = 512;
/// A repeat from further back than this would not show in a sample. Nor would all of a [`LONG`] one.
const FAR: usize = 4096;
/// A repeat in code that is this long almost surely has a relative address in it.
const LONG: usize = 256;

/// Bytes that equal those `distance` before them.
#[derive(Clone, Debug)]
pub(super) struct Repeat {
    pub(super) range: Range<usize>,
    pub(super) distance: usize,
}

/// How many anchors a span has, and how many of them lie in a far repeat that was not cut out, or in its source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    anchors: u32,
    any: u32,
    medium: u32,
    long: u32,
}

impl Tally {
    fn percent(self, count: u32) -> u64 {
        (u64::from(count) * 100 / u64::from(self.anchors.max(1))).min(100)
    }

    /// The percentage of the span that is repeated, counting all of eight bytes or more.
    pub(super) fn any(self) -> u64 {
        self.percent(self.any)
    }

    /// The same for repeats of 32 bytes or more.
    pub(super) fn medium(self) -> u64 {
        self.percent(self.medium)
    }

    /// The same for repeats of 256 bytes or more.
    pub(super) fn long(self) -> u64 {
        self.percent(self.long)
    }

    /// The share of [`any`](Self::any) in thousandths.
    pub(super) fn any_permille(self) -> u64 {
        u64::from(self.any) * 1000 / u64::from(self.anchors.max(1))
    }

    /// The sum with a `later` tally, after this one has been scaled down to a few thousand anchors.
    pub(super) fn faded(self, mut later: Self) -> Self {
        let shift = (self.anchors / 2048).checked_ilog2().unwrap_or(0);
        later.add(Self {
            anchors: self.anchors >> shift,
            any: self.any >> shift,
            ..Self::default()
        });
        later
    }

    pub(super) fn add(&mut self, other: Self) {
        self.anchors += other.anchors;
        self.any += other.any;
        self.medium += other.medium;
        self.long += other.long;
    }
}

/// The repeats of a block.
#[derive(Clone, Debug, Default)]
pub(super) struct Repeats {
    /// The position of an anchor, and more bits of its hash, which save looking at most false ones.
    table: Vec<[u32; 2]>,
    /// Those to cut out, in order.
    pub(super) cuts: Vec<Repeat>,
    /// One for each span.
    pub(super) tallies: Vec<Tally>,
}

/// Lists the anchors of `batch` that are followed by a whole key. Runs of one byte have none.
fn anchors<'a>(batch: &[u8], positions: &'a mut [u16; BATCH + LANES]) -> &'a [u16] {
    let mut count = 0;
    for (view, start) in batch.windows(LANES + KEY).step_by(LANES).zip((0..).step_by(LANES)) {
        let lanes =
            |from: usize| u8x16::new(view[from..from + LANES].try_into().unwrap_or_default());
        let (a, b, c) = (lanes(0), lanes(1), lanes(2));
        let mixed = ((a ^ (b + b)) + c + c + c) & u8x16::splat(SPACING as u8 - 1);
        let mut found =
            (mixed.cmp_eq(u8x16::splat(11)).move_mask() & !a.cmp_eq(b).move_mask()) as u32;
        // Two positions are written whether or not they are anchors, which saves most of the branches.
        loop {
            for _ in 0..2 {
                positions[count] = start + found.trailing_zeros() as u16;
                count += usize::from(found != 0);
                found &= found.wrapping_sub(1);
            }
            if found == 0 {
                break;
            }
        }
    }
    &positions[..count]
}

fn is_searched(span: &Span) -> bool {
    use Class::{FixedLines, SortedLines, Text};
    !matches!(span.content, Content::Chunks(Text | SortedLines | FixedLines(_)))
}

impl Repeats {
    pub(super) fn memory(len: usize) -> usize {
        (8 << table_bits(len)) + 2 * (len / BYTES_PER_REPEAT + 4) * size_of::<Repeat>()
    }

    /// Searches the binary spans. Short repeats are cut out of noise only if it is to be stored.
    pub(super) fn find(&mut self, data: &[u8], spans: &[Span], stores_noise: bool) {
        self.cuts.clear();
        self.tallies.clear();
        self.tallies.resize(spans.len(), Tally::default());
        let searched = || spans.iter().enumerate().filter(|(_, span)| is_searched(span));
        let bits = table_bits(searched().map(|(_, span)| span.range.len()).sum());
        self.table.clear();
        self.table.reserve_exact(1 << bits);
        self.table.resize(1 << bits, [0; 2]);
        // Where the latest repeat ends, the span of its source, and what each anchor in it adds to the tallies.
        let (mut end, mut source, mut hit) = (0, 0, Tally::default());
        let mut positions = [0; BATCH + LANES];
        for (index, span) in searched() {
            for start in span.range.clone().step_by(BATCH) {
                let batch = &data[start..data.len().min(span.range.end.min(start + BATCH) + KEY)];
                let positions = anchors(batch, &mut positions);
                let slot = |offset: u16| {
                    let key = batch[offset.into()..]
                        .first_chunk()
                        .map_or(0, |key| u64::from_le_bytes(*key));
                    let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
                    ((hash >> (64 - bits)) as usize, (hash >> 13) as u32 | 1)
                };
                positions.iter().for_each(|&offset| cpu::prefetch(&self.table, slot(offset).0));
                for &offset in positions {
                    let (at, (slot, check)) = (start + usize::from(offset), slot(offset));
                    let [from, old_check] =
                        core::mem::replace(&mut self.table[slot], [at as u32, check]);
                    if at >= end && old_check == check {
                        let repeat = extend(data, from as usize, at, end);
                        end = repeat.range.end;
                        source = match from as usize >= span.range.start {
                            true => index,
                            false => spans.partition_point(|span| span.range.end <= from as usize),
                        };
                        let is_noise =
                            |index: usize| spans[index].content == Content::Chunks(Class::Noise);
                        hit = self.record(
                            repeat,
                            stores_noise && (is_noise(index) || is_noise(source)),
                            data.len(),
                        );
                    }
                    self.tallies[index].add(if at < end {
                        hit
                    } else {
                        Tally { anchors: 1, ..Tally::default() }
                    });
                    if at < end && source != index {
                        self.tallies[source].add(Tally { anchors: 0, ..hit });
                    }
                }
            }
        }
    }

    /// Cuts `repeat` out if it is long enough. Returns what each anchor in it counts as.
    fn record(&mut self, repeat: Repeat, is_noise: bool, block_len: usize) -> Tally {
        let (len, is_far) = (repeat.range.len(), repeat.distance >= FAR || is_noise);
        let least = if is_noise { MIN_NOISE_REPEAT } else { MIN_REPEAT };
        if is_far && len >= least && self.cuts.len() < block_len / BYTES_PER_REPEAT {
            self.cuts.push(repeat);
            // For each short repeat that has an anchor, there are others that have none and were missed.
            return Tally { any: u32::from(len < SPACING), ..Tally::default() };
        }
        let long = len >= LONG;
        Tally {
            anchors: 1,
            any: (is_far || long).into(),
            medium: (is_far && len >= SPACING || long).into(),
            long: long.into(),
        }
    }
}

fn table_bits(len: usize) -> u32 {
    (len / SPACING).max(256).next_power_of_two().ilog2().min(MAX_TABLE_BITS)
}

/// Extends a match between `from` and `at` both ways, but not back before `floor`.
fn extend(data: &[u8], from: usize, at: usize, floor: usize) -> Repeat {
    let pairs = data[..from].iter().rev().zip(data[floor..at].iter().rev());
    let back = pairs.take_while(|(a, b)| a == b).count();
    Repeat { range: at - back..at + common_prefix(&data[from..], &data[at..]), distance: at - from }
}
