//! Choosing the filter and the branch for one group of regions.
//!
//! The filters are tried first, each before the first branch. The winner is then tried before the other branches.

use crate::segment::Label;
use crate::trial::{Form, NOISE_SHARE, SHARE, Sample, Scales, tell};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::{Observer, Result, note};
use presskit_filter_kit::chunk::CHUNK;
use presskit_filter_kit::measure::windows;
use presskit_filter_kit::{Buffers, Chunk, Entry, Span, Verdict};
use presskit_repeats::Match;

/// A group that is shorter gets no trial, and goes to the first branch as it is.
pub(crate) const MIN_GROUP: usize = 2 * CHUNK;
/// The chunks of a group at which the other filters get a glance.
const GLANCES: usize = 5;

/// What is done with a group. A branch of `None` means that it is stored.
#[derive(Debug)]
pub(crate) struct Choice {
    pub(crate) form: Option<Form>,
    pub(crate) branch: Option<usize>,
}

type Ranges = Vec<Range<usize>>;

pub(crate) struct Chooser<'a> {
    pub(crate) block: &'a [u8],
    /// The repeats that are cut out, and the others.
    pub(crate) long: &'a [Match],
    pub(crate) short: &'a [Match],
    pub(crate) filters: &'a [Entry],
    pub(crate) scales: &'a mut dyn Scales,
    pub(crate) observer: &'a mut dyn Observer,
    pub(crate) buffers: Buffers,
}

impl Chooser<'_> {
    /// Chooses for a group of `regions`, and returns what is left of them without their long repeats. With no
    /// `label` it tries no filters. It makes no choice for a group that is too short, for a claim that is not borne
    /// out, or for binary data that no filter helps.
    pub(crate) fn choose(
        &mut self,
        regions: Ranges,
        label: Option<Label>,
    ) -> Result<core::result::Result<(Ranges, Choice), Ranges>> {
        let longest = regions.iter().max_by_key(|range| range.len()).cloned().unwrap_or_default();
        let regions = without(regions.into_iter().map(|range| (range, ())).collect(), self.long);
        let regions: Ranges = regions.into_iter().map(|(range, ())| range).collect();
        let len: usize = regions.iter().map(Range::len).sum();
        let is_noise = label == Some(Label::Noise);
        if len < if is_noise { 1 } else { MIN_GROUP } {
            return Ok(Err(regions));
        }
        let needs_filter = matches!(label, Some(Label::Claimed(..) | Label::Binary));
        let forms =
            label.filter(|_| longest.len() >= MIN_GROUP).map(|label| self.fit(longest, label));
        let forms = forms.unwrap_or_default();
        if forms.is_empty() && needs_filter {
            return Ok(Err(regions));
        }
        note!(self.observer, "trials for {len} bytes, starting at {}:", regions[0].start);
        let row = forms.iter().map(|form| form.filter.row()).max().unwrap_or(1);
        let share = if is_noise { NOISE_SHARE } else { SHARE };
        let sample = Sample::new(self.block, &regions, share, row, self.short);
        let plain = sample.filter(None, &mut self.buffers);
        let mut best = (plain.cost(Some(0), self.scales)?, plain, None);
        tell(self.observer, &format_args!("no filter, then {}", self.scales.name(0)), best.0);
        for form in forms {
            let filtered = sample.filter(Some(&form), &mut self.buffers);
            let cost = filtered.cost(Some(0), self.scales)?;
            tell(self.observer, &form.filter, cost);
            if cost < best.0 {
                best = (cost, filtered, Some(form));
            }
        }
        let (cost, filtered, form) = best;
        let is_borne_out = |form: &Form| form.is_likely || label == Some(Label::Binary);
        if needs_filter && !form.as_ref().is_some_and(is_borne_out) {
            return Ok(Err(regions));
        }
        let branch = filtered.best_branch(cost, self.scales, self.observer)?;
        Ok(Ok((regions, Choice { form, branch })))
    }

    /// The forms of the filter that claimed `region`, and of the others that most of its chunks might suit.
    fn fit(&self, region: Range<usize>, label: Label) -> Vec<Form> {
        // Clues speak of positions within chunks, and a repeat may have ended anywhere.
        let origin = region.start.next_multiple_of(CHUNK);
        let bytes = &self.block[origin..region.end];
        let places = windows(bytes.len() / CHUNK, GLANCES, 1).flatten();
        let chunks: Vec<_> =
            places.filter_map(|at| Chunk::new(self.block, origin + at * CHUNK)).collect();
        let mut forms = Vec::new();
        for (index, entry) in self.filters.iter().enumerate() {
            let verdicts = chunks.iter().map(entry.glance).filter(|&it| it != Verdict::No);
            let verdicts: Vec<_> = verdicts.collect();
            let verdict = match (label, verdicts.get(chunks.len() / 2)) {
                (Label::Claimed(claimer, clue), _) if claimer == index => Verdict::Likely(clue),
                (_, Some(&verdict)) => verdict,
                (_, None) => continue,
            };
            let (is_likely, clue) =
                if let Verdict::Likely(clue) = verdict { (true, clue) } else { (false, 0) };
            let form =
                |(filter, lead)| Form { id: entry.id, filter, anchor: origin + lead, is_likely };
            forms.extend((entry.fit)(Span { bytes, origin, clue }).into_iter().map(form));
        }
        forms
    }
}

/// What is left of some `regions` when the `repeats` are cut out. Both are in order.
pub(crate) fn without<T: Copy>(
    regions: Vec<(Range<usize>, T)>,
    mut repeats: &[Match],
) -> Vec<(Range<usize>, T)> {
    let mut left = Vec::new();
    for (mut range, tag) in regions {
        while let [repeat, rest @ ..] = repeats
            && repeat.start < range.end
        {
            left.extend((range.start < repeat.start).then_some((range.start..repeat.start, tag)));
            range.start = range.start.max(repeat.end());
            if repeat.end() > range.end {
                break;
            }
            repeats = rest;
        }
        left.extend((!range.is_empty()).then_some((range, tag)));
    }
    left
}
