//! Recognising 32-bit floats that are whole numbers divided by one divisor.
//!
//! Measurements are mostly rounded to a few decimals, or are means of such numbers. Their low mantissa bits
//! look like noise, but follow from a much smaller whole number, the *numerator*. The float compressors ALP and
//! pcodec rest on the same observation. Floats are handled as their bits, in integer arithmetic, so that the
//! result does not depend on the processor.

/// Numerators are smaller than this.
pub(super) const MAX_NUMERATOR: u32 = 1 << 24;
pub(super) const DIVISOR_BITS: u32 = 20;

pub(super) const SIGN: u32 = 1 << 31;
const MANTISSA_BITS: u32 = 23;
/// A float is its mantissa, with the leading 1, times 2 to the power of its exponent field less this.
const BIAS: u32 = 127 + MANTISSA_BITS;

/// A divisor, and what is needed to divide by it quickly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) divisor: u32,
    /// 2 to the power `shift`, divided by the divisor and rounded up.
    reciprocal: u64,
    shift: u32,
}

/// Returns the mantissa of a float, and by how many bits it is shifted to the right.
#[inline(always)]
pub(super) fn unpack(float: u32) -> (u64, u32) {
    let mantissa = float & ((1 << MANTISSA_BITS) - 1) | 1 << MANTISSA_BITS;
    (mantissa.into(), BIAS.wrapping_sub(float >> MANTISSA_BITS & 0xff))
}

impl Scale {
    pub(super) fn new(divisor: u32) -> Self {
        let shift = 38 + divisor.ilog2();
        Self { divisor, reciprocal: (1u64 << shift).div_ceil(divisor.into()), shift }
    }

    /// The float for `numerator`: its product with the reciprocal, rounded to 24 bits with halves away from 0.
    /// Only the sign and the low 24 bits of the numerator's size count.
    #[inline(always)]
    pub(super) fn float(self, numerator: i32) -> u32 {
        let product = u64::from(numerator.unsigned_abs() % MAX_NUMERATOR) * self.reciprocal;
        if product == 0 {
            return 0;
        }
        let top = product.ilog2();
        let mantissa = (((product >> (top - MANTISSA_BITS - 1)) + 1) >> 1) as u32;
        // The leading 1 of the mantissa adds the last 1 to the exponent field.
        (((top + 126 - self.shift) << MANTISSA_BITS) + mantissa) | numerator.cast_unsigned() & SIGN
    }

    /// Returns the nearest numerator for `float`, and what must be added to the bits of that numerator's float to
    /// give these. The numerator is 0 for a float that is too large or is not a number.
    #[inline(always)]
    pub(super) fn split(self, float: u32) -> (i32, i32) {
        let (mantissa, shift) = unpack(float);
        let doubled = (mantissa * u64::from(self.divisor)) << 1 >> shift.min(63);
        let size = (doubled + 1) >> 1;
        let size = if size < MAX_NUMERATOR.into() { size as i32 } else { 0 };
        let numerator = if float & SIGN == 0 { size } else { -size };
        (numerator, float.wrapping_sub(self.float(numerator)).cast_signed())
    }
}
