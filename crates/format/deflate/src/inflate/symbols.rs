//! Decoding the literals and matches of a block.
//!
//! There are two loops. [`decode_singly`] is the plain form: it reads one token at a time, and can halt
//! for want of any bit. [`decode_quickly`] reads several symbols at a time from the multi-symbol tables,
//! and leaves the plain loop only the end of the input, the end of the block, and faults. Those tables
//! take a few microseconds to build, so a short block does without them.

use super::bits::{Bits, low_bits};
use super::code::Code;
use super::codes::Codes;
use super::multi::{Entry, Tables};
use super::window::{FULL_SIZE, MARGIN, SMALL_SIZE, Window, copy_match};
use crate::alphabet::{Class, END_OF_BLOCK};
use crate::halt::{Halt, Step};
use alloc::format;
use core::hint::{cold_path, select_unpredictable};
use presskit_core::{Error, cpu};

/// The multi-symbol tables are built if this many bytes of input are at hand,
const LONG_INPUT: usize = 1 << 10;
/// or once the codes have given this many bytes of output without them.
const LONG_OUTPUT: usize = 8 << 10;

/// A symbol that the loops leave to their caller.
pub(super) enum Stop {
    EndOfBlock,
    /// Deflate64's longest class of length. The distance comes next.
    LongMatch {
        length: usize,
    },
}

/// Decodes into the window up to the next [`Stop`].
pub(super) fn decode(codes: &mut Codes, bits: &mut Bits<'_>, window: &mut Window) -> Step<Stop> {
    loop {
        let is_long = bits.bytes_left() >= LONG_INPUT || codes.decoded_singly >= LONG_OUTPUT;
        if is_long && codes.multi.tables().is_none() {
            codes.multi.build(&codes.litlen, &codes.distance, codes.variant);
        }
        let has_tables = codes.multi.tables().is_some();
        if has_tables && bits.has_word() {
            let Window { buffer, end, .. } = window;
            // A buffer whose size the compiler knows needs no bounds checks.
            if let Some(buffer) = buffer.first_chunk_mut::<FULL_SIZE>() {
                decode_quickly(codes, bits, buffer, end);
            } else if let Some(buffer) = buffer.first_chunk_mut::<SMALL_SIZE>() {
                decode_quickly(codes, bits, buffer, end);
            }
        }
        if window.is_full() {
            return Err(Halt::Room);
        }
        let start = window.end;
        let wanted = if has_tables { 1 } else { LONG_OUTPUT - codes.decoded_singly };
        let until = window.limit().min(start + wanted);
        let outcome = cpu::dispatch(
            #[inline(always)]
            || {
                // The loop works on copies, which stay in registers.
                let (mut own_bits, mut end) = (*bits, start);
                let outcome =
                    decode_singly(codes, &mut own_bits, &mut window.buffer, &mut end, until);
                (*bits, window.end) = (own_bits, end);
                outcome
            },
        );
        codes.decoded_singly = LONG_OUTPUT.min(codes.decoded_singly + window.end - start);
        if let Some(stop) = outcome? {
            return Ok(stop);
        }
    }
}

/// Decodes tokens until `end` reaches `until`. A token takes either all of its bits or none.
#[inline(always)]
fn decode_singly(
    codes: &Codes,
    bits: &mut Bits<'_>,
    buffer: &mut [u8],
    end: &mut usize,
    until: usize,
) -> Step<Option<Stop>> {
    while *end < until {
        bits.refill();
        let mut token = Peek { word: bits.word(), used: 0 };
        let symbol = token.symbol(&codes.litlen);
        if let Some(literal @ ..END_OF_BLOCK) = symbol {
            bits.try_skip(token.used)?;
            buffer[*end] = literal as u8;
            *end += 1;
        } else if let Some(class) = symbol.and_then(|symbol| codes.variant.length(symbol)) {
            let (length, distance) = (token.value(class), token.distance(codes));
            bits.try_skip(token.used)?;
            copy_match(buffer, *end - check_distance(distance, *end)?, *end, length);
            *end += length;
        } else {
            let long = symbol.and_then(|symbol| codes.variant.long_length(symbol));
            let length = long.map(|class| token.value(class));
            bits.try_skip(token.used)?;
            return match (symbol, length) {
                (Some(END_OF_BLOCK), _) => Ok(Some(Stop::EndOfBlock)),
                (_, Some(length)) => Ok(Some(Stop::LongMatch { length })),
                _ => {
                    let fault = "a block uses a literal or length code that is not defined";
                    Err(Error::corrupt(fault).into())
                }
            };
        }
    }
    Ok(None)
}

/// Reads the distance of a match that `history` bytes come before.
pub(super) fn read_distance(codes: &Codes, bits: &mut Bits<'_>, history: usize) -> Step<usize> {
    bits.refill();
    let mut token = Peek { word: bits.word(), used: 0 };
    let distance = token.distance(codes);
    bits.try_skip(token.used)?;
    Ok(check_distance(distance, history)?)
}

#[inline(always)]
fn check_distance(distance: Option<usize>, history: usize) -> Result<usize, Error> {
    match distance {
        Some(distance) if distance <= history => Ok(distance),
        Some(distance) => Err(too_far(distance, history)),
        None => Err(Error::corrupt("a block uses a distance code that is not defined")),
    }
}

#[cold]
fn too_far(distance: usize, history: usize) -> Error {
    Error::corrupt(format!("a match has distance {distance}, but {history} bytes come before it"))
}

/// Reads a token from a copy of the next bits, so that nothing is consumed until it is known to be whole.
struct Peek {
    word: u64,
    used: u32,
}

impl Peek {
    #[inline(always)]
    fn symbol(&mut self, code: &Code) -> Option<usize> {
        let found = code.lookup(self.word >> self.used);
        // A code with gaps has at most one codeword, of one bit, so one bit shows that this is not it.
        self.used += found.map_or(1, |(_, bits)| bits);
        found.map(|(symbol, _)| symbol)
    }

    /// Reads the extra bits of a class.
    #[inline(always)]
    fn value(&mut self, Class { base, extra_bits }: Class) -> usize {
        let extra = low_bits(self.word >> self.used, extra_bits.into());
        self.used += u32::from(extra_bits);
        usize::from(base) + extra as usize
    }

    #[inline(always)]
    fn distance(&mut self, codes: &Codes) -> Option<usize> {
        let class = codes.variant.distance(self.symbol(&codes.distance)?)?;
        Some(self.value(class))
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

/// The fast loop. It returns the input and the end of the output as far as it got.
///
/// Whether a literal or a match comes next is close to random, so a branch on it would often be guessed
/// wrongly. Instead every round does the same: two look-ups, two stores of literals and one copy. Those
/// that it has no use for write junk past the end, which later rounds overwrite.
///
/// A round takes at most 49 bits. That leaves 15 valid ones in the word, so the next look-up need not wait
/// for the refill.
#[inline(always)]
fn rounds<'a, const SIZE: usize>(
    codes: &Codes,
    mut bits: Bits<'a>,
    buffer: &mut [u8; SIZE],
    mut end: usize,
) -> (Bits<'a>, usize) {
    let Some(tables) = codes.multi.tables() else { return (bits, end) };
    bits.refill();
    let mut first = tables.first(bits.word());
    // The rare long codewords are left to the outer loop, which keeps the values of the inner one in registers.
    'all: loop {
        loop {
            if end >= SIZE - MARGIN || !bits.refill_word() {
                break 'all;
            }
            let word = bits.word().wrapping_shr(first.bits_modulo_64());
            let second = tables.second(first, word);
            if first == Entry::MISSING || second == Entry::MISSING {
                break;
            }
            match round(tables, (first, first.length(), second), &mut bits, buffer, end) {
                Some(next) => (first, end) = next,
                None => break 'all,
            }
        }
        cold_path();
        let found = long_entries(codes, tables, bits.word());
        match found.and_then(|found| round(tables, found, &mut bits, buffer, end)) {
            Some(next) => (first, end) = next,
            None => break,
        }
    }
    bits.tidy();
    (bits, end)
}

/// Writes what the two entries of a round say, and returns the next round's first entry and the new end. It does
/// nothing if the match reaches too far back.
#[inline(always)]
fn round<const SIZE: usize>(
    tables: Tables<'_>,
    (first, length, second): (Entry, usize, Entry),
    bits: &mut Bits<'_>,
    buffer: &mut [u8; SIZE],
    end: usize,
) -> Option<(Entry, usize)> {
    let word = bits.word().wrapping_shr(first.bits_modulo_64());
    let middle = end + first.literal_count();
    let to = middle + second.literal_count();
    let from = select_unpredictable(length > 0, to.wrapping_sub(second.distance(word)), 0);
    if from > to {
        cold_path();
        return None;
    }
    buffer[end..end + 2].copy_from_slice(&first.literals());
    buffer[middle..middle + 2].copy_from_slice(&second.literals());
    bits.skip_modulo_64(first.bits_modulo_64());
    bits.skip_modulo_64(second.bits_modulo_64());
    let next = tables.first(bits.word());
    copy_match(buffer, from, to, length);
    Some((next, to + length))
}

/// The entries of a round that the tables do not cover, with its length between them.
#[inline(always)]
fn long_entries(codes: &Codes, tables: Tables<'_>, word: u64) -> Option<(Entry, usize, Entry)> {
    let (first, length) = match tables.first(word) {
        Entry::MISSING => long_literal_or_length(codes, word)?,
        first => (first, first.length()),
    };
    let second = match tables.second(first, word >> first.bits()) {
        Entry::MISSING => long_distance(codes, word >> first.bits())?,
        second => second,
    };
    Some((first, length, second))
}

/// Makes an entry for a symbol that the first table lacks. A length may not fit an entry, so it is returned
/// beside it.
#[inline(always)]
fn long_literal_or_length(codes: &Codes, word: u64) -> Option<(Entry, usize)> {
    let mut token = Peek { word, used: 0 };
    let symbol = token.symbol(&codes.litlen)?;
    if let Ok(literal) = u8::try_from(symbol) {
        return Some((Entry::of_literal(literal, token.used), 0));
    }
    let length = token.value(codes.variant.length(symbol)?);
    Some((Entry::of_length(u8::MAX, token.used), length))
}

#[inline(always)]
fn long_distance(codes: &Codes, word: u64) -> Option<Entry> {
    let (symbol, bits) = codes.distance.lookup(word)?;
    Some(Entry::of_distance(codes.variant.distance(symbol)?, bits))
}
