//! The heart of the inverse: following the links from the row of the original, back through the text.
//!
//! The [lanes](crate::lanes) go first. The true walk then copies whole legs, and takes single steps only
//! where they left a gap.

use crate::lanes::{Leg, MAX_LANES, Stations, explore};
use crate::{links::Links, scratch};
use alloc::vec::Vec;
use presskit_core::{Threads, cpu};

/// The links of a shorter block are in the nearest cache, where one walk is as fast.
const MIN_LANED: usize = 1 << 14;
const MIN_LANES: usize = 16;
/// Legs cost time to join, but a lane must get many, so that all lanes finish at about the same time.
const LEGS_PER_LANE: usize = 32;
/// Joining legs of `1 << MAX_SHIFT` steps costs next to nothing.
const MAX_SHIFT: u32 = 11;

/// The memory of a walk.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walker {
    legs: Vec<Leg>,
    trails: Vec<u8>,
}

/// How a walk is shared out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    threads: Threads,
    lanes: usize,
    /// A leg has about `1 << shift` steps.
    shift: u32,
}

impl Plan {
    /// The plan for `len` rows.
    pub(crate) fn new(len: usize, threads: Threads) -> Self {
        let share = len.max(MIN_LANED) / threads.count();
        // The larger the table, the slower the memory that it is in, and the more lanes it takes to hide that.
        let lanes = (share >> 15).clamp(MIN_LANES, MAX_LANES);
        Self { threads, lanes, shift: (share / lanes / LEGS_PER_LANE).ilog2().min(MAX_SHIFT) }
    }

    /// With legs of no more than `1 << shift` steps on average.
    pub(crate) fn with_short_legs(self, shift: u32) -> Self {
        Self { shift: self.shift.min(shift), ..self }
    }
}

impl Walker {
    /// A bound on the heap used for `len` rows, with legs of at least 32 steps.
    pub(crate) fn memory(len: usize) -> u64 {
        len as u64 * 13 / 8 + (8 << 10)
    }

    /// Fills `text` from its end until the walk is back at `origin`, and returns the number of steps.
    ///
    /// `fork` takes the steps for which `links` has no answer. The walk never comes to a row twice.
    pub(crate) fn walk(
        &mut self,
        links: impl Links,
        mut fork: impl FnMut(u32) -> (u8, u32),
        origin: u32,
        plan: Plan,
        text: &mut [u8],
    ) -> usize {
        let stations = Stations::new(plan.shift, origin);
        self.legs.clear();
        if text.len() >= MIN_LANED {
            self.send_lanes(links, stations, plan);
        }
        let (mut row, mut end) = (origin, text.len());
        loop {
            match stations.span(row).and_then(|span| self.legs.get(span)) {
                Some(leg) if leg.start < leg.end => {
                    let bytes = &self.trails[leg.start as usize..leg.end as usize];
                    text[end - bytes.len()..end].copy_from_slice(bytes);
                    (row, end) = (leg.to, end - bytes.len());
                }
                _ => {
                    end -= 1;
                    (text[end], row) = links.step(row).unwrap_or_else(|| fork(row));
                }
            }
            if row == origin {
                return text.len() - end;
            }
        }
    }

    fn send_lanes(&mut self, links: impl Links, stations: Stations, plan: Plan) {
        let (len, threads) = (links.words().len(), plan.threads.count());
        self.legs.reserve_exact(len >> plan.shift);
        self.legs.resize(len >> plan.shift, Leg::default());
        // Some lanes go further than others. The odd size keeps the trails in different cache sets.
        let room = plan.lanes * (((len + len / 8) / threads / plan.lanes) & !63 | 64);
        let trails = scratch(&mut self.trails, room * threads);
        let spans = self.legs.len().div_ceil(threads);
        let shares = self.legs.chunks_mut(spans).zip(trails.chunks_mut(room)).enumerate();
        plan.threads.for_each(shares, |(index, (legs, trails))| {
            cpu::dispatch(
                #[inline(always)]
                || explore(links, stations, (index * spans) as u32, plan.lanes, legs, trails),
            );
            for leg in legs {
                leg.start += (index * room) as u32;
                leg.end += (index * room) as u32;
            }
        });
    }
}
