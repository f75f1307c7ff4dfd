//! Choosing a block's Huffman tables, and the table for each group of symbols.
//!
//! This is clustering. Groups are first shared out by how large their ranks are. Then, in turn, each
//! table is fitted to its groups, and each group moves to the table that codes it in the fewest bits.

use crate::format::{GROUP, MAX_SYMBOLS, MAX_TABLES, MIN_TABLES};
use alloc::vec::Vec;
use core::array;
use presskit_core::{Result, cpu};
use presskit_huffman::LengthBuilder;
use wide::u16x8;

/// The format allows 20 bits, but every common encoder keeps to fewer, so readers are tried on no more.
pub(super) const MAX_LEN: u32 = 17;
/// How often the groups move.
const ROUNDS: usize = 6;
/// About how many bits more a selector costs when it differs from the one before.
const SWITCH_BITS: u16 = 2;
/// For each symbol of the alphabet, how long a block must be before a third table pays, then a fourth…
const WORTH_A_TABLE: [usize; MAX_TABLES - MIN_TABLES] = [30, 80, 160, 320];

#[derive(Debug, Default)]
pub(super) struct Tables {
    alphabet: usize,
    selectors: Vec<u8>,
    tables: Vec<Table>,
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

    /// The bits that the symbols take.
    pub(super) fn symbol_bits(&self) -> u64 {
        let each = self.tables.iter().flat_map(|table| table.counts.iter().zip(&table.lengths));
        each.map(|(&count, &len)| u64::from(count) * u64::from(len)).sum()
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
        /// Dearer than any real table, yet a group's worth does not overflow.
        const ABSENT: u16 = 64;
        let len = |table: usize, symbol: usize| {
            self.tables.get(table).map_or(ABSENT, |table| table.lengths[symbol].into())
        };
        let prices: [u16x8; MAX_SYMBOLS] =
            array::from_fn(|symbol| u16x8::new(array::from_fn(|table| len(table, symbol))));
        let (mut moved, mut previous) = (0, 0);
        for (selector, group) in self.selectors.iter_mut().zip(symbols.chunks(GROUP)) {
            let mut sums = [u16x8::splat(0); 2];
            for pair in group.as_chunks::<2>().0 {
                sums = array::from_fn(|i| sums[i] + prices[usize::from(pair[i])]);
            }
            let bits = (sums[0] + sums[1]).to_array();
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
