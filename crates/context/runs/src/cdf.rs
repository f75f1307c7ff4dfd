//! Distributions over sixteen outcomes, kept as running totals so that coding needs no summing.

use crate::lanes::{LANES, Lanes, table};
use presskit_core::{BitCoder, Decoding, Encoding, IntervalDecoder, IntervalEncoder};

/// The outcome that stands for none.
pub(crate) const NOTHING: usize = LANES;

/// For each outcome, a mask of the running totals that include it.
pub(crate) static FROM: [Lanes; LANES + 1] =
    table!(|outcome, lane| if lane >= outcome { !0 } else { 0 }; LANES + 1);

/// The running totals of sixteen outcomes of weight `each`.
pub(crate) const fn uniform(each: u16) -> Lanes {
    table!(|_, lane| (lane as u16 + 1) * each; 1)[0]
}

/// A distribution that is ready for coding.
pub(crate) struct Cdf {
    totals: Lanes,
    total: u32,
}

impl Cdf {
    #[inline(always)]
    pub(crate) fn new(totals: Lanes) -> Self {
        Self { totals, total: totals.0[LANES - 1].into() }
    }

    /// For totals that always end in the same power of two, which spares the coder a division.
    #[inline(always)]
    pub(crate) fn with_total(totals: Lanes, total: u16) -> Self {
        debug_assert_eq!(totals.0[LANES - 1], total);
        Self { totals, total: total.into() }
    }

    /// The same, with no weight on `outcome`, which may be [`NOTHING`].
    #[inline(always)]
    pub(crate) fn without(self, outcome: usize) -> Self {
        let size = self.interval(outcome % LANES).1 as u16 & FROM[outcome].0[LANES - 1];
        let totals = self.totals - (FROM[outcome] & Lanes::splat(size));
        Self { totals, total: self.total - u32::from(size) }
    }

    /// The start and the size of the interval of `outcome`.
    #[inline(always)]
    fn interval(&self, outcome: usize) -> (u32, u32) {
        let mut bounds = [0; LANES + 1];
        bounds[1..].copy_from_slice(&self.totals.0);
        let (low, high) = (bounds[outcome % LANES], bounds[outcome % LANES + 1]);
        (low.into(), u32::from(high) - u32::from(low))
    }

    pub(crate) fn probability(&self, outcome: usize) -> f64 {
        f64::from(self.interval(outcome).1) / f64::from(self.total)
    }
}

/// Either direction of coding, so that each model is written once. A decoder ignores the value it is given.
pub(crate) trait Coder: BitCoder {
    /// Codes one of sixteen outcomes, and returns it.
    fn pick(&mut self, outcome: usize, cdf: &Cdf) -> usize;
}

impl<E: IntervalEncoder> Coder for Encoding<'_, E> {
    #[inline(always)]
    fn pick(&mut self, outcome: usize, cdf: &Cdf) -> usize {
        let (low, size) = cdf.interval(outcome);
        self.0.encode(low, size, cdf.total);
        outcome % LANES
    }
}

impl<D: IntervalDecoder> Coder for Decoding<'_, D> {
    #[inline(always)]
    fn pick(&mut self, _: usize, cdf: &Cdf) -> usize {
        let outcome = cdf.totals.count_up_to(self.0.target(cdf.total) as u16) % LANES;
        let (low, size) = cdf.interval(outcome);
        self.0.consume(low, size, cdf.total);
        outcome
    }
}

/// How a table of running totals learns: each event shrinks all its weights and then adds to one.
///
/// A table starts empty and fills up to its share. Tables are mixed by adding them, so one that has seen
/// little has little say.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// What an event takes away, over 65536.
    fade: u16,
    gain: u16,
}

impl Pace {
    /// For a table that remembers about `span` events, and whose total settles near `share`.
    pub(crate) const fn new(span: u32, share: u32) -> Self {
        Self { fade: (65536 / span) as u16, gain: (share / span) as u16 }
    }

    /// The same, with each event counting `quarters / 4` times.
    #[inline(always)]
    pub(crate) const fn weighted(self, quarters: u16) -> Self {
        Self { gain: self.gain / 4 * quarters, ..self }
    }

    /// A bound on the table's total.
    pub(crate) const fn most(self) -> u32 {
        ((self.gain as u32 + 1) * 65536).div_ceil(self.fade as u32)
    }

    #[inline(always)]
    pub(crate) fn count(self, totals: &mut Lanes, outcome: usize) {
        let gain = FROM[outcome] & Lanes::splat(self.gain);
        *totals = *totals + gain - totals.scale(Lanes::splat(self.fade));
    }
}
