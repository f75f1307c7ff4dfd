//! Shortcuts: tables that give, for the next bits of input, all that those bits say.
//!
//! Where a literal leaves room in the index for the whole of the next literal or length, extra bits
//! included, the entry holds both. What does not fit is not in the table, and is decoded symbol by symbol.

use super::bits::low_bits;
use crate::alphabet::{DISTANCES, END_OF_BLOCK, FIRST_LENGTH, FIXED_LITLEN_BITS, LENGTHS};
use alloc::vec::Vec;
use core::{hint::select_unpredictable, ops::Range};
use presskit_core::Result;
use presskit_huffman::lsb_codes;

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

    /// `None` for a symbol that is no class of distance.
    #[inline(always)]
    pub(super) fn of_distance(symbol: usize, bits: u32) -> Option<Self> {
        let class = DISTANCES.get(symbol)?;
        Some(Self((bits + u32::from(class.extra_bits)) | u32::from(class.base) << 8 | bits << 24))
    }

    /// What adding this literal or length to the entry of a literal must add.
    fn as_second_half(self) -> u32 {
        let literal = self.0 & 0xff00;
        self.0 - literal + (literal << 8)
    }

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        self.0 % 64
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

#[derive(Clone, Debug, Default)]
pub(super) struct Shortcuts {
    first: Vec<Entry>,
    literals: Vec<Entry>,
    distances: Vec<Entry>,
}

/// The [`Shortcuts`] of a block, with sizes that the compiler knows.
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

impl Shortcuts {
    /// `None` until they are built.
    #[inline(always)]
    pub(super) fn tables(&self) -> Option<Tables<'_>> {
        let (literals, distances) = (self.literals.first_chunk()?, self.distances.first_chunk()?);
        Some(Tables { first: self.first.first_chunk()?, literals, distances })
    }

    /// Fills the tables for the codes with these lengths.
    pub(super) fn build(&mut self, litlen: &[u8], distance: &[u8]) -> Result<()> {
        let Self { first, literals, distances } = self;
        let mut words = [0; FIXED_LITLEN_BITS.len()];
        lsb_codes(litlen, &mut words)?;
        first.resize(FIRST_SIZE, Entry::MISSING);
        fill_first(first, &Singles::new(litlen, &words));
        literals.clear();
        literals.extend(first[..SECOND_SIZE].iter().map(|&entry| {
            let fits = !entry.has_length() && (1..=SECOND_BITS).contains(&entry.bits());
            if fits { entry } else { Entry::NOTHING }
        }));

        lsb_codes(distance, &mut words)?;
        distances.clear();
        distances.resize(SECOND_SIZE, Entry::MISSING);
        for (symbol, (&bits, &word)) in distance.iter().zip(&words).enumerate() {
            let fits = (1..=SECOND_BITS).contains(&bits.into());
            if let Some(entry) = Entry::of_distance(symbol, bits.into()).filter(|_| fits) {
                distances[word as usize..]
                    .iter_mut()
                    .step_by(1 << bits)
                    .for_each(|slot| *slot = entry);
            }
        }
        Ok(())
    }
}

/// The table grows by one bit of index at a time. Doubling it repeats the entries of fewer bits, so each
/// is written just once.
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

/// The literals and lengths that fit the first table, in order of the bits that they take.
struct Singles {
    /// The bits of input, and their meaning. There are 256 literals, and no more lengths than that.
    words: [u16; 512],
    entries: [Entry; 512],
    /// For each number of bits, where its singles end, and where the literals that start them end.
    ends: [usize; 32],
    literal_ends: [usize; 32],
}

impl Singles {
    fn new(lengths: &[u8], words: &[u32]) -> Self {
        let literals = || {
            let codes = lengths[..END_OF_BLOCK].iter().zip(words).zip(0..=u8::MAX);
            codes.filter(|((bits, _), _)| (1..=FIRST_BITS as u8).contains(bits))
        };
        // An entry has no room for a length above 255, so the last two classes are left out.
        let classes = || {
            let codes =
                lengths.iter().zip(words).skip(FIRST_LENGTH).zip(&LENGTHS[..LENGTHS.len() - 2]);
            codes.filter(|&((&bits, _), class)| {
                bits > 0 && bits + class.extra_bits <= FIRST_BITS as u8
            })
        };
        let mut ends = [0; 32];
        literals().for_each(|((&bits, _), _)| ends[usize::from(bits) + 1] += 1);
        for ((&bits, _), class) in classes() {
            ends[usize::from(bits + class.extra_bits) + 1] += 1 << class.extra_bits;
        }
        (1..ends.len()).for_each(|bits| ends[bits] += ends[bits - 1]);

        let mut singles =
            Self { words: [0; _], entries: [Entry::MISSING; _], ends, literal_ends: ends };
        for ((&bits, &word), byte) in literals() {
            singles.push(word, Entry::of_literal(byte, bits.into()));
        }
        singles.literal_ends = singles.ends;
        for ((&bits, &word), class) in classes() {
            for extra in 0..1 << class.extra_bits {
                let entry =
                    Entry::of_length(class.base as u8 + extra, (bits + class.extra_bits).into());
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
