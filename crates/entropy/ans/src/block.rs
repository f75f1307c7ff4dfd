//! Static rANS, a block at a time.
//!
//! A stream is laid out by [`OrPlain`](presskit_histogram::OrPlain) and
//! [`Blocks`](presskit_histogram::Blocks). A block's table is that of [`frequencies`], and its symbols are
//! laid out by [`interleaved`].

use crate::frequencies::{self, share_slots};
use crate::interleaved::{self, Divisor, MAX_LANES};
use crate::state::Slots;
use alloc::vec::Vec;
use presskit_core::{Memory, Observer, Result, Symbol, note};
use presskit_histogram::BlockCoder;

#[derive(Clone, Debug, Default)]
pub(crate) struct TableCoder {
    precision: u32,
    slots: Vec<Slots>,
    divisors: Vec<Divisor>,
    scratch: Vec<u8>,
    /// The symbol that owns each slot.
    owners: Vec<u16>,
}

impl BlockCoder for TableCoder {
    const OVERHEAD_BITS: u64 = 240;

    fn design(&mut self, counts: &[u32], table: &mut Vec<u16>) -> Result<()> {
        table.extend(counts.iter().map(|&count| frequencies::root(count)));
        Ok(())
    }

    fn encode<S: Symbol>(
        &mut self,
        table: &[u16],
        symbols: &[S],
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.precision = share_slots(table, symbols.len(), &mut self.slots)?;
        self.divisors.clear();
        self.divisors.extend(self.slots.iter().map(|&slots| Divisor::new(slots, self.precision)));
        self.divisors.resize(self.slots.len().max(256), Divisor::default());
        let room = scratch_len(symbols.len(), self.precision);
        self.scratch.resize(self.scratch.len().max(room), 0);
        output.extend_from_slice(interleaved::encode(symbols, &self.divisors, &mut self.scratch));
        Ok(())
    }

    fn decode<S: Symbol>(
        &mut self,
        table: &[u16],
        input: &mut &[u8],
        output: &mut [S],
    ) -> Result<()> {
        self.precision = share_slots(table, output.len(), &mut self.slots)?;
        self.owners.clear();
        for (symbol, slots) in self.slots.iter().enumerate() {
            self.owners.resize((slots.start + slots.size) as usize, symbol as u16);
        }
        self.slots.resize(self.slots.len().max(256), Slots::default());
        interleaved::decode(&self.owners, &self.slots, input, output)
    }

    fn describe(&self, symbol: usize, name: &str, observer: &mut dyn Observer) -> f64 {
        let (Slots { start, size }, total) = (self.slots[symbol], 1u32 << self.precision);
        let bits = libm::log2(f64::from(total) / f64::from(size));
        note!(observer, "{name} owns slots [{start}, {}) of {total}: {bits:.2} bits", start + size);
        bits
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        let (entries, precision) = (alphabet.max(256), frequencies::precision(len, alphabet));
        let slots = entries * size_of::<Slots>();
        Memory {
            compress: 2
                * (slots + entries * size_of::<Divisor>() + scratch_len(len, precision)) as u64,
            decompress: 2 * (slots + (size_of::<u16>() << precision)) as u64,
        }
    }
}

/// Room for the rarest symbol throughout, with the states and a word that is written but not kept.
fn scratch_len(len: usize, precision: u32) -> usize {
    len * (precision as usize + 1) / 8 + 8 * MAX_LANES + 8
}
