//! The inverse transform: following the links from the row of the original, back through the text.
//!
//! One walk waits for memory at every step. So the walk is cut at *stations*, rows spread evenly through
//! the table, and many *lanes* walk from one station to the next at the same time, each leaving the
//! bytes that it passes on a trail of its own. Nobody knows yet where in the text such a *leg* belongs.
//! The true walk then goes from station to station and copies whole legs, taking single steps only
//! where the lanes left a gap. No more than the one row has to be stored with the block.

use crate::column::SortedColumn;
use crate::links::{Layout, LinkTable, Links};
use crate::scratch;
use alloc::vec::Vec;
use presskit_core::{Threads, cpu};

/// The walks that each thread keeps going: enough to keep the memory system busy.
const LANES: usize = 32;
/// The links of a shorter block are in the nearest cache, where one walk is as fast.
const MIN_LANED: usize = 1 << 14;
/// The fewest rows that are worth a thread.
const MIN_SHARE: usize = 1 << 18;

/// The memory of the inverse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walker {
    table: LinkTable,
    legs: Vec<Leg>,
    trails: Vec<u8>,
}

/// The way from one station to the next, or as far as a lane got. It is empty if no lane took it.
#[derive(Clone, Copy, Debug, Default)]
struct Leg {
    /// Where its bytes lie in the trails.
    start: u32,
    end: u32,
    /// The row that it leads to.
    to: u32,
}

/// One row in each span of `1 << shift`, the row of the original among them.
///
/// The place within the span is scrambled. Otherwise a text made of two copies, whose rows alternate
/// between them, would have all its stations in one.
#[derive(Clone, Copy)]
struct Stations {
    shift: u32,
    key: u32,
}

impl Stations {
    fn new(len: usize, origin: u32) -> Self {
        // Short legs cost time to join, and long ones leave long gaps when the lanes stop.
        let unkeyed = Self { shift: (len.max(MIN_LANED).ilog2() - 4) / 2, key: 0 };
        Self { key: unkeyed.row(origin >> unkeyed.shift) ^ origin, ..unkeyed }
    }

    #[inline(always)]
    fn row(self, span: u32) -> u32 {
        (span << self.shift | span.wrapping_mul(0x9e37_79b1) >> (32 - self.shift)) ^ self.key
    }

    #[inline(always)]
    fn contains(self, row: u32) -> bool {
        self.row(row >> self.shift) == row
    }
}

impl Walker {
    /// A bound on the heap used for `len` rows.
    pub(crate) fn memory(len: usize) -> u64 {
        len as u64 * 11 / 2 + SortedColumn::MEMORY + (16 << 10)
    }

    /// Fills `text`, which is as long as `last` and not empty, unless there is no such text.
    pub(crate) fn restore(
        &mut self,
        last: &[u8],
        origin: usize,
        text: &mut [u8],
        threads: Threads,
    ) -> Option<()> {
        let (len, origin) = (last.len(), origin as u32);
        let threads = Threads::new(threads.count().min(len / MIN_SHARE).max(1));
        let stations = Stations::new(len, origin);
        self.legs.clear();
        self.legs.resize(if len < MIN_LANED { 0 } else { len >> stations.shift }, Leg::default());
        // Shares differ a little in length. The odd size keeps the trails in different cache sets.
        let trail = ((len + len / 16) / threads.count() / LANES).next_multiple_of(64) | 64;
        let trails = scratch(&mut self.trails, trail * LANES * threads.count());
        let mut map = Map { stations, legs: &mut self.legs, trails };
        let period = match self.table.build(last, threads) {
            Layout::Packed(links) => map.walk(links, origin, text, threads),
            Layout::Bare(links) => map.walk(links, origin, text, threads),
        };
        // The walk comes round early if, and only if, the text is several copies of one word.
        let mut done = len.is_multiple_of(period).then_some(period)?;
        while done < len {
            let more = done.min(len - done);
            text.copy_within(len - more.., len - done - more);
            done += more;
        }
        Some(())
    }
}

/// What the lanes find out.
struct Map<'a> {
    stations: Stations,
    legs: &'a mut [Leg],
    trails: &'a mut [u8],
}

impl Map<'_> {
    /// Fills `text` from its end until the walk is back at `origin`, and returns the number of steps.
    fn walk(&mut self, links: impl Links, origin: u32, text: &mut [u8], threads: Threads) -> usize {
        let stations = self.stations;
        let spans = self.legs.len().div_ceil(threads.count()).max(1);
        let room = self.trails.len() / threads.count();
        let shares = self.legs.chunks_mut(spans).zip(self.trails.chunks_mut(room)).enumerate();
        threads.for_each(shares, |(index, (legs, trails))| {
            cpu::dispatch(
                #[inline(always)]
                || explore(links, stations, (index * spans) as u32, legs, trails),
            );
            for leg in legs {
                leg.start += (index * room) as u32;
                leg.end += (index * room) as u32;
            }
        });

        let (mut row, mut end) = (origin, text.len());
        loop {
            match self.legs.get((row >> stations.shift) as usize) {
                Some(leg) if stations.contains(row) && leg.start < leg.end => {
                    let bytes = &self.trails[leg.start as usize..leg.end as usize];
                    text[end - bytes.len()..end].copy_from_slice(bytes);
                    (row, end) = (leg.to, end - bytes.len());
                }
                _ => {
                    end -= 1;
                    (text[end], row) = links.step(row);
                }
            }
            if row == origin {
                return text.len() - end;
            }
        }
    }
}

/// Walks the legs of the spans from `first` on, until there are too few left to keep every lane busy.
#[inline(always)]
fn explore(links: impl Links, stations: Stations, first: u32, legs: &mut [Leg], trails: &mut [u8]) {
    if legs.len() < LANES {
        return;
    }
    let trail = trails.len() / LANES;
    let mut taken: [usize; LANES] = core::array::from_fn(|lane| lane);
    let mut rows = taken.map(|leg| stations.row(first + leg as u32));
    (0..LANES).for_each(|lane| legs[lane].end = ((lane + 1) * trail) as u32);
    let (mut next, mut offset) = (LANES, trail);
    while offset > 0 && next + LANES <= legs.len() {
        offset -= 1;
        for lane in 0..LANES {
            let place = lane * trail + offset;
            let (byte, mut row) = links.step(rows[lane]);
            trails[place] = byte;
            if stations.contains(row) {
                core::hint::cold_path();
                (legs[taken[lane]].start, legs[taken[lane]].to) = (place as u32, row);
                (taken[lane], legs[next].end) = (next, place as u32);
                row = stations.row(first + next as u32);
                next += 1;
            }
            cpu::prefetch(links.words(), row as usize);
            rows[lane] = row;
        }
    }
    for lane in 0..LANES {
        let leg = &mut legs[taken[lane]];
        (leg.start, leg.to) = ((lane * trail + offset) as u32, rows[lane]);
    }
}
