//! From a block's counts to the slots that its symbols own.
//!
//! The table holds the rounded square root of each count. The loss from rounding is then the same for
//! common and rare symbols, about a quarter of a bit each, and the table needs half the digits. Both sides
//! square the entries and share out the slots in proportion.

use crate::state::Slots;
use alloc::vec::Vec;
use presskit_core::{Error, Result};

/// Above the root of the longest block's length.
const MAX_ROOT: u16 = 2048;
/// A small alphabet gets this many bits of slots, so that its decoding table stays in the first-level cache.
const USUAL_PRECISION: u32 = 13;
/// A large one gets this many bits more than it takes to number the symbols.
const SPARE_BITS: u32 = 4;
/// The vector layout's many states are worth their bytes from this many symbols, the commonest left out.
const MIN_VECTOR_LEN: usize = 1 << 14;

pub(crate) fn root(count: u32) -> u16 {
    (4 * count).isqrt().div_ceil(2) as u16
}

/// The bits of slots for a block of `len` symbols, of which `used` are distinct.
pub(crate) fn precision(len: usize, used: usize) -> u32 {
    let bits = |n: usize| n.next_power_of_two().ilog2();
    (bits(used) + SPARE_BITS).max(USUAL_PRECISION).min(bits(len) + 1)
}

fn used(table: &[u16]) -> usize {
    table.iter().filter(|&&root| root > 0).count()
}

/// How a block is coded. It follows from the table, so it is not sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// That of [`crate::vector`].
    Vector,
    /// That of [`crate::interleaved`], at this precision.
    Interleaved(u32),
}

impl Layout {
    /// The layout of a block of `len` symbols of type `S`, or an error if no such block has this table.
    pub(crate) fn of<S>(table: &[u16], len: usize) -> Result<Self> {
        let largest = table.iter().fold(0, |a, &b| a.max(b));
        if !(2..=len).contains(&used(table)) || largest > MAX_ROOT {
            return Err(Error::corrupt("a rANS table does not fit its block"));
        }
        Ok(match len.saturating_sub(usize::from(largest).pow(2)) {
            MIN_VECTOR_LEN.. if size_of::<S>() == 1 => Self::Vector,
            _ => Self::Interleaved(precision(len, used(table))),
        })
    }

    pub(crate) fn precision(self) -> u32 {
        match self {
            Self::Vector => crate::vector::PRECISION,
            Self::Interleaved(precision) => precision,
        }
    }
}

/// Gives each symbol of `table` its share of 2^`precision` slots, and at least one if it is used.
pub(crate) fn share_slots(table: &[u16], precision: u32, slots: &mut Vec<Slots>) {
    let mut left = used(table);
    let weights = || table.iter().map(|&root| u64::from(root).pow(2));
    // Symbols worth less than a slot get one each, and the others share the rest.
    let total: u64 = weights().sum();
    let is_rare = |weight: u64| weight << precision < total;
    let rare = weights().filter(|&weight| weight > 0 && is_rare(weight)).count() as u64;
    let shared: u64 = weights().filter(|&weight| !is_rare(weight)).sum();

    let (mut start, mut rare_so_far, mut shared_so_far) = (0, 0, 0);
    slots.clear();
    slots.extend(weights().map(|weight| {
        if weight == 0 {
            return Slots { start, size: 0 };
        }
        if is_rare(weight) {
            rare_so_far += 1
        } else {
            shared_so_far += weight
        }
        left -= 1;
        let end = rare_so_far + (shared_so_far * ((1 << precision) - rare) + shared / 2) / shared;
        let end = (end as u32).clamp(start + 1, (1 << precision) - left as u32);
        Slots { size: end - start, start: core::mem::replace(&mut start, end) }
    }));
}
