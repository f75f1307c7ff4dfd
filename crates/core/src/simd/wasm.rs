//! Vectors on WebAssembly.

use core::arch::wasm32::{u32x4, u32x4_bitmask, u32x4_le, u32x4_splat};

pub(super) use core::arch::wasm32::{
    u8x16_bitmask as mask, u8x16_eq as equal, v128 as Vector, v128_and as and, v128_or as or,
    v128_xor as xor,
};

#[inline]
pub(super) fn at_most([a, b, c, d]: [u32; 4], limit: u32) -> u32 {
    u32x4_bitmask(u32x4_le(u32x4(a, b, c, d), u32x4_splat(limit))).into()
}
