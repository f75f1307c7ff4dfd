//! Decoding tables: one look-up on the next bits of input gives a symbol, or two.
//!
//! A code that is shorter than the table's index fills every entry that starts with it. Where a literal
//! leaves room in the index for the whole of the next code, the entry holds both. That saves a look-up,
//! and in text it spares the processor a guess at whether a match comes next. A code that is longer
//! than the index is found through a link to a second, small table.

use super::bits::low_bits;
use crate::alphabet::{
    Class, DISTANCES, END_OF_BLOCK, FIRST_LENGTH, FIRST_REPEAT, FIXED_LITLEN_BITS, LENGTHS,
    MAX_CODE_BITS, MIN_MATCH, REPEATS,
};
use alloc::{format, vec::Vec};
use core::ops::Range;
use presskit_core::{Error, Result};

/// What some bits of input mean.
///
/// | bits | field |
/// |---|---|
/// | 0–7 | the bits of input used, extra bits included; 0 in a link |
/// | 8–23 | the value: a first literal, then a second or a length's base; or one number |
/// | 24–25 | the number of literals |
/// | 26, 27 | flags |
/// | 28–31 | the bits of input that come before the extra bits |
///
/// The entry of a pair is the sum of the entries of its two halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry(u32);

impl Entry {
    const ONE_LITERAL: u32 = 1 << 24;
    const LENGTH: u32 = 1 << 26;
    /// Marks a link, the end of the block, or bits that mean nothing.
    const RARE: u32 = 1 << 27;
    const END: Self = Self(Self::RARE | 1 << 8);
    const INVALID: Self = Self(Self::RARE);

    const fn number(value: u16, extra_bits: u8) -> Self {
        Self((value as u32) << 8 | extra_bits as u32)
    }

    /// The entry of a symbol of the literal and length alphabet, before it has a code.
    pub(super) fn of_litlen(symbol: usize) -> Self {
        match symbol {
            ..END_OF_BLOCK => Self(Self::ONE_LITERAL | (symbol as u32) << 8),
            END_OF_BLOCK => Self::END,
            _ => LENGTHS.get(symbol - FIRST_LENGTH).map_or(Self::INVALID, |class| {
                let base = (class.base - MIN_MATCH as u16) << 8;
                Self(Self::number(base, class.extra_bits).0 | Self::LENGTH)
            }),
        }
    }

    /// The entry of a class of distances.
    pub(super) fn of_distance(symbol: usize) -> Self {
        let entry = |class: &Class| Self::number(class.base, class.extra_bits);
        DISTANCES.get(symbol).map_or(Self::INVALID, entry)
    }

    /// The entry of a symbol in a block header. Its value is the symbol.
    pub(super) fn of_header(symbol: usize) -> Self {
        let repeat = symbol.checked_sub(FIRST_REPEAT);
        Self::number(symbol as u16, repeat.map_or(0, |kind| REPEATS[kind].extra_bits))
    }

    fn with_code(self, bits: u32) -> Self {
        Self(self.0 + bits + (bits << 28))
    }

    /// This literal or length as the second half of a pair.
    fn as_second(self) -> Self {
        let literal = if self.has_length() { 0 } else { self.0 & 0xff00 };
        Self(self.0 - literal + (literal << 8))
    }

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        self.0 & 0x3f
    }

    #[inline(always)]
    pub(super) fn value(self) -> usize {
        usize::from((self.0 >> 8) as u16)
    }

    /// The extra bits, if `word` is the input in which this entry was looked up.
    #[inline(always)]
    pub(super) fn extra(self, word: u64) -> usize {
        (low_bits(word, self.bits()) >> (self.0 >> 28)) as usize
    }

    /// Two bytes, of which the first [`literal_count`](Self::literal_count) are literals.
    #[inline(always)]
    pub(super) fn literals(self) -> [u8; 2] {
        (self.value() as u16).to_le_bytes()
    }

    #[inline(always)]
    pub(super) fn literal_count(self) -> usize {
        (self.0 / Self::ONE_LITERAL % 4) as usize
    }

    #[inline(always)]
    pub(super) fn has_length(self) -> bool {
        self.0 & Self::LENGTH != 0
    }

    #[inline(always)]
    pub(super) fn length(self, word: u64) -> usize {
        MIN_MATCH + (self.value() >> 8) + self.extra(word)
    }

    #[inline(always)]
    pub(super) fn distance(self, word: u64) -> usize {
        self.value() + self.extra(word)
    }

    #[inline(always)]
    pub(super) fn is_rare(self) -> bool {
        self.0 & Self::RARE != 0
    }

    pub(super) fn is_end(self) -> bool {
        self.is_rare() && self.value() == Self::END.value()
    }
}

/// A table whose index has `SIZE.ilog2()` bits.
#[derive(Clone, Debug, Default)]
pub(super) struct Table<const SIZE: usize> {
    /// `SIZE` entries once built, and then the second tables.
    entries: Vec<Entry>,
}

impl<const SIZE: usize> Table<SIZE> {
    const INDEX_BITS: u32 = SIZE.ilog2();
    /// The size of a second table: enough for what is left of the longest code.
    const SECOND_SIZE: usize = (1 << MAX_CODE_BITS) / SIZE;

    /// The first table, which is indexed by the low bits of the input.
    #[inline(always)]
    pub(super) fn first(&self) -> &[Entry; SIZE] {
        self.entries.first_chunk().expect("a table is built before it is used")
    }

    /// The entry for the code at the low end of `word`. It is never a link.
    #[inline(always)]
    pub(super) fn look_up(&self, word: u64) -> Entry {
        let entry = self.entries[word as usize % SIZE];
        if entry.bits() != 0 {
            return entry;
        }
        self.entries[entry.value() + word as usize / SIZE % Self::SECOND_SIZE]
    }

    /// Fills the table for the canonical code with these `lengths`. `name` is for errors.
    pub(super) fn build(
        &mut self,
        name: &str,
        lengths: &[u8],
        meaning: impl Fn(usize) -> Entry,
    ) -> Result<()> {
        let code = SortedCode::new(name, lengths, meaning)?;
        self.entries.clear();
        self.entries.reserve(SIZE + SIZE / 4);
        // The table grows a bit at a time. Doubling it repeats every shorter code, so each is written once.
        self.entries.push(Entry::INVALID.with_code(1));
        for bits in 1..=Self::INDEX_BITS {
            self.entries.extend_from_within(..);
            for (word, entry) in code.words(code.symbols(bits)) {
                self.entries[word] = entry;
            }
            for first_bits in 1..bits {
                self.add_pairs(&code, first_bits, bits - first_bits);
            }
        }
        for bits in Self::INDEX_BITS + 1..=MAX_CODE_BITS {
            for (word, entry) in code.words(code.symbols(bits)) {
                self.add_long(word, bits, entry);
            }
        }
        Ok(())
    }

    fn add_pairs(&mut self, code: &SortedCode, first_bits: u32, second_bits: u32) {
        let literals = code.literals(first_bits);
        if literals.is_empty() {
            return;
        }
        let seconds = code.words(code.symbols(second_bits)).filter(|(_, entry)| !entry.is_rare());
        for (second_word, second) in seconds {
            let (high, second) = (second_word << first_bits, second.as_second());
            for (word, first) in code.words(literals.clone()) {
                self.entries[high | word] = Entry(first.0 + second.0);
            }
        }
    }

    fn add_long(&mut self, word: usize, bits: u32, entry: Entry) {
        let end = self.entries.len();
        if self.entries[word % SIZE].bits() != 0 {
            self.entries[word % SIZE] = Entry(Entry::number(end as u16, 0).0 | Entry::RARE);
            self.entries.resize(end + Self::SECOND_SIZE, entry);
        }
        let start = self.entries[word % SIZE].value();
        let second = &mut self.entries[start..][word / SIZE..Self::SECOND_SIZE];
        second.iter_mut().step_by((1 << bits) / SIZE).for_each(|slot| *slot = entry);
    }
}

const MOST_SYMBOLS: usize = FIXED_LITLEN_BITS.len();
const CODE_LENGTHS: usize = MAX_CODE_BITS as usize + 1;

/// The symbols of a code in canonical order: by the length of their code, and then by their number.
struct SortedCode {
    /// The code words, first bit lowest.
    words: [u16; MOST_SYMBOLS],
    entries: [Entry; MOST_SYMBOLS],
    /// Where the symbols of each length end, and where the literals among them end.
    ends: [u16; CODE_LENGTHS],
    literal_ends: [u16; CODE_LENGTHS],
}

impl SortedCode {
    fn new(name: &str, lengths: &[u8], meaning: impl Fn(usize) -> Entry) -> Result<Self> {
        let used = || lengths.iter().map(|&bits| usize::from(bits)).enumerate().filter(|s| s.1 > 0);
        let mut counts = [0u16; CODE_LENGTHS];
        used().for_each(|(_, bits)| counts[bits] += 1);
        check_complete(name, &counts)?;

        let (mut ends, mut next_words) = ([0; CODE_LENGTHS], [0u16; CODE_LENGTHS]);
        for bits in 2..CODE_LENGTHS {
            ends[bits] = ends[bits - 1] + counts[bits - 1];
            next_words[bits] = (next_words[bits - 1] + counts[bits - 1]) << 1;
        }
        let (words, entries) = ([0; MOST_SYMBOLS], [Entry::INVALID; MOST_SYMBOLS]);
        let mut code = Self { words, entries, ends, literal_ends: ends };
        for (symbol, bits) in used() {
            let (place, entry) = (usize::from(code.ends[bits]), meaning(symbol));
            code.words[place] = next_words[bits].reverse_bits() >> (16 - bits);
            code.entries[place] = entry.with_code(bits as u32);
            code.ends[bits] += 1;
            code.literal_ends[bits] += entry.literal_count() as u16;
            next_words[bits] += 1;
        }
        Ok(code)
    }

    fn symbols(&self, bits: u32) -> Range<usize> {
        self.ends[bits as usize - 1].into()..self.ends[bits as usize].into()
    }

    fn literals(&self, bits: u32) -> Range<usize> {
        self.ends[bits as usize - 1].into()..self.literal_ends[bits as usize].into()
    }

    fn words(&self, places: Range<usize>) -> impl Iterator<Item = (usize, Entry)> {
        let words = self.words[places.clone()].iter().map(|&word| usize::from(word));
        words.zip(self.entries[places].iter().copied())
    }
}

/// Every string of bits must start with exactly one code word. The format makes two exceptions, for
/// blocks with at most one class of distance: no word at all, and a single word of one bit.
fn check_complete(name: &str, counts: &[u16; CODE_LENGTHS]) -> Result<()> {
    const FULL: u32 = 1 << MAX_CODE_BITS;
    let filled = counts.iter().fold(0, |sum, &count| 2 * sum + u32::from(count));
    if filled == FULL || filled == 0 || (filled == FULL / 2 && counts[1] == 1) {
        return Ok(());
    }
    let fault = if filled > FULL { "more words than its lengths allow" } else { "gaps" };
    Err(Error::corrupt(format!("the {name} code has {fault}")))
}
