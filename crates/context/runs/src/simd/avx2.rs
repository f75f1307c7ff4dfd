//! [`Vector`] as one AVX2 register.
#![allow(unsafe_code)]

use super::{Kernel, Lanes, Vector};
use bytemuck::cast;
use core::arch::x86_64::*;

/// Runs `kernel` on AVX2, or gives it back if the processor has none.
#[inline]
pub(super) fn run_if_present<K: Kernel>(kernel: K) -> Result<K::Output, K> {
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt")]
    fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }
    if !presskit_core::cpu::has_avx2() {
        return Err(kernel);
    }
    // SAFETY: `has_avx2` found each of these features on this processor.
    Ok(unsafe { run(kernel) })
}

/// Only [`run_if_present`] names this type, so its methods run only where AVX2 is present.
#[derive(Clone, Copy)]
struct Avx2(__m256i);

macro_rules! intrinsics {
    ($body:expr) => {
        // SAFETY: AVX2 is present, as `Avx2` says, and none of these intrinsics touches memory.
        unsafe { $body }
    };
}

macro_rules! lanewise {
    ($($name:ident: $intrinsic:ident,)+) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(intrinsics!($intrinsic(self.0, other.0)))
        }
    )+};
}

impl Vector for Avx2 {
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(cast(lanes.0))
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        Lanes(cast(self.0))
    }

    #[inline(always)]
    fn splat(value: u16) -> Self {
        Self(intrinsics!(_mm256_set1_epi16(value as i16)))
    }

    lanewise! {
        and: _mm256_and_si256,
        xor: _mm256_xor_si256,
        add: _mm256_add_epi16,
        sub: _mm256_sub_epi16,
        saturating_add_signed: _mm256_adds_epi16,
        saturating_sub: _mm256_subs_epu16,
        mul_high: _mm256_mulhi_epu16,
        mul_high_signed: _mm256_mulhi_epi16,
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(intrinsics!(_mm256_srli_epi16::<BITS>(self.0)))
    }

    #[inline(always)]
    fn shift_right_signed<const BITS: i32>(self) -> Self {
        Self(intrinsics!(_mm256_srai_epi16::<BITS>(self.0)))
    }

    #[inline(always)]
    fn log_ratio(self, other: Self) -> Self {
        #[inline(always)]
        fn half(a: __m256i, b: __m256i) -> __m256i {
            intrinsics!({
                let a = _mm256_castps_si256(_mm256_cvtepi32_ps(a));
                let b = _mm256_castps_si256(_mm256_cvtepi32_ps(b));
                _mm256_srai_epi32::<12>(_mm256_sub_epi32(a, b))
            })
        }
        Self(intrinsics!({
            let (a, b, zero) = (self.0, other.0, _mm256_setzero_si256());
            let low = half(_mm256_unpacklo_epi16(a, zero), _mm256_unpacklo_epi16(b, zero));
            let high = half(_mm256_unpackhi_epi16(a, zero), _mm256_unpackhi_epi16(b, zero));
            _mm256_packs_epi32(low, high)
        }))
    }

    #[inline(always)]
    fn first_above(self, bound: u16) -> usize {
        let flip = Self::splat(0x8000);
        let (lanes, bound) = (self.xor(flip), Self::splat(bound ^ 0x8000));
        let above = intrinsics!(_mm256_movemask_epi8(_mm256_cmpgt_epi16(lanes.0, bound.0)));
        above.trailing_zeros() as usize / 2
    }
}
