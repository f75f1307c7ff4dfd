//! A logistic mixer, which learns the probability of a binary decision from any
//! numbers and contexts that bear on it.
//!
//! It does the job of secondary estimation (SEE or SSE, after Charles Bloom and Dmitry Shkarin): it
//! corrects a first estimate by how such estimates have turned out in similar situations. The
//! method is online logistic regression, as in the mixers of Matt Mahoney's PAQ. The log-odds of a
//! 1 are
//!
//! ```text
//! weight[0] * input[0] + weight[1] * input[1] + ... + bias[0][context[0]] + bias[1][context[1]] + ...
//! ```
//!
//! An *input* is a number on a logarithmic scale, such as the log-odds that a context's counts
//! suggest. A *context* is here any small number that describes the situation, such as the order or
//! the previous byte. After each decision, every weight and bias that took part moves a step in the
//! direction that would have made the decision cheaper.
//!
//! Classic SEE has one counter for each combination of contexts. Separate tables whose entries are
//! added need far less data to learn from, so they can take more contexts into account.
//!
//! Logarithms are to base 2, and all arithmetic is in integers.
//!
//! This is the mixer for a new model to use. `presskit-mix` and `presskit-runs` have their own, in vectors of 16-bit
//! lanes, because their speed and their formats depend on that arithmetic.
//!
//! ```
//! use presskit_core::mixer::{Features, Mixer};
//! use presskit_core::{Encoding, Meter};
//!
//! // With no inputs and the previous bit as its one context, it learns that the bits alternate.
//! let (mut mixer, mut meter) = (Mixer::<0, 1>::default(), Meter::default());
//! mixer.prepare([]);
//! for place in 1..=1000 {
//!     let features = Features { weight_set: 0, inputs: [], contexts: [(place - 1) % 2] };
//!     mixer.code(&mut Encoding(&mut meter), features, place % 2 == 1, true);
//! }
//! assert!(meter.bits() < 150.0);
//! ```

use crate::{BitCoder, PROBABILITY_BITS};
use alloc::vec::Vec;

/// Inputs are in fixed point, and this is an input of one bit.
pub const BIT: i32 = 256;
/// Weights and biases are in fixed point, and this stands for 1.
const ONE: i32 = 1 << 16;
/// The number of values that a context can have.
pub const CONTEXT_VALUES: usize = 1024;
/// The number of weight sets, of which each decision selects one.
pub const WEIGHT_SETS: usize = 32;

/// The learning rate starts here. After each decision it moves 2 to the power −[`SLOWING_SHIFT`] of
/// the remaining way to [`LAST_RATE`].
const FIRST_RATE: i32 = 4 * LAST_RATE;
const LAST_RATE: i32 = 64 * ONE;
const SLOWING_SHIFT: u32 = 13;
/// Scales a step so that, at the last rate, a bias moves by 1/32 of the error.
const STEP_SHIFT: u32 = 11;

/// A table of the logistic function, which PAQ calls squash: probabilities from 1 to 65535 out of 65536, with even
/// odds at `N / 2`. Each step up multiplies the odds against by `ratio` / 2³².
pub const fn logistic_table<const N: usize>(ratio: u64) -> [u16; N] {
    const WHOLE: u64 = 1 << PROBABILITY_BITS;
    let (mut table, mut against, mut step) = ([1; N], 1u64 << 32, 0);
    while N / 2 + step < N {
        let likely = (WHOLE << 32) / ((1 << 32) + against);
        let likely = if likely < WHOLE { likely } else { WHOLE - 1 };
        table[N / 2 + step] = likely as u16;
        table[N / 2 - step] = (WHOLE - likely) as u16;
        (against, step) = ((against * ratio) >> 32, step + 1);
    }
    table
}

/// The logistic function, which turns log-odds of `sum / ONE` bits into a probability from 1 to
/// 65535 out of 65536.
#[inline(always)]
fn squash(sum: i32) -> i32 {
    const STEPS_PER_BIT: i32 = 64;
    const HALF: usize = 16 * STEPS_PER_BIT as usize;
    /// 2 to the power of −1/64, times 2³².
    const STEP: u64 = 4_248_701_965;
    static TABLE: [u16; 2 * HALF] = logistic_table(STEP);
    let index = (sum >> (ONE / STEPS_PER_BIT).ilog2()) + HALF as i32;
    TABLE[index.clamp(0, 2 * HALF as i32 - 1) as usize].into()
}

/// What the mixer is told about one decision.
#[derive(Clone, Copy, Debug)]
pub struct Features<const M: usize, const T: usize> {
    /// Selects the weights for the inputs. It is less than [`WEIGHT_SETS`].
    pub weight_set: usize,
    /// Numbers on a logarithmic scale, in units of 1 / [`BIT`].
    pub inputs: [i32; M],
    /// Each selects a bias from a table of its own, and is less than [`CONTEXT_VALUES`].
    pub contexts: [usize; T],
}

/// Learns the probability of one kind of decision from `M` inputs and `T` contexts.
#[derive(Debug, Default)]
pub struct Mixer<const M: usize, const T: usize> {
    weights: Vec<[i32; M]>,
    biases: Vec<[i32; CONTEXT_VALUES]>,
    rate: i32,
}

impl<const M: usize, const T: usize> Clone for Mixer<M, T> {
    fn clone(&self) -> Self {
        Self { weights: self.weights.clone(), biases: self.biases.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.weights.clone_from(&source.weights);
        self.biases.clone_from(&source.biases);
        self.rate = source.rate;
    }
}

impl<const M: usize, const T: usize> Mixer<M, T> {
    /// The heap memory that a mixer takes, in bytes.
    pub const HEAP: usize = size_of::<i32>() * (M * WEIGHT_SETS + T * CONTEXT_VALUES);

    /// Forgets what has been learnt and keeps the memory.
    pub fn clear(&mut self) {
        self.weights.clear();
        self.biases.clear();
    }

    /// Sets up a mixer that is new or has been cleared, with initial `weights` given in sixteenths.
    /// It does nothing to a mixer that is in use.
    pub fn prepare(&mut self, weights: [i32; M]) {
        if self.biases.is_empty() {
            self.weights.resize(WEIGHT_SETS, weights.map(|weight| weight * (ONE / 16)));
            self.biases.reserve_exact(T);
            self.biases.resize(T, [0; CONTEXT_VALUES]);
            self.rate = FIRST_RATE;
        }
    }

    /// Codes `bit` and returns it, and learns from it if told to. [`prepare`](Self::prepare) must come first.
    ///
    /// Sums wrap around on overflow. Real data comes nowhere near that, and if crafted data does,
    /// the encoder and the decoder still compute the same result.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl BitCoder,
        features: Features<M, T>,
        bit: bool,
        learn: bool,
    ) -> bool {
        let Features { weight_set, inputs, contexts } = features;
        let (weights, biases) = (&mut self.weights[weight_set], &mut self.biases[..T]);
        let mut sum = 0i32;
        for (weight, input) in weights.iter().zip(inputs) {
            sum = sum.wrapping_add((weight >> BIT.ilog2()).wrapping_mul(input));
        }
        for (table, value) in biases.iter().zip(contexts) {
            sum = sum.wrapping_add(table[value % CONTEXT_VALUES]);
        }
        let p_one = squash(sum);
        let bit = coder.code(bit, p_one as u32);

        if learn {
            let error = (i32::from(bit) << PROBABILITY_BITS) - p_one;
            let step = shift_rounding(error * (self.rate >> ONE.ilog2()), STEP_SHIFT);
            self.rate -= (self.rate - LAST_RATE) >> SLOWING_SHIFT;
            for (weight, input) in weights.iter_mut().zip(inputs) {
                *weight = weight.wrapping_add(shift_rounding(step * input, STEP_SHIFT));
            }
            for (table, value) in biases.iter_mut().zip(contexts) {
                table[value % CONTEXT_VALUES] = table[value % CONTEXT_VALUES].wrapping_add(step);
            }
        }
        bit
    }
}

/// Divides by 2 to the power `shift` and rounds to the nearest, so that small steps do not drift
/// downwards.
#[inline(always)]
fn shift_rounding(value: i32, shift: u32) -> i32 {
    (value + (1 << (shift - 1))) >> shift
}
