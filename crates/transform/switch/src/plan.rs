//! Deciding what is done with each part of a block, and doing it.
//!
//! Long repeats are cut out first, because a filter might hide them and no sample shows them. The rest is
//! [cut into regions](crate::segment), regions with one label form a group, and each group gets the filter and the
//! branch that [do best on a sample](crate::choose) of it.

use crate::choose::{Choice, Chooser, without};
use crate::piece::{Piece, Writer};
use crate::segment::{Label, segment, unclaimed};
use crate::trial::{MAX_SAMPLE, Scales};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use presskit_core::{Observer, Result, Threads};
use presskit_filter_kit::buffers::PARTS;
use presskit_filter_kit::chunk::CHUNK;
use presskit_filter_kit::{Buffers, Entry, MAX_PIECE};
use presskit_repeats::Match;

/// A region of no known kind is a group by itself if it has this length, and this share of the block.
const MIN_ALONE: (usize, usize) = (8 * CHUNK, 256);
/// The shortest repeat that is cut out of data that a branch would code. The branches do better on shorter ones.
const MIN_REPEAT: usize = 32 << 10;
/// The shortest that is cut out of stored data, where it is all that there is to gain. It is also the spacing of the
/// search for repeats.
const MIN_STORED_REPEAT: usize = 32;

/// What is to be done with a block.
#[derive(Debug)]
pub struct Plan<'a> {
    block: &'a [u8],
    /// Ranges in order, each with its place in `choices`. With `repeats` they cover the block.
    regions: Vec<(Range<usize>, usize)>,
    choices: Vec<Choice>,
    repeats: Vec<Match>,
}

impl<'a> Plan<'a> {
    /// A bound on the memory of a plan for `len` bytes and of carrying it out, leaving out that of the scales.
    pub fn memory(len: usize, threads: Threads) -> usize {
        let repeats = len / MIN_STORED_REPEAT * 8 + max_repeats(len) * size_of::<Match>();
        // A stream may be a few times as long as its piece before it is refused, and a vector may hold twice that.
        let buffers = 2 * (3 * len.min(MAX_PIECE) + PARTS * 64) + (1 << 19);
        repeats + len / 8 + 8 * len.min(2 * MAX_SAMPLE) + workers(len, threads) * buffers
    }

    /// Chooses among the `filters`, and the branches of the `scales`, for each region of `block`.
    pub fn new(
        block: &'a [u8],
        filters: &[Entry],
        scales: &mut dyn Scales,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let usual = Choice { form: None, branch: Some(0) };
        let mut plan = Self { block, regions: vec![], choices: vec![usual], repeats: vec![] };
        let (mut long, mut short) = (Vec::new(), Vec::with_capacity(max_repeats(block.len())));
        presskit_repeats::find::<MIN_STORED_REPEAT>(block, MIN_STORED_REPEAT, |found| {
            if found.len >= MIN_REPEAT {
                long.push(found);
            } else if short.len() < max_repeats(block.len()) {
                short.push(found);
            }
        });
        let mut regions = segment(block, filters);
        let mut chooser = Chooser {
            block,
            long: &long,
            short: &short,
            filters,
            scales,
            observer,
            buffers: Buffers::default(),
        };

        // A claim that no trial bears out should not have split the data around it, so it is taken back.
        regions.sort_by_key(|(_, label)| *label);
        let mut rest = Vec::new();
        for group in regions.chunk_by(|a, b| a.1 == b.1) {
            let (ranges, label) = (group.iter().map(|(range, _)| range.clone()), group[0].1);
            let Label::Claimed(..) = label else {
                rest.extend_from_slice(group);
                continue;
            };
            match chooser.choose(ranges.clone().collect(), Some(label))? {
                Ok((ranges, choice)) => plan.assign(ranges, choice),
                Err(_) => rest.extend(ranges.map(|range| (range.clone(), unclaimed(block, range)))),
            }
        }
        rest.sort_by_key(|(range, _)| range.start);
        rest.dedup_by(|next, kept| {
            let joins = (kept.0.end, kept.1) == (next.0.start, next.1);
            kept.0.end = if joins { next.0.end } else { kept.0.end };
            joins
        });

        let least = MIN_ALONE.0.max(block.len() / MIN_ALONE.1);
        let key = |(range, label): &(Range<usize>, Label)| {
            (*label, (*label == Label::Binary && range.len() >= least).then_some(range.start))
        };
        rest.sort_by_key(key);
        // Binary data that gets no filter is judged as one, since it often has much in common.
        let mut unfiltered = Vec::new();
        for group in rest.chunk_by(|a, b| key(a) == key(b)) {
            let ranges = group.iter().map(|(range, _)| range.clone()).collect();
            match chooser.choose(ranges, Some(group[0].1))? {
                Ok((ranges, choice)) => plan.assign(ranges, choice),
                Err(ranges) => unfiltered.extend(ranges),
            }
        }
        unfiltered.sort_by_key(|range| range.start);
        match chooser.choose(unfiltered, None)? {
            Ok((ranges, choice)) => plan.assign(ranges, choice),
            Err(ranges) => plan.regions.extend(ranges.into_iter().map(|range| (range, 0))),
        }
        plan.repeats = long;
        plan.regions.sort_by_key(|(range, _)| range.start);
        plan.cut_stored(&short);
        Ok(plan)
    }

    fn assign(&mut self, ranges: Vec<Range<usize>>, choice: Choice) {
        self.regions.extend(ranges.into_iter().map(|range| (range, self.choices.len())));
        self.choices.push(choice);
    }

    /// Cuts out those of the `repeats` that start in stored regions.
    fn cut_stored(&mut self, repeats: &[Match]) {
        let is_stored = |at: usize| {
            let after = self.regions.partition_point(|(range, _)| range.end <= at);
            self.regions.get(after).is_some_and(|&(_, it)| self.choices[it].branch.is_none())
        };
        let cuts: Vec<_> = repeats.iter().copied().filter(|it| is_stored(it.start)).collect();
        self.regions = without(core::mem::take(&mut self.regions), &cuts);
        self.repeats.extend(cuts);
        self.repeats.sort_by_key(|repeat| repeat.start);
    }

    /// The branch that takes the whole block as it is, if one does.
    pub fn sole_branch(&self) -> Option<usize> {
        let mut choices = self.regions.iter().map(|&(_, choice)| &self.choices[choice]);
        let branch = choices.clone().next()?.branch.filter(|_| self.repeats.is_empty());
        branch.filter(|_| choices.all(|choice| choice.form.is_none() && choice.branch == branch))
    }

    /// The most bytes that go to a branch, or that are stored for `None`.
    pub fn share(&self, branch: Option<usize>) -> usize {
        let regions = self.regions.iter().filter(|&&(_, it)| self.choices[it].branch == branch);
        regions.map(|(range, _)| range.len()).sum()
    }

    /// Filters the block, and gives `write` pieces that cover it in order.
    pub fn carry_out(&self, threads: Threads, write: &mut dyn FnMut(Piece<'_>)) {
        let mut buffers = vec![Buffers::default(); workers(self.block.len(), threads)];
        let mut writer = Writer::new(self.block, write);
        let mut repeats = self.repeats.iter().peekable();
        for (range, choice) in &self.regions {
            while let Some(repeat) = repeats.next_if(|repeat| repeat.start < range.start) {
                writer.repeat(repeat);
            }
            let Choice { form, branch } = &self.choices[*choice];
            if let Some(form) = form {
                writer.filtered(range.clone(), form, *branch, &mut buffers, threads);
            }
            writer.plain(range.end, *branch);
        }
        repeats.for_each(|repeat| writer.repeat(repeat));
        writer.flush();
    }
}

fn max_repeats(len: usize) -> usize {
    len / 128 + 4
}

fn workers(len: usize, threads: Threads) -> usize {
    threads.count().min(len.div_ceil(MAX_PIECE / 8)).max(1)
}
