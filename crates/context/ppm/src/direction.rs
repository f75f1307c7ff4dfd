//! The coding direction: encoding, decoding, or a dry run that only measures a probability.
//!
//! An encoder and a decoder must compute the same probabilities and make the same updates, or the
//! decoder goes astray. Each model therefore states once how a byte is coded, in a function that is
//! generic over [`Direction`], and the compiler makes an encoder and a decoder out of it.
//!
//! Such a function passes in the outcome that it wants to code and goes on with the outcome that it
//! gets back. When encoding, the two are the same. When decoding, the one passed in is a
//! placeholder and the one returned comes from the input.

use crate::frequencies::FrequencyTable;

use presskit_core::{
    BitCoder, Decoding, Encoding, IntervalDecoder, IntervalEncoder, Observer, PROBABILITY_BITS,
};

/// An encoder, a decoder or a [`DryRun`], as a model sees it. It adds the coding of intervals to
/// the binary decisions of [`BitCoder`].
pub(crate) trait Direction: BitCoder {
    /// Whether the model should update itself after coding a byte.
    const LEARNS: bool = true;

    /// Codes one of several outcomes, which divide the range `0..total` among them, and returns it.
    ///
    /// An encoder knows the outcome and calls `known`. A decoder reads a point in the range and
    /// calls `locate` to find the outcome that lies there. Both closures return the outcome, the
    /// start of its interval and the size of its interval.
    fn interval<T>(
        &mut self,
        total: u32,
        known: impl FnOnce() -> (T, u32, u32),
        locate: impl FnOnce(u32) -> (T, u32, u32),
    ) -> T;

    /// Codes the symbol at `index` of `table`, or the escape if `index` is `None`, and returns
    /// which it was. The escape has the weight `escape`, and its interval comes after those of the
    /// symbols.
    #[inline(always)]
    fn code_symbol(
        &mut self,
        table: FrequencyTable<'_>,
        escape: u32,
        index: Option<u8>,
    ) -> Option<u8> {
        self.interval(
            table.sum + escape,
            #[inline(always)]
            || match index {
                Some(index) => (Some(index), table.sum_before(index), table.weight(index)),
                None => (None, table.sum, escape),
            },
            #[inline(always)]
            |target| {
                if target >= table.sum {
                    return (None, table.sum, escape);
                }
                let (index, low) = table.locate(target);
                (Some(index), low, table.weight(index))
            },
        )
    }
}

impl<E: IntervalEncoder> Direction for Encoding<'_, E> {
    #[inline(always)]
    fn interval<T>(
        &mut self,
        total: u32,
        known: impl FnOnce() -> (T, u32, u32),
        _: impl FnOnce(u32) -> (T, u32, u32),
    ) -> T {
        let (outcome, low, size) = known();
        self.0.encode_unchecked(low, size, total);
        outcome
    }
}

impl<D: IntervalDecoder> Direction for Decoding<'_, D> {
    #[inline(always)]
    fn interval<T>(
        &mut self,
        total: u32,
        _: impl FnOnce() -> (T, u32, u32),
        locate: impl FnOnce(u32) -> (T, u32, u32),
    ) -> T {
        let (outcome, low, size) = locate(self.0.target_unchecked(total));
        self.0.consume_unchecked(low, size, total);
        outcome
    }
}

/// A pretended encoding, which writes nothing and leaves the model as it is. It finds the
/// probability of a byte by multiplying those of the decisions that would code it.
pub(crate) struct DryRun {
    pub(crate) probability: f64,
}

impl DryRun {
    /// A run that has coded nothing yet.
    pub(crate) const CERTAIN: Self = Self { probability: 1.0 };
}

impl Observer for DryRun {}

impl BitCoder for DryRun {
    const DECODES: bool = false;

    fn code(&mut self, bit: bool, p_one: u32) -> bool {
        let p_one = f64::from(p_one) / f64::from(1 << PROBABILITY_BITS);
        self.probability *= if bit { p_one } else { 1.0 - p_one };
        bit
    }

    fn code_raw(&mut self, value: u32, count: u32) -> u32 {
        self.probability /= f64::from(1 << count);
        value
    }
}

impl Direction for DryRun {
    const LEARNS: bool = false;

    fn interval<T>(
        &mut self,
        total: u32,
        known: impl FnOnce() -> (T, u32, u32),
        _: impl FnOnce(u32) -> (T, u32, u32),
    ) -> T {
        let (outcome, _, size) = known();
        self.probability *= f64::from(size) / f64::from(total);
        outcome
    }
}
