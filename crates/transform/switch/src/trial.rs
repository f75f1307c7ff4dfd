//! Trying filters and branches on a sample.
//!
//! A *group* is the regions of a block that are to be coded alike. Its sample is a fixed share of it, in windows that
//! are spread evenly, so that the time of all trials is a small part of the time that coding takes.
//!
//! A few windows would seldom hold both copies of a far repeat, though filters and branches differ greatly in what
//! they make of one. So the sample starts with the earlier copies of whatever its windows repeat.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use presskit_core::{Observer, Result, note};
use presskit_filter_kit::chunk::CHUNK;
use presskit_filter_kit::measure::windows;
use presskit_filter_kit::{Buffers, Filter};
use presskit_repeats::Match;

/// A sample is the group's length divided by this. About six trials then take a tenth of the time.
pub(crate) const SHARE: usize = 64;
/// Noise has few filters to try, and a small gain must show.
pub(crate) const NOISE_SHARE: usize = SHARE / 4;
/// Fewer bytes say too little to choose by, and more would say little more.
const MIN_SAMPLE: usize = 4 << 10;
pub(crate) const MAX_SAMPLE: usize = 320 << 10;
/// A sample has up to this many windows, and each holds at least this many rows.
const WINDOWS: usize = 16;
const MIN_ROWS: usize = 12;
/// An exact repeat tends to lie within an edited copy, so the sample takes this much on either side of it too.
const SURROUNDINGS: usize = 96;
/// What a filter must save, in thousandths. A sample shows neither far repeats nor all that a long block teaches a
/// model, and both favour the bytes as they are.
const FILTER_TOLL: u64 = 10;

/// Says what the branches make of a sample.
pub trait Scales {
    /// The number of branches, at least 1. The first is the usual one.
    fn branches(&self) -> usize;

    /// The size that a branch gives `sample`, with the branch's [toll](crate::Branch::toll) added.
    fn weigh(&mut self, branch: usize, sample: &[u8]) -> Result<usize>;

    /// The name of a branch.
    fn name(&self, branch: usize) -> &dyn fmt::Display;
}

/// A form of a filter, fitted to a group.
#[derive(Debug)]
pub(crate) struct Form {
    pub(crate) id: u8,
    pub(crate) filter: alloc::boxed::Box<dyn Filter>,
    /// A position in the block at which a unit starts.
    pub(crate) anchor: usize,
    /// Whether the filter took the data for its own kind.
    pub(crate) is_likely: bool,
}

impl Form {
    /// The first position from `at` on that lies a multiple of `step` from the anchor.
    pub(crate) fn align(&self, at: usize, step: usize) -> usize {
        at + (self.anchor % step + step - at % step) % step
    }
}

/// The windows of a group, each with the number of the region that it lies in.
#[derive(Debug)]
pub(crate) struct Sample<'a> {
    block: &'a [u8],
    windows: Vec<(usize, Range<usize>)>,
    /// The bytes in the whole group.
    group_len: usize,
}

/// A sample after a filter or none.
#[derive(Debug, Default)]
pub(crate) struct Filtered {
    stream: Vec<u8>,
    side: usize,
    /// The bytes of the block that it stands for.
    covered: usize,
    has_filter: bool,
}

impl<'a> Sample<'a> {
    /// A sample of one byte in every `share` of the `regions` of `block`, for filters whose longest row is `row`.
    pub(crate) fn new(
        block: &'a [u8],
        regions: &[Range<usize>],
        share: usize,
        row: usize,
        repeats: &[Match],
    ) -> Self {
        let len: usize = regions.iter().map(Range::len).sum();
        let wanted = (len / share).clamp(MIN_SAMPLE, MAX_SAMPLE);
        let size = (wanted / WINDOWS).max(CHUNK / 2).max(MIN_ROWS * row);
        let mut sample = Self { block, windows: Vec::new(), group_len: len };
        // A window is placed as if the regions followed one another, and is then cut where they end.
        let (mut index, mut passed) = (0, 0);
        for mut window in windows(len, wanted.div_ceil(size), size) {
            while !window.is_empty() {
                let region = &regions[index];
                let end = window.end.min(passed + region.len());
                if window.start < end {
                    let start = region.start + (window.start - passed);
                    sample.windows.push((index, start..start + (end - window.start)));
                    window.start = end;
                } else {
                    (index, passed) = (index + 1, passed + region.len());
                }
            }
        }
        let sources = sample.windows.iter().flat_map(|(_, window)| {
            let later = &repeats[repeats.partition_point(|it| it.end() <= window.start)..];
            later.iter().take_while(|it| it.start < window.end).filter_map(|it| {
                let start =
                    it.start.saturating_sub(SURROUNDINGS).max(window.start).max(it.distance);
                let source =
                    start - it.distance..(it.end() + SURROUNDINGS).min(window.end) - it.distance;
                (source.end <= window.start).then_some((usize::MAX, source))
            })
        });
        let mut sources: Vec<_> = sources.collect();
        // Much of the data may repeat one source.
        sources.sort_by_key(|(_, source)| source.start);
        sources.dedup_by(|(_, next), (_, kept)| {
            next.start <= kept.end && {
                kept.end = kept.end.max(next.end);
                true
            }
        });
        sample.windows.splice(..0, sources);
        sample
    }

    /// Filters the sample as the group would be: the windows of one region together, unless their places matter.
    pub(crate) fn filter(&self, form: Option<&Form>, buffers: &mut Buffers) -> Filtered {
        let mut filtered = Filtered { has_filter: form.is_some(), ..Filtered::default() };
        let Some(form) = form else {
            self.windows.iter().for_each(|(_, it)| filtered.stream.extend(&self.block[it.clone()]));
            return Filtered { covered: filtered.stream.len(), ..filtered };
        };
        let (row, is_placed) = (form.filter.row(), form.filter.uses_origin());
        // What the filter writes even for nothing is paid once in a long piece, and not once in a window.
        let (mut joined, mut fixed) = (Vec::new(), Buffers::default());
        form.filter.encode(&[], self.block.len(), &mut fixed);
        for windows in self.windows.chunk_by(|a, b| a.0 == b.0 && !is_placed) {
            joined.clear();
            for (_, window) in windows {
                let start = form.align(window.start, row);
                match self.block.get(start..start + window.len() / row * row) {
                    Some(rows @ [_, ..]) => joined.extend(rows),
                    _ => {
                        filtered.stream.extend(&self.block[window.clone()]);
                        filtered.covered += window.len();
                    }
                }
            }
            buffers.clear();
            form.filter.encode(&joined, form.align(windows[0].1.start, row), buffers);
            filtered
                .stream
                .extend(buffers.stream.strip_prefix(&fixed.stream[..]).unwrap_or(&buffers.stream));
            filtered.side += buffers.side.len().saturating_sub(fixed.side.len());
            filtered.covered += joined.len();
        }
        let share = (fixed.stream.len() + fixed.side.len()) as u64 * filtered.covered as u64;
        filtered.side += (share / self.group_len as u64) as usize;
        filtered
    }
}

/// Thousandths of a bit for each byte of the block.
pub(crate) type Cost = u64;

impl Filtered {
    /// The cost in a branch, or as it is for `None`.
    pub(crate) fn cost(&self, branch: Option<usize>, scales: &mut dyn Scales) -> Result<Cost> {
        let size = match branch {
            Some(branch) => scales.weigh(branch, &self.stream)?,
            None => self.stream.len(),
        };
        let toll = if self.has_filter { FILTER_TOLL } else { 0 };
        let bits = 8 * (size + self.side) as u64 * (1000 + toll);
        Ok(bits.checked_div(self.covered as u64).unwrap_or(Cost::MAX))
    }

    /// The cheapest branch, given the cost in the first. `None` means that storing is cheapest.
    pub(crate) fn best_branch(
        &self,
        first: Cost,
        scales: &mut dyn Scales,
        observer: &mut dyn Observer,
    ) -> Result<Option<usize>> {
        let mut best = (first, Some(0));
        for branch in 1..scales.branches() {
            let cost = self.cost(Some(branch), scales)?;
            tell(observer, &format_args!("then {}", scales.name(branch)), cost);
            best = best.min((cost, Some(branch)));
        }
        Ok(best.min((self.cost(None, scales)?, None)).1)
    }
}

pub(crate) fn tell(observer: &mut dyn Observer, candidate: &dyn fmt::Display, cost: Cost) {
    note!(observer, "  {candidate}: {:.3} bits a byte", cost as f64 / 1000.0);
}
