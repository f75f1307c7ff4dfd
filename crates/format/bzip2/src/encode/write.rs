//! Writing the fields of a block.
//!
//! The format does not pad a block, but it leaves room to waste a few bits: a table's first length can
//! start some steps away, at two bits a step, and a surplus selector takes one. That ends every block
//! on a whole byte, so blocks from several threads join without shifting, and a flush is complete.

use super::tables::{MAX_LEN, Tables};
use crate::format::{BLOCK_MAGIC, GROUP, MAX_SYMBOLS, MAX_TABLES};
use presskit_core::bits::{BURST, MsbWriter};
use presskit_core::{Result, cpu};
use presskit_prefix::msb_codes;

/// A bound on a block's fields other than its selectors, code lengths and symbols, with the wasted bits.
pub(super) const MAX_HEADER_BYTES: usize =
    (48 + 32 + 1 + 24 + 17 * 16 + 3 + 15 + 7usize).div_ceil(8);

pub(super) fn header(
    bits: &mut MsbWriter<'_>,
    checksum: u32,
    primary_index: usize,
    used: &[bool; 256],
) {
    bits.write(BLOCK_MAGIC, 48);
    bits.write(checksum.into(), 32);
    bits.write(0, 1);
    bits.write(primary_index as u64, 24);
    let append = |map: u64, flag: bool| map << 1 | u64::from(flag);
    let maps = used.chunks(16).map(|range| range.iter().copied().fold(0, append));
    bits.write(maps.clone().map(|map| map != 0).fold(0, append), 16);
    maps.filter(|&map| map != 0).for_each(|map| bits.write(map, 16));
}

/// Writes the selectors and the code lengths, with the waste that ends the block on a whole byte.
pub(super) fn tables(bits: &mut MsbWriter<'_>, tables: &Tables) {
    let end = bits.position() + 3 + 15 + tables.bits();
    let waste = end.wrapping_neg() % 8;
    let (surplus, mut detour) = (waste % 2, waste as u8 / 2);

    bits.write(tables.lengths().len() as u64, 3);
    bits.write(tables.selectors().len() as u64 + surplus, 15);
    tables.selector_ranks().for_each(|rank| bits.write((2 << rank) - 2, rank + 1));
    bits.write(0, surplus as u32);
    for lengths in tables.lengths() {
        let mut current = lengths[0] + core::mem::take(&mut detour);
        bits.write(current.into(), 5);
        for &len in lengths {
            let step = if len > current { 0b10 } else { 0b11 };
            (0..len.abs_diff(current)).for_each(|_| bits.put(step, 2));
            bits.write(0, 1);
            current = len;
        }
    }
}

pub(super) fn symbols(mut bits: MsbWriter<'_>, tables: &Tables, symbols: &[u16]) -> Result<()> {
    // Each entry holds a codeword, and its length in the low byte.
    let mut entries = [[0; MAX_SYMBOLS]; MAX_TABLES];
    for (entries, lengths) in entries.iter_mut().zip(tables.lengths()) {
        msb_codes(lengths, entries)?;
        entries
            .iter_mut()
            .zip(lengths)
            .for_each(|(code, &len)| *code = *code << 8 | u32::from(len));
    }
    cpu::dispatch(
        #[inline(always)]
        move || {
            for (group, &table) in symbols.chunks(GROUP).zip(tables.selectors()) {
                let entries = &entries[usize::from(table)];
                let put = |bits: &mut MsbWriter<'_>, symbols: &[u16]| {
                    for &symbol in symbols {
                        let entry = entries[usize::from(symbol)];
                        bits.put((entry >> 8).into(), entry & 0xff);
                    }
                    bits.flush();
                };
                let (bursts, rest) = group.as_chunks::<{ (BURST / MAX_LEN) as usize }>();
                bursts.iter().for_each(|burst| put(&mut bits, burst));
                put(&mut bits, rest);
            }
            debug_assert_eq!(bits.position() % 8, 0);
            bits.finish();
        },
    );
    Ok(())
}
