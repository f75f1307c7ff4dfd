//! Writing a dynamic block's header: the lengths of its two codes, run-length coded in a third Huffman code,
//! the precode.

use super::lengths::{CodeLengths, complete_lengths, words};
use crate::alphabet::{FIRST_LENGTH, FIRST_REPEAT, MAX_PRECODE_BITS, PRECODE_ORDER, REPEATS};
use alloc::vec::Vec;
use presskit_core::bits::LsbWriter;
use presskit_prefix::LengthBuilder;

const SYMBOLS: usize = PRECODE_ORDER.len();
/// The least number of lengths that is sent for each of the three codes, and the bits of that count.
const COUNT_FIELDS: [(usize, u32); 3] = [(FIRST_LENGTH, 5), (1, 5), (4, 4)];
const LENGTH_BITS: u32 = 3;

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    /// How many lengths are sent for each code. Zeros at the end of a code are left out.
    sent: [usize; 3],
    /// The literal/length code's lengths, followed by the distance code's.
    sequence: Vec<u8>,
    /// The sequence as symbols of the precode, each with its extra bits.
    runs: Vec<(u8, u8)>,
    /// The lengths of the precode.
    lengths: [u8; SYMBOLS],
}

impl Header {
    /// Works out the header for these lengths, and returns its size in bits.
    pub(super) fn plan(&mut self, block: &CodeLengths, builder: &mut LengthBuilder) -> u64 {
        let (litlen, distance) = (trim(&block.litlen, FIRST_LENGTH), trim(&block.distance, 1));
        self.sequence.clear();
        self.sequence.reserve(size_of::<CodeLengths>());
        self.sequence.extend(litlen.iter().chain(distance));
        self.runs.clear();
        self.runs.reserve(size_of::<CodeLengths>());
        for run in self.sequence.chunk_by(|a, b| a == b) {
            push_run(&mut self.runs, run[0], run.len());
        }

        let mut counts = [0; SYMBOLS];
        self.runs.iter().for_each(|&(symbol, _)| counts[usize::from(symbol)] += 1);
        let code_bits = complete_lengths(builder, &counts, MAX_PRECODE_BITS, &mut self.lengths);
        self.sent = [litlen.len(), distance.len(), trim(&self.ordered(), COUNT_FIELDS[2].0).len()];
        let other_bits = COUNT_FIELDS.iter().map(|(_, bits)| bits).sum::<u32>()
            + LENGTH_BITS * self.sent[2] as u32
            + (0..SYMBOLS).map(|symbol| counts[symbol] * extra_bits(symbol)).sum::<u32>();
        code_bits + u64::from(other_bits)
    }

    /// Writes the header that was last planned.
    pub(super) fn write(&self, bits: &mut LsbWriter<'_>) {
        for (sent, (least, width)) in self.sent.into_iter().zip(COUNT_FIELDS) {
            bits.write((sent - least) as u64, width);
        }
        for &length in &self.ordered()[..self.sent[2]] {
            bits.write(length.into(), LENGTH_BITS);
        }
        let words = words(&self.lengths);
        for &(symbol, extra) in &self.runs {
            let symbol = usize::from(symbol);
            bits.put(words[symbol].into(), self.lengths[symbol].into());
            bits.write(extra.into(), extra_bits(symbol));
        }
    }

    fn ordered(&self) -> [u8; SYMBOLS] {
        PRECODE_ORDER.map(|symbol| self.lengths[usize::from(symbol)])
    }
}

fn trim(lengths: &[u8], least: usize) -> &[u8] {
    let used = lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
    &lengths[..used.max(least)]
}

fn extra_bits(symbol: usize) -> u32 {
    symbol.checked_sub(FIRST_REPEAT).map_or(0, |kind| REPEATS[kind].extra_bits.into())
}

/// Adds the symbols for `count` codes of one `length`.
fn push_run(runs: &mut Vec<(u8, u8)>, length: u8, mut count: usize) {
    let shortest_repeat = usize::from(REPEATS[0].base);
    if length > 0 {
        runs.push((length, 0));
        count -= 1;
    }
    while count >= shortest_repeat {
        let kind = if length > 0 { 0 } else { 1 + usize::from(count >= REPEATS[2].base.into()) };
        let base = usize::from(REPEATS[kind].base);
        let mut taken = count.min(base + (1 << REPEATS[kind].extra_bits) - 1);
        if (1..shortest_repeat).contains(&(count - taken)) {
            // Leave enough for another repeat.
            taken = count - shortest_repeat;
        }
        runs.push(((FIRST_REPEAT + kind) as u8, (taken - base) as u8));
        count -= taken;
    }
    runs.extend(core::iter::repeat_n((length, 0), count));
}
