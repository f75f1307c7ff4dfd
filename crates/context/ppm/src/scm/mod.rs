//! The streamlined context model: orders 3, 1 and 0, in lists that have no counts.
//!
//! An order-3 context has a list of three symbols in a hash table, and an order-1 context a list of 28.
//! The lists organise themselves, and forget what falls off their ends. For each byte the stream has one
//! interval for its *rank*: 0 to 2 in the order-3 list, 3 to 30 in the order-1 list, or 31 for neither.
//! After 31 come the byte's high and low halves, at order 0.
//!
//! All lists that have fared alike share one distribution of ranks. Nothing is excluded outright, but the
//! distributions learn how seldom the first order-1 symbols occur after a miss at order 3.

mod shares;

use crate::side::{ByteModel, Side, clone_by_field, impl_model};
use alloc::vec::Vec;
use bytemuck::cast;
use core::hint::select_unpredictable;
use presskit_core::{Result, check_range, cpu, note};
use shares::Shares;
use wide::{CmpEq, i8x16};

const ORDER3_LEN: usize = 3;
const ORDER1_LEN: usize = 28;
const ESCAPE: usize = ORDER3_LEN + ORDER1_LEN;

/// An order-3 list's state is its last two ranks, with 3 for a miss. A new one has this state, which
/// afterwards reads as a miss.
const NEW: u32 = 16 + 3;
const RANK_CONTEXTS: usize = (NEW as usize + 1) * 2;

/// An order-1 list, padded to whole vectors.
type List = [u8; 32];

/// An order-3 list, unpacked.
#[derive(Clone, Copy)]
struct Slot {
    index: usize,
    check: u32,
    /// The first is in the low byte.
    symbols: u32,
    state: u32,
}

/// What the model needs beside its order-3 table.
const FIXED_HEAP: usize = 12 << 10;
const _: () = assert!(
    256 * size_of::<List>() + RANK_CONTEXTS * size_of::<Shares<4>>() + 17 * size_of::<Shares<2>>()
        <= FIXED_HEAP
);
/// The order-3 table starts with this many.
const MIN_SLOTS: usize = 512;
/// The order-3 table doubles until it has this many slots for each byte seen, or fills the budget.
const SLOTS_PER_BYTE: u64 = 4;

/// The options of [`Scm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScmOptions {
    memory: usize,
}

impl Default for ScmOptions {
    fn default() -> Self {
        Self { memory: 100_000 }
    }
}

impl ScmOptions {
    /// The budget in bytes, from 16 KiB to 64 MiB. The default is 100,000. A new context takes the place
    /// of whichever has the same hash.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory }
    }
}

/// A small and fast model of orders 3, 1 and 0, in short self-organising lists that forget.
#[derive(Debug)]
pub struct Scm {
    /// From the low bits up: three symbols, four bits of state, and four of the context's hash.
    order3: Vec<u32>,
    order1: Vec<List>,
    /// The distribution of high halves, and then that of the low half for each.
    order0: Vec<Shares<2>>,
    ranks: Vec<Shares<4>>,
    max_slots: usize,
    /// How many bytes have been seen.
    seen: u64,
    /// The latest bytes, the last one lowest.
    recent: u32,
}

clone_by_field!(Scm { order3, order1, order0, ranks, max_slots, seen, recent });
impl_model!(Scm, ScmOptions);

impl Scm {
    /// A model that has seen nothing, or an error that gives the range of a wrong option.
    pub fn new(options: ScmOptions) -> Result<Self> {
        let memory = check_range("memory", options.memory, 16 << 10..=64 << 20)?;
        Ok(Self {
            order3: Vec::new(),
            order1: Vec::new(),
            order0: Vec::new(),
            ranks: Vec::new(),
            max_slots: (memory - FIXED_HEAP) / size_of::<u32>(),
            seen: 0,
            recent: 0,
        })
    }

    /// Doubles the order-3 table. A list goes to both places at which its context may now be sought.
    #[cold]
    fn grow(&mut self) {
        let (old, new) = (self.order3.len(), (2 * self.order3.len()).min(self.max_slots));
        self.order3.resize(new, 0);
        for slot in (0..new).rev() {
            self.order3[slot] = self.order3[(slot as u64 * old as u64 / new as u64) as usize];
        }
    }

    /// The size of the order-3 table after `len` bytes.
    fn slots_for(&self, len: u64) -> usize {
        let wanted = (len.min(self.max_slots as u64) * SLOTS_PER_BYTE + 1).next_power_of_two();
        (wanted as usize).clamp(MIN_SLOTS, self.max_slots)
    }

    /// Puts `byte`, which had `rank`, first in its order-3 list, and halfway to the front at order 1.
    #[inline(always)]
    fn learn(&mut self, slot: Slot, rank: usize, byte: u8) {
        let rank = rank.min(ORDER3_LEN) as u32;
        let moved = (0x100 << (8 * rank.min(2))) - 1;
        let symbols = (slot.symbols & !moved) | (slot.symbols << 8 & moved) | u32::from(byte);
        let state = (slot.state * 4 + rank) % 16;
        self.order3[slot.index] = slot.check << 28 | state << 24 | symbols;

        let list = &mut self.order1[usize::from(self.recent as u8)];
        let from = position(list, byte).min(ORDER1_LEN - 1);
        list[from] = list[from / 2];
        list[from / 2] = byte;

        self.recent = self.recent << 8 | u32::from(byte);
        self.seen += 1;
        if self.seen * SLOTS_PER_BYTE == self.order3.len() as u64 {
            self.grow();
        }
    }

    /// The order-3 list. If another context has its place, a new one starts as the head of `order1`.
    #[inline(always)]
    fn look_up(&self, order1: &List) -> Slot {
        let hash = u64::from(self.recent << 8).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let index = (((hash >> 32) * self.order3.len() as u64) >> 32) as usize;
        let (stored, check) = (self.order3[index], hash as u32 >> 28);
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
    fn spell<S: Side>(&mut self, side: &mut S, byte: u8) -> u8 {
        let high = self.order0[0].code(side, usize::from(byte / 16));
        (16 * high + self.order0[1 + high].code(side, usize::from(byte % 16))) as u8
    }
}

/// The place of `byte` in `list`, or the list's length.
#[inline(always)]
fn position(list: &List, byte: u8) -> usize {
    let [low, high] = cast::<_, [i8x16; 2]>(*list).map(
        #[inline(always)]
        |half| half.cmp_eq(i8x16::splat(byte as i8)).move_mask(),
    );
    (low | high << 16 | 1 << ORDER1_LEN).trailing_zeros() as usize
}

/// The place of `byte` among the three low bytes of `symbols`, or 3.
#[inline(always)]
fn short_position(symbols: u32, byte: u8) -> usize {
    let difference = symbols ^ (u32::from(byte) * 0x01_0101);
    let zeros = difference.wrapping_sub(0x01_0101) & !difference & 0x80_8080;
    (zeros | 1 << 24).trailing_zeros() as usize / 8
}

impl ByteModel for Scm {
    fn prepare(&mut self, len: usize) {
        if self.order3.is_empty() {
            self.order1.resize(256, core::array::from_fn(|place| b' ' + place as u8));
            self.order0.resize(17, Shares::uniform());
            self.ranks.resize(RANK_CONTEXTS, Shares::uniform());
        }
        let additional = self.slots_for(self.seen.saturating_add(len as u64)) - self.order3.len();
        cpu::reserve(&mut self.order3, additional);
        self.order3.resize(self.order3.len().max(MIN_SLOTS), 0);
    }

    fn forget(&mut self) {
        self.order3.clear();
        self.order1.clear();
        self.order0.clear();
        self.ranks.clear();
        (self.seen, self.recent) = (0, 0);
    }

    fn heap_bound(&self, len: usize) -> usize {
        FIXED_HEAP + self.slots_for(len as u64) * size_of::<u32>()
    }

    #[inline(always)]
    fn code<S: Side>(&mut self, side: &mut S, mut byte: u8) -> u8 {
        let list = &self.order1[usize::from(self.recent as u8)];
        let slot = self.look_up(list);
        note!(
            side,
            "order 3 lists \"{}\", and order 1 \"{}\"",
            slot.symbols.to_le_bytes()[..ORDER3_LEN].escape_ascii(),
            list[..ORDER1_LEN].escape_ascii()
        );
        let short = short_position(slot.symbols, byte);
        let rank =
            select_unpredictable(short < ORDER3_LEN, short, ORDER3_LEN + position(list, byte));
        match rank {
            ESCAPE => note!(side, "'{}' is in neither: escape to order 0", byte.escape_ascii()),
            _ => note!(side, "'{}' has rank {rank}", byte.escape_ascii()),
        }
        let agree = slot.symbols as u8 == list[0];
        let rank = self.ranks[2 * slot.state as usize + usize::from(agree)].code(side, rank);
        if S::DECODES {
            let short = slot.symbols.wrapping_shr(8 * rank as u32) as u8;
            let long = list[rank.wrapping_sub(ORDER3_LEN) % list.len()];
            byte = select_unpredictable(rank < ORDER3_LEN, short, long);
        }
        if rank == ESCAPE {
            byte = self.spell(side, byte);
        }
        if S::LEARNS {
            self.learn(slot, rank, byte);
        }
        byte
    }
}
