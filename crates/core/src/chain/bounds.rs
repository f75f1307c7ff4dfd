//! What a chain makes sure of before it starts on a block: that the work is in proportion, and the memory there.

use super::Link;
use crate::{Error, Limit, Limits, Memory, Result};
use alloc::format;

/// The most symbols that `links` have between two stages, for each of the `len` bytes of their block.
pub(super) fn growth(links: &[Link], len: usize) -> u64 {
    /// A block of a few bytes may need a symbol or two in each of many streams.
    const FREE: u64 = 32;
    let (mut set_aside, mut most) = (0, 0);
    for Link { lens, .. } in links {
        set_aside += lens[1..].iter().map(|&len| len as u64).sum::<u64>();
        most = most.max(set_aside + lens[0] as u64);
    }
    most.saturating_sub(FREE).div_ceil(len as u64)
}

pub(super) fn check_growth(growth: u64, limits: Limits) -> Result<()> {
    let limit = limits.growth();
    if growth <= limit {
        return Ok(());
    }
    let message =
        format!("the stages make a block {growth} times as long, above the limit of {limit}");
    Err(Error::over_limit(Limit::Growth, growth, message))
}

/// Probes for as much of `bound` as lies beyond what was `probed` before, which the stages may hold by now.
pub(super) fn probe_beyond(probed: &mut u64, bound: u64) -> Result<()> {
    Memory::probe(bound.saturating_sub(*probed))?;
    *probed = bound.max(*probed);
    Ok(())
}
