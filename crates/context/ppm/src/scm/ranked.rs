//! The streamlined context model without counts, which codes ranks.
//!
//! An order-3 context has a move-to-front list of three symbols, in a hash table. An order-1
//! context has a list of 28, in which a symbol that occurs moves halfway to the front. A list
//! forgets the symbol that falls off its end.
//!
//! The lists have no counts. A byte is coded as its *rank* in them, and all order-3 lists with the
//! same recent history share one adaptive distribution of ranks. Symbols that failed at order 3 are
//! not excluded at order 1, but the distributions learn that the first order-1 ranks are rare after
//! a miss.
//!
//! # Format
//!
//! Each byte has one interval for its rank: 0 to 2 in the order-3 list, 3 to 30 in the order-1
//! list, or 31, the escape, if it is in neither. An escape is followed by two intervals at order 0,
//! for the byte's high and low four bits.

use super::cdf::AdaptiveCdf;
use super::table::Order3Table;
use crate::byte_model::ByteModel;
use crate::direction::Direction;
use alloc::vec::Vec;
use bytemuck::cast;
use core::hint::select_unpredictable;
use presskit_core::{clone_in_place, note};
use wide::{CmpEq, i8x16};

const ORDER3_LEN: usize = 3;
const ORDER1_LEN: usize = 28;
/// The rank of a byte that is in neither list.
const ESCAPE: usize = ORDER3_LEN + ORDER1_LEN;

/// The state of an order-3 list is its last two ranks, in two bits each, with 3 for a miss. A list
/// that has just been made has this state instead. Its low bits are 3, so it turns into a miss at
/// the first update.
const NEW: u32 = 16 + 3;
/// The distribution of ranks is selected by the state, and by whether both lists start with the
/// same symbol.
const RANK_CONTEXTS: usize = (NEW as usize + 1) * 2;

/// An order-1 list, padded to two SIMD vectors.
type List = [u8; 32];

/// An entry of the order-3 table, unpacked.
#[derive(Clone, Copy)]
struct Slot {
    /// Its index in the table.
    index: usize,
    /// Four more bits of the context's hash, which tell most colliding contexts apart.
    check: u32,
    /// The three symbols, with the first in the low byte.
    symbols: u32,
    state: u32,
}

/// The memory that the model needs besides its order-3 table.
const FIXED_HEAP: usize = 12 << 10;
const _: () = assert!(
    256 * size_of::<List>()
        + RANK_CONTEXTS * size_of::<AdaptiveCdf<4>>()
        + 17 * size_of::<AdaptiveCdf<2>>()
        <= FIXED_HEAP
);

/// SCM without counts.
#[derive(Debug)]
pub(super) struct RankedScm {
    /// The hash table. From its low bits up, an entry has three symbols, four bits of state and
    /// four bits of check.
    order3: Order3Table<u32>,
    order1: Vec<List>,
    /// The distribution of a byte's high four bits, and then, for each value of those, the
    /// distribution of its low four bits.
    order0: Vec<AdaptiveCdf<2>>,
    ranks: Vec<AdaptiveCdf<4>>,
}

clone_in_place!(RankedScm { order3, order1, order0, ranks });

impl RankedScm {
    pub(super) fn new(memory: usize) -> Self {
        Self {
            order3: Order3Table::new(memory - FIXED_HEAP),
            order1: Vec::new(),
            order0: Vec::new(),
            ranks: Vec::new(),
        }
    }

    /// Moves `byte`, which had `rank`, to the front of its order-3 list and halfway to the front of
    /// its order-1 list.
    #[inline(always)]
    fn learn(&mut self, slot: Slot, rank: usize, byte: u8) {
        let rank = rank.min(ORDER3_LEN) as u32;
        let moved = (0x100 << (8 * rank.min(2))) - 1;
        let symbols = (slot.symbols & !moved) | (slot.symbols << 8 & moved) | u32::from(byte);
        let state = (slot.state * 4 + rank) % 16;
        self.order3.slots[slot.index] = slot.check << 28 | state << 24 | symbols;

        let list = &mut self.order1[usize::from(self.order3.context()[2])];
        let from = position(list, byte).min(ORDER1_LEN - 1);
        list[from] = list[from / 2];
        list[from / 2] = byte;

        self.order3.advance(byte);
    }

    /// Finds the order-3 list of the next byte. If its slot belongs to another context, a new list
    /// is made from the first three symbols of `order1`.
    #[inline(always)]
    fn look_up(&self, order1: &List) -> Slot {
        let (index, check) = self.order3.locate();
        let (stored, check) = (self.order3.slots[index], u32::from(check >> 4));
        let known = stored >> 28 == check;
        let head = u32::from_le_bytes(cast::<_, [[u8; 4]; 8]>(*order1)[0]);
        Slot {
            index,
            check,
            symbols: select_unpredictable(known, stored, head) & 0xff_ffff,
            state: select_unpredictable(known, stored >> 24 & 15, NEW),
        }
    }

    /// Codes `byte` at order 0.
    #[inline(always)]
    fn code_order0<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let high = self.order0[0].code(coder, usize::from(byte / 16));
        (16 * high + self.order0[1 + high].code(coder, usize::from(byte % 16))) as u8
    }
}

/// The index of `byte` in `list`, or [`ORDER1_LEN`] if it is not there.
#[inline(always)]
fn position(list: &List, byte: u8) -> usize {
    let [low, high] = cast::<_, [i8x16; 2]>(*list).map(
        #[inline(always)]
        |half| half.cmp_eq(i8x16::splat(byte as i8)).move_mask(),
    );
    (low | high << 16 | 1 << ORDER1_LEN).trailing_zeros() as usize
}

/// The index of `byte` among the three low bytes of `symbols`, or 3 if it is not there. The XOR
/// turns a matching byte into zero, and the subtraction then sets the top bit of the lowest zero
/// byte.
#[inline(always)]
fn short_position(symbols: u32, byte: u8) -> usize {
    let difference = symbols ^ (u32::from(byte) * 0x01_0101);
    let zeros = difference.wrapping_sub(0x01_0101) & !difference & 0x80_8080;
    (zeros | 1 << 24).trailing_zeros() as usize / 8
}

impl ByteModel for RankedScm {
    fn prepare(&mut self, len: usize) {
        if self.order1.is_empty() {
            self.order1.resize(256, core::array::from_fn(|index| b' ' + index as u8));
            self.order0.resize(17, AdaptiveCdf::uniform());
            self.ranks.resize(RANK_CONTEXTS, AdaptiveCdf::uniform());
        }
        self.order3.prepare(len);
    }

    fn forget(&mut self) {
        self.order3.clear();
        self.order1.clear();
        self.order0.clear();
        self.ranks.clear();
    }

    fn heap_bound(&self, len: usize) -> usize {
        FIXED_HEAP + self.order3.heap_bound(len)
    }

    #[inline(always)]
    fn code<C: Direction>(&mut self, coder: &mut C, mut byte: u8) -> u8 {
        let list = &self.order1[usize::from(self.order3.context()[2])];
        let slot = self.look_up(list);
        note!(
            coder,
            "order 3 lists {}, and order 1 {}",
            coder.name_string(&slot.symbols.to_le_bytes()[..ORDER3_LEN]),
            coder.name_string(&list[..ORDER1_LEN])
        );
        let short = short_position(slot.symbols, byte);
        let rank =
            select_unpredictable(short < ORDER3_LEN, short, ORDER3_LEN + position(list, byte));
        match rank {
            ESCAPE => {
                note!(coder, "{} is in neither: escape to order 0", coder.name_symbol(byte.into()))
            }
            _ => note!(coder, "{} has rank {rank}", coder.name_symbol(byte.into())),
        }
        let agree = slot.symbols as u8 == list[0];
        let rank = self.ranks[2 * slot.state as usize + usize::from(agree)].code(coder, rank);
        if C::DECODES {
            let short = slot.symbols.wrapping_shr(8 * rank as u32) as u8;
            let long = list[rank.wrapping_sub(ORDER3_LEN) % list.len()];
            byte = select_unpredictable(rank < ORDER3_LEN, short, long);
        }
        if rank == ESCAPE {
            byte = self.code_order0(coder, byte);
        }
        if C::LEARNS {
            self.learn(slot, rank, byte);
        }
        byte
    }
}
