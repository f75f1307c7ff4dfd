//! A one-pass parser with two hash tables, after the strategy that Zstandard calls double fast.
//!
//! One table is keyed on eight bytes and the other on five, and each keeps the newest position with
//! a hash. Where either has a candidate, the better of the matches at that position and at the next
//! is taken. Unlike a [`MatchFinder`](crate::MatchFinder), this does not insert every position:
//!
//! - Of a match, only a few positions at each end are inserted, so long matches cost almost nothing.
//! - The longer the search has gone without a match, the more positions it steps over, so
//!   incompressible data costs little too.
//! - A match is extended backwards, which recovers the bytes that were stepped over.
//!
//! Inserting less also lets small tables, which stay in the cache, reach far back. An entry is a
//! position plus 32 check bits of its hash, so the difference of two entries is a distance within
//! the window almost only if their keys are equal. The bytes are compared all the same.

use super::command::MIN_MATCH;
use super::distance::WINDOW;
use crate::dictionary::stable_len;
use crate::{Match, Sink};
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::mem::replace;
use presskit_core::cpu;
use presskit_matcher::parts::Journal;
use presskit_matcher::parts::{Hasher, array, match_len_wide};

const LONG_KEY: usize = 8;
const SHORT_KEY: usize = 5;
/// The index bits of the two tables at their largest. They then leave some room in a second-level cache of 512 KiB.
const MAX_BITS: [u32; 2] = [16, 15];
/// After every 128 bytes without a match, the search steps over one more position on average, up
/// to 15.
const SKIP_SHIFT: u32 = 7;
const MAX_SKIP: usize = 15;
/// The search stops this far from the end, so that it can always read whole words.
const MARGIN: usize = 16;

/// The two hash tables, end to end.
#[derive(Clone, Debug, Default)]
pub(super) struct DoubleHash {
    entries: Vec<u32>,
    journal: Journal,
}

/// The index bits of each table, for a message of `len` bytes after `start` bytes of dictionary.
fn table_bits(start: usize, len: usize) -> [u32; 2] {
    MAX_BITS.map(|most| (stable_len(start, len).max(64).ilog2() + 1).min(most))
}

/// The entries of both tables.
#[inline(always)]
fn entry_count([long, short]: [u32; 2]) -> usize {
    (1 << long) + (1 << short)
}

impl DoubleHash {
    pub(super) fn memory(start: usize, len: usize) -> u64 {
        let entries = entry_count(table_bits(start, len));
        4 * entries as u64 + if start > 0 { Journal::memory(entries) } else { 0 }
    }

    /// Gives `sink` the parse of `data` after its first `start` bytes, which are the dictionary and
    /// must be the same in every call.
    #[inline(always)]
    pub(super) fn parse(&mut self, data: &[u8], start: usize, sink: &mut impl Sink) {
        let bits = table_bits(start, data.len() - start);
        self.reset(&data[..start], bits);
        match start {
            // The loop is compiled once more for the usual case, whose constant sizes spare it some registers.
            0 if bits == MAX_BITS => Tables::<false>::new(self, MAX_BITS).parse(data, start, sink),
            0 => Tables::<false>::new(self, bits).parse(data, start, sink),
            _ => Tables::<true>::new(self, bits).parse(data, start, sink),
        }
    }

    /// Leaves the tables holding the positions of `dictionary` and nothing else.
    fn reset(&mut self, dictionary: &[u8], bits: [u32; 2]) {
        if self.entries.len() != entry_count(bits) || !self.journal.undo(&mut self.entries) {
            self.entries.clear();
            cpu::reserve(&mut self.entries, entry_count(bits));
            self.entries.resize(entry_count(bits), 0);
            let mut tables = Tables::<false>::new(self, bits);
            for (at, &bytes) in dictionary.array_windows().enumerate() {
                tables.insert::<LONG_KEY>(u64::from_le_bytes(bytes), at);
                tables.insert::<SHORT_KEY>(u64::from_le_bytes(bytes), at);
            }
        }
        if !dictionary.is_empty() {
            self.journal.start(&self.entries);
        }
    }
}

/// The tables, borrowed for one parse. With `LOGS`, changes go to the journal.
struct Tables<'a, const LOGS: bool> {
    entries: &'a mut [u32],
    journal: &'a mut Journal,
    bits: [u32; 2],
}

#[inline(always)]
fn load(data: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(array(data, at))
}

impl<'a, const LOGS: bool> Tables<'a, LOGS> {
    #[inline(always)]
    fn new(DoubleHash { entries, journal }: &'a mut DoubleHash, bits: [u32; 2]) -> Self {
        journal.attach(entries);
        let entries = &mut entries[..entry_count(bits)];
        Self { entries, journal, bits }
    }

    /// Inserts `at`, where `word` starts, in the table for keys of `KEY` bytes. Returns the distance
    /// to the previous position with that key, or a random number if the table has none.
    #[inline(always)]
    fn insert<const KEY: usize>(&mut self, word: u64, at: usize) -> usize {
        let (start, bits) =
            if KEY == LONG_KEY { (0, self.bits[0]) } else { (1 << self.bits[0], self.bits[1]) };
        let (slot, check) = Hasher::new(KEY, bits).slot_and_check(word);
        let index = start + slot;
        if LOGS {
            self.journal.save(self.entries, index);
        }
        let entry = check.wrapping_add(at as u32);
        entry.wrapping_sub(replace(&mut self.entries[index], entry)) as usize
    }

    #[inline(always)]
    fn parse(mut self, data: &[u8], start: usize, sink: &mut impl Sink) {
        let end = data.len().saturating_sub(MARGIN);
        // The bytes from `anchor` to `at` are literals so far.
        let (mut anchor, mut at, mut repeat) = (start, start.max(1), 1);
        while at < end {
            let (word, next_word) = (load(data, at), load(data, at + 1));
            let reach = at.min(WINDOW);
            let is_near = |distance: usize| distance.wrapping_sub(1) < reach;
            let repeats = array(data, at + 1 - repeat) == (next_word as u32).to_le_bytes();
            let long = self.insert::<LONG_KEY>(word, at);
            let short = self.insert::<SHORT_KEY>(word, at);
            if !(repeats | is_near(long) | is_near(short)) {
                if let skip @ 1.. = (at - anchor) >> SKIP_SHIFT {
                    // The step varies with the data, so that the searches of two copies of the same
                    // noise soon visit the same positions. A fixed step could keep them apart.
                    core::hint::cold_path();
                    at += (word % 32) as usize * skip.min(MAX_SKIP) / 16;
                }
                at += 1;
                continue;
            }

            // One candidate is measured here and one at the next position, so that their cache
            // misses overlap. Where a position has none, the last distance stands in.
            let next_long = self.insert::<LONG_KEY>(next_word, at + 1);
            let here = select_unpredictable(is_near(short), short, repeat);
            let here = select_unpredictable(is_near(long), long, here);
            let next = select_unpredictable(is_near(next_long) & !repeats, next_long, repeat);
            let (here_len, here_gain) = measure(data, at, here, repeat);
            let (next_len, next_gain) = measure(data, at + 1, next, repeat);
            // Waiting costs a literal, so the later match must be clearly better.
            let (from, distance, len) = select_unpredictable(
                next_gain > here_gain + 1,
                (at + 1, next, next_len),
                (at, here, here_len),
            );
            if len < MIN_MATCH {
                core::hint::cold_path();
                at += 1;
                continue;
            }
            let back = match_len_before(data, from - distance, from, from - anchor);
            sink.literals(&data[anchor..from - back]);
            sink.copy(Match { distance: distance as u32, len: (back + len) as u32 });
            let second = at + 2;
            (anchor, at, repeat) = (from + len, from + len, distance);
            if at < end {
                let (early, late) = (load(data, second), load(data, at - 2));
                self.insert::<LONG_KEY>(early, second);
                self.insert::<SHORT_KEY>(early, second);
                self.insert::<LONG_KEY>(late, at - 2);
                self.insert::<SHORT_KEY>(late >> 8, at - 1);
            }
        }
        sink.literals(&data[anchor..]);
    }
}

/// The length of the match at `at` from `distance` back, and a score that grows with the bits that it
/// saves, or 0 if it is too short. The last distance, `repeat`, costs no bits.
#[inline(always)]
fn measure(data: &[u8], at: usize, distance: usize, repeat: usize) -> (usize, u64) {
    let len = match_len_wide(data, at - distance, at, data.len() - at);
    let distance_bits = select_unpredictable(distance == repeat, 0, (distance | 1).ilog2());
    let gain = 4 * len as u64 + u64::from(u32::BITS - distance_bits);
    (len, select_unpredictable(len < MIN_MATCH, 0, gain))
}

/// How many bytes agree just before `earlier` and just before `at`, up to `limit`.
#[inline(always)]
fn match_len_before(data: &[u8], earlier: usize, at: usize, limit: usize) -> usize {
    if earlier >= 8 {
        let len = (load(data, earlier - 8) ^ load(data, at - 8)).leading_zeros() as usize / 8;
        if len.min(limit) < 8 {
            return len.min(limit);
        }
    }
    core::hint::cold_path();
    let pairs = data[..earlier].iter().rev().zip(data[at - limit..at].iter().rev());
    pairs.take_while(|(a, b)| a == b).count()
}
