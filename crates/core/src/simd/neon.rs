//! Vectors on 64-bit ARM. It has no instruction that gathers a mask, so each lane's bit is added up instead.

use core::arch::aarch64::*;
use core::mem::transmute;

pub(super) use core::arch::aarch64::{
    uint8x16_t as Vector, vandq_u8 as and, vceqq_u8 as equal, veorq_u8 as xor, vorrq_u8 as or,
};

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn mask(vector: Vector) -> u16 {
    let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let bits = and(vcltzq_s8(vreinterpretq_s8_u8(vector)), weights);
    // Each 16-bit lane gets a bit of the first half in its low byte, and one of the second in its high byte.
    vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8::<8>(bits, bits))))
}

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn at_most(values: [u32; 4], limit: u32) -> u32 {
    // SAFETY: both types are thirty-two bytes, of which any pattern is valid.
    let [values, weights] =
        unsafe { transmute::<[[u32; 4]; 2], [uint32x4_t; 2]>([values, [1, 2, 4, 8]]) };
    vaddvq_u32(vandq_u32(vcleq_u32(values, vdupq_n_u32(limit)), weights))
}
