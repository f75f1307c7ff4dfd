//! Static rANS, a block at a time.
//!
//! A stream is laid out by [`OrPlain`](presskit_histogram::OrPlain) and
//! [`Blocks`](presskit_histogram::Blocks). A block's table is that of [`frequencies`], and its symbols are
//! laid out by [`interleaved`] or [`simd`].

use crate::frequencies::{self, Layout, normalize};
use crate::interleaved::{self, Divisor};
use crate::simd;
use crate::state::SlotRange;
use alloc::vec::Vec;
use bytemuck::Pod;
use presskit_core::{Memory, Observer, Result, Symbol, note};
use presskit_histogram::BlockCoder;

/// Codes one block with one frequency table.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableCoder {
    precision: u32,
    slots: Vec<SlotRange>,
    divisors: Vec<Divisor>,
    scratch: Vec<u8>,
    /// The symbol that owns each slot, for the interleaved decoder.
    slot_symbols: Vec<u16>,
    /// The table of the SIMD decoder.
    entries: Vec<u32>,
}

impl TableCoder {
    fn prepare<S>(&mut self, table: &[u16], len: usize) -> Result<Layout> {
        let layout = Layout::of::<S>(table, len)?;
        self.precision = layout.precision();
        normalize(table, self.precision, &mut self.slots);
        self.slots.resize(self.slots.len().max(256), SlotRange::default());
        Ok(layout)
    }
}

impl BlockCoder for TableCoder {
    const OVERHEAD_BITS: u64 = 240;

    fn design(&mut self, counts: &[u32], table: &mut Vec<u16>) -> Result<()> {
        table.extend(counts.iter().map(|&count| frequencies::root(count)));
        Ok(())
    }

    fn encode<S: Symbol + Pod>(
        &mut self,
        table: &[u16],
        symbols: &[S],
        output: &mut Vec<u8>,
    ) -> Result<()> {
        let layout = self.prepare::<S>(table, symbols.len())?;
        let room = scratch_len(symbols.len(), self.precision);
        self.scratch.resize(self.scratch.len().max(room), 0);
        if layout == Layout::Simd {
            simd::encode(bytemuck::cast_slice(symbols), &self.slots, &mut self.scratch, output);
            return Ok(());
        }
        self.divisors.clear();
        self.divisors.extend(self.slots.iter().map(|&slots| Divisor::new(slots, self.precision)));
        output.extend_from_slice(interleaved::encode(symbols, &self.divisors, &mut self.scratch));
        Ok(())
    }

    fn decode<S: Symbol + Pod>(
        &mut self,
        table: &[u16],
        input: &mut &[u8],
        output: &mut [S],
    ) -> Result<()> {
        if self.prepare::<S>(table, output.len())? == Layout::Simd {
            let bytes = bytemuck::cast_slice_mut(output);
            return simd::decode(&self.slots, &mut self.entries, input, bytes);
        }
        self.slot_symbols.clear();
        for (symbol, slots) in self.slots[..table.len()].iter().enumerate() {
            self.slot_symbols.resize((slots.start + slots.size) as usize, symbol as u16);
        }
        interleaved::decode(&self.slot_symbols, &self.slots, input, output)
    }

    fn describe(&self, symbol: usize, name: &str, observer: &mut dyn Observer) -> f64 {
        let (SlotRange { start, size }, total) = (self.slots[symbol], 1u32 << self.precision);
        let bits = presskit_core::cost_in_bits(size, total);
        note!(observer, "{name} owns slots [{start}, {}) of {total}: {bits:.2} bits", start + size);
        bits
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        let (entries, precision) = (alphabet.max(256), frequencies::precision(len, alphabet));
        let slots = entries * size_of::<SlotRange>();
        Memory {
            compress: 2
                * (slots + entries * size_of::<Divisor>() + scratch_len(len, precision)) as u64,
            decompress: 2 * (slots + (2 << precision) + (4 << simd::PRECISION)) as u64,
        }
    }
}

/// A bound on the code of `len` symbols. It allows for the rarest symbol throughout, the final
/// states, and the words that are written without being kept.
fn scratch_len(len: usize, precision: u32) -> usize {
    len * (precision as usize + 1) / 8 + 256
}
