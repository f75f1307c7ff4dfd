//! Looking at a little of some data, and pricing what is found.
//!
//! All of it is in integers, because a choice is part of the output and must be the same on every processor.

use core::ops::Range;

/// The cost of one bit. Costs are fixed-point numbers.
pub const BIT: u64 = 256;

/// `count` ranges of `size` spread evenly over `0..len`, or the whole if they would not fit.
pub fn windows(
    len: usize,
    count: usize,
    size: usize,
) -> impl Iterator<Item = Range<usize>> + Clone {
    let (count, size) = if len <= count * size { (1, len) } else { (count, size) };
    let spacing = len / count;
    (0..count)
        .map(move |i| i * spacing + (spacing - size) / 2)
        .map(move |start| start..start + size)
}

/// Up to `count` positions spread evenly over `range`. Each is shifted by a pseudo-random amount, so that they do not all
/// fall on the same field of a record.
pub fn probes(range: Range<usize>, count: usize) -> impl Iterator<Item = usize> {
    let count = range.len().min(count);
    let spacing = range.len() / count.max(1);
    (0..count).map(move |i| {
        let scatter = (i as u32).wrapping_mul(0x9e37_79b1);
        let scatter = (scatter ^ scatter >> 15).wrapping_mul(0x85eb_ca6b);
        let shift = (u64::from(scatter) * spacing as u64) >> 32;
        range.start + (i as u64 * range.len() as u64 / count as u64 + shift) as usize
    })
}

/// The cost of symbols with these `counts` under the best order-0 code for them.
pub fn entropy(counts: &[u32; 256]) -> u64 {
    let weigh = |count: u32| u64::from(count) * u64::from(log2(count.max(1)));
    weigh(counts.iter().sum()) - counts.iter().copied().map(weigh).sum::<u64>()
}

/// The base-2 logarithm of `x > 0` times [`BIT`], from a parabola through each octave that is good to 0.01.
///
/// It is not `presskit_core::log2_fixed`, which is too slow to call four times a byte.
#[inline(always)]
pub fn log2(x: u32) -> u32 {
    let whole = x.ilog2();
    let fraction = (x << (31 - whole) >> 23) & 0xff;
    (whole << 8) + fraction + ((fraction * (256 - fraction) * 89) >> 16)
}
