//! The BCJ filter for AArch64 code.
//!
//! The data is read as little-endian 32-bit instructions, at addresses that are multiples of 4. The address
//! of the first byte is a parameter, the *origin*. Two instructions are rewritten:
//!
//! - `BL` (call) has its 26-bit distance, counted in instructions, replaced by the target.
//! - `ADRP` (address of a 4 KiB page) has its 21-bit distance, counted in pages, replaced by the page. The
//!   low 19 bits of the page take bits 5 to 23 of the instruction, and the high two take bits 29 and 30.
//!
//! Both sums wrap, and neither touches the bits that identify the instruction, so any data comes back exactly.
//! Every instruction is then written with its highest byte first, which puts the opcode before the operands.
//! Bytes before the first instruction and after the last stay as they are.

use crate::recent::{RecentAddresses, code_windows};
use crate::words::rewrite;
use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::Result;
use presskit_filter_kit::buffers::{Buffers, copy_back, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, is, matches, most, u8x16};
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};

const PAGE: u32 = 4096;
/// Members of a tar archive start at multiples of this, so a program's pages may too.
const PAGE_PHASE: u32 = 512;
const CALL_TARGET: u32 = (1 << 26) - 1;
/// The bits of an `ADRP` that are not part of its distance.
const ADRP_REST: u32 = 0x9f00_001f;

fn is_call(word: u32) -> bool {
    word >> 26 == 0b10_0101
}

fn is_adrp(word: u32) -> bool {
    word & 0x9f00_0000 == 0x9000_0000
}

#[inline(always)]
fn absolute(word: u32, address: u32) -> u32 {
    if is_call(word) {
        word & !CALL_TARGET | word.wrapping_add(address / 4) & CALL_TARGET
    } else if is_adrp(word) {
        let page = (word >> 29 & 3 | word >> 3 & 0x1f_fffc) + address / PAGE;
        word & ADRP_REST | (page & 0x7_ffff) << 5 | (page >> 19 & 3) << 29
    } else {
        word
    }
}

#[inline(always)]
fn relative(word: u32, address: u32) -> u32 {
    if is_call(word) {
        word & !CALL_TARGET | word.wrapping_sub(address / 4) & CALL_TARGET
    } else if is_adrp(word) {
        let pages = (word >> 5 & 0x7_ffff | (word >> 29 & 3) << 19).wrapping_sub(address / PAGE);
        word & ADRP_REST | (pages & 3) << 29 | (pages & 0x1f_fffc) << 3
    } else {
        word
    }
}

/// Makes the targets of AArch64 calls, and the addresses of pages, absolute. The side data is the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arm64 {
    /// What is added to a position in the block to give its address. It is below [`PAGE`].
    phase: usize,
}

impl Arm64 {
    /// Filters `data`, whose first byte has the address `origin`.
    pub fn forward(data: &mut [u8], origin: usize) {
        rewrite(data, origin, |bytes, at| absolute(u32::from_le_bytes(bytes), at).to_be_bytes());
    }

    /// Undoes [`forward`](Self::forward).
    pub fn inverse(data: &mut [u8], origin: usize) {
        rewrite(data, origin, |bytes, at| relative(u32::from_be_bytes(bytes), at).to_le_bytes());
    }

    /// Finds the origin, below 4096, that makes the most addresses in `data` repeat.
    pub fn find_origin(data: &[u8]) -> usize {
        let gain = |origin: u32, is_site: fn(u32) -> bool| {
            let mut recent = RecentAddresses::default();
            let mut gain = 0;
            for window in code_windows(data) {
                let first = (window.start + origin as usize).next_multiple_of(4);
                let words = data.get(first - origin as usize..window.end).unwrap_or_default();
                for (bytes, address) in words.as_chunks().0.iter().zip((first as u32..).step_by(4))
                {
                    let word = u32::from_le_bytes(*bytes);
                    if is_site(word) {
                        gain += recent.gain(absolute(word, address), word);
                    }
                }
            }
            (origin, gain)
        };
        // Calls show where instructions start, and `ADRP` then shows where pages do.
        let alignment = best((0..4).map(|origin| gain(origin, is_call)));
        let origins = (alignment..PAGE).step_by(PAGE_PHASE as usize);
        best(origins.map(|origin| gain(origin, is_adrp))) as usize
    }
}

fn best(fits: impl Iterator<Item = (u32, isize)>) -> u32 {
    fits.min_by_key(|&(_, gain)| -gain).unwrap_or_default().0
}

impl Filter for Arm64 {
    /// The high bytes of calls, moves, additions, loads and stores make up much of AArch64 code.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let (place, common) = most(chunk.count_by_place(0, |it, _| {
            matches(it, 0xfc, 0x94) | matches(it, 0xaf, 0xa9) | is(it, 0x91) | is(it, 0xaa)
        }));
        // A table of addresses may have one such byte throughout, but code has several.
        let is_code = common >= GLANCE / 16
            && chunk.count_by_place(8, u8x16::cmp_eq)[place as usize] < GLANCE / 8;
        (is_code && !chunk.is_text()).then_some(place).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self { phase: Self::find_origin(span.bytes) }, 0)]
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        output.put_parameters(&[self.phase + origin]);
        Self::forward(output.copy(input), self.phase + origin);
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let origin = take_parameter(&mut side, 0, i32::MAX as usize)?;
        copy_back(stream, side, output).map(|()| Self::inverse(output, origin))
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for Arm64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("absolute targets for AArch64 calls and pages")
    }
}
