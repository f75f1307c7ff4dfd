//! The BCJ filter for x86 and x86-64 code, which rewrites addresses in place.
//!
//! The code is not disassembled. A *site* is a byte that looks like a call (`E8`), or in 64-bit code like the
//! ModRM byte of a common instruction with a RIP-relative operand, and that is followed by a 32-bit distance
//! within ±16 MiB. The distance is replaced by the target modulo 2²⁵: its low 24 bits, highest byte first,
//! and then the 25th bit as `00` or `FF`.
//!
//! The invariant is that a site is still a site after it has been rewritten, so the decoder finds it again.
//! Sites may overlap, so the encoder takes them from last to first and the decoder from first to last. Data
//! that is not code therefore comes back exactly too.

use crate::recent::{RecentAddresses, code_windows};
use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{Buffers, copy_back, take_parameter};
use presskit_filter_kit::chunk::{GLANCE, is, matches, within};
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};
use wide::u8x16;

const CALL: u8 = 0xe8;
/// `mov` (load and store), `lea`, and indirect `call` and `jmp`.
const OPERAND_OPCODES: [u8; 4] = [0x8b, 0x89, 0x8d, 0xff];
/// The ModRM bits that select an address relative to the instruction pointer, and their value.
const RELATIVE: (u8, u8) = (0xc7, 0x05);

/// The SIMD lanes in a vector. Sites are looked for at this many positions at once.
const LANES: usize = 16;
/// The bytes that one such search reads: one before the first position and four after the last.
const VIEW: usize = 1 + LANES + 4;

/// Makes the targets of x86 calls absolute, in place. The side data is 1 for 64-bit code or 0, and the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum X86 {
    /// For 32-bit code.
    Bits32,
    /// For 64-bit code, whose RIP-relative operands are rewritten too.
    Bits64,
}

impl X86 {
    /// The form that suits `code`, and how many more addresses it makes repeat in up to 128 KiB of it.
    pub fn for_code(code: &[u8]) -> (Self, isize) {
        let mut recent = RecentAddresses::default();
        let (mut calls, mut operands) = (0, 0);
        for start in code_windows(code).flat_map(|window| window.step_by(LANES)) {
            let mut sites = Self::Bits64.sites(code, start);
            while sites != 0 {
                let site = start + sites.trailing_zeros() as usize;
                sites &= sites - 1;
                let gain = recent.gain(target(code, site, 0), operand(code, site));
                *if code[site] == CALL { &mut calls } else { &mut operands } += gain;
            }
        }
        // In 32-bit code the operands are absolute already.
        if operands > 0 { (Self::Bits64, calls + operands) } else { (Self::Bits32, calls) }
    }

    /// Filters `data`, whose first byte has the address `origin`.
    pub fn forward(self, data: &mut [u8], origin: usize) {
        let mut end = data.len();
        while end > 0 {
            let start = end.saturating_sub(LANES);
            match self.sites(data, start) & ((1 << (end - start)) - 1) {
                0 => end = start,
                sites => {
                    end = start + sites.ilog2() as usize;
                    let [low, middle, high, sign] = target(data, end, origin).to_le_bytes();
                    data[end + 1..end + 5].copy_from_slice(&[high, middle, low, sign]);
                }
            }
        }
    }

    /// Undoes [`forward`](Self::forward).
    pub fn inverse(self, data: &mut [u8], origin: usize) {
        let mut start = 0;
        while start < data.len() {
            match self.sites(data, start) {
                0 => start += LANES,
                sites => {
                    let site = start + sites.trailing_zeros() as usize;
                    let [high, middle, low, sign] = operand(data, site).to_le_bytes();
                    let target = u32::from_le_bytes([low, middle, high, sign]);
                    let distance = wrap(target.wrapping_sub(base(origin + site)));
                    data[site + 1..site + 5].copy_from_slice(&distance.to_le_bytes());
                    start = site + 1;
                }
            }
        }
    }

    /// Returns a mask with a bit for each of the [`LANES`] positions from `start`, set if it is a site.
    #[inline(always)]
    fn sites(self, data: &[u8], start: usize) -> u32 {
        let whole = data.get(start.wrapping_sub(1)..).and_then(<[u8]>::first_chunk);
        let padded;
        let view: &[u8; VIEW] = match whole {
            Some(view) => view,
            None => {
                padded = padded_view(data, start);
                &padded
            }
        };
        let lanes =
            |from: usize| u8x16::new(view[from..from + LANES].try_into().unwrap_or_default());
        let mut opcodes = is(lanes(1), CALL);
        if self == Self::Bits64 {
            let ([a, b, c, d], before) = (OPERAND_OPCODES, lanes(0));
            let known = is(before, a) | is(before, b) | is(before, c) | is(before, d);
            opcodes |= known & matches(lanes(1), RELATIVE.0, RELATIVE.1);
        }
        (opcodes & (is(lanes(5), 0) | is(lanes(5), 0xff))).move_mask() as u32
    }
}

/// The bytes that a search reads near either end of the data, padded with a byte that is part of no site.
#[cold]
fn padded_view(data: &[u8], start: usize) -> [u8; VIEW] {
    core::array::from_fn(|i| data.get((start + i).wrapping_sub(1)).copied().unwrap_or(1))
}

fn operand(data: &[u8], site: usize) -> u32 {
    data[site + 1..].first_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes))
}

/// Where a site's distance is counted from: the end of the operand.
fn base(site: usize) -> u32 {
    (site + 5) as u32
}

fn target(data: &[u8], site: usize, origin: usize) -> u32 {
    wrap(operand(data, site).wrapping_add(base(origin + site)))
}

/// Sign-extends an address from 25 bits.
fn wrap(address: u32) -> u32 {
    ((address << 7).cast_signed() >> 7).cast_unsigned()
}

impl Filter for X86 {
    /// `mov`, `lea`, `call` and the commonest prefixes make up much of x86 code. The clue tells 64-bit code
    /// by its REX prefixes.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let common = |it| matches(it, 0xf9, 0x89) | is(it, 0x0f) | is(it, CALL) | is(it, 0x48);
        let branch = |a, b| matches(a, 0xfe, CALL) & within(b, 0xff, 0);
        let is_code = chunk.count(common) >= GLANCE / 16 && chunk.count_pairs(4, branch) > 0;
        let is_64_bit = || {
            chunk.count_pairs(1, |a, b| matches(a, 0xfa, 0x48) & matches(b, 0xf1, 0x81))
                >= GLANCE / 256
        };
        (is_code && !chunk.is_text()).then(|| is_64_bit().into()).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self::for_code(span.bytes).0, 0)]
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        output.put_parameters(&[*self as usize, origin]);
        self.forward(output.copy(input), origin);
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let form = [Self::Bits32, Self::Bits64][take_parameter(&mut side, 0, 1)?];
        let origin = take_parameter(&mut side, 0, MAX_BLOCK)?;
        copy_back(stream, side, output).map(|()| form.inverse(output, origin))
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for X86 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bits32 => "absolute targets for x86 calls",
            Self::Bits64 => "absolute targets for x86-64 calls and operands",
        })
    }
}
