//! The decoder of `lz-fast`, which executes the sequences.
//!
//! Distances are decoded a batch at a time, so that the copying loop has few values to keep in
//! registers. Nearly all sequences are short and far from the end of any buffer, and that loop
//! handles them with fixed-size copies. Any other sequence takes a slow path, which also detects
//! the errors.

use super::command::{ESCAPE, MIN_MATCH};
use super::distance::{BASES, REPEAT};
use crate::streams::check_all_read;
use crate::window::Window;
use core::hint::select_unpredictable;
use presskit_core::bits::LsbReader;
use presskit_core::{Error, Result, Streams, varint};
use presskit_matcher::parts::word;

const BATCH: usize = 256;

#[inline(always)]
pub(super) fn decode(input: &Streams, window: &mut Window<'_>) -> Result<()> {
    let [literals, commands, symbols, overflow] =
        [0, 1, 2, 3].map(|n| input.streams[n].symbols().bytes());
    if commands.len() != symbols.len() {
        return Err(Error::corrupt("the matches and their distances differ in number"));
    }
    let mut distances = Distances { raw: &input.raw, bit: 0, last: 0 };
    let mut sequences = Sequences { literals, overflow };
    let mut batch = [0; BATCH];
    for (commands, symbols) in commands.chunks(BATCH).zip(symbols.chunks(BATCH)) {
        batch.iter_mut().zip(symbols).for_each(|(slot, &symbol)| *slot = distances.next(symbol));
        sequences.run(commands, &batch, window)?;
    }
    window.extend(sequences.literals)?;
    let bits = LsbReader::at(&input.raw, distances.bit);
    check_all_read(&bits, &input.raw, !sequences.overflow.is_empty())
}

struct Distances<'a> {
    raw: &'a [u8],
    /// The first unread bit.
    bit: u64,
    last: u32,
}

impl Distances<'_> {
    #[inline(always)]
    fn next(&mut self, symbol: u8) -> u32 {
        let (base, count) = BASES[usize::from(symbol)];
        let bits = (word(self.raw, (self.bit / 8) as usize) >> (self.bit % 8)) as u32;
        self.bit += u64::from(count);
        let sent = base + 4 * (bits & !(u32::MAX << count));
        self.last = select_unpredictable(symbol == REPEAT, self.last, sent);
        self.last
    }
}

struct Sequences<'a> {
    literals: &'a [u8],
    overflow: &'a [u8],
}

impl Sequences<'_> {
    #[inline(always)]
    fn run(&mut self, commands: &[u8], distances: &[u32], window: &mut Window<'_>) -> Result<()> {
        for (&command, &distance) in commands.iter().zip(distances) {
            let (run, len) = (usize::from(command) >> 4, usize::from(command) & ESCAPE);
            if run.max(len) < ESCAPE
                && let Some(chunk) = self.literals.first_chunk()
                && window.try_short(chunk, run, distance, MIN_MATCH + len)
            {
                self.literals = &self.literals[run..];
                continue;
            }
            core::hint::cold_path();
            let run = self.read_field(run)?;
            window.extend_from_front(self.literals, run)?;
            self.literals = &self.literals[run..];
            window.copy(distance as usize, MIN_MATCH + self.read_field(len)?)?;
        }
        Ok(())
    }

    /// The number that a four-bit field of a command stands for, with its overflow if it has one.
    #[inline(always)]
    fn read_field(&mut self, field: usize) -> Result<usize> {
        if field < ESCAPE {
            return Ok(field);
        }
        if let Some((&byte @ ..0x80, rest)) = self.overflow.split_first() {
            self.overflow = rest;
            return Ok(ESCAPE + usize::from(byte));
        }
        // Passing a copy of the slice lets the compiler keep the decoder's fields in registers.
        let mut rest = self.overflow;
        let more = varint::read_len(&mut rest)?;
        self.overflow = rest;
        Ok(ESCAPE + more.min(usize::MAX / 2))
    }
}
