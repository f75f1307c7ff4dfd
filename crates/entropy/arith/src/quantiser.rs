//! Turning weights, such as floating-point probabilities, into the intervals that a coder takes.
//!
//! The weights are scaled so that they add up to nearly [`MAX_TOTAL`], less one for each symbol. A symbol's width is
//! its scaled weight, rounded down, plus 1. The total is the sum of the widths, so none of it is wasted.
//!
//! Only additions, multiplications, one division and conversions are used, in a fixed order. IEEE 754 defines each
//! exactly, so every processor finds the same widths.

use alloc::format;
use presskit_core::{
    Error, IntervalDecoder, IntervalEncoder, MAX_ALPHABET, MAX_TOTAL, Result, check_range,
};
use wide::{f32x4, f64x2, i32x4};

/// The weights are summed in this many interleaved parts, which is what lets a vector unit do it. Floating-point
/// sums depend on their order, so this decides the output.
const LANES: usize = 8;
/// A decoder passes this many symbols at a time, until it comes near the one that it seeks.
const STRIDE: usize = 16;

mod sealed {
    pub trait Sealed: Copy + Default + Into<f64> + Send {
        /// The floating-point type in which the weights are summed and scaled.
        type Float: Copy + Send + core::fmt::Debug;

        /// The factor that makes `weights` add up to `units`, if it is finite and none of them is negative.
        fn scale(weights: &[Self], units: u32) -> Option<Self::Float>;

        /// The weight times `scale`.
        fn scaled(self, scale: Self::Float) -> f32;
    }
}

/// A type whose values can weigh symbols: `f32`, `f64` or `u32`. `f32` is the fastest.
pub trait Weight: sealed::Sealed {}

macro_rules! impl_weight {
    ($weight:ty as $float:ty, $vector:ty) => {
        impl Weight for $weight {}

        impl sealed::Sealed for $weight {
            type Float = $float;

            #[inline(always)]
            fn scale(weights: &[Self], units: u32) -> Option<$float> {
                const WIDTH: usize = size_of::<$vector>() / size_of::<$float>();
                let mut sums = [<$vector>::ZERO; LANES / WIDTH];
                let mut lowest = sums;
                let (whole, rest) = weights.as_chunks::<LANES>();
                for lanes in whole {
                    for part in 0..LANES / WIDTH {
                        let lane = |lane| <$float>::from(lanes[part * WIDTH + lane]);
                        let vector = <$vector>::new(core::array::from_fn(lane));
                        sums[part] += vector;
                        lowest[part] = lowest[part].fast_min(vector);
                    }
                }
                let [a, b, c, d, e, f, g, h]: [$float; LANES] = bytemuck::cast(sums);
                let sum = ((a + e) + (c + g)) + ((b + f) + (d + h));
                let sum = rest.iter().fold(sum, |sum, &weight| sum + <$float>::from(weight));
                let lowest = lowest.into_iter().fold(<$vector>::ZERO, <$vector>::fast_min);
                let is_negative = wide::CmpLt::cmp_lt(lowest, <$vector>::ZERO).any()
                    || rest.iter().any(|&weight| <$float>::from(weight) < 0.0);
                // A sum that is 0, infinite or not a number gives a scale that is infinite, 0 or not a number.
                let scale = units as $float / sum;
                (!is_negative && scale > 0.0 && scale < <$float>::INFINITY).then_some(scale)
            }

            #[inline(always)]
            fn scaled(self, scale: $float) -> f32 {
                (<$float>::from(self) * scale) as f32
            }
        }
    };
}

impl_weight!(f32 as f32, f32x4);
impl_weight!(f64 as f64, f64x2);
impl_weight!(u32 as f64, f64x2);

/// Gives every symbol an interval in proportion to its weight. Even a weight of 0 gets one, of width 1.
///
/// The weights need not add up to 1. The same weights, of the same type, give the same intervals on every
/// processor. Both sides must have the same weights to the last bit, which functions such as `exp` do not promise
/// from one platform to another.
///
/// It allocates nothing, and coding a symbol takes a few passes over the weights. That suits a new distribution for
/// every symbol. For one distribution and many symbols, use [`Categorical`](crate::Categorical).
#[derive(Clone, Copy, Debug)]
#[doc(alias("Quantizer", "LeakyQuantizer", "softmax", "probabilities"))]
pub struct Quantiser<'a, W: Weight> {
    weights: &'a [W],
    scale: W::Float,
}

impl<'a, W: Weight> Quantiser<'a, W> {
    /// Takes the weights of 1 to 65,536 symbols. They must be finite and not negative, and not all 0.
    #[inline(always)]
    pub fn new(weights: &'a [W]) -> Result<Self> {
        let count = weights.len();
        // Each addition in a lane may lose one part in 2²⁴ of the sum, and so add a unit to the total. The
        // constant covers the few roundings that follow.
        let units = || MAX_TOTAL - (count + count / LANES + 16) as u32;
        match (count <= MAX_ALPHABET).then(|| W::scale(weights, units())) {
            Some(Some(scale)) => Ok(Self { weights, scale }),
            _ => Err(refusal(weights)),
        }
    }

    /// The width of each symbol's interval, in order. They add up to the total, which is at most 2²⁴.
    pub fn widths(&self) -> impl Iterator<Item = u32> + '_ {
        self.weights.iter().map(|&weight| self.width(weight))
    }

    /// Codes `symbol`, or fails if there is no weight for it.
    #[inline(always)]
    pub fn encode(&self, symbol: usize, encoder: &mut impl IntervalEncoder) -> Result<()> {
        let count = self.weights.len();
        let &weight = self.weights.get(symbol).ok_or_else(|| outside(symbol, count))?;
        // One loop finds both sums. Two would each end at a place that the processor cannot predict.
        let (whole, rest) = self.weights.as_chunks();
        let (mut lows, mut totals) = (i32x4::ZERO, i32x4::ZERO);
        let mut distances = i32x4::new([0, 1, 2, 3]) - symbol as i32;
        for &four in whole {
            let floors = self.floors(four);
            (lows, totals) = (lows + (floors & (distances >> 31)), totals + floors);
            distances = distances + 4;
        }
        let mut low = lows.reduce_add() as u32 + symbol as u32;
        let mut total = totals.reduce_add() as u32 + count as u32;
        for (other, &weight) in (count - rest.len()..).zip(rest) {
            let floor = self.width(weight) - 1;
            (low, total) = (low + floor * u32::from(other < symbol), total + floor);
        }
        encoder.encode(low, self.width(weight), total);
        Ok(())
    }

    /// Undoes [`encode`](Self::encode). Damaged input gives some symbol, and later an error from the decoder.
    #[inline(always)]
    pub fn decode(&self, decoder: &mut impl IntervalDecoder) -> usize {
        let total = self.sum_of_widths(self.weights);
        let target = decoder.target(total);
        let (mut symbol, mut low) = (0, 0);
        // The last symbol is left out, so that some always remain.
        for stride in self.weights[..self.weights.len() - 1].as_chunks::<STRIDE>().0 {
            let end = low + self.sum_of_widths(stride);
            if end > target {
                break;
            }
            (symbol, low) = (symbol + STRIDE, end);
        }
        let near = &self.weights[symbol..self.weights.len().min(symbol + STRIDE)];
        let (passed, their_widths) = self.ending_by(near, target - low);
        decoder.consume(low + their_widths, self.width(near[passed]), total);
        symbol + passed
    }

    /// How many of the first intervals of `weights` lie wholly below `target`, and the sum of their widths. It looks
    /// at them all, because a loop that stopped early would be mispredicted.
    #[inline(always)]
    fn ending_by(&self, weights: &[W], target: u32) -> (usize, u32) {
        let (whole, rest) = weights.as_chunks();
        let (mut counts, mut sums) = (i32x4::ZERO, i32x4::ZERO);
        // The end of the last interval, less `target + 1`. It is negative until the target is passed.
        let mut beyond = !target.cast_signed();
        for &four in whole {
            let widths: i32x4 = self.floors(four) + 1;
            let [a, b, c, _] = widths.to_array();
            let pairs = widths + i32x4::new([0, a, b, c]);
            let [a, b, ..] = pairs.to_array();
            let ends = pairs + i32x4::new([0, 0, a, b]) + beyond;
            let is_below: i32x4 = ends >> 31;
            (counts, sums) = (counts - is_below, sums + (widths & is_below));
            beyond = ends.to_array()[3];
        }
        let (mut count, mut sum) = (counts.reduce_add(), sums.reduce_add());
        for &weight in rest {
            let width = self.width(weight).cast_signed();
            beyond += width;
            (count, sum) = (count - (beyond >> 31), sum + (width & beyond >> 31));
        }
        (count as usize, sum.cast_unsigned())
    }

    /// Four scaled weights, rounded down. They lie within the range in which all processors convert alike.
    #[inline(always)]
    fn floors(&self, [a, b, c, d]: [W; 4]) -> i32x4 {
        let scaled = |weight: W| weight.scaled(self.scale);
        f32x4::new([scaled(a), scaled(b), scaled(c), scaled(d)]).fast_trunc_int()
    }

    #[inline(always)]
    fn width(&self, weight: W) -> u32 {
        self.floors([weight; 4]).to_array()[0] as u32 + 1
    }

    #[inline(always)]
    fn sum_of_widths(&self, weights: &[W]) -> u32 {
        let (whole, rest) = weights.as_chunks();
        let floors = whole.iter().fold(i32x4::ZERO, |sums, &four| sums + self.floors(four));
        let rest: u32 = rest.iter().map(|&weight| self.width(weight)).sum();
        floors.reduce_add() as u32 + 4 * whole.len() as u32 + rest
    }
}

/// Says why `weights` have no scale.
#[cold]
fn refusal<W: Weight>(weights: &[W]) -> Error {
    if let Err(error) = check_range("the number of weights", weights.len(), 1..=MAX_ALPHABET) {
        return error;
    }
    let values = || weights.iter().map(|&weight| weight.into());
    Error::parameter(
        match values().enumerate().find(|(_, value)| !(0.0..f64::INFINITY).contains(value)) {
            Some((symbol, value)) => {
                format!(
                    "the weight of symbol {symbol} is {value}, but must be finite and not negative"
                )
            }
            None => {
                format!("the weights add up to {:e}, which cannot be scaled", values().sum::<f64>())
            }
        },
    )
}

#[cold]
pub(crate) fn outside(symbol: usize, alphabet: usize) -> Error {
    Error::parameter(format!("symbol {symbol} lies outside the alphabet of {alphabet}"))
}
