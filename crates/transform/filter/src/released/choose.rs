//! Choosing one filter for a whole block, by trials on a sample of it.
//!
//! Text is declined first, because none of these filters helps it. x86 code is recognised by calls that share a
//! target. For anything else, the periods of the block suggest a few filters. Each is applied to a sample, whose
//! compressed size is then estimated, and the best is taken if it beats the unfiltered sample by a margin.

use super::recipe::Method;
use super::trial::{MAX_COLUMNS, Sampler};
use crate::{FilterOptions, Kind, Next, Recipe};
use alloc::vec::Vec;
use presskit_bcj::{Arm64, X86};
use presskit_core::{Observer, note};
use presskit_delta::{MAX_WIDTH, Periods, Samples};
use presskit_filter_kit::measure::{BIT, probes};

/// The bytes of a block that are looked at for its periods.
const PROBES: usize = 1024;
/// A shorter block is declined, because it gives too small a sample and too little to gain.
const MIN_BLOCK: usize = 2048;
/// The most bytes in which code is looked for.
const CODE_SAMPLE: usize = 128 << 10;
/// If the x86 filter makes one more address repeat in every this many bytes, nothing else is tried.
const MUCH_CODE: usize = 512;
/// If it makes one more repeat in every this many, it is taken when no other filter helps.
const SOME_CODE: usize = 4096;

/// The buffers that a choice needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chooser {
    periods: Periods,
    sampler: Sampler,
}

impl Chooser {
    pub(crate) fn memory(len: usize) -> u64 {
        (2 * MAX_WIDTH + Sampler::memory(len)) as u64
    }

    pub(crate) fn choose<O: Observer + ?Sized>(
        &mut self,
        data: &[u8],
        options: FilterOptions,
        observer: &mut O,
    ) -> Recipe {
        Recipe(match options.kind {
            Kind::Auto | Kind::Regions => self.best(data, options, observer),
            Kind::X86 => Method::X86(X86::for_code(data).0),
            Kind::Arm64 => Method::Arm64(Arm64::find_origin(data)),
            Kind::Reverse => Method::Reverse,
            Kind::Delta => Method::Delta(self.record_width(data, options)),
            Kind::Columns => Method::Columns(self.record_width(data, options)),
            Kind::Samples => {
                let (frame, row) = self.shape(data, options);
                Method::Samples(Samples::find(data, frame, row.unwrap_or(0), PROBES))
            }
        })
    }

    /// The bytes in a frame, and in a row if there are rows.
    fn shape(&mut self, data: &[u8], options: FilterOptions) -> (usize, Option<usize>) {
        self.periods.measure(data, PROBES);
        let frame = if options.width > 0 { options.width } else { self.periods.frame() };
        (frame, self.periods.row(frame))
    }

    fn record_width(&mut self, data: &[u8], options: FilterOptions) -> usize {
        if options.width > 0 {
            return options.width;
        }
        let (frame, row) = self.shape(data, options);
        row.unwrap_or(frame)
    }

    fn best<O: Observer + ?Sized>(
        &mut self,
        data: &[u8],
        options: FilterOptions,
        observer: &mut O,
    ) -> Method {
        if data.len() < MIN_BLOCK {
            note!(observer, "a block of under {MIN_BLOCK} bytes is too short to judge");
            return Method::Unchanged;
        }
        if options.width == 0 && is_text(data) {
            note!(observer, "the block is text, which no filter helps");
            return Method::Unchanged;
        }
        let ((mode, gain), looked_at) = (X86::for_code(data), data.len().min(CODE_SAMPLE));
        let gain = usize::try_from(gain).unwrap_or(0);
        note!(observer, "as x86 code, {gain} more addresses repeat once they are absolute");
        let code = |spacing| (gain > 2 + looked_at / spacing).then_some(Method::X86(mode));
        code(MUCH_CODE)
            .or_else(|| self.best_for_records(data, options, observer))
            .or_else(|| code(SOME_CODE))
            .unwrap_or_default()
    }

    /// The filter for records or samples that does best in a trial, if it clearly helps.
    fn best_for_records<O: Observer + ?Sized>(
        &mut self,
        data: &[u8],
        options: FilterOptions,
        observer: &mut O,
    ) -> Option<Method> {
        let (frame, row) = self.shape(data, options);
        if options.width == 0 && row.is_none() && !self.periods.stands_out(frame) {
            note!(observer, "the block resembles itself at no one distance");
            return None;
        }
        self.sampler.take(data, row.unwrap_or(frame));
        let plain = self.cost(Method::Unchanged, options.next, observer);
        let trials = candidates(data, frame, row, options.next)
            .map(|method| (self.cost(method, options.next, observer), method));
        let (cost, method) = trials.min_by_key(|&(cost, _)| cost)?;
        // A mixing model finds records by itself, so it gains only from predicted samples. The other
        // filters are tried all the same: if one of them wins, the data is a table and not a signal.
        let helps = options.next != Next::Mix || matches!(method, Method::Samples(_));
        // A sample shows neither far repeats nor what a long block teaches a model, and both favour no filter.
        let margin = if options.next == Next::Mix { 15 } else { 6 };
        (helps && cost + cost * margin / 100 < plain).then_some(method)
    }

    fn cost<O: Observer + ?Sized>(&mut self, method: Method, next: Next, observer: &mut O) -> u64 {
        let cost = self.sampler.cost(Recipe(method), next);
        let rate = || cost as f64 / (BIT * self.sampler.sample.len().max(1) as u64) as f64;
        note!(observer, "{}: about {:.2} bits a byte on a sample", Recipe(method), rate());
        cost
    }
}

/// The filters for records or samples that are worth a trial on a region.
pub(super) fn for_records(data: &[u8]) -> Vec<Method> {
    let periods = Periods::of(data);
    let (frame, row) = (periods.frame(), periods.row(periods.frame()));
    let has_period = row.is_some() || periods.stands_out(frame);
    has_period.then(|| candidates(data, frame, row, Next::Lz)).into_iter().flatten().collect()
}

/// The filters that are worth a trial.
fn candidates(
    data: &[u8],
    frame: usize,
    row: Option<usize>,
    next: Next,
) -> impl Iterator<Item = Method> {
    let record = row.filter(|&row| row <= MAX_COLUMNS);
    [
        Some(Method::Samples(Samples::find(data, frame, row.unwrap_or(0), PROBES))),
        Some(Method::Delta(record.unwrap_or(frame))),
        (frame > 1).then_some(Method::Columns(frame)),
        record.map(Method::Columns),
        matches!(next, Next::Sort | Next::Model).then_some(Method::Reverse),
    ]
    .into_iter()
    .flatten()
}

/// Whether nearly all bytes are printable ASCII or white space.
fn is_text(data: &[u8]) -> bool {
    let (mut others, mut all) = (0, 0);
    for at in probes(0..data.len(), PROBES) {
        others += usize::from(!matches!(data[at], b' '..=b'~' | b'\t'..=b'\r'));
        all += 1;
    }
    others * 32 < all
}
