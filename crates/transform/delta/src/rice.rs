//! Adaptive Rice codes (Robert Rice, 1979) for prediction errors.
//!
//! The errors of a good predictor are noise of a slowly changing size. The stages that follow a filter would
//! spend long on them and gain nothing, so they go to the side data in a code that fits such noise closely.
//!
//! An error is zigzag-coded as a number `n` below 2²⁶. With the parameter `k`, its code is `n >> k` zero bits, a
//! one bit, and the low `k` bits of `n`. If that would take 24 zeros or more, the code is 24 zeros and then all
//! 26 bits. Bits fill each byte from its lowest. `k` is the base-2 logarithm, rounded down, of a running mean of
//! the numbers, in which the latest has a weight of 1/16. The mean starts at 16.

use presskit_core::Result;
use presskit_core::bits::{LsbReader, LsbWriter};
use presskit_filter_kit::buffers::{misfit, unzigzag, zigzag};

/// Errors must fit this many bits, with their sign.
pub(super) const ERROR_BITS: u32 = 26;
const MAX_ZEROS: u32 = 24;
const MEAN_SHIFT: u32 = 4;

/// The state that encoder and decoder share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rice {
    /// The running mean, shifted left by [`MEAN_SHIFT`].
    sum: u32,
}

impl Default for Rice {
    fn default() -> Self {
        Self { sum: 16 << MEAN_SHIFT }
    }
}

impl Rice {
    #[inline(always)]
    fn parameter(self) -> u32 {
        (self.sum >> MEAN_SHIFT | 1).ilog2()
    }

    #[inline(always)]
    fn update(&mut self, number: u32) {
        self.sum = self.sum - (self.sum >> MEAN_SHIFT) + number;
    }

    #[inline(always)]
    pub(super) fn write(&mut self, errors: impl Iterator<Item = i32>, bits: &mut LsbWriter<'_>) {
        let mut state = *self;
        bits.write_all(errors.map(|error| {
            let (number, k) = (zigzag(error), state.parameter());
            state.update(number);
            let (zeros, low) = (number >> k, u64::from(number & ((1 << k) - 1)));
            match zeros < MAX_ZEROS {
                true => ((low << 1 | 1) << zeros, zeros + 1 + k),
                false => (u64::from(number) << MAX_ZEROS, MAX_ZEROS + ERROR_BITS),
            }
        }));
        *self = state;
    }

    #[inline(always)]
    pub(super) fn read(&mut self, bits: &mut LsbReader<'_>) -> i32 {
        bits.refill();
        let (zeros, k) = (bits.peek(MAX_ZEROS).trailing_zeros(), self.parameter());
        let number = if zeros < MAX_ZEROS {
            bits.skip(zeros + 1);
            (zeros << k | bits.take(k) as u32) & ((1 << ERROR_BITS) - 1)
        } else {
            bits.skip(MAX_ZEROS);
            bits.take(ERROR_BITS) as u32
        };
        self.update(number);
        unzigzag(number)
    }
}

/// Fails unless `bits` has read exactly the `len` bytes that it was given.
pub(super) fn check_end(bits: &LsbReader<'_>, len: usize) -> Result<()> {
    bits.check("a filter's prediction errors")?;
    if bits.position().div_ceil(8) == len as u64 { Ok(()) } else { Err(misfit()) }
}
