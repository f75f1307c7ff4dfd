//! Vectors as arrays, for the processors that have no file of their own.

use core::array::from_fn;

pub(super) type Vector = [u8; 16];

#[inline(always)]
pub(super) fn and(a: Vector, b: Vector) -> Vector {
    from_fn(|at| a[at] & b[at])
}

#[inline(always)]
pub(super) fn or(a: Vector, b: Vector) -> Vector {
    from_fn(|at| a[at] | b[at])
}

#[inline(always)]
pub(super) fn xor(a: Vector, b: Vector) -> Vector {
    from_fn(|at| a[at] ^ b[at])
}

#[inline(always)]
pub(super) fn equal(a: Vector, b: Vector) -> Vector {
    from_fn(|at| if a[at] == b[at] { 0xff } else { 0 })
}

#[inline(always)]
pub(super) fn mask(vector: Vector) -> u16 {
    (0..16).fold(0, |mask, at| mask | u16::from(vector[at] >> 7) << at)
}

#[inline(always)]
pub(super) fn at_most(values: [u32; 4], limit: u32) -> u32 {
    (0..4).fold(0, |mask, at| mask | u32::from(values[at] <= limit) << at)
}
