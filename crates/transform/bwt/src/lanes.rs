//! Walking many parts of a text at once, without knowing where in the text they lie.
//!
//! One walk along the links waits for memory at every step. So the walk is cut at *stations*, rows spread
//! evenly through the table. Many *lanes* each take a *leg*, from one station to the next, and leave the
//! bytes that they pass on a trail of their own. No start rows have to be stored with the block.

use crate::links::Links;
use presskit_core::cpu;

/// The most lanes of a thread: enough to keep the memory system busy.
pub(crate) const MAX_LANES: usize = 128;

/// The way from a station to the next, or as far as a lane got. It is empty if no lane took it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leg {
    /// Where its bytes lie in the trails.
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The row that it leads to.
    pub(crate) to: u32,
}

/// One row in each span of `1 << shift`.
///
/// The place within the span is scrambled. Otherwise a text made of two copies, whose rows alternate
/// between them, would have all its stations in one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stations {
    shift: u32,
    key: u32,
}

impl Stations {
    /// Stations that include `origin`, so that no leg runs past the start of the text.
    pub(crate) fn new(shift: u32, origin: u32) -> Self {
        Self { shift, key: Self { shift, key: 0 }.row(origin >> shift) ^ origin }
    }

    #[inline(always)]
    fn row(self, span: u32) -> u32 {
        (span << self.shift | span.wrapping_mul(0x9e37_79b1) >> (32 - self.shift)) ^ self.key
    }

    /// The span of `row`, if that is a station.
    #[inline(always)]
    pub(crate) fn span(self, row: u32) -> Option<usize> {
        (self.row(row >> self.shift) == row).then_some((row >> self.shift) as usize)
    }
}

#[derive(Clone, Copy)]
struct Lane {
    row: u32,
    /// Where its trail starts.
    trail: u32,
    leg: u32,
}

/// Walks the legs of the spans from `first` on in `lanes` lanes, as far as the trails have room.
#[inline(always)]
pub(crate) fn explore(
    links: impl Links,
    stations: Stations,
    first: u32,
    lanes: usize,
    legs: &mut [Leg],
    trails: &mut [u8],
) {
    // The walk goes back through the text, so a trail is filled from its end.
    let room = (trails.len() / lanes) as u32;
    let (mut offset, mut next) = (room, lanes.min(legs.len()));
    let start = |leg: u32| Lane { row: stations.row(first + leg), trail: leg * room, leg };
    let mut all: [Lane; MAX_LANES] = core::array::from_fn(|lane| start(lane.min(next) as u32));
    let mut busy = &mut all[..next];
    busy.iter().for_each(|lane| legs[lane.leg as usize].end = lane.trail + room);
    while offset > 0 && !busy.is_empty() {
        offset -= 1;
        let mut index = 0;
        while let Some(lane) = busy.get_mut(index) {
            index += 1;
            let mut place = lane.trail + offset;
            if let Some((byte, row)) = links.step(lane.row) {
                (trails[place as usize], lane.row) = (byte, row);
                cpu::prefetch(links.words(), row as usize);
                if stations.span(row).is_none() {
                    continue;
                }
            } else {
                place += 1;
            }
            core::hint::cold_path();
            let leg = &mut legs[lane.leg as usize];
            (leg.start, leg.to) = (place, lane.row);
            if let Some(leg) = legs.get_mut(next) {
                (lane.row, lane.leg) = (stations.row(first + next as u32), next as u32);
                cpu::prefetch(links.words(), lane.row as usize);
                leg.end = lane.trail + offset;
                next += 1;
            } else {
                index -= 1;
                let last = busy.len() - 1;
                busy.swap(index, last);
                busy = &mut busy[..last];
            }
        }
    }
    for lane in busy {
        let leg = &mut legs[lane.leg as usize];
        (leg.start, leg.to) = (lane.trail, lane.row);
    }
}
