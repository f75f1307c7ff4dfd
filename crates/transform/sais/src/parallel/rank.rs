//! Rank queries on the BWT of the right part, as in the FM-index of Ferragina and Manzini (2000).
//!
//! Suppose that `row` suffixes of the right part are smaller than some string. The suffixes that are smaller
//! than that string with the byte `c` put before it are those that start with a smaller byte, and those that
//! are `c` followed by one of the first `row`. The latter are counted by rank(`c`, `row`): the occurrences of
//! `c` in the first `row` bytes of the BWT. That is one step of *backward search*.
//!
//! A rank is the sum of three terms: a 32-bit count at the start of the row's superblock, a 16-bit count from
//! there to the middle of the row's block, and the matches between that middle and the row, which are counted
//! with vector comparisons. The queries land at random, so what they cost is the cache lines that they touch:
//! one of the BWT, and one of counts.

use crate::symbol::Sealed;
use alloc::{vec, vec::Vec};
use core::hint::select_unpredictable;
use presskit_core::{Threads, cpu};

/// The bytes in a cache line.
const LINE: usize = 64;
/// The rows of a block. Any row is at most one line from its middle.
const BLOCK: usize = 2 * LINE;
/// The blocks of a tile, whose counts of one byte fill a line.
const BLOCKS_PER_TILE: usize = LINE / size_of::<u16>();
const TILE: usize = BLOCKS_PER_TILE * BLOCK;
/// The rows of a superblock, within which counts fit 16 bits.
const SUPERBLOCK: usize = 1 << 16;

/// The 16-bit counts of a tile, by byte and block. Neighbouring rows of a BWT are mostly asked for the same few
/// bytes, so in this order few lines are in use, and those stay in the cache.
type Tile = [[u16; BLOCKS_PER_TILE]; 256];

/// The line of its tile that has the counts of `byte`. If it were the same in every tile, the lines in use
/// would all compete for a few sets of the cache.
#[inline(always)]
fn line_of(byte: u8, tile: usize) -> usize {
    (byte.index() + 23 * tile) % 256
}

/// The BWT of the right part.
pub(super) struct Column {
    /// Padding up to the start of a cache line, the BWT, and zeros past the end of a tile.
    padded: Vec<u8>,
    start: usize,
    len: usize,
}

impl Column {
    /// A column of `len` zeros.
    pub(super) fn new(len: usize) -> Self {
        // A query may name the row just past the last.
        let padded: Vec<u8> = cpu::zeros(LINE + (len + 1).next_multiple_of(TILE));
        Self { start: padded.as_ptr().addr().wrapping_neg() % LINE, padded, len }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.padded[self.start..][..self.len]
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.padded[self.start..][..self.len]
    }

    fn lines(&self) -> &[[u8; LINE]] {
        self.padded[self.start..][..self.padded.len() - LINE].as_chunks().0
    }
}

/// The tables that answer rank queries on a [`Column`].
pub(super) struct RankIndex<'a> {
    lines: &'a [[u8; LINE]],
    tiles: &'a [Tile],
    /// For each superblock and byte, the result of a step from the superblock's first row.
    bases: Vec<[u32; 256]>,
    /// The column's primary index, and the byte in that row.
    skipped: (usize, u8),
    len: usize,
}

impl<'a> RankIndex<'a> {
    /// [`build`](Self::build) needs one word of room for each row, and this many more for the last tile and
    /// for alignment.
    pub(super) const EXTRA_WORDS: usize = TILE + LINE / size_of::<u32>();

    /// `primary_index` is the row of the whole right part. Its byte belongs to the left part, and must not be
    /// counted. `last` is the last byte of the text. It is a suffix by itself, but stands before none, so the BWT
    /// lacks it.
    pub(super) fn build(
        column: &'a Column,
        (primary_index, last): (usize, u8),
        room: &'a mut [u32],
        threads: Threads,
    ) -> Self {
        let (lines, len) = (column.lines(), column.len);
        let to_next_line = room.as_ptr().addr().wrapping_neg() % LINE / size_of::<u32>();
        let room: &mut [u16] = bytemuck::cast_slice_mut(&mut room[to_next_line..]);
        let tiles: &mut [Tile] = &mut room.as_chunks_mut().0.as_chunks_mut().0[..=len / TILE];
        let mut bases = vec![[0; 256]; len / SUPERBLOCK + 1];
        let superblocks = lines.chunks(SUPERBLOCK / LINE).zip(tiles.chunks_mut(SUPERBLOCK / TILE));
        threads.for_each(
            superblocks.zip(&mut bases).enumerate(),
            |(index, ((lines, tiles), totals))| {
                *totals = cpu::dispatch(
                    #[inline(always)]
                    || fill_superblock(lines, tiles, index * (SUPERBLOCK / TILE)),
                );
            },
        );

        // The first bytes of the suffixes are those that were counted, less the padding and the byte of the
        // left part, and with the last byte of the text.
        let skipped = (primary_index, column.bytes()[primary_index]);
        let mut firsts: [u32; 256] = core::array::from_fn(|b| bases.iter().map(|t| t[b]).sum());
        firsts[0] -= (tiles.len() * TILE - len) as u32;
        firsts[skipped.1.index()] -= 1;
        firsts[last.index()] += 1;
        let mut smaller = 0;
        for (byte, count) in firsts.into_iter().enumerate() {
            // The last byte alone is smaller than any longer string that starts with it.
            let mut base = smaller + u32::from(byte == last.index());
            bases.iter_mut().for_each(|table| base += core::mem::replace(&mut table[byte], base));
            smaller += count;
        }
        Self { lines, tiles, bases, skipped, len }
    }

    /// The number of suffixes in the right part.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Given that `row` suffixes are smaller than a string, returns how many are smaller than `byte` and it.
    #[inline(always)]
    pub(super) fn step(&self, byte: u8, row: usize) -> usize {
        let counts = &self.tiles[row / TILE][line_of(byte, row / TILE)];
        let at_middle =
            self.bases[row / SUPERBLOCK][byte.index()] + u32::from(counts[row % TILE / BLOCK]);
        let matches = matches(&self.lines[row / LINE], byte);
        let from_row_on = (matches >> (row % LINE)).count_ones();
        // The middle of a block is the end of its first line.
        let at_line_end =
            at_middle + select_unpredictable(row % BLOCK < LINE, 0, matches.count_ones());
        (at_line_end - from_row_on) as usize
            - usize::from((row > self.skipped.0) & (byte == self.skipped.1))
    }

    /// Prefetches what [`step`](Self::step) reads.
    #[inline(always)]
    pub(super) fn prefetch(&self, byte: u8, row: usize) {
        cpu::prefetch(self.lines, row / LINE);
        cpu::prefetch(self.tiles.as_flattened(), row / TILE * 256 + line_of(byte, row / TILE));
    }
}

/// A bit mask of the places in `line` that hold `byte`.
#[inline(always)]
fn matches(line: &[u8; LINE], byte: u8) -> u64 {
    let mut mask = 0;
    for at in (0..LINE).step_by(u8::LANES) {
        mask |= u64::from(u8::compare(&line[at..], &[byte; u8::LANES]).1) << at;
    }
    mask
}

/// Fills the tiles of one superblock from its `lines`, and counts their bytes. `first` is its first tile's number.
#[inline(always)]
fn fill_superblock(lines: &[[u8; LINE]], tiles: &mut [Tile], first: usize) -> [u32; 256] {
    // With one table, each increment in a run of equal bytes would wait for the one before it.
    let mut tables = [[0u16; 256]; 4];
    for ((lines, tile), number) in lines.chunks(TILE / LINE).zip(tiles).zip(first..) {
        let mut at_middles = [[0; 256]; BLOCKS_PER_TILE];
        for (index, line) in lines.iter().enumerate() {
            for group in line.as_chunks::<4>().0 {
                tables.iter_mut().zip(group).for_each(|(table, byte)| table[byte.index()] += 1);
            }
            if index % 2 == 0 {
                for (byte, count) in at_middles[index / 2].iter_mut().enumerate() {
                    *count = tables.iter().map(|table| table[byte]).sum();
                }
            }
        }
        for byte in 0..256 {
            let (first, last) = (at_middles[0][byte], at_middles[BLOCKS_PER_TILE - 1][byte]);
            // Most bytes do not occur in a tile at all.
            tile[line_of(byte as u8, number)] = match first == last {
                true => [first; _],
                false => core::array::from_fn(|block| at_middles[block][byte]),
            };
        }
    }
    core::array::from_fn(|byte| tables.iter().map(|table| u32::from(table[byte])).sum())
}
