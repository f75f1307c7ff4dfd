//! The decoder of `lz-rep`.
//!
//! Sequences are decoded a batch at a time, in two loops. The first turns symbols into numbers with
//! almost no branch that depends on the data, and prefetches the bytes that each match will copy.
//! The second writes the literals and copies the matches.
//!
//! A cursor is not checked against the end of its context. That keeps the loops simple, and is caught at the
//! end, where every cursor must have stopped exactly at the end of its part of the stream.

use super::context_map::{ContextMap, width};
use super::fields::{
    LENGTH_BASES, LOW_BITS, Lengths, MIN_MATCH, OFFSET_BASES, OFFSET_BITS, REPEATS, RUN_BASES,
    Repeats, Runs, STREAMS, Sequence,
};
use super::groups::Groups;
use super::literals::{Mode, Neighbours};
use crate::streams::check_all_read;
use crate::window::{SLACK, Window};
use core::hint::{cold_path, select_unpredictable};
use presskit_core::bits::LsbReader;
use presskit_core::{Error, Result, Streams};
use presskit_matcher::parts::word;

const BATCH: usize = 128;

/// Decodes a block of `len` bytes.
#[inline(always)]
pub(super) fn decode(input: &Streams, len: usize, window: &mut Window<'_>) -> Result<()> {
    let end = window.position() + len;
    let [symbols, offsets, lows, runs, lengths]: [_; STREAMS] =
        core::array::from_fn(|stream| input.streams[stream].symbols().bytes());
    let count = offsets.len();
    if runs.len() != count || lengths.len() != count {
        return Err(Error::corrupt("the offsets, runs and match lengths differ in number"));
    }
    let (raw, mut header) = (&input.raw[..], LsbReader::new(&input.raw));
    let mut literals = Literals { symbols, map: ContextMap::read(&mut header, symbols.len())? };
    let groups = Groups::read(&mut header, count, lows.len())?;
    // The extra bits follow the segments, so those are read once to find their end.
    let (mut segments, mut left) = (header, count);
    while left > 0 {
        read_segment(&mut header, &mut left)?;
    }
    let symbol = if count > 0 { header.read(OFFSET_BITS) as u8 } else { 0 };
    let (bit, repeats) = (header.position(), Repeats::default());
    let mut sequences =
        Sequences { offsets, lows, runs, lengths, groups, raw, bit, repeats, symbol };

    let (mut batch, mut left) = ([Sequence::default(); BATCH], count);
    while left > 0 {
        let (mode, count) = read_segment(&mut segments, &mut left)?;
        for done in (0..count).step_by(BATCH) {
            let (batch, distance) = (&mut batch[..BATCH.min(count - done)], sequences.repeats.0[0]);
            sequences.read(batch, window)?;
            // Each arm compiles the loop for one mode.
            match mode {
                Mode::Plain => literals.execute_plain(batch, window),
                Mode::Position => literals.execute(batch, Mode::Position, distance, window),
                Mode::Difference => literals.execute(batch, Mode::Difference, distance, window),
                Mode::Order1 => literals.execute(batch, Mode::Order1, distance, window),
            }?;
        }
    }
    literals.copy_plain(end - window.position(), window)?;
    if !literals.map.is_finished() || !sequences.groups.is_finished() {
        return Err(misused());
    }
    check_all_read(&LsbReader::at(raw, sequences.bit), raw, false)
}

#[cold]
fn misused() -> Error {
    Error::corrupt("the sequences do not use exactly the symbols of each context")
}

/// Reads a segment's mode and its number of sequences, and takes those from the `left` that remain.
fn read_segment(bits: &mut LsbReader<'_>, left: &mut usize) -> Result<(Mode, usize)> {
    let mode = Mode::ALL[bits.read(Mode::BITS) as usize];
    let sequences = if bits.read(1) == 1 { *left } else { bits.read(width(*left)) as usize };
    bits.check("the segments")?;
    if !(1..=*left).contains(&sequences) {
        return Err(Error::corrupt("a segment is empty, or has more sequences than are left"));
    }
    *left -= sequences;
    Ok((mode, sequences))
}

/// The streams that hold the numbers of the sequences.
struct Sequences<'a> {
    offsets: &'a [u8],
    lows: &'a [u8],
    runs: &'a [u8],
    lengths: &'a [u8],
    groups: Groups,
    raw: &'a [u8],
    /// The first unread extra bit.
    bit: u64,
    repeats: Repeats,
    /// The offset symbol of the next sequence.
    symbol: u8,
}

impl Sequences<'_> {
    #[inline(always)]
    fn read(&mut self, batch: &mut [Sequence], window: &Window<'_>) -> Result<()> {
        let Self { offsets, lows, raw, mut bit, mut repeats, mut symbol, .. } = *self;
        let (runs, lengths) = (&self.runs[..offsets.len()], &self.lengths[..offsets.len()]);
        // A repeat's place lies past the low bits. It reads the last of them, which it ignores.
        let lows = if lows.is_empty() { &[0] } else { lows };
        let mut number = |(base, count): (u32, u32)| {
            let bits = (word(raw, (bit / 8) as usize) >> (bit % 8)) as u32;
            bit += u64::from(count);
            base + (bits & !(u32::MAX << count))
        };
        let mut at = window.position() as u32;
        for sequence in batch {
            let place = self.groups.advance(symbol);
            let Some(&next) = offsets.get(place) else { return Err(misused()) };
            let (own, low) = (usize::from(symbol), lows[place.min(lows.len() - 1)]);
            let new = number(OFFSET_BASES[own]) << LOW_BITS | u32::from(low);
            let [first, second, third, fourth] = repeats.0;
            let odd = own % 2 == 1;
            let repeat = select_unpredictable(
                own < 2,
                select_unpredictable(odd, second, first),
                select_unpredictable(odd, fourth, third),
            );
            let distance = select_unpredictable(own < REPEATS, repeat, new);
            repeats.promote(own, distance);
            let (mut run, mut len) = (u32::from(runs[place]), u32::from(lengths[place]));
            if run >= Runs::EXACT || len >= Lengths::EXACT {
                cold_path();
                (run, len) = (number(RUN_BASES[run as usize]), number(LENGTH_BASES[len as usize]));
            }
            len += MIN_MATCH as u32;
            (*sequence, symbol) = (Sequence { run, len, distance }, next);
            at = at.wrapping_add(run);
            window.prefetch(at.wrapping_sub(distance) as usize);
            at = at.wrapping_add(len);
        }
        (self.bit, self.repeats, self.symbol) = (bit, repeats, symbol);
        Ok(())
    }
}

/// The stream of literals, with its context map.
struct Literals<'a> {
    symbols: &'a [u8],
    map: ContextMap,
}

impl Literals<'_> {
    /// Appends the bytes of `batch`, whose literals have no context.
    #[inline(always)]
    fn execute_plain(&mut self, batch: &[Sequence], window: &mut Window<'_>) -> Result<()> {
        let all = self.symbols.get(self.map.advance(0, 0)..).unwrap_or_default();
        let mut rest = all;
        for &Sequence { run, len, distance } in batch {
            let (run, len) = (run as usize, len as usize);
            if !(run <= 16
                && len <= SLACK
                && rest
                    .first_chunk()
                    .is_some_and(|chunk| window.try_short(chunk, run, distance, len)))
            {
                cold_path();
                window.extend_from_front(rest, run)?;
                window.copy(distance as usize, len)?;
            }
            rest = &rest[run..];
        }
        self.map.advance(0, (all.len() - rest.len()) as u32);
        Ok(())
    }

    /// Appends the bytes of `batch`, whose literals have `mode`. `distance` is that of the last match.
    #[inline(always)]
    fn execute(
        &mut self,
        batch: &[Sequence],
        mode: Mode,
        mut distance: u32,
        window: &mut Window<'_>,
    ) -> Result<()> {
        let symbols = self.symbols;
        for sequence in batch {
            let run = sequence.run as usize;
            if mode.for_run(run) == Mode::Plain {
                self.copy_plain(run, window)?;
            } else if run > 0 {
                let mut previous =
                    Neighbours::new(window.bytes(), window.position(), distance).previous;
                window.extend_with(run, |bytes, at| {
                    let (context, bias) = mode
                        .context(Neighbours { previous, ..Neighbours::new(bytes, at, distance) });
                    let symbol = symbols.get(self.map.advance(context, 1)).copied().unwrap_or(0);
                    previous = symbol.wrapping_add(bias);
                    previous
                })?;
            }
            distance = sequence.distance;
            window.copy(distance as usize, sequence.len as usize)?;
        }
        Ok(())
    }

    /// Appends `run` literals that have no context.
    #[inline(always)]
    fn copy_plain(&mut self, run: usize, window: &mut Window<'_>) -> Result<()> {
        let start = self.map.advance(0, run as u32);
        window.extend_from_front(self.symbols.get(start..).unwrap_or_default(), run)
    }
}
