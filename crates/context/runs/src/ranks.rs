//! The `ranks` grade: a run is a move-to-front rank and a length, each predicted by one table.
//!
//! The rank is a class, in the context of the recent ranks, and raw bits. The length is a class, in the
//! context of the rank's class and the recent lengths, and raw bits.

use crate::cdf::{Cdf, Coder, FROM, uniform};
use crate::lanes::{LANES, Lanes};
use crate::lengths::{Mean, class_of, classes, code_within};
use crate::{message::RunModel, rows::Rows};
use presskit_core::note;
use presskit_mtf::MtfList;

/// The first rank of each class. Rank 0 would be the last run's symbol.
const STARTS: [usize; LANES] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64, 96, 128];
const RAW_BITS: [u8; LANES] = [0, 0, 0, 0, 0, 1, 1, 1, 2, 3, 3, 4, 4, 5, 5, 7];
static CLASSES: [u8; 256] = classes(STARTS);

const TOTAL: u16 = 1 << 15;
/// The weight that every outcome keeps.
const FLOOR: u16 = 4;
const LEARNT: u16 = TOTAL - LANES as u16 * FLOOR;

/// A distribution with a fixed total, which learns quickly at first and then ever more slowly.
#[derive(Clone, Copy, Debug)]
struct Table {
    totals: Lanes,
    /// The part of the way to each new outcome that the table moves, over 65536.
    rate: u16,
}

impl Table {
    const NEW: Self = Self { totals: uniform(LEARNT / LANES as u16), rate: 1 << 14 };
    const SLOWEST: u16 = 400;

    #[inline(always)]
    fn cdf(&self) -> Cdf {
        Cdf::with_total(self.totals + const { uniform(FLOOR) }, TOTAL)
    }

    #[inline(always)]
    fn code<C: Coder>(&mut self, coder: &mut C, outcome: usize) -> usize {
        let outcome = coder.pick(outcome, &self.cdf());
        let excess = self.totals - (FROM[outcome] & Lanes::splat(LEARNT));
        self.totals = self.totals - excess.scale_signed(Lanes::splat(self.rate));
        if self.rate > Self::SLOWEST {
            // This takes the rate from 1/n to about 1/(n + 1).
            self.rate -= (u32::from(self.rate).pow(2) >> 16) as u16;
        }
        outcome
    }
}

const LEN_LEVELS: usize = Mean::LEVELS / 4;

#[derive(Clone, Debug)]
pub(crate) struct Ranks {
    list: MtfList,
    ranks: [Table; Mean::LEVELS],
    lens: [[Table; LEN_LEVELS]; LANES],
    rank_class: usize,
    rank_mean: Mean,
    len_mean: Mean,
}

impl Default for Ranks {
    fn default() -> Self {
        Self {
            list: MtfList::new(),
            ranks: [Table::NEW; _],
            lens: [[Table::NEW; _]; _],
            rank_class: 0,
            rank_mean: Mean::default(),
            len_mean: Mean::default(),
        }
    }
}

impl RunModel for Ranks {
    type Row = ();

    fn last(&self) -> u8 {
        self.list.get(0)
    }

    #[inline(always)]
    fn code_symbol<C: Coder>(&mut self, _: &mut Rows<()>, coder: &mut C, symbol: u8) -> u8 {
        let rank = if C::DECODES { 0 } else { usize::from(self.list.encode(symbol)) };
        note!(coder, "its rank, {rank}");
        let class = self.ranks[self.rank_mean.level()].code(coder, CLASSES[rank].into());
        let offset = rank.saturating_sub(STARTS[class]) as u32;
        let rank = STARTS[class] + coder.code_raw(offset, RAW_BITS[class].into()) as usize;
        self.rank_mean.add(class);
        self.rank_class = class;
        if C::DECODES { self.list.decode(rank as u8) } else { symbol }
    }

    #[inline(always)]
    fn code_len<C: Coder>(&mut self, coder: &mut C, len: usize) -> usize {
        let table = &mut self.lens[self.rank_class][self.len_mean.level() / 4];
        let class = table.code(coder, class_of(len));
        self.len_mean.add(class);
        code_within(coder, class, len)
    }

    fn probability(&self, _: &Rows<()>, symbol: u8) -> f64 {
        let class = usize::from(CLASSES[usize::from(self.list.rank(symbol))]);
        self.ranks[self.rank_mean.level()].cdf().probability(class)
            / f64::from(1 << RAW_BITS[class])
    }
}
