//! Vectors on x86.

#[cfg(target_arch = "x86")]
use core::arch::x86 as arch;
#[cfg(target_arch = "x86_64")]
use core::arch::x86_64 as arch;

pub(super) use arch::{
    __m128i as Vector, _mm_and_si128 as and, _mm_cmpeq_epi8 as equal, _mm_movemask_epi8 as mask,
    _mm_or_si128 as or, _mm_xor_si128 as xor,
};

#[inline]
#[target_feature(enable = "sse2")]
pub(super) fn at_most(values: [u32; 4], limit: u32) -> u32 {
    // SAFETY: both types are sixteen bytes, of which any pattern is valid.
    let values = unsafe { core::mem::transmute::<[u32; 4], Vector>(values) };
    // The comparison is signed. A value of 2³¹ or more fails it, but has its sign bit set already.
    let above = or(values, arch::_mm_cmpgt_epi32(values, arch::_mm_set1_epi32(limit as i32)));
    arch::_mm_movemask_ps(arch::_mm_castsi128_ps(above)) as u32 ^ 0b1111
}
