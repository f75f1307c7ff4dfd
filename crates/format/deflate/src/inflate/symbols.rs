//! The literals and matches of a block.
//!
//! [`decode_one`] is the plain form: it reads one token, and can stop for want of any bit. Nearly all tokens
//! go through [`decode_quickly`] instead, which leaves it only the ends of the input, the end of the block,
//! and faults.

use super::bits::{Bits, low_bits};
use super::codes::Codes;
use super::table::Entry;
use super::window::{FULL_SIZE, MARGIN, SMALL_SIZE, Window, copy_match};
use super::{Halt, Step};
use crate::alphabet::{Class, DISTANCES, END_OF_BLOCK, FIRST_LENGTH, LENGTHS};
use alloc::format;
use core::hint::{cold_path, select_unpredictable};
use presskit_core::{Error, cpu};

/// Decodes up to the end of the block.
pub(super) fn decode(codes: &Codes, bits: &mut Bits<'_>, window: &mut Window) -> Step {
    loop {
        let Window { buffer, end, .. } = window;
        // A buffer whose size the compiler knows needs no bounds checks.
        if bits.has_word() {
            if let Some(buffer) = buffer.first_chunk_mut::<FULL_SIZE>() {
                decode_quickly(codes, bits, buffer, end);
            } else if let Some(buffer) = buffer.first_chunk_mut::<SMALL_SIZE>() {
                decode_quickly(codes, bits, buffer, end);
            }
        }
        if window.is_full() {
            return Err(Halt::Room);
        }
        if decode_one(codes, bits, window)? {
            return Ok(());
        }
    }
}

/// Decodes one literal or match if all its bits are there. Returns true at the end of the block.
fn decode_one(codes: &Codes, bits: &mut Bits<'_>, window: &mut Window) -> Step<bool> {
    bits.refill();
    let mut token = Peek { word: bits.word(), used: 0 };
    let symbol = token.symbol(&codes.litlen);
    let length =
        token.value(symbol.and_then(|symbol| LENGTHS.get(symbol.wrapping_sub(FIRST_LENGTH))));
    let class = length.and_then(|_| token.symbol(&codes.distance));
    let distance = token.value(class.and_then(|class| DISTANCES.get(class)));
    bits.take(token.used).ok_or(Halt::Input)?;

    let fault = match (symbol, length, distance) {
        (Some(END_OF_BLOCK), ..) => return Ok(true),
        (Some(literal @ ..END_OF_BLOCK), ..) => {
            window.extend(&[literal as u8]);
            return Ok(false);
        }
        (_, Some(length), Some(distance)) if distance <= window.end => {
            copy_match(&mut window.buffer, window.end - distance, window.end, length);
            window.end += length;
            return Ok(false);
        }
        (_, None, _) => "a block uses a literal or length code that is not defined".into(),
        (.., None) => "a block uses a distance code that is not defined".into(),
        (.., Some(far)) => {
            format!("a match has distance {far}, but {} bytes come before it", window.end)
        }
    };
    Err(Error::corrupt(fault).into())
}

/// Reads a token from a copy of the next bits.
struct Peek {
    word: u64,
    used: u32,
}

impl Peek {
    #[inline(always)]
    fn symbol(&mut self, code: &presskit_huffman::LsbTable) -> Option<usize> {
        let found = code.lookup((self.word >> self.used) as u32);
        // A code with gaps has at most one word, of one bit, so one bit shows that this is not it.
        self.used += found.map_or(1, |(_, bits)| bits);
        found.map(|(symbol, _)| symbol.into())
    }

    #[inline(always)]
    fn value(&mut self, class: Option<&Class>) -> Option<usize> {
        let &Class { base, extra_bits } = class?;
        let extra = low_bits(self.word >> self.used, extra_bits.into());
        self.used += u32::from(extra_bits);
        Some(usize::from(base) + extra as usize)
    }
}

fn decode_quickly<const SIZE: usize>(
    codes: &Codes,
    bits: &mut Bits<'_>,
    buffer: &mut [u8; SIZE],
    end: &mut usize,
) {
    (*bits, *end) = cpu::dispatch(
        #[inline(always)]
        || rounds(codes, *bits, buffer, *end),
    );
}

/// Whether a literal or a match comes next is close to random, so a branch on it would often be guessed
/// wrongly. Instead every round does the same: two look-ups, two stores of literals and one copy. Those
/// that it has no use for write junk past the end, which later rounds overwrite.
///
/// A round takes at most 48 bits. That leaves 16 valid ones in the word, so the next look-up need not wait
/// for the refill.
#[inline(always)]
fn rounds<'a, const SIZE: usize>(
    codes: &Codes,
    mut bits: Bits<'a>,
    buffer: &mut [u8; SIZE],
    mut end: usize,
) -> (Bits<'a>, usize) {
    let Some(tables) = codes.shortcuts.tables() else { return (bits, end) };
    bits.refill();
    let mut first = tables.first(bits.word());
    while end < SIZE - MARGIN && bits.refill_word() {
        let mut length = first.length();
        if first == Entry::MISSING {
            cold_path();
            let Some(found) = long_literal_or_length(codes, bits.word()) else { break };
            (first, length) = found;
        }
        let word = bits.word() >> first.bits();
        let mut second = tables.second(first, word);
        if second == Entry::MISSING {
            cold_path();
            let Some(found) = long_distance(codes, word) else { break };
            second = found;
        }
        let middle = end + first.literal_count();
        let to = middle + second.literal_count();
        let from = select_unpredictable(length > 0, to.wrapping_sub(second.distance(word)), 0);
        if from > to {
            break;
        }
        buffer[end..end + 2].copy_from_slice(&first.literals());
        buffer[middle..middle + 2].copy_from_slice(&second.literals());
        bits.skip(first.bits());
        bits.skip(second.bits());
        first = tables.first(bits.word());
        copy_match(buffer, from, to, length);
        end = to + length;
    }
    (bits, end)
}

/// An entry for what the first table lacks. A length may not fit an entry, so the true one comes beside it.
#[inline(always)]
fn long_literal_or_length(codes: &Codes, word: u64) -> Option<(Entry, usize)> {
    let mut token = Peek { word, used: 0 };
    let symbol = token.symbol(&codes.litlen)?;
    if let Ok(literal) = u8::try_from(symbol) {
        return Some((Entry::of_literal(literal, token.used), 0));
    }
    let length = token.value(LENGTHS.get(symbol.wrapping_sub(FIRST_LENGTH)))?;
    Some((Entry::of_length(u8::MAX, token.used), length))
}

#[inline(always)]
fn long_distance(codes: &Codes, word: u64) -> Option<Entry> {
    let (symbol, bits) = codes.distance.lookup(word as u32)?;
    Entry::of_distance(symbol.into(), bits)
}
