//! The x86-64 filter that moves addresses out of the code, after the idea of Igor Pavlov's BCJ2.
//!
//! Addresses and instructions predict each other badly, so each kind of address is gathered in a part of its
//! own. The code is searched from the start for the first of these *opcodes*, and again after each one:
//!
//! | bytes | meaning | part | the address is written |
//! |---|---|---|---|
//! | `E8` | call | 0 | absolute |
//! | `E9`, or `0F 80` to `0F 8F` | jump | 1 | relative, since most targets are near and are used once |
//! | a common opcode, or `0F` and any byte, and then a RIP-relative ModRM byte | operand | 2 | absolute |
//!
//! The 32-bit distance after the opcode moves to its part, and a marker takes its place in the code:
//!
//! | marker | meaning |
//! |---|---|
//! | 0 | The distance fits 3 bytes, or 2 for a jump. So many low bytes of the address are written, highest first. |
//! | 1 | It needs one more byte, which is written after those. |
//! | 2 | Nothing moved, and the next byte only looks like a marker. |
//!
//! No marker can be the last byte of an opcode, so the decoder finds the same opcodes.
//!
//! The stream is the code and then the three parts. The side data is four varints: the address of the first byte,
//! and the length of each part.

use crate::X86;
use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{
    Buffers, Cursor, check_used, split_parts, take_bytes, take_parameter,
};
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};
use wide::u8x16;

const CALLS: usize = 0;
const JUMPS: usize = 1;
const OPERANDS: usize = 2;

/// The markers that follow an opcode in the code.
const NEAR: u8 = 0;
const FAR: u8 = 1;
const ESCAPE: u8 = 2;

/// The one-byte opcodes that most often have a RIP-relative operand: `mov`, `lea`, `cmp`, `movsxd`, the
/// groups with an immediate value, and indirect `call` and `jmp`.
const OPERAND_OPCODES: [u8; 11] =
    [0x8b, 0x89, 0x8d, 0xff, 0x39, 0x3b, 0x63, 0x80, 0x83, 0xc6, 0xc7];
/// A longer distance is most likely not an address at all.
const MAX_DISTANCE: u32 = 1 << 26;
const LANES: usize = 16;

/// Finds the first opcode in `code`. Returns where it ends, and the part for its address.
#[inline(always)]
fn find_opcode(code: &[u8]) -> Option<(usize, usize)> {
    for start in (0..code.len()).step_by(LANES) {
        let padded;
        let view: &[u8; LANES + 2] = match code[start..].first_chunk() {
            Some(view) => view,
            None => {
                padded = core::array::from_fn(|i| code.get(start + i).copied().unwrap_or(0));
                &padded
            }
        };
        let lanes =
            |from: usize| u8x16::new(view[from..from + LANES].try_into().unwrap_or_default());
        let is = |from: usize, mask: u8, value: u8| {
            (lanes(from) & u8x16::splat(mask)).cmp_eq(u8x16::splat(value))
        };
        let branches = is(0, 0xfe, 0xe8) | is(0, 0xff, 0x0f) & is(1, 0xf0, 0x80);
        let known = OPERAND_OPCODES.iter().fold(u8x16::splat(0), |any, &op| any | is(0, 0xff, op));
        let operands = known & is(1, 0xc7, 0x05) | is(0, 0xff, 0x0f) & is(2, 0xc7, 0x05);
        let lane = (branches | operands).move_mask().trailing_zeros() as usize;
        if lane < LANES {
            let (len, part) = match (view[lane], view[lane + 1]) {
                (0xe8, _) => (1, CALLS),
                (0xe9, _) => (1, JUMPS),
                (0x0f, 0x80..=0x8f) => (2, JUMPS),
                (0x0f, _) => (3, OPERANDS),
                _ => (2, OPERANDS),
            };
            return Some((start + lane + len, part));
        }
    }
    None
}

/// What is added to a distance in `part` that starts at `address`.
#[inline(always)]
fn base(part: usize, address: usize) -> u32 {
    if part == JUMPS { 0 } else { (address as u32).wrapping_add(4) }
}

/// The bytes in a near address of `part`.
#[inline(always)]
fn near_len(part: usize) -> usize {
    if part == JUMPS { 2 } else { 3 }
}

/// Sign-extends the low `len` bytes of `distance`.
#[inline(always)]
fn extend(distance: u32, len: usize) -> u32 {
    let unused = 32 - 8 * len;
    ((distance << unused).cast_signed() >> unused).cast_unsigned()
}

fn encode(input: &[u8], origin: usize, output: &mut Buffers) {
    let mut rest = input;
    while let Some((end, part)) = find_opcode(rest) {
        output.stream.extend_from_slice(&rest[..end]);
        rest = &rest[end..];
        let len = near_len(part);
        match rest.first_chunk().map(|bytes| u32::from_le_bytes(*bytes)) {
            Some(distance)
                if distance.cast_signed().unsigned_abs() < MAX_DISTANCE
                    && extend(distance, len + 1) == distance =>
            {
                let address = distance.wrapping_add(base(part, origin + input.len() - rest.len()));
                let is_far = extend(distance, len) != distance;
                let addresses = &mut output.parts[part];
                let end = addresses.len() + len;
                addresses.extend_from_slice(&(address << (32 - 8 * len)).to_be_bytes());
                addresses.truncate(end);
                addresses.extend(is_far.then_some((address >> (8 * len)) as u8));
                output.stream.push(if is_far { FAR } else { NEAR });
                rest = &rest[4..];
            }
            _ if matches!(rest, [NEAR..=ESCAPE, ..]) => output.stream.push(ESCAPE),
            _ => {}
        }
    }
    output.stream.extend_from_slice(rest);
    output.put_parameters(&[origin]);
    output.join_parts(3);
}

fn decode(mut code: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let origin = take_parameter(&mut side, 0, MAX_BLOCK)?;
    let mut parts = split_parts::<3>(&mut code, &mut side)?;
    let mut output = Cursor::new(output);
    while let Some((end, part)) = find_opcode(code) {
        output.transfer(&mut code, end)?;
        let [marker @ NEAR..=ESCAPE, rest @ ..] = code else { continue };
        code = rest;
        if *marker != ESCAPE {
            let len = near_len(part) + usize::from(*marker == FAR);
            let address = match *take_bytes(&mut parts[part], len)? {
                [b, a] => [a, b, 0, 0],
                [b, a, c] if part == JUMPS => [a, b, c, 0],
                [c, b, a] => [a, b, c, 0],
                [c, b, a, d, ..] => [a, b, c, d],
                _ => [0; 4],
            };
            let distance = u32::from_le_bytes(address).wrapping_sub(base(part, origin + output.at));
            output.put(&extend(distance, len).to_le_bytes())?;
        }
    }
    output.put(code)?;
    check_used(&[side, parts[CALLS], parts[JUMPS], parts[OPERANDS]])?;
    output.finish()
}

/// Moves the addresses out of x86-64 code, and gathers them by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct X86Split;

impl Filter for X86Split {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        X86::glance(chunk)
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        // 32-bit code pushes a call's arguments just before it. Those predict the address, so it stays in place.
        if X86::for_code(span.bytes).0 == X86::Bits64 { vec![(Self, 0)] } else { vec![] }
    }

    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers) {
        encode(input, origin, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        decode(stream, side, output)
    }

    fn uses_origin(&self) -> bool {
        true
    }
}

impl fmt::Display for X86Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("x86-64 code with its addresses moved out")
    }
}
