//! The model: its contexts, its shortcut, and the loop over bytes.

use crate::matches::{Matches, STATES};
use crate::nibble::{self, FIRST_WEIGHTS, FRESH, INPUTS, Nodes, Weights};
use crate::ranks::{self, Ranked, Ranks};
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use presskit_core::{
    BitCoder, Decoding, Encoding, IntervalDecoder, IntervalEncoder, Memory, Model, Result, cpu,
    note,
};

/// From this probability on, out of 65536, one decision says whether the byte is the one that is expected. If it is,
/// nothing else is looked up or learnt.
const SHORTCUT: u32 = 56_000;
/// The mixer's rate of learning is halved at these lengths of text.
const SETTLING: [usize; 2] = [1 << 13, 1 << 17];
/// The decoder looks for damage after this many bytes.
const CHECK_INTERVAL: usize = 4096;

/// The states of the match model, and four more for an expected byte that the shortcut has ruled out.
const MATCH_STATES: usize = STATES + 4;
/// Where each input's counters start in the table. Those of the two hashed contexts come last.
const EXPECTED: usize = 0;
const MISSED: usize = EXPECTED + MATCH_STATES * 2 * 16;
const ORDER_1: usize = MISSED + 256;
const RANKED: usize = ORDER_1 + 256 * 17;
const HASHED: usize = RANKED + ranks::CONTEXTS;
/// The sets of weights that the inputs' confidence selects, and those that the byte before does.
const SETS: [usize; 2] = [8 * 8 * 2, 256 * 2];
/// The probabilities of a hit by the match's state, and by the byte before. Both know the expected byte too.
const HITS: [usize; 2] = [STATES * 256, 2 * 256 * 256];

/// LZP before a small context-mixing model, for binary data.
#[derive(Clone, Debug, Default)]
pub struct QuickMix {
    text: Vec<u8>,
    /// The last eight bytes, with the latest lowest.
    history: u64,
    matches: Matches,
    ranks: Ranks,
    counters: Vec<Nodes>,
    weights: [Vec<Weights>; 2],
    hits: Vec<u16>,
    /// How many times the mixer's rate of learning has been halved.
    slowness: u32,
}

pub(crate) fn refill<T: Copy>(table: &mut Vec<T>, len: usize, value: T) {
    table.clear();
    cpu::reserve(table, len);
    table.resize(len, value);
}

/// The logarithms of the slots for matches, ranks and hashed counters, for a text of `len` bytes. Only the first
/// table may outgrow the caches, because it alone is prefetched well ahead.
fn table_bits(len: usize) -> [u32; 3] {
    let bits = len.max(1 << 10).ilog2();
    [bits.min(22), bits.min(19), (bits + 1).min(17)]
}

impl QuickMix {
    /// Makes room for a message of `len` bytes. The first message sets the sizes of the tables.
    fn prepare(&mut self, len: usize) {
        if self.text.is_empty() {
            let [matches, ranks, hashed] = table_bits(len);
            self.matches.start(matches);
            self.ranks.start(ranks);
            refill(&mut self.counters, HASHED + (1 << hashed), FRESH);
            self.weights.iter_mut().zip(SETS).for_each(|(it, len)| refill(it, len, FIRST_WEIGHTS));
            refill(&mut self.hits, HITS[0] + HITS[1], 40_000);
            self.history = 0;
        }
        cpu::reserve(&mut self.text, len);
    }

    #[inline(always)]
    fn code_byte<C: BitCoder>(&mut self, coder: &mut C, mut byte: u8) {
        let (expected, before) = (self.matches.expected(&self.text), self.history as u8);
        let by_byte = usize::from(u16::from_le_bytes([expected, before]));
        let slots = [
            self.matches.state() * 256 + usize::from(expected),
            HITS[0] + 2 * by_byte + self.matches.len_class() / 4,
        ];
        let p = (u32::from(self.hits[slots[0]]) + u32::from(self.hits[slots[1]])) / 2;
        let is_short = p >= SHORTCUT;
        if is_short && coder.code(byte == expected, p.min(65_500)) {
            byte = expected;
            note!(coder, "the match goes on, as was {:.1}% likely", f64::from(p) / 655.36);
        } else {
            byte = self.mix_byte(coder, byte, expected, (!is_short).then_some(p));
            note!(
                coder,
                "two nibbles are mixed; the match expected `{}`",
                [expected].escape_ascii()
            );
        }
        let target = if byte == expected { 65_535 } else { 0 };
        for (slot, shift) in slots.into_iter().zip([6, 5]) {
            let p = i32::from(self.hits[slot]);
            self.hits[slot] = (p + ((target - p) >> shift)) as u16;
        }
        self.text.push(byte);
        self.history = self.history << 8 | u64::from(byte);
        self.matches.advance(&self.text, self.history, byte == expected);
        coder.step(1);
    }

    /// Codes a byte as two nibbles. `p` is the probability of the `expected` byte, unless that has been ruled out.
    #[inline(always)]
    fn mix_byte<C: BitCoder>(
        &mut self,
        coder: &mut C,
        byte: u8,
        expected: u8,
        p: Option<u32>,
    ) -> u8 {
        let history = self.history as u32;
        self.slowness =
            u32::from(self.text.len() >= SETTLING[0]) + u32::from(self.text.len() >= SETTLING[1]);
        let contexts = Contexts {
            hashes: hashes(history, self.text.len()),
            ranked: *self.ranks.entry(history),
            before: usize::from(history as u8),
            expected,
            state: p.map_or(STATES + self.matches.len_class() / 2, |_| self.matches.state()),
            confidence: p.map_or(1, |p| 1 + (p as usize >> 13).max(1)),
        };
        let high = self.mix_nibble(coder, usize::from(byte >> 4), None, &contexts);
        let low = self.mix_nibble(coder, usize::from(byte & 15), Some(high), &contexts);
        let byte = (high << 4 | low) as u8;
        self.ranks.entry(history).learn(byte);
        byte
    }

    /// The place of a hashed context's counters for the high nibble or the low, and the check that they should hold.
    #[inline(always)]
    fn slot(&self, hash: u32, high: Option<usize>) -> (usize, i16) {
        let hash =
            high.map_or(hash, |high| hash.wrapping_add(high as u32 + 1).wrapping_mul(0x2f0b_4a87));
        (HASHED + ((hash >> 15) as usize & (self.counters.len() - HASHED - 1)), hash as i16 | 1)
    }

    #[inline(always)]
    fn mix_nibble<C: BitCoder>(
        &mut self,
        coder: &mut C,
        nibble: usize,
        high: Option<usize>,
        contexts: &Contexts,
    ) -> usize {
        let Contexts { hashes, ranked, before, expected, state, confidence } = *contexts;
        let (upper, lower) = (usize::from(expected >> 4), usize::from(expected & 15));
        let (is_low, is_alive) = (usize::from(high.is_some()), high.is_none_or(|it| it == upper));
        let by_match = select_unpredictable(
            is_alive,
            EXPECTED + (2 * state + is_low) * 16 + high.map_or(upper, |_| lower),
            MISSED + high.unwrap_or(0) * 16 + lower,
        );
        let (by_rank, is_ranked) = ranked.context(high, expected);
        let [first, second] = hashes.map(|hash| self.slot(hash, high));
        let by_order_1 = ORDER_1 + before * 17 + high.unwrap_or(16);
        let places = [by_match, by_order_1, RANKED + by_rank, first.0, second.0];

        let mut counters = [FRESH; INPUTS];
        let mut known = usize::from(is_ranked);
        for (input, place) in places.into_iter().enumerate() {
            let slot = &self.counters[place];
            let check = [0, 0, 0, first.1, second.1][input];
            let is_known = input < 3 || slot.0[0] == check;
            counters[input] = *select_unpredictable(is_known, slot, &FRESH);
            known = if input < 3 { known } else { 2 * known + usize::from(is_known) };
        }
        let sets =
            [(known * 8 + confidence * usize::from(is_alive)) * 2 + is_low, before * 2 + is_low];
        let weights = [&self.weights[0][sets[0]], &self.weights[1][sets[1]]];
        let outcome = nibble::code(coder, nibble, &counters, weights);

        // What comes next is fetched while this nibble is learnt from.
        let history = self.history as u32;
        let (next, after) = match high {
            None => {
                self.ranks.prefetch(history << 4 | outcome.nibble as u32);
                (hashes, Some(outcome.nibble))
            }
            Some(high) => {
                let history = history << 8 | (high << 4 | outcome.nibble) as u32;
                (self::hashes(history, self.text.len() + 1), None)
            }
        };
        next.iter().for_each(|&hash| cpu::prefetch(&self.counters, self.slot(hash, after).0));

        let [by_confidence, by_byte] = &mut self.weights;
        outcome.train([&mut by_confidence[sets[0]], &mut by_byte[sets[1]]], self.slowness);
        for (input, place) in places.into_iter().enumerate() {
            self.counters[place] = outcome.counted(&counters[input], input == 0 || input == 2);
        }
        (self.counters[first.0].0[0], self.counters[second.0].0[0]) = (first.1, second.1);
        outcome.nibble
    }
}

/// What predicts the byte at hand.
#[derive(Clone, Copy)]
struct Contexts {
    hashes: [u32; 2],
    ranked: Ranked,
    before: usize,
    expected: u8,
    state: usize,
    /// From 1 to 7, by the probability of the expected byte.
    confidence: usize,
}

/// The hashed contexts after the four bytes of `history`: order 2, and the place in a word of 32 bits with the high
/// bits of each of the four. The second suits instructions and numbers of a fixed width.
#[inline(always)]
fn hashes(history: u32, position: usize) -> [u32; 2] {
    let keys = [history << 16 | 4, history & 0xf0e0_c0e0 | (position % 4) as u32];
    keys.map(|key| (u64::from(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32)
}

impl Model for QuickMix {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        self.prepare(input.len());
        cpu::dispatch(
            #[inline(always)]
            || {
                for &byte in input {
                    self.code_byte(&mut Encoding(encoder), byte);
                }
            },
        );
        Ok(())
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.prepare(len);
        let start = self.text.len();
        for done in (0..len).step_by(CHECK_INTERVAL) {
            cpu::dispatch(
                #[inline(always)]
                || {
                    for _ in done..len.min(done + CHECK_INTERVAL) {
                        self.code_byte(&mut Decoding(decoder), 0);
                    }
                },
            );
            decoder.check()?;
        }
        output.extend_from_slice(&self.text[start..]);
        Ok(())
    }

    fn reset(&mut self) {
        self.text.clear();
    }

    fn memory(&self, len: usize) -> Memory {
        let [matches, ranks, hashed] = table_bits(len);
        let fixed = (SETS[0] + SETS[1]) * size_of::<Weights>() + 2 * (HITS[0] + HITS[1]);
        let tables = (4 << matches) + (4 << ranks) + (HASHED + (1 << hashed)) * size_of::<Nodes>();
        Memory::both(len as u64 + (fixed + tables) as u64)
    }
}
