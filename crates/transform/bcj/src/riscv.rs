//! The BCJ filter for RISC-V code.
//!
//! The data is read as little-endian instructions, of 32 bits if their lowest two bits are set and otherwise of 16.
//! Two are rewritten, and both keep their opcodes in place, so the decoder reads the same instructions:
//!
//! - `jal ra` (call) has its 20-bit distance, counted in halfwords, replaced by the target. The target's highest four
//!   bits take the high half of the second byte, and the other sixteen follow, highest first.
//! - `auipc` holds the upper 20 bits of a distance, and the next instruction usually adds the lower 12. Those eight
//!   bytes become the lower 12 bits of the first instruction with the lower 20 of the second above them, and then the
//!   distance with its highest byte first. If the second instruction reads the register that the first wrote, the
//!   distance is replaced by the target.
//!
//! The side data is the origin.

use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{copy_back, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, is, matches};
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

/// The lowest twelve bits of `jal ra`, and the lowest seven of `auipc`.
const CALL: u32 = 0x0ef;
const AUIPC: u32 = 0x17;

/// Makes the targets of calls, and the addresses of data, in RISC-V code absolute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RiscV;

/// Replaces each call and each pair by what `call` or `pair` makes of it and its address.
#[inline(always)]
fn rewrite(
    data: &mut [u8],
    origin: usize,
    call: impl Fn(u32, u32) -> u32,
    pair: impl Fn([u32; 2], u32) -> [u32; 2],
) {
    let mut at = 0;
    while let [first, second, ..] = data[at..].as_chunks_mut().0 {
        let (word, address) = (u32::from_le_bytes(*first), (origin + at) as u32);
        if word & 0xfff == CALL {
            *first = call(word, address).to_le_bytes();
        } else if word & 0x7f == AUIPC {
            [*first, *second] =
                pair([word, u32::from_le_bytes(*second)], address).map(u32::to_le_bytes);
            at += 4;
        }
        at += if word & 3 == 3 { 4 } else { 2 };
    }
}

fn absolute_call(word: u32, address: u32) -> u32 {
    let distance =
        word >> 21 & 0x3ff | (word >> 20 & 1) << 10 | (word >> 12 & 0xff) << 11 | word >> 31 << 19;
    let target = distance.wrapping_add(address / 2);
    CALL | (target >> 16 & 0xf) << 12 | target.swap_bytes() & 0xffff_0000
}

fn relative_call(word: u32, address: u32) -> u32 {
    let distance =
        ((word >> 12 & 0xf) << 16 | word.swap_bytes() & 0xffff).wrapping_sub(address / 2);
    let low = (distance & 0x3ff) << 21 | (distance >> 10 & 1) << 20;
    CALL | low | (distance >> 11 & 0xff) << 12 | distance >> 19 << 31
}

/// What is added to the distance of the pair whose other bits are `rest`.
fn base(rest: u32, address: u32) -> u32 {
    if rest >> 27 == rest >> 7 & 31 { address } else { 0 }
}

fn absolute_pair([first, second]: [u32; 2], address: u32) -> [u32; 2] {
    let rest = first & 0xfff | second << 12;
    let distance = (first & !0xfff).wrapping_add_signed(second.cast_signed() >> 20);
    [rest, distance.wrapping_add(base(rest, address)).swap_bytes()]
}

fn relative_pair([rest, target]: [u32; 2], address: u32) -> [u32; 2] {
    let distance = target.swap_bytes().wrapping_sub(base(rest, address));
    // The lower twelve bits are signed, so the upper ones are rounded to the nearest.
    [rest & 0xfff | distance.wrapping_add(0x800) & !0xfff, rest >> 12 | distance << 20]
}

impl Filter for RiscV {
    /// Calls and pairs are common, and all lie at even or all at odd positions.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let pairs = chunk.count_by_place(4, |a, b| {
            matches(a, 0x7f, AUIPC as u8) & (matches(b, 0x6f, 0x03) | matches(b, 0x7f, 0x67))
        });
        let calls = chunk.count_by_place(1, |a, b| is(a, CALL as u8) & matches(b, 0x0f, 0));
        let [even, odd] = [0, 1].map(|at| pairs[at] + pairs[at + 2] + calls[at] + calls[at + 2]);
        (odd.abs_diff(even) >= GLANCE / 256 && !chunk.is_text())
            .then_some((odd > even).into())
            .into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self, span.clue as usize)]
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        output.put_parameters(&[origin]);
        rewrite(output.copy(input), origin, absolute_call, absolute_pair);
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let origin = take_parameter(&mut side, 0, MAX_BLOCK)?;
        copy_back(stream, side, output)
            .map(|()| rewrite(output, origin, relative_call, relative_pair))
    }

    fn unit(&self) -> usize {
        2
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for RiscV {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("absolute targets for RISC-V calls and addresses")
    }
}
