//! The literals and matches of a block.
//!
//! Nearly all go through [`decode_quickly`], which runs while a whole word of input and room for the
//! longest match remain. [`decode_one`] takes the rest, and everything that is unusual.

use super::bits::Bits;
use super::codes::{Codes, DISTANCE_TABLE, LITLEN_TABLE};
use super::window::{Window, copy_match};
use super::{Halt, Step};
use alloc::format;
use presskit_core::{Error, Result, cpu};

/// Decodes up to the end of the block.
pub(super) fn decode(codes: &Codes, bits: &mut Bits<'_>, window: &mut Window) -> Step {
    loop {
        cpu::dispatch(
            #[inline(always)]
            || {
                // Copies of the state stay in registers.
                let (mut own_bits, mut end, limit) = (*bits, window.end, window.limit());
                let outcome =
                    decode_quickly(codes, &mut own_bits, &mut window.buffer, &mut end, limit);
                (*bits, window.end) = (own_bits, end);
                outcome
            },
        )?;
        if window.is_full() {
            return Err(Halt::Room);
        }
        if decode_one(codes, bits, window)? {
            return Ok(());
        }
    }
}

/// One refill serves a whole match, which takes at most 48 bits. That leaves 16 valid bits in the word,
/// so the next look-up need not wait for the next refill.
#[inline(always)]
fn decode_quickly(
    codes: &Codes,
    bits: &mut Bits<'_>,
    buffer: &mut [u8],
    end: &mut usize,
    limit: usize,
) -> Result<()> {
    let (litlens, distances) = (codes.litlen.first(), codes.distance.first());
    bits.refill();
    let mut entry = litlens[bits.word() as usize % LITLEN_TABLE];
    while *end < limit && bits.refill_word() {
        let word = bits.word();
        if entry.is_rare() {
            core::hint::cold_path();
            entry = codes.litlen.look_up(word);
            if entry.is_rare() {
                break;
            }
        }
        bits.skip(entry.bits());
        buffer[*end..*end + 2].copy_from_slice(&entry.literals());
        *end += entry.literal_count();
        if entry.has_length() {
            let (length, word) = (entry.length(word), bits.word());
            let mut class = distances[word as usize % DISTANCE_TABLE];
            if class.is_rare() {
                core::hint::cold_path();
                class = codes.distance.look_up(word);
                if class.is_rare() {
                    bits.skip(class.bits());
                    return Err(undefined("distance"));
                }
            }
            bits.skip(class.bits());
            let distance = class.distance(word);
            if distance > *end {
                return Err(too_far(distance, *end));
            }
            entry = litlens[bits.word() as usize % LITLEN_TABLE];
            copy_match(buffer, *end, distance, length);
            *end += length;
        } else {
            entry = litlens[bits.word() as usize % LITLEN_TABLE];
        }
    }
    Ok(())
}

/// Decodes one literal or match if all its bits are there. Returns true at the end of the block.
fn decode_one(codes: &Codes, bits: &mut Bits<'_>, window: &mut Window) -> Step<bool> {
    bits.refill();
    let word = bits.word();
    let entry = codes.litlen.look_up(word);
    if entry.literal_count() > 0 {
        let [literal, _] = entry.literals();
        bits.take(codes.literal_bits(literal)).ok_or(Halt::Input)?;
        window.extend(&[literal]);
        return Ok(false);
    }
    if entry.is_rare() {
        bits.take(entry.bits()).ok_or(Halt::Input)?;
        return if entry.is_end() { Ok(true) } else { Err(undefined("literal or length").into()) };
    }
    let class_word = word >> entry.bits();
    let class = codes.distance.look_up(class_word);
    bits.take(entry.bits() + class.bits()).ok_or(Halt::Input)?;
    if class.is_rare() {
        return Err(undefined("distance").into());
    }
    let (length, distance) = (entry.length(word), class.distance(class_word));
    if distance > window.end {
        return Err(too_far(distance, window.end).into());
    }
    copy_match(&mut window.buffer, window.end, distance, length);
    window.end += length;
    Ok(false)
}

#[cold]
fn undefined(what: &str) -> Error {
    Error::corrupt(format!("a block uses a {what} code that is not defined"))
}

#[cold]
fn too_far(distance: usize, history: usize) -> Error {
    Error::corrupt(format!("a match has distance {distance}, but {history} bytes come before it"))
}
