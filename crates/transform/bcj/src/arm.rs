//! The BCJ filter for 32-bit Arm code.
//!
//! The data is read as little-endian instructions of 32 bits. An unconditional `BL` (call), whose highest byte is
//! `EB`, has its 24-bit distance replaced by the sum of that and its own address, both counted in instructions.
//! Every instruction is then written with its highest byte first. The side data is the origin.

use crate::words::rewrite;
use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{copy_back, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, matches, most, u8x16};
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

const CALL: u32 = 0xeb00_0000;
const DISTANCE: u32 = 0x00ff_ffff;

/// Makes the targets of calls in 32-bit Arm code absolute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arm;

#[inline(always)]
fn moved(word: u32, by: u32) -> u32 {
    if word & !DISTANCE == CALL { CALL | word.wrapping_add(by) & DISTANCE } else { word }
}

impl Filter for Arm {
    /// Most instructions have the condition "always" in their highest four bits.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let (place, always) = most(chunk.count_by_place(0, |it, _| matches(it, 0xf0, 0xe0)));
        let is_code = always >= GLANCE / 8
            && chunk.count_by_place(8, u8x16::cmp_eq)[place as usize] < GLANCE / 6;
        (is_code && !chunk.is_text()).then_some((place + 1) % 4).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self, span.clue as usize)]
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        output.put_parameters(&[origin & !3]);
        rewrite(output.copy(input), origin & !3, |bytes, at| {
            moved(u32::from_le_bytes(bytes), at / 4).to_be_bytes()
        });
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let origin = take_parameter(&mut side, 0, MAX_BLOCK)?;
        copy_back(stream, side, output)?;
        rewrite(output, origin, |bytes, at| {
            moved(u32::from_be_bytes(bytes), (at / 4).wrapping_neg()).to_le_bytes()
        });
        Ok(())
    }

    fn unit(&self) -> usize {
        4
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for Arm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("absolute targets for Arm calls")
    }
}
