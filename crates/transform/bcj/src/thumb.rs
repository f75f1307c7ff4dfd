//! The BCJ filter for Thumb code, the denser form of 32-bit Arm.
//!
//! The data is read as little-endian halfwords. A call within ±4 MiB is a pair of them, `11110` and then `111x1`
//! with eleven bits of the distance in each. The distance, counted in halfwords, is replaced by its sum with the
//! address of the call. Where x is 0 the call is a `BLX` to Arm code, and its address is first rounded down to a
//! multiple of 4, as the processor does. The side data is the origin.

use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{copy_back, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, matches};
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

const HALF: u32 = (1 << 11) - 1;

/// Makes the targets of calls in Thumb code absolute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Thumb;

/// Replaces the distance of each call by what `map` makes of it and the call's address.
fn rewrite(data: &mut [u8], origin: usize, map: fn(u32, u32) -> u32) {
    let mut at = 0;
    while let Some(call) = data.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
        let word = u32::from_le_bytes(*call);
        if word & 0xe800_f800 == 0xe800_f000 {
            let address = ((origin + at) / 2) as u32 & !(!word >> 28 & 1);
            let target = map((word & HALF) << 11 | word >> 16 & HALF, address);
            *call =
                (word & 0xf800_f800 | target >> 11 & HALF | (target & HALF) << 16).to_le_bytes();
            at += 2;
        }
        at += 2;
    }
}

impl Filter for Thumb {
    /// The high bytes of calls are common, and all lie at even or all at odd positions.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let counts =
            chunk.count_by_place(2, |a, b| matches(a, 0xf8, 0xf0) & matches(b, 0xe8, 0xe8));
        let [odd, even] = [counts[0] + counts[2], counts[1] + counts[3]];
        (odd.abs_diff(even) >= GLANCE / 128 && !chunk.is_text())
            .then_some((odd > even).into())
            .into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self, span.clue as usize)]
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        output.put_parameters(&[origin]);
        rewrite(output.copy(input), origin, u32::wrapping_add);
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let origin = take_parameter(&mut side, 0, MAX_BLOCK)?;
        copy_back(stream, side, output).map(|()| rewrite(output, origin, u32::wrapping_sub))
    }

    fn unit(&self) -> usize {
        2
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for Thumb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("absolute targets for Thumb calls")
    }
}
