//! Sizes as people write them, and as headers hold them.

use crate::{Error, Result};
use std::fmt;

const UNITS: [(char, u32); 4] = [('t', 40), ('g', 30), ('m', 20), ('k', 10)];

/// Reads a number of bytes such as `900`, `32k`, `16M` or `1GiB`. Every unit is a power of 1024.
pub fn parse_size(text: &str) -> Result<u64> {
    let lower = text.to_ascii_lowercase();
    let (digits, unit) =
        lower.split_at(lower.find(|c: char| !c.is_ascii_digit()).unwrap_or(lower.len()));
    let named =
        |&(letter, _): &(char, u32)| matches!(unit.strip_prefix(letter), Some("" | "b" | "ib"));
    let shift = if matches!(unit, "" | "b") {
        Some(0)
    } else {
        UNITS.into_iter().find(named).map(|(_, shift)| shift)
    };
    let size = shift.and_then(|shift| digits.parse::<u64>().ok()?.checked_mul(1 << shift));
    size.ok_or_else(|| {
        Error::parameter(format!(
            "`{}` is not a size such as 4096, 32k or 16m",
            text.escape_debug()
        ))
    })
}

/// A number of bytes that prints in the largest unit that divides it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Size(pub(crate) u64);

impl Size {
    /// The header's form, which is short for a power of two: twice the exponent, or else twice the size plus 1.
    pub(crate) fn pack(self) -> u64 {
        if self.0.is_power_of_two() { u64::from(self.0.ilog2()) * 2 } else { self.0 * 2 + 1 }
    }

    pub(crate) fn unpack(packed: u64) -> Self {
        match (packed % 2, packed / 2) {
            (1, size) => Self(size),
            (_, exponent @ ..64) => Self(1 << exponent),
            _ => Self(u64::MAX),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.into_iter().find(|&(_, shift)| self.0 != 0 && self.0.trailing_zeros() >= shift)
        {
            Some((letter, shift)) => write!(f, "{}{letter}", self.0 >> shift),
            None => write!(f, "{}", self.0),
        }
    }
}
