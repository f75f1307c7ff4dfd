//! Choosing a block's Huffman tables, and the table for each group of symbols.
//!
//! This is k-means clustering (Lloyd's algorithm), with the coded size as the distance. Groups are first
//! shared out by how large their ranks are. Then, in turn, each table is fitted to its groups, and each
//! group moves to the table that codes it in the fewest bits.
//!
//! Nothing bounds how badly that can turn out, so a block that it fails falls back on a flat code, whose
//! codewords are all of about one length. That is what the encoder's bound rests on.

use crate::format::{GROUP, MAX_SYMBOLS, MAX_TABLES, MIN_TABLES};
use alloc::vec::Vec;
use core::array;
use presskit_core::{Result, cpu};
use presskit_prefix::LengthBuilder;
use wide::u16x8;

/// The format allows 20 bits, but every common encoder keeps to fewer, so readers are tried on no more.
pub(super) const MAX_LEN: u32 = 17;
/// How often the groups move.
const ROUNDS: usize = 6;
/// About how many bits more a selector costs when it differs from the one before.
const SWITCH_BITS: u16 = 2;
/// A third table pays for its description once a block has 30 symbols for each one in its alphabet, a fourth
/// at 80, and so on.
const WORTH_A_TABLE: [usize; MAX_TABLES - MIN_TABLES] = [30, 80, 160, 320];
/// A flat code takes 8 bits a symbol, one more for the 4 rarest of 258, and one for each group's selector.
/// Those extra bits come to less than a byte in this many symbols.
pub(super) const FLAT_SYMBOLS_PER_EXTRA_BYTE: usize = 200;
/// A bound on the bytes that describe two flat tables, at up to 3 bits a length, and on what rounding adds.
pub(super) const FLAT_OVERHEAD: usize = 2 * (5 + 3 * MAX_SYMBOLS).div_ceil(8) + 2;

#[derive(Debug, Default)]
pub(super) struct Tables {
    alphabet: usize,
    selectors: Vec<u8>,
    tables: Vec<Table>,
    bits: u64,
    builder: LengthBuilder,
}

#[derive(Clone, Debug)]
struct Table {
    counts: [u32; MAX_SYMBOLS],
    lengths: [u8; MAX_SYMBOLS],
}

impl Tables {
    /// The table for each group.
    pub(super) fn selectors(&self) -> &[u8] {
        &self.selectors
    }

    /// The code lengths of each table.
    pub(super) fn lengths(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.tables.iter().map(|table| &table.lengths[..self.alphabet])
    }

    /// Each selector's move-to-front rank, which is sent in unary.
    pub(super) fn selector_ranks(&self) -> impl Iterator<Item = u32> {
        let mut ranks: [u8; MAX_TABLES] = array::from_fn(|table| table as u8);
        self.selectors.iter().map(move |&table| {
            let rank = ranks[usize::from(table)];
            ranks =
                ranks.map(|other| if other == rank { 0 } else { other + u8::from(other < rank) });
            rank.into()
        })
    }

    /// The bits that the selectors, the code lengths and the symbols take together.
    pub(super) fn bits(&self) -> u64 {
        self.bits
    }

    fn count_bits(&self) -> u64 {
        let selectors: u64 = self.selector_ranks().map(|rank| u64::from(rank) + 1).sum();
        let lengths = self.lengths().map(|lengths| {
            let steps: u64 = lengths.array_windows().map(|[a, b]| u64::from(a.abs_diff(*b))).sum();
            5 + lengths.len() as u64 + 2 * steps
        });
        let each = self.tables.iter().flat_map(|table| table.counts.iter().zip(&table.lengths));
        let symbols = each.map(|(&count, &len)| u64::from(count) * u64::from(len));
        selectors + lengths.sum::<u64>() + symbols.sum::<u64>()
    }

    pub(super) fn choose(&mut self, symbols: &[u16], alphabet: usize) -> Result<()> {
        let more = WORTH_A_TABLE.iter().filter(|&&each| symbols.len() >= each * alphabet).count();
        self.alphabet = alphabet;
        self.tables.clear();
        self.tables.reserve_exact(MAX_TABLES);
        let empty = Table { counts: [0; MAX_SYMBOLS], lengths: [0; MAX_SYMBOLS] };
        self.tables.resize(MIN_TABLES + more, empty);
        self.share_out(symbols);
        self.fit()?;
        for _ in 0..ROUNDS {
            let moved = cpu::dispatch(
                #[inline(always)]
                || self.regroup(symbols),
            );
            if moved == 0 {
                break;
            }
            self.fit()?;
        }
        self.bits = self.count_bits();
        let flat_bytes =
            symbols.len() + symbols.len() / FLAT_SYMBOLS_PER_EXTRA_BYTE + FLAT_OVERHEAD;
        if self.bits > 8 * flat_bytes as u64 {
            self.flatten(symbols)?;
            self.bits = self.count_bits();
        }
        Ok(())
    }

    /// Codes every group with one flat code, in which the rarest symbols have the longer codewords.
    fn flatten(&mut self, symbols: &[u16]) -> Result<()> {
        let mut flat = Table { counts: [0; MAX_SYMBOLS], lengths: [0; MAX_SYMBOLS] };
        symbols.iter().for_each(|&symbol| flat.counts[usize::from(symbol)] += 1);
        // If no weight is twice another, Huffman's lengths differ by at most one.
        let weights = flat.counts.map(|count| count + symbols.len() as u32 + 1);
        self.builder.build(
            &weights[..self.alphabet],
            MAX_LEN,
            &mut flat.lengths[..self.alphabet],
        )?;
        // The format demands a second table.
        let unused = Table { counts: [0; MAX_SYMBOLS], ..flat };
        self.tables.clear();
        self.tables.extend([flat, unused]);
        self.selectors.fill(0);
        Ok(())
    }

    /// Gives each table an equal share of the groups, from those with the smallest ranks to the largest.
    fn share_out(&mut self, symbols: &[u16]) {
        // A rough logarithm, so that one large rank does not outweigh a group.
        let size = |&symbol: &u16| symbol.min(4) + symbol.min(16) / 2 + symbol.min(128) / 16;
        self.selectors.clear();
        let sizes = symbols.chunks(GROUP).map(|group| group.iter().map(size).sum::<u16>());
        self.selectors.reserve(32);
        self.selectors.extend(sizes.map(|size| (size / 4) as u8));
        let mut table_for = [0; 256];
        self.selectors.iter().for_each(|&size| table_for[usize::from(size)] += 1);
        let mut smaller = 0;
        for entry in &mut table_for {
            let groups = *entry;
            *entry = (smaller + groups / 2) * self.tables.len() / self.selectors.len();
            smaller += groups;
        }
        for (selector, group) in self.selectors.iter_mut().zip(symbols.chunks(GROUP)) {
            let table = table_for[usize::from(*selector)];
            *selector = table as u8;
            let counts = &mut self.tables[table].counts;
            group.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
        }
    }

    /// Finds each table's lengths.
    fn fit(&mut self) -> Result<()> {
        let alphabet = self.alphabet;
        for Table { counts, lengths } in &mut self.tables {
            // Every symbol needs a code, used or not. Lengths are sent as differences, so it pays to
            // draw a rare symbol's count toward those of its neighbours.
            let count = |symbol: usize| counts[symbol.min(alphabet - 1)];
            let weights: [u32; MAX_SYMBOLS] = array::from_fn(|symbol| {
                let near = (symbol.saturating_sub(2)..=symbol + 2).map(count).sum::<u32>();
                match count(symbol) {
                    own @ ..8 => (own + near.min(40)).max(2),
                    own => own * 6,
                }
            });
            self.builder.build(&weights[..alphabet], MAX_LEN, &mut lengths[..alphabet])?;
        }
        Ok(())
    }

    /// Moves each group to its cheapest table, and returns how many moved.
    #[inline(always)]
    fn regroup(&mut self, symbols: &[u16]) -> usize {
        /// The code length in a SIMD lane that has no table. It loses to any real one, and a group's sum fits.
        const ABSENT: u16 = 64;
        let len = |table: usize, symbol: usize| {
            self.tables.get(table).map_or(ABSENT, |table| table.lengths[symbol].into())
        };
        // Each SIMD lane holds one table's lengths, so one addition prices a symbol under all tables.
        let prices: [u16x8; MAX_SYMBOLS] =
            array::from_fn(|symbol| u16x8::new(array::from_fn(|table| len(table, symbol))));
        let (mut moved, mut previous) = (0, 0);
        for (selector, group) in self.selectors.iter_mut().zip(symbols.chunks(GROUP)) {
            let mut sums = [u16x8::splat(0); 2];
            for pair in group.as_chunks::<2>().0 {
                sums = array::from_fn(|i| sums[i] + prices[usize::from(pair[i])]);
            }
            let bits = (sums[0] + sums[1]).to_array();
            // The table's number goes in the low bits, so that the smallest bid also names its table.
            let bid = |table: u16| {
                (bits[usize::from(table)] + SWITCH_BITS * u16::from(table != previous)) << 3 | table
            };
            previous = (0..MAX_TABLES as u16).map(bid).fold(u16::MAX, u16::min) & 7;
            let old = core::mem::replace(selector, previous as u8);
            if let Ok([from, to]) =
                self.tables.get_disjoint_mut([usize::from(old), previous.into()])
            {
                for &symbol in group {
                    from.counts[usize::from(symbol)] -= 1;
                    to.counts[usize::from(symbol)] += 1;
                }
                moved += 1;
            }
        }
        moved
    }
}
