//! Cumulative distribution functions (CDFs) over sixteen outcomes, and coding with them.
//!
//! A frequency table is stored as its running totals: lane `i` holds the sum of the weights of outcomes 0 to
//! `i`. That is the form that a range coder needs, and it suits vectors well. Adding two tables mixes their
//! predictions, counting an outcome adds to the lanes from its own on, and one comparison with all lanes finds
//! the outcome when decoding.

use crate::simd::{LANES, Lanes, Vector, table};
use presskit_core::{BitCoder, Decoding, Encoding, IntervalDecoder, IntervalEncoder};

/// A seventeenth outcome that has no weight. Excluding it excludes nothing.
pub(crate) const NOTHING: usize = LANES;

/// For each outcome, a mask of the running totals that include it.
static FROM: [Lanes; LANES + 1] =
    table!(|outcome, lane| if lane >= outcome { !0 } else { 0 }; LANES + 1);

/// The running totals of a distribution that puts all of `weight` on `outcome`.
#[inline(always)]
pub(crate) fn point_mass<V: Vector>(outcome: usize, weight: u16) -> V {
    V::load(&FROM[outcome]).and(V::splat(weight))
}

/// The running totals of sixteen outcomes of weight `each`.
pub(crate) const fn uniform(each: u16) -> Lanes {
    table!(|_, lane| (lane as u16 + 1) * each; 1)[0]
}

/// A distribution that is ready for coding.
pub(crate) struct Cdf<V> {
    totals: V,
    total: u32,
}

impl<V: Vector> Cdf<V> {
    #[inline(always)]
    pub(crate) fn new(totals: V) -> Self {
        Self { totals, total: totals.store().0[LANES - 1].into() }
    }

    /// For totals that always end in the same power of two, which spares the coder a division.
    #[inline(always)]
    pub(crate) fn with_total(totals: V, total: u16) -> Self {
        debug_assert_eq!(totals.store().0[LANES - 1], total);
        Self { totals, total: total.into() }
    }

    /// Exclusion: the same distribution with no weight on `outcome`, which may be [`NOTHING`].
    #[inline(always)]
    pub(crate) fn without(self, outcome: usize) -> Self {
        let size = self.weight(outcome);
        Self { totals: self.totals.sub(point_mass(outcome, size as u16)), total: self.total - size }
    }

    /// The weight of `outcome`, which is 0 for [`NOTHING`].
    #[inline(always)]
    pub(crate) fn weight(&self, outcome: usize) -> u32 {
        self.interval(outcome % LANES).1 * u32::from(outcome != NOTHING)
    }

    /// The sum of all weights.
    #[inline(always)]
    pub(crate) fn total(&self) -> u32 {
        self.total
    }

    /// The start and the size of the interval of `outcome`.
    #[inline(always)]
    fn interval(&self, outcome: usize) -> (u32, u32) {
        // A zero before the first total spares a branch for outcome 0.
        #[repr(align(32))]
        struct Bounds([[u16; LANES]; 2]);
        let bounds = Bounds([[0; LANES], self.totals.store().0]);
        let bounds = &bounds.0.as_flattened()[LANES - 1..];
        let (low, high) = (u32::from(bounds[outcome]), u32::from(bounds[outcome + 1]));
        (low, high - low)
    }

    pub(crate) fn probability(&self, outcome: usize) -> f64 {
        f64::from(self.interval(outcome).1) / f64::from(self.total)
    }
}

/// A number that is coded with all its values equally likely.
#[derive(Clone, Copy)]
pub(crate) struct Raw {
    pub value: u32,
    pub bits: u32,
}

/// A coding direction, encoding or decoding, so that each model is written once. A decoder ignores the
/// values that it is given, and returns the true ones.
pub(crate) trait CdfCoder: BitCoder {
    /// Codes one of sixteen outcomes, and returns it.
    fn code_outcome<V: Vector>(&mut self, outcome: usize, cdf: &Cdf<V>) -> usize;

    /// Codes an outcome and up to 8 raw bits in one interval, and returns both.
    fn code_outcome_and_raw<V: Vector>(
        &mut self,
        outcome: usize,
        cdf: &Cdf<V>,
        raw: Raw,
    ) -> (usize, u32);
}

impl<E: IntervalEncoder> CdfCoder for Encoding<'_, E> {
    #[inline(always)]
    fn code_outcome<V: Vector>(&mut self, outcome: usize, cdf: &Cdf<V>) -> usize {
        self.code_outcome_and_raw(outcome, cdf, Raw { value: 0, bits: 0 }).0
    }

    #[inline(always)]
    fn code_outcome_and_raw<V: Vector>(
        &mut self,
        outcome: usize,
        cdf: &Cdf<V>,
        raw: Raw,
    ) -> (usize, u32) {
        let (low, size) = cdf.interval(outcome % LANES);
        self.0.encode_unchecked(raw.value * cdf.total + low, size, cdf.total << raw.bits);
        (outcome % LANES, raw.value)
    }
}

impl<D: IntervalDecoder> CdfCoder for Decoding<'_, D> {
    #[inline(always)]
    fn code_outcome<V: Vector>(&mut self, _: usize, cdf: &Cdf<V>) -> usize {
        let outcome = cdf.totals.first_above(self.0.target_unchecked(cdf.total) as u16) % LANES;
        let (low, size) = cdf.interval(outcome);
        self.0.consume_unchecked(low, size, cdf.total);
        outcome
    }

    #[inline(always)]
    fn code_outcome_and_raw<V: Vector>(
        &mut self,
        _: usize,
        cdf: &Cdf<V>,
        raw: Raw,
    ) -> (usize, u32) {
        let target = self.0.target_unchecked(cdf.total << raw.bits);
        let (value, point) = (target / cdf.total, target % cdf.total);
        let outcome = cdf.totals.first_above(point as u16) % LANES;
        let (low, size) = cdf.interval(outcome);
        self.0.consume_unchecked(target - point + low, size, cdf.total << raw.bits);
        (outcome, value)
    }
}
