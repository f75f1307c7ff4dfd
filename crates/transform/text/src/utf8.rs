//! Shorter codes for the characters of UTF-8 text in scripts such as Cyrillic, Greek, Arabic or Chinese.
//!
//! UTF-8 spends two or three bytes on each such character, though a text uses few of them. The commonest get one
//! byte here and the rest two, so the next stage has far less to do, and a context of a given order reaches further
//! back. Codes keep the order of their characters, so related characters stay close when they are sorted.
//!
//! | code | meaning |
//! |---|---|
//! | `00` to `7F` | that ASCII character |
//! | `80` and on, one for each *common* character | that character |
//! | a byte after those and below `FF`, and any byte | a *rare* character, numbered from 0 by those two bytes |
//! | `FF` and any byte | that byte, which is not part of a valid character of two or three bytes |
//!
//! The stream starts with the common characters and then the rare ones, in rising order. Each is a varint of its
//! distance from the one before it, counting from U+007F. The side data is how many there are of each.

use crate::sample::samples;
use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::Result;
use presskit_filter_kit::buffers::{
    Buffers, Cursor, check_used, misfit, put_number, take_byte, take_parameter,
};
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};

const FIRST_CODE: usize = 0x80;
const LITERAL: u8 = 0xff;
/// The first bytes that codes may have.
const FIRST_BYTES: usize = LITERAL as usize - FIRST_CODE;
/// Further rare characters are written as literal bytes.
const MAX_RARE: usize = 48 * 256;
/// The characters of up to three bytes.
const CHARACTERS: usize = 1 << 16;

/// The character of two or three bytes that starts `text`, and its length.
#[inline(always)]
fn character(text: &[u8]) -> Option<(usize, usize)> {
    let bits = |byte: u8, mask: u8| usize::from(byte & mask);
    match *text {
        [a @ 0xc2..=0xdf, b @ 0x80..=0xbf, ..] => Some((bits(a, 0x1f) << 6 | bits(b, 0x3f), 2)),
        [a @ 0xe0..=0xef, b @ 0x80..=0xbf, c @ 0x80..=0xbf, ..] if a > 0xe0 || b >= 0xa0 => {
            Some((bits(a, 0x0f) << 12 | bits(b, 0x3f) << 6 | bits(c, 0x3f), 3))
        }
        _ => None,
    }
}

/// Gives the characters of UTF-8 text codes of one or two bytes.
///
/// All pieces of a text must get the same codes, or the next stage would see no likeness between them. So the codes
/// belong to the filter, and each piece lists them again, which costs the next stage little.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Utf8 {
    /// By character, with 0 for one that has no code.
    codes: Vec<u32>,
    /// The common characters and the rare ones.
    lists: [Vec<u32>; 2],
}

impl Utf8 {
    /// The filter with the best codes for the characters of `text`.
    pub fn new(text: &[u8]) -> Self {
        let (mut codes, mut used) = count(text);
        let common = choose_common(&mut used, &codes);
        let rare = (used.len() - common).min(MAX_RARE);
        for (index, &character) in used.iter().enumerate() {
            codes[character as usize] = match index.checked_sub(common) {
                None => FIRST_CODE + index,
                Some(index) if index < rare => ((FIRST_CODE + common) << 8) + index,
                Some(_) => 0,
            } as u32;
        }
        Self { codes, lists: [used[..common].into(), used[common..][..rare].into()] }
    }

    fn write(&self, mut text: &[u8], stream: &mut Vec<u8>) {
        for list in &self.lists {
            let befores = [0x7f].iter().chain(list);
            list.iter()
                .zip(befores)
                .for_each(|(this, before)| put_number((this - before).into(), stream));
        }
        while let [byte, ..] = *text {
            let (code, len) =
                character(text).map_or((0, 1), |(found, len)| (self.codes[found], len));
            match code {
                0 if byte.is_ascii() => stream.push(byte),
                0 => text[..len].iter().for_each(|&byte| stream.extend([LITERAL, byte])),
                1..=0xff => stream.push(code as u8),
                _ => stream.extend((code as u16).to_be_bytes()),
            }
            text = &text[len..];
        }
    }
}

/// The count of every character, and a list of those that occur.
fn count(mut text: &[u8]) -> (Vec<u32>, Vec<u32>) {
    let (mut table, mut used) = (vec![0; CHARACTERS], Vec::new());
    while !text.is_empty() {
        let Some((character, len)) = character(text) else {
            text = &text[1..];
            continue;
        };
        table[character] += 1;
        if table[character] == 1 {
            used.push(character as u32);
        }
        text = &text[len..];
    }
    (table, used)
}

/// Orders the `used` characters as they are listed: the common ones, the rare ones, and any that get no code.
/// Returns the number of common ones, which is as many as leave first bytes for the rare.
fn choose_common(used: &mut [u32], counts: &[u32]) -> usize {
    let rare = |common: usize| (used.len() - common).min(MAX_RARE);
    let fits = |&common: &usize| common + rare(common).div_ceil(256) <= FIRST_BYTES;
    let common = (0..=used.len().min(FIRST_BYTES)).rev().find(fits).unwrap_or(0);
    let end = common + rare(common);
    used.sort_unstable_by_key(|&character| (!counts[character as usize], character));
    used[..common].sort_unstable();
    used[common..end].sort_unstable();
    common
}

fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let common = take_parameter(&mut side, 0, FIRST_BYTES)?;
    let rare = take_parameter(&mut side, 0, MAX_RARE)?;
    let mut characters = [0u16; FIRST_BYTES + MAX_RARE];
    let (commons, rares) = characters[..common + rare].split_at_mut(common);
    for list in [&mut *commons, &mut *rares] {
        let mut before = 0x7f;
        for character in list {
            before += take_parameter(&mut stream, 1, CHARACTERS - 1 - before)?;
            *character = before as u16;
        }
    }
    let mut output = Cursor::new(output);
    while let Some(&first) = stream.split_off_first() {
        if first.is_ascii() || first == LITERAL {
            output.put(&[if first == LITERAL { take_byte(&mut stream)? } else { first }])?;
            continue;
        }
        let index = usize::from(first) - FIRST_CODE;
        let character = match commons.get(index) {
            Some(&character) => character,
            None => *rares
                .get((index - common) << 8 | usize::from(take_byte(&mut stream)?))
                .ok_or_else(misfit)?,
        };
        let tail = |shift: u32| 0x80 | (character >> shift) as u8 & 0x3f;
        match character {
            ..0x800 => output.put(&[0xc0 | (character >> 6) as u8, tail(0)])?,
            _ => output.put(&[0xe0 | (character >> 12) as u8, tail(6), tail(0)])?,
        }
    }
    check_used(&[side])?;
    output.finish()
}

impl Filter for Utf8 {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        if chunk.is_text() { Verdict::Maybe } else { Verdict::No }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let bytes = || samples(span.bytes).flatten();
        let continuing = bytes().filter(|&&byte| byte & 0xc0 == 0x80).count();
        if continuing * 4 > bytes().count() { vec![(Self::new(span.bytes), 0)] } else { vec![] }
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        self.write(input, &mut output.stream);
        output.put_parameters(&self.lists.each_ref().map(Vec::len));
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        decode(stream, side, output)
    }
}

impl fmt::Display for Utf8 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("shorter codes for UTF-8 characters")
    }
}
