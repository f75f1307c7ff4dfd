//! Linear prediction (LPC) of one frame of one channel of sound, in integers.
//!
//! A sample is predicted as a weighted sum of up to 16 before it. The encoder finds the weights by the
//! autocorrelation method and Schur's recursion, and sends them as *reflection coefficients*, which lie between
//! −1 and 1 and bear coarse rounding well. John Makhoul's "Linear prediction: a tutorial review" (1975) is the
//! usual introduction.
//!
//! A predictor is written as its order in 5 bits and then one signed field `q` for each coefficient, of the
//! width `b` that [`field_bits`] gives. With `u = |q| / 2^(b−1)`, the coefficient has the sign of `q` and the
//! size `1 − (1 − u)²`, which has its finest steps near 1, where they matter most.

use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_filter_kit::measure::{BIT, log2};

pub(super) const MAX_ORDER: usize = 16;
/// The most samples in a frame.
pub(super) const MAX_FRAME: usize = 1024;
const ORDER_BITS: u32 = 5;
/// The fraction bits of a weight. A sum may wrap in 32 bits, as only 16 bits of a prediction are used.
const WEIGHT_BITS: u32 = 14;
/// The fraction bits of a reflection coefficient.
const FINE_BITS: u32 = 22;

/// The rounded reflection coefficients of a frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Predictor {
    order: usize,
    fields: [i8; MAX_ORDER],
}

/// The width of the field for coefficient number `index`.
fn field_bits(index: usize) -> u32 {
    match index {
        0 | 1 => 7,
        2 | 3 => 6,
        _ => 5,
    }
}

impl Predictor {
    /// Finds the predictor for which `frame` and the predictor itself together cost least.
    #[inline(always)]
    pub(super) fn fit(frame: &[i32]) -> Self {
        let mut forward = autocorrelation(frame);
        let mut backward = forward;
        let cost = |energy: i64| {
            u64::from(log2((energy >> 8).clamp(1, u32::MAX.into()) as u32)) * frame.len() as u64 / 2
        };
        let (mut predictor, mut least, mut fields_cost) = (Self::default(), cost(forward[0]), 0);
        for order in 1..=MAX_ORDER {
            // This is the energy of the errors that the order before leaves.
            let energy = backward[order - 1];
            if forward[order].unsigned_abs() >= energy.max(0).unsigned_abs() {
                break;
            }
            let reflection = forward[order].wrapping_shl(FINE_BITS) / energy;
            let scaled = |value: i64| value.wrapping_mul(reflection) >> FINE_BITS;
            for lag in (order..=MAX_ORDER).rev() {
                let (ahead, behind) = (forward[lag], backward[lag - 1]);
                (forward[lag], backward[lag]) = (ahead - scaled(behind), behind - scaled(ahead));
            }
            predictor.fields[order - 1] = round(reflection, field_bits(order - 1));
            fields_cost += u64::from(field_bits(order - 1)) * BIT;
            if cost(backward[order]) + fields_cost < least {
                (predictor.order, least) = (order, cost(backward[order]) + fields_cost);
            }
        }
        predictor
    }

    pub(super) fn write(&self, bits: &mut LsbWriter<'_>) {
        bits.write(self.order as u64, ORDER_BITS);
        for (index, &field) in self.fields[..self.order].iter().enumerate() {
            bits.write(field as u64 & ((1 << field_bits(index)) - 1), field_bits(index));
        }
    }

    /// Reads a predictor, or returns `None` if its order is too high.
    pub(super) fn read(bits: &mut LsbReader<'_>) -> Option<Self> {
        let mut predictor = Self { order: bits.read(ORDER_BITS) as usize, ..Self::default() };
        for (index, field) in predictor.fields.get_mut(..predictor.order)?.iter_mut().enumerate() {
            let unused = 8 - field_bits(index);
            *field = (bits.read(field_bits(index)) as i8) << unused >> unused;
        }
        Some(predictor)
    }

    /// The weight of each earlier sample, the latest first, by the step-up recursion of Levinson and Durbin.
    pub(super) fn weights(&self) -> [i32; MAX_ORDER] {
        let mut weights = [0i64; MAX_ORDER];
        for (index, &field) in self.fields[..self.order].iter().enumerate() {
            let rest =
                (1 << FINE_BITS) - (i64::from(field).abs() << (FINE_BITS + 1 - field_bits(index)));
            let reflection =
                i64::from(field.signum()) * ((1 << FINE_BITS) - ((rest * rest) >> FINE_BITS));
            let before = weights;
            for (weight, mirrored) in weights.iter_mut().zip(before[..index].iter().rev()) {
                *weight -= (reflection * mirrored) >> FINE_BITS;
            }
            weights[index] = reflection;
        }
        weights.map(|weight| (weight >> (FINE_BITS - WEIGHT_BITS)) as i32)
    }
}

/// The field of `bits` bits that is nearest to a reflection coefficient.
fn round(reflection: i64, bits: u32) -> i8 {
    let rest = (((1 << FINE_BITS) - reflection.abs()).max(0) << FINE_BITS).isqrt();
    let size = ((((1 << FINE_BITS) - rest) >> (FINE_BITS - bits)) + 1) >> 1;
    (reflection.signum() * size.min((1 << (bits - 1)) - 1)) as i8
}

/// The autocorrelation of `frame` at each lag, scaled to just under 2³⁹.
#[inline(always)]
fn autocorrelation(frame: &[i32]) -> [i64; MAX_ORDER + 1] {
    // The first and last eighth are tapered, so that the cut ends of the frame do not count as noise.
    let mut tapered = [0; MAX_FRAME + MAX_ORDER];
    let (len, ramp) = (frame.len() as i32, frame.len() as i32 / 8 + 1);
    for ((tapered, sample), at) in tapered.iter_mut().zip(frame).zip(0..len) {
        *tapered = sample * (at + 1).min(len - at).min(ramp);
    }
    let mut sums = [0; MAX_ORDER + 1];
    for (lag, sum) in sums.iter_mut().enumerate() {
        let pairs = tapered[..frame.len()].iter().zip(&tapered[lag..]);
        *sum = pairs.fold(0i64, |sum, (&a, &b)| sum.wrapping_add(i64::from(a) * i64::from(b)));
    }
    let unused = (sums[0] | 1).leading_zeros() - 1;
    sums.map(|sum| sum << unused >> 24)
}

#[inline(always)]
fn prediction(sum: i32) -> i32 {
    sum.wrapping_add(1 << (WEIGHT_BITS - 1)) >> WEIGHT_BITS
}

/// Writes the error of each sample of a frame, wrapped to 16 bits. `samples` is the [`MAX_ORDER`] samples
/// before the frame and then the frame.
#[inline(always)]
pub(super) fn errors(weights: &[i32; MAX_ORDER], samples: &[i32], errors: &mut [i32]) {
    errors.fill(0);
    for (back, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight != 0) {
        for (sum, sample) in errors.iter_mut().zip(&samples[MAX_ORDER - 1 - back..]) {
            *sum = sum.wrapping_add(weight.wrapping_mul(*sample));
        }
    }
    for (error, sample) in errors.iter_mut().zip(&samples[MAX_ORDER..]) {
        *error = i32::from((sample - prediction(*error)) as i16);
    }
}

/// Undoes [`errors`]: fills the frame in `samples`, taking each error from `next_error`.
#[inline(always)]
pub(super) fn restore(
    weights: &[i32; MAX_ORDER],
    samples: &mut [i32],
    mut next_error: impl FnMut() -> i32,
) {
    // This is the transposed form of the filter. Each sample is added at once to the sums of the 16 that follow
    // it, so the next sample waits for one multiplication only.
    let mut sums = [0i32; MAX_ORDER + 1];
    for (at, sample) in samples.iter_mut().enumerate() {
        if at >= MAX_ORDER {
            *sample = i32::from((prediction(sums[0]) + next_error()) as i16);
        }
        for ahead in 0..MAX_ORDER {
            sums[ahead] = sums[ahead + 1].wrapping_add(weights[ahead].wrapping_mul(*sample));
        }
    }
}
