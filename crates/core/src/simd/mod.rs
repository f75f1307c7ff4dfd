//! The few operations on 16-byte vectors that match finders and lists of bytes need.
//!
//! The crate `wide` has these under the same names, and the crates that do arithmetic on vectors use it. But it
//! takes longer to compile than a small crate and `core` together, so those that only compare bytes use this.
//!
//! Each instruction set has a file, and `lanes.rs` is the portable form.
// Only some forms of `lanes` are unsafe to call.
#![allow(unsafe_code, unused_unsafe)]

#[cfg_attr(
    all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
    path = "sse2.rs"
)]
#[cfg_attr(
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    path = "neon.rs"
)]
#[cfg_attr(all(target_arch = "wasm32", target_feature = "simd128"), path = "wasm.rs")]
mod lanes;

use core::mem::transmute;
use core::ops::{BitAnd, BitOr, BitXor};

/// Sixteen bytes in a vector register.
#[allow(non_camel_case_types)]
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct u8x16(lanes::Vector);

impl u8x16 {
    /// A vector of these bytes.
    #[inline(always)]
    pub fn new(bytes: [u8; 16]) -> Self {
        // SAFETY: both types are sixteen bytes, of which any pattern is valid.
        unsafe { transmute::<[u8; 16], Self>(bytes) }
    }

    /// A vector with `byte` in every lane.
    #[inline(always)]
    pub fn splat(byte: u8) -> Self {
        Self::new([byte; 16])
    }

    /// The bytes of the lanes.
    #[inline(always)]
    pub fn to_array(self) -> [u8; 16] {
        // SAFETY: as in `new`.
        unsafe { transmute::<Self, [u8; 16]>(self) }
    }

    /// The bytes of `vectors`, end to end.
    #[inline(always)]
    pub fn as_bytes(vectors: &[Self]) -> &[u8] {
        // SAFETY: a vector is sixteen initialised bytes with no padding, and the borrow is passed on.
        unsafe { core::slice::from_raw_parts(vectors.as_ptr().cast(), size_of_val(vectors)) }
    }

    /// All ones in the lanes that are equal, and zeros in the others.
    #[inline(always)]
    pub fn cmp_eq(self, other: Self) -> Self {
        // SAFETY: each form of `lanes` is compiled only for targets that have its instructions.
        Self(unsafe { lanes::equal(self.0, other.0) })
    }

    /// The highest bit of each lane, with the first lane's lowest.
    #[inline(always)]
    pub fn move_mask(self) -> u32 {
        // SAFETY: as in `cmp_eq`.
        unsafe { lanes::mask(self.0) as u32 }
    }
}

/// A mask with bit `i` set where `values[i]` is at most `limit`, which is below 2³¹.
#[inline(always)]
pub fn at_most(values: [u32; 4], limit: u32) -> u32 {
    // SAFETY: as in `u8x16::cmp_eq`.
    unsafe { lanes::at_most(values, limit) }
}

impl PartialEq for u8x16 {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.to_array() == other.to_array()
    }
}

impl Eq for u8x16 {}

macro_rules! bitwise {
    ($($trait:ident $method:ident $function:ident),+) => {$(
        impl $trait for u8x16 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: as in `cmp_eq`.
                Self(unsafe { lanes::$function(self.0, other.0) })
            }
        }
    )+};
}

bitwise!(BitAnd bitand and, BitOr bitor or, BitXor bitxor xor);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operation_agrees_with_plain_code() {
        for seed in 0..500u32 {
            let noise =
                |at: usize| (seed * 32 + at as u32).wrapping_mul(0x9e37_79b9).rotate_left(seed);
            let [a, b] =
                [0, 16].map(|from| core::array::from_fn(|at| noise(from + at) as u8 & 0x81));
            let (x, y) = (u8x16::new(a), u8x16::new(b));
            let each = |f: fn(u8, u8) -> u8| u8x16::new(core::array::from_fn(|at| f(a[at], b[at])));
            assert_eq!(
                [x & y, x | y, x ^ y],
                [each(|a, b| a & b), each(|a, b| a | b), each(|a, b| a ^ b)]
            );
            assert_eq!(x.cmp_eq(y), each(|a, b| if a == b { 0xff } else { 0 }));
            assert_eq!(x.move_mask(), (0..16).map(|at| u32::from(a[at] >> 7) << at).sum::<u32>());
            assert_eq!(u8x16::as_bytes(&[x, y]), [a, b].as_flattened());

            let values: [u32; 4] = core::array::from_fn(noise);
            let limit = values[seed as usize % 4] % (1 << 31);
            let expected: u32 = (0..4).map(|at| u32::from(values[at] <= limit) << at).sum();
            assert_eq!(at_most(values, limit), expected);
        }
    }
}
