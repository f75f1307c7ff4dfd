//! Tables of little-endian integers, such as the relocations, symbols and pointers of a program.
//!
//! A record is read as up to 16 *fields* of 32 bits. A 64-bit number is two fields, of which the upper seldom
//! changes. The records are coded in *groups* of 1024, and the last group may have fewer. A group starts with
//! one byte for each field, its [`Mode`]. Then comes each record, as one varint for each field that changes.
//!
//! This is delta coding with variable-length numbers, as in search indexes. The record before the first is all
//! zeros. Bytes after the last whole record end the stream. The side data is the number of fields.

use alloc::vec::Vec;
use core::fmt;
use presskit_core::{Result, check_range};
use presskit_filter_kit::buffers::{
    Buffers, check_used, put_number, take_bytes, take_number, take_parameter, unzigzag, zigzag,
};
use presskit_filter_kit::chunk::GLANCE;
use presskit_filter_kit::{Chunk, Filter, Span, Verdict};

const MAX_FIELDS: usize = 16;
const GROUP: usize = 1024;
/// The mode of a field is chosen on this many records of its group.
const SAMPLE: usize = 256;

/// How a field is coded throughout a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    /// It is the same as in the record before, and is not written.
    Unchanged,
    /// The zigzag-coded difference from the record before is written.
    Delta,
    /// The field itself is written.
    Value,
}

/// Estimates the bits that some numbers cost the next stage: their length, unless they were seen lately.
fn cost(numbers: impl Iterator<Item = u32>) -> u32 {
    let mut recent = [0; 256];
    let costs = numbers.map(|number| {
        let slot = &mut recent[(number.wrapping_mul(0x9e37_79b1) >> 24) as usize];
        let bits = 32 - number.leading_zeros();
        if core::mem::replace(slot, number) == number { bits.min(4) } else { bits + 4 }
    });
    costs.sum()
}

/// Chooses the mode for the `values` of a field, and returns it with their cost.
fn choose_mode(values: impl Iterator<Item = u32> + Clone, before: u32) -> (Mode, u32) {
    if values.clone().all(|value| value == before) {
        return (Mode::Unchanged, 0);
    }
    let values = values.take(SAMPLE);
    let deltas = values.clone().scan(before, |before, value| Some(delta(before, value)));
    let (as_deltas, as_values) = (cost(deltas), cost(values));
    if as_deltas < as_values { (Mode::Delta, as_deltas) } else { (Mode::Value, as_values) }
}

#[inline(always)]
fn delta(before: &mut u32, value: u32) -> u32 {
    zigzag(value.wrapping_sub(core::mem::replace(before, value)).cast_signed())
}

fn column(words: &[[u8; 4]], field: usize, fields: usize) -> impl Iterator<Item = u32> + Clone {
    words.iter().skip(field).step_by(fields).map(|word| u32::from_le_bytes(*word))
}

/// The number of bytes, below 4, that come before the first whole field of a table.
fn fit_lead(data: &[u8], fields: usize) -> usize {
    let start = data.len() / 8 * 4;
    let lead_cost = |lead: &usize| -> u32 {
        let words = data.get(start + lead..).unwrap_or_default().as_chunks().0;
        let words = &words[..words.len().min(64 * fields)];
        let first = |field| column(words, field, fields).next().unwrap_or(0);
        (0..fields).map(|field| choose_mode(column(words, field, fields), first(field)).1).sum()
    };
    // Tables are nearly always aligned, so another lead must be clearly better.
    (0..4).min_by_key(|lead| lead_cost(lead) * if *lead == 0 { 7 } else { 8 }).unwrap_or(0)
}

fn encode(input: &[u8], fields: usize, output: &mut Buffers) {
    output.put_parameters(&[fields]);
    let (records, rest) = input.split_at(input.len() / (4 * fields) * (4 * fields));
    let (stream, mut before) = (&mut output.stream, [0; MAX_FIELDS]);
    for group in records.as_chunks().0.chunks(GROUP * fields) {
        let (mut written, mut count) = ([(0, Mode::Value); MAX_FIELDS], 0);
        for (field, &before) in before[..fields].iter().enumerate() {
            let mode = choose_mode(column(group, field, fields), before).0;
            stream.push(mode as u8);
            written[count] = (field, mode);
            count += usize::from(mode != Mode::Unchanged);
        }
        for record in group.chunks_exact(fields) {
            for &(field, mode) in &written[..count] {
                let value = u32::from_le_bytes(record[field]);
                let delta = delta(&mut before[field], value);
                put_number(if mode == Mode::Delta { delta } else { value }.into(), stream);
            }
        }
    }
    stream.extend_from_slice(rest);
}

fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let fields = take_parameter(&mut side, 1, MAX_FIELDS)?;
    let (records, rest) = output.split_at_mut(output.len() / (4 * fields) * (4 * fields));
    let mut before = [0u32; MAX_FIELDS];
    for group in records.as_chunks_mut().0.chunks_mut(GROUP * fields) {
        let mut modes = [Mode::Unchanged; MAX_FIELDS];
        for mode in &mut modes[..fields] {
            *mode = [Mode::Unchanged, Mode::Delta, Mode::Value][take_parameter(&mut stream, 0, 2)?];
        }
        for record in group.chunks_exact_mut(fields) {
            for ((word, value), mode) in record.iter_mut().zip(&mut before).zip(&modes) {
                if *mode != Mode::Unchanged {
                    let number = take_number(&mut stream)? as u32;
                    *value = if *mode == Mode::Delta {
                        value.wrapping_add_signed(unzigzag(number))
                    } else {
                        number
                    };
                }
                *word = value.to_le_bytes();
            }
        }
    }
    rest.copy_from_slice(take_bytes(&mut stream, rest.len())?);
    check_used(&[stream, side])
}

/// Codes each 32-bit field of a table's records as a varint of its value or of its change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fields {
    count: usize,
}

impl Fields {
    /// The filter for records of 1 to 16 fields.
    pub fn new(count: usize) -> Result<Self> {
        Ok(Self { count: check_range("the number of fields", count, 1..=MAX_FIELDS)? })
    }
}

impl Filter for Fields {
    /// In a table, many more bytes equal the one a record earlier than the one just before.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        if chunk.is_text() {
            return Verdict::No;
        }
        let near = chunk.count_equal(1).max(chunk.count_equal(2));
        let counts: [usize; MAX_FIELDS] =
            core::array::from_fn(|index| chunk.count_equal(4 * index + 4));
        let best = counts.into_iter().fold(0, usize::max);
        if best < GLANCE * 2 / 5 || best < near + GLANCE / 10 {
            return Verdict::No;
        }
        // A multiple of the width does about as well as the width itself.
        let index = counts.iter().position(|&count| count >= best - (best - near) / 6);
        index.map(|index| index as u32 + 1).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let form = Self::new(span.clue as usize).into_iter();
        form.map(|form| (form, fit_lead(span.bytes, form.count))).collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        encode(input, self.count, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        decode(stream, side, output)
    }

    fn unit(&self) -> usize {
        4 * self.count
    }
}

impl fmt::Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "integer fields of {}-byte records", self.unit())
    }
}
