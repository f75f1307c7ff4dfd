//! Multi-symbol decoding tables: one look-up gives everything that the next bits of input say.
//!
//! Where a literal's codeword leaves room in the index for the whole of the next literal or length, extra
//! bits included, the entry holds both. A codeword that is longer than the index is not in the table, and is
//! decoded by its [`Code`].

use super::bits::low_bits;
use super::code::Code;
use crate::alphabet::{Class, END_OF_BLOCK, FIRST_LENGTH, LENGTHS, Variant};
use alloc::vec::Vec;
use core::{hint::select_unpredictable, ops::Range};

/// Larger tables would crowd the bytes that matches read out of the first-level cache.
const FIRST_BITS: u32 = 12;
const SECOND_BITS: u32 = 10;
const FIRST_SIZE: usize = 1 << FIRST_BITS;
const SECOND_SIZE: usize = 1 << SECOND_BITS;

/// What some bits of input mean.
///
/// | bits | literals and a length | a distance |
/// |---|---|---|
/// | 0–5 | the bits of input used | the bits of input used |
/// | 6–7 | the number of literals | 0 |
/// | 8–23 | the literals | the first distance of the class |
/// | 24–31 | the length, or 0 | the bits before the extra bits |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry(u32);

impl Entry {
    /// The entry for input that a table does not cover.
    pub(super) const MISSING: Self = Self(0);
    /// An entry that takes no input and gives no output.
    const NOTHING: Self = Self(1 << 8);

    #[inline(always)]
    pub(super) fn of_literal(byte: u8, bits: u32) -> Self {
        Self(bits | 1 << 6 | u32::from(byte) << 8)
    }

    #[inline(always)]
    pub(super) fn of_length(length: u8, bits: u32) -> Self {
        Self(bits | u32::from(length) << 24)
    }

    #[inline(always)]
    pub(super) fn of_distance(class: Class, bits: u32) -> Self {
        Self((bits + u32::from(class.extra_bits)) | u32::from(class.base) << 8 | bits << 24)
    }

    /// This literal or length in the form that is added to the entry of a literal, to make an entry for
    /// the pair. Counts and lengths simply add up, and a second literal moves to the second byte.
    fn as_second_half(self) -> u32 {
        let literal = self.0 & 0xff00;
        self.0 - literal + (literal << 8)
    }

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        self.0 % 64
    }

    /// A number that equals [`bits`](Self::bits) modulo 64. A shift by it needs no mask.
    #[inline(always)]
    pub(super) fn bits_modulo_64(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) fn literal_count(self) -> usize {
        usize::from(self.0 as u8 >> 6)
    }

    /// Two bytes, of which the first [`literal_count`](Self::literal_count) are literals.
    #[inline(always)]
    pub(super) fn literals(self) -> [u8; 2] {
        ((self.0 >> 8) as u16).to_le_bytes()
    }

    #[inline(always)]
    pub(super) fn length(self) -> usize {
        (self.0 >> 24) as usize
    }

    #[inline(always)]
    pub(super) fn has_length(self) -> bool {
        self.0 >= 1 << 24
    }

    /// The distance, if `word` is the input in which this entry was looked up.
    #[inline(always)]
    pub(super) fn distance(self, word: u64) -> usize {
        let extra = low_bits(word, self.bits()).wrapping_shr(self.0 >> 24);
        usize::from((self.0 >> 8) as u16) + extra as usize
    }
}

/// The table for the first look-up of a round, and the two for the second.
#[derive(Clone, Debug, Default)]
pub(super) struct MultiTables {
    first: Vec<Entry>,
    literals: Vec<Entry>,
    distances: Vec<Entry>,
}

/// The [`MultiTables`] of a block, with sizes that the compiler knows.
#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    first: &'a [Entry; FIRST_SIZE],
    literals: &'a [Entry; SECOND_SIZE],
    distances: &'a [Entry; SECOND_SIZE],
}

impl Tables<'_> {
    /// Up to two literals, or up to one literal and a length.
    #[inline(always)]
    pub(super) fn first(self, word: u64) -> Entry {
        self.first[word as usize % FIRST_SIZE]
    }

    /// After a length, its distance. After literals, up to two more if they come next.
    #[inline(always)]
    pub(super) fn second(self, first: Entry, word: u64) -> Entry {
        let table = select_unpredictable(first.has_length(), self.distances, self.literals);
        table[word as usize % SECOND_SIZE]
    }
}

impl MultiTables {
    /// `None` until they are built.
    #[inline(always)]
    pub(super) fn tables(&self) -> Option<Tables<'_>> {
        let (literals, distances) = (self.literals.first_chunk()?, self.distances.first_chunk()?);
        Some(Tables { first: self.first.first_chunk()?, literals, distances })
    }

    /// Marks the tables as not built, and keeps their memory.
    pub(super) fn clear(&mut self) {
        self.distances.clear();
    }

    /// Fills the tables for these codes.
    pub(super) fn build(&mut self, litlen: &Code, distance: &Code, variant: Variant) {
        let Self { first, literals, distances } = self;
        let mut words = [0; _];
        first.resize(FIRST_SIZE, Entry::MISSING);
        fill_first(first, &Singles::new(litlen.codewords(&mut words)));
        literals.clear();
        literals.extend(first[..SECOND_SIZE].iter().map(|&entry| {
            let fits = !entry.has_length() && (1..=SECOND_BITS).contains(&entry.bits());
            if fits { entry } else { Entry::NOTHING }
        }));

        distances.clear();
        distances.resize(SECOND_SIZE, Entry::MISSING);
        for (symbol, bits, word) in distance.codewords(&mut words) {
            if let Some(class) = variant.distance(symbol).filter(|_| bits <= SECOND_BITS) {
                let slots = distances[word as usize..].iter_mut().step_by(1 << bits);
                slots.for_each(|slot| *slot = Entry::of_distance(class, bits));
            }
        }
    }
}

/// Builds the first table one bit of index at a time. Doubling the table repeats the entries of fewer bits,
/// so only the symbols and pairs that take exactly the new number of bits have to be written.
fn fill_first(table: &mut [Entry], singles: &Singles) {
    table[0] = Entry::MISSING;
    for bits in 1..=FIRST_BITS as usize {
        table.copy_within(..1 << (bits - 1), 1 << (bits - 1));
        for (word, entry) in singles.all(bits) {
            table[word] = entry;
        }
        for literal_bits in (1..bits).filter(|&bits| singles.literals(bits).len() > 0) {
            for (second_word, second) in singles.all(bits - literal_bits) {
                let (high, second) = (second_word << literal_bits, second.as_second_half());
                for (word, literal) in singles.literals(literal_bits) {
                    table[high | word] = Entry(literal.0 + second);
                }
            }
        }
    }
}

/// The single literals and lengths that fit the first table, sorted by the bits that they take. Each length
/// is listed apart, with its extra bits as part of its codeword.
struct Singles {
    /// The bits of input, and their meaning. There are 256 literals, and no more lengths than that.
    words: [u16; 512],
    entries: [Entry; 512],
    /// For each number of bits, where its singles end, and where the literals that start them end.
    ends: [usize; 32],
    literal_ends: [usize; 32],
}

impl Singles {
    /// `codewords` gives each symbol with the length and the bits of its codeword.
    fn new(codewords: impl Iterator<Item = (usize, u32, u32)> + Clone) -> Self {
        let literals = codewords.clone().take_while(|&(symbol, ..)| symbol < END_OF_BLOCK);
        let literals = literals.filter(|&(_, bits, _)| bits <= FIRST_BITS);
        // An entry has no room for a length above 255, so the last two classes are left out.
        let classes = codewords.filter_map(|(symbol, bits, word)| {
            let class = LENGTHS[..LENGTHS.len() - 2].get(symbol.wrapping_sub(FIRST_LENGTH))?;
            let total_bits = bits + u32::from(class.extra_bits);
            (total_bits <= FIRST_BITS).then_some((class, bits, total_bits, word))
        });
        let mut ends = [0; 32];
        literals.clone().for_each(|(_, bits, _)| ends[bits as usize + 1] += 1);
        for (class, _, total_bits, _) in classes.clone() {
            ends[total_bits as usize + 1] += 1 << class.extra_bits;
        }
        (1..ends.len()).for_each(|bits| ends[bits] += ends[bits - 1]);

        let mut singles =
            Self { words: [0; _], entries: [Entry::MISSING; _], ends, literal_ends: ends };
        for (byte, bits, word) in literals {
            singles.push(word, Entry::of_literal(byte as u8, bits));
        }
        singles.literal_ends = singles.ends;
        for (class, bits, total_bits, word) in classes {
            for extra in 0..1 << class.extra_bits {
                let entry = Entry::of_length(class.base as u8 + extra, total_bits);
                singles.push(word | u32::from(extra) << bits, entry);
            }
        }
        singles
    }

    fn push(&mut self, word: u32, entry: Entry) {
        let end = &mut self.ends[entry.bits() as usize];
        (self.words[*end], self.entries[*end]) = (word as u16, entry);
        *end += 1;
    }

    fn all(&self, bits: usize) -> impl Iterator<Item = (usize, Entry)> {
        self.at(self.ends[bits - 1]..self.ends[bits])
    }

    fn literals(&self, bits: usize) -> impl ExactSizeIterator<Item = (usize, Entry)> {
        self.at(self.ends[bits - 1]..self.literal_ends[bits])
    }

    fn at(&self, places: Range<usize>) -> impl ExactSizeIterator<Item = (usize, Entry)> {
        let words = self.words[places.clone()].iter().map(|&word| usize::from(word));
        words.zip(self.entries[places].iter().copied())
    }
}
