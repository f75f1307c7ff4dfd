//! A block's codes, dealt to several bit streams.
//!
//! Decoding one stream is a chain: each look-up waits for the length that the last one found. Eight
//! streams, or *lanes*, give the processor eight chains to overlap. Symbols are dealt four at a time to
//! each lane in turn, and the last lane also takes those left over after the last whole round.
//!
//! A block starts with the mean of the lanes' sizes in bytes, rounded down, as a number, and each lane's
//! distance from it: folded as 0, −1, 1 and so on, then sent as a number and three low bits. After padding
//! to a byte come the lanes, each highest bit first and padded. A block of under 2048 symbols is one bare lane.

use crate::MsbTable;
use alloc::vec::Vec;
use core::sync::atomic::{Ordering, compiler_fence};
use presskit_core::bits::{BURST, MsbReader, MsbWriter};
use presskit_core::{Error, Result, Symbol, cpu};
use presskit_histogram::table::{read_number, write_number};

const LANES: usize = 8;
const GROUP: usize = 4;
const MIN_DEALT_LEN: usize = 2048;
const SIZE_LOW_BITS: u32 = 3;
/// The lanes whose words are in registers at once.
const ABREAST: usize = 4;
const PREFETCH_DISTANCE: usize = 128;
const WHAT: &str = "a prefix-coded block";

/// A group of codes this long fits one word, which makes writing them quickest.
pub(crate) const QUICK_LEN: u32 = BURST / GROUP as u32;
/// The size of the table that the quick decoder reads. It fills half of a small first-level cache.
const QUICK_ROOT_BITS: u32 = 12;
/// With more symbols than this, too many codes are longer than [`QUICK_ROOT_BITS`].
pub(crate) const QUICK_SYMBOLS: usize = 1024;

type Round<S> = [[S; GROUP]; LANES];

/// What a symbol is written as.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Codeword {
    pub(crate) bits: u32,
    pub(crate) len: u32,
}

fn dealt_len(len: usize) -> usize {
    if len < MIN_DEALT_LEN { 0 } else { len - len % (LANES * GROUP) }
}

/// A bound on the scratch space for `len` symbols with codes of up to `longest` bits.
pub(crate) fn scratch_len(len: usize, longest: u32) -> usize {
    len * longest as usize / 8 + LANES + 16
}

/// Writes into a slice that is known to have room, which is quicker than appending to a vector.
struct LaneWriter<'a> {
    output: &'a mut [u8],
    next: usize,
    word: u64,
    count: u32,
}

impl LaneWriter<'_> {
    /// Writes symbols whose codes take at most [`BURST`] bits together.
    #[inline(always)]
    fn write<S: Symbol>(&mut self, symbols: &[S], codewords: &[Codeword]) {
        // Joining the codes first keeps them out of the chain of work on the word.
        let (mut bits, mut len) = (0, 0);
        for symbol in symbols {
            let codeword = codewords[symbol.index()];
            bits = bits << codeword.len | u64::from(codeword.bits);
            len += codeword.len;
        }
        self.word = self.word << len | bits;
        self.count += len;
        let bytes = self.word.wrapping_shl(self.count.wrapping_neg()).to_be_bytes();
        self.output[self.next..self.next + 8].copy_from_slice(&bytes);
        self.next += (self.count / 8) as usize;
        self.count %= 8;
    }

    /// Ends a lane, and returns the bytes written in all.
    #[inline(always)]
    fn align(&mut self) -> usize {
        self.next += usize::from(core::mem::take(&mut self.count) > 0);
        self.next
    }
}

/// Appends the code of `symbols`. For bytes, `codewords` has all 256 entries.
pub(crate) fn encode<S: Symbol>(
    symbols: &[S],
    codewords: &[Codeword],
    longest: u32,
    scratch: &mut Vec<u8>,
    output: &mut Vec<u8>,
) {
    scratch.resize(scratch.len().max(scratch_len(symbols.len(), longest)), 0);
    let ends = cpu::dispatch(
        #[inline(always)]
        || write_lanes(symbols, codewords, longest, scratch),
    );
    if dealt_len(symbols.len()) > 0 {
        write_sizes(&ends, output);
    }
    output.extend_from_slice(&scratch[..ends[LANES - 1]]);
}

#[inline(always)]
fn write_lanes<S: Symbol>(
    symbols: &[S],
    codewords: &[Codeword],
    longest: u32,
    output: &mut [u8],
) -> [usize; LANES] {
    // A length that the compiler knows spares bytes their bounds check.
    let codewords = if size_of::<S>() == 1 { &codewords[..256] } else { codewords };
    let (dealt, rest) = symbols.split_at(dealt_len(symbols.len()));
    let rounds: &[Round<S>] = dealt.as_chunks().0.as_chunks().0;
    let mut writer = LaneWriter { output, next: 0, word: 0, count: 0 };
    let mut ends = [0; LANES];
    for (lane, end) in ends.iter_mut().enumerate() {
        if longest <= QUICK_LEN {
            for round in rounds {
                writer.write(&round[lane], codewords);
            }
        } else {
            for round in rounds {
                writer.write(&round[lane][..2], codewords);
                writer.write(&round[lane][2..], codewords);
            }
        }
        if lane == LANES - 1 {
            let (pairs, last) = rest.as_chunks::<2>();
            for pair in pairs {
                writer.write(pair, codewords);
            }
            writer.write(last, codewords);
        }
        *end = writer.align();
    }
    ends
}

fn write_sizes(ends: &[usize; LANES], output: &mut Vec<u8>) {
    let mut bits = MsbWriter::new(output);
    let (mean, mut start) = (ends[LANES - 1] / LANES, 0);
    write_number(mean as u32, &mut bits);
    for &end in ends {
        let distance = (end - start) as i32 - mean as i32;
        let folded = (distance << 1 ^ distance >> 31) as u32;
        write_number(folded >> SIZE_LOW_BITS, &mut bits);
        bits.write(u64::from(folded % (1 << SIZE_LOW_BITS)), SIZE_LOW_BITS);
        start = end;
    }
    bits.finish();
}

fn read_sizes(input: &[u8]) -> Result<[Lane; LANES]> {
    let mut bits = MsbReader::new(input);
    let mean = i64::from(read_number(&mut bits)?);
    let mut ends = [0; LANES + 1];
    for lane in 0..LANES {
        let high = i64::from(read_number(&mut bits)?);
        let folded = high << SIZE_LOW_BITS | bits.read(SIZE_LOW_BITS) as i64;
        let size = u64::try_from(mean + (folded >> 1 ^ -(folded & 1)));
        ends[lane + 1] = ends[lane] + size.map_err(|_| Error::corrupt("a lane has no size"))?;
    }
    let header = bits.position().div_ceil(8);
    if header + ends[LANES] > input.len() as u64 {
        return Err(Error::truncated(WHAT));
    }
    Ok(core::array::from_fn(|lane| Lane {
        at: 8 * (header + ends[lane]),
        end: header + ends[lane + 1],
    }))
}

/// The size of table that [`decode`] works best with, for `len` symbols of which `used` are distinct.
pub(crate) fn root_bits(len: usize, used: usize) -> u32 {
    match used {
        _ if len < MIN_DEALT_LEN => (len / 2).clamp(16, 1024).ilog2(),
        ..=QUICK_SYMBOLS => QUICK_ROOT_BITS,
        _ => (used.ilog2() + 3).min(16),
    }
}

/// A lane that is being read. Keeping `end` between the positions also stops the compiler from updating
/// them as one vector, which would lengthen every chain.
#[derive(Clone, Copy)]
struct Lane {
    /// The next bit.
    at: u64,
    /// The byte after the last.
    end: u64,
}

/// Takes a block's code off the front of `input`, and fills `output`. The table's code is complete.
pub(crate) fn decode<S: Symbol>(
    table: &MsbTable,
    input: &mut &[u8],
    output: &mut [S],
) -> Result<()> {
    let (dealt, rest) = output.split_at_mut(dealt_len(output.len()));
    if dealt.is_empty() {
        let end = read_carefully(table, input, 0, rest).div_ceil(8) as usize;
        *input = input.get(end..).ok_or_else(|| Error::truncated(WHAT))?;
        return Ok(());
    }
    let mut lanes = read_sizes(input)?;
    let rounds: &mut [Round<S>] = dealt.as_chunks_mut().0.as_chunks_mut().0;
    match table.root().try_into() {
        Ok(root) => cpu::dispatch(
            #[inline(always)]
            || read_rounds(table, root, input, &mut lanes, rounds),
        ),
        Err(_) => rounds.iter_mut().for_each(|round| read_groups(table, input, &mut lanes, round)),
    }
    let [.., last] = &mut lanes;
    last.at = read_carefully(table, input, last.at, rest);
    *input = &input[last.end as usize..];
    if lanes.iter().any(|lane| lane.at.div_ceil(8) != lane.end) {
        return Err(Error::corrupt("a lane of prefix codes does not end where it should"));
    }
    Ok(())
}

/// Reads codes of any length from bit `at`, with zeros past the end, and returns where they stop.
#[inline(always)]
fn read_carefully<S: Symbol>(table: &MsbTable, input: &[u8], at: u64, output: &mut [S]) -> u64 {
    let mut bits = MsbReader::at(input, at);
    for pair in output.chunks_mut(2) {
        bits.refill();
        pair.fill_with(|| S::from_index(table.decode(&mut bits).unwrap_or(0).into()));
    }
    bits.position()
}

#[inline(never)]
fn read_groups<S: Symbol>(
    table: &MsbTable,
    input: &[u8],
    lanes: &mut [Lane],
    groups: &mut [[S; GROUP]],
) {
    for (lane, group) in lanes.iter_mut().zip(groups) {
        lane.at = read_carefully(table, input, lane.at, group);
    }
}

#[inline(always)]
fn read_rounds<S: Symbol>(
    table: &MsbTable,
    root: &[u32; 1 << QUICK_ROOT_BITS],
    input: &[u8],
    lanes: &mut [Lane; LANES],
    rounds: &mut [Round<S>],
) {
    for round in rounds {
        for (lanes, groups) in lanes.as_chunks_mut().0.iter_mut().zip(round.as_chunks_mut().0) {
            if read_groups_quickly(root, input, lanes, groups).is_none() {
                core::hint::cold_path();
                read_groups(table, input, lanes, groups);
            }
        }
    }
}

/// Reads each group from one load, unless a code is long or the input nearly at its end.
///
/// The entry for a long code is 0, which uses up no bits, so all later entries of its group are 0 as
/// well, and only the last needs a test. A 1 below each word's bits shows how far it has been shifted.
#[inline(always)]
fn read_groups_quickly<S: Symbol>(
    root: &[u32; 1 << QUICK_ROOT_BITS],
    input: &[u8],
    lanes: &mut [Lane; ABREAST],
    groups: &mut [[S; GROUP]; ABREAST],
) -> Option<()> {
    let mut words = [0; ABREAST];
    for (word, lane) in words.iter_mut().zip(&*lanes) {
        let first = (lane.at / 8) as usize;
        let bytes = input.get(first..first + 8)?.try_into().ok()?;
        *word = (u64::from_be_bytes(bytes) | 1) << (lane.at % 8);
        cpu::prefetch(input, first + PREFETCH_DISTANCE);
    }
    for nth in 0..GROUP {
        for (word, group) in words.iter_mut().zip(&mut *groups) {
            let entry = root[(*word >> (64 - QUICK_ROOT_BITS)) as usize];
            group[nth] = S::from_index((entry >> 8) as usize);
            // This emits nothing. It keeps the stores from being gathered in a vector, which is slower.
            compiler_fence(Ordering::Release);
            if nth == GROUP - 1 && entry == 0 {
                return None;
            }
            *word = word.wrapping_shl(entry);
        }
    }
    for (word, lane) in words.into_iter().zip(lanes) {
        lane.at = (lane.at & !7) + u64::from(word.trailing_zeros());
    }
    Some(())
}
