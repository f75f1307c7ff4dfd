//! Sixteen 16-bit numbers that are worked on together.
//!
//! Every decision in this crate has sixteen outcomes or fifteen binary steps, so each table entry is one
//! of these. The operations are plain loops, which the compiler turns into one AVX2 instruction or two
//! SSE2 or NEON ones.

use core::ops::{Add, BitAnd, Sub};

pub(crate) const LANES: usize = 16;

/// A lane is signed or unsigned as each operation says. `+` and `-` wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(32))]
pub(crate) struct Lanes(pub [u16; LANES]);

/// A constant table of `Lanes`, from an expression in the row and the lane.
macro_rules! table {
    (|$row:pat_param, $lane:ident| $value:expr; $rows:expr) => {{
        let mut rows = [Lanes::ZERO; $rows];
        let mut at = 0;
        while at < $rows * $crate::lanes::LANES {
            let ($row, $lane) = (at / $crate::lanes::LANES, at % $crate::lanes::LANES);
            rows[at / $crate::lanes::LANES].0[$lane] = $value;
            at += 1;
        }
        rows
    }};
}
pub(crate) use table;

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0);

    #[inline(always)]
    pub(crate) const fn splat(value: u16) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub(crate) fn zip(mut self, other: Self, f: impl Fn(u16, u16) -> u16) -> Self {
        for lane in 0..LANES {
            self.0[lane] = f(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn zip_signed(self, other: Self, f: impl Fn(i16, i16) -> i16) -> Self {
        self.zip(other, |a, b| f(a as i16, b as i16) as u16)
    }

    /// The unsigned product over 65536, rounded down.
    #[inline(always)]
    pub(crate) fn scale(self, factor: Self) -> Self {
        self.zip(factor, |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16)
    }

    /// The signed product over 65536, rounded down.
    #[inline(always)]
    pub(crate) fn scale_signed(self, factor: Self) -> Self {
        self.zip_signed(factor, |a, b| ((i32::from(a) * i32::from(b)) >> 16) as i16)
    }

    /// The signed sum, held at the ends of the range.
    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        self.zip_signed(other, i16::saturating_add)
    }

    /// How many lanes are at most `bound`, given that they never fall from one to the next.
    #[inline(always)]
    pub(crate) fn count_up_to(self, bound: u16) -> usize {
        let mut above = 0u16;
        for lane in 0..LANES {
            above |= u16::from(self.0[lane] > bound) << lane;
        }
        above.trailing_zeros() as usize
    }
}

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, u16::wrapping_add)
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, u16::wrapping_sub)
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }
}
