//! Base-2 logarithms in fixed point.
//!
//! Encoders compare costs in bits, and models mix logarithms of counts. Floating point may round differently
//! from one processor to the next, so whatever decides output takes its logarithms from here.

/// The base-2 logarithm of `value`, times 2 to the power `fraction_bits` and rounded down. That of 0 is 0.
///
/// It takes a multiplication for each bit of the fraction, so a hot loop should read a [`log2_table`].
///
/// ```
/// assert_eq!(presskit_core::log2_fixed(8, 8), 3 * 256);
/// assert_eq!(presskit_core::log2_fixed(10, 8), 850); // 3.3219 × 256
/// ```
pub const fn log2_fixed(value: u32, fraction_bits: u32) -> u32 {
    if value == 0 {
        return 0;
    }
    // The mantissa is a number from 1 up to 2, with 30 bits after the point. Squaring it doubles its
    // logarithm, so the square reaches 2 exactly when the next bit of the logarithm is 1.
    let mut log = value.ilog2();
    let mut mantissa = ((value as u64) << 30) >> log;
    let mut bits = 0;
    while bits < fraction_bits {
        mantissa = (mantissa * mantissa) >> 30;
        let bit = (mantissa >> 31) as u32;
        log = log << 1 | bit;
        mantissa >>= bit;
        bits += 1;
    }
    log
}

/// [`log2_fixed`] of every number below `N`, for use as a `static`. The results must fit 16 bits.
pub const fn log2_table<const N: usize>(fraction_bits: u32) -> [u16; N] {
    let mut table = [0; N];
    let mut value = 0;
    while value < N {
        let log = log2_fixed(value as u32, fraction_bits);
        assert!(log <= u16::MAX as u32, "a logarithm does not fit the table");
        table[value] = log as u16;
        value += 1;
    }
    table
}

/// The bits that an event of probability `size / total` costs. It is for showing, and decides no output.
#[inline]
pub fn cost_in_bits(size: u32, total: u32) -> f64 {
    if size == 0 {
        return f64::INFINITY;
    }
    // `no_std` has no logarithm. The exponent is split off so as to leave a mantissa m within a factor of √2
    // of 1. Then ln m = 2 (x + x³/3 + x⁵/5 + …) with x = (m − 1) / (m + 1), and each term adds five bits.
    let ratio = (f64::from(total) / f64::from(size)).to_bits() as i64;
    let exponent = (ratio - core::f64::consts::FRAC_1_SQRT_2.to_bits() as i64) >> 52;
    let mantissa = f64::from_bits((ratio - (exponent << 52)) as u64);
    let x = (mantissa - 1.0) / (mantissa + 1.0);
    let series = (0..11).rfold(0.0, |sum, term| sum * (x * x) + 1.0 / f64::from(2 * term + 1));
    exponent as f64 + 2.0 * core::f64::consts::LOG2_E * x * series
}

#[cfg(test)]
mod tests {
    extern crate std;
    use super::*;

    #[test]
    fn a_cost_is_the_logarithm_to_the_last_digits() {
        assert_eq!(
            [cost_in_bits(7, 7), cost_in_bits(1, 2), cost_in_bits(3, 3 << 20)],
            [0.0, 1.0, 20.0]
        );
        for (size, total) in (1..5000).flat_map(|size| [(size, 4999), (size, u32::MAX)]) {
            let expected = (f64::from(total) / f64::from(size)).log2();
            assert!(
                (cost_in_bits(size, total) - expected).abs() <= 1e-15 * expected,
                "{size}/{total}"
            );
        }
    }

    #[test]
    fn it_is_the_true_logarithm_rounded_down() {
        for value in (1..5000).chain([65_535, 1 << 30, u32::MAX]) {
            let error = f64::from(value).log2() * 65_536.0 - f64::from(log2_fixed(value, 16));
            assert!((0.0..1.001).contains(&error), "{value}: {error}");
        }
    }
}
