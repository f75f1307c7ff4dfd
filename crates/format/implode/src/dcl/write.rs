//! Writing the header and the tokens.

use super::tables::{DISTANCE_BITS, LENGTH_BASES, LENGTH_BITS, LENGTH_EXTRA_BITS, LITERAL_BITS};
use super::{END_LENGTH, Literals, low_bits_for};
use crate::code::{Word, words};
use crate::implode::Scheme;
use crate::parser::{Parser, Spelling};
use alloc::vec::Vec;
use presskit_core::bits::LsbWriter;
use presskit_lz77::Match;

#[derive(Clone, Debug)]
pub(crate) struct DclScheme {
    mode: Literals,
    low_bits: u32,
    /// The word for each literal and each length, flag included, and for the top bits of each distance.
    literals: Vec<Word>,
    lengths: Vec<Word>,
    distances: Vec<Word>,
}

impl DclScheme {
    pub(super) fn new(mode: Literals, low_bits: u32) -> Self {
        Self { mode, low_bits, literals: Vec::new(), lengths: Vec::new(), distances: Vec::new() }
    }

    fn spell_matches(&mut self) {
        self.distances.extend((0..DISTANCE_BITS.len()).map(words(&DISTANCE_BITS)));
        self.lengths.resize(END_LENGTH as usize + 1, Word::default());
        let class_word = words(&LENGTH_BITS);
        for (class, (base, bits)) in LENGTH_BASES.into_iter().zip(LENGTH_EXTRA_BITS).enumerate() {
            for extra in 0..1 << bits {
                let word = Word::new(1, 1).then(class_word(class)).then(Word::new(extra, bits));
                self.lengths[(base + extra) as usize] = word;
            }
        }
    }

    fn spell_literals(&mut self, is_coded: bool) {
        let coded = words(&LITERAL_BITS);
        let word = |byte| if is_coded { coded(byte) } else { Word::new(byte as u32, 8) };
        self.literals.clear();
        self.literals.extend((0..LITERAL_BITS.len()).map(|byte| Word::new(0, 1).then(word(byte))));
    }

    /// The bits of the parser's chunk with coded literals, or with raw ones.
    fn size(&mut self, parser: &mut Parser, is_coded: bool) -> u32 {
        self.spell_literals(is_coded);
        parser.words(self).map(|word| word.bits).sum()
    }
}

impl Scheme for DclScheme {
    fn write_header(&mut self, parser: &mut Parser, _: bool, bits: &mut LsbWriter<'_>) {
        if self.lengths.is_empty() {
            self.spell_matches();
        }
        let is_coded = match self.mode {
            Literals::Auto => self.size(parser, true) < self.size(parser, false),
            mode => mode == Literals::Coded,
        };
        self.spell_literals(is_coded);
        bits.write_bytes(&[is_coded.into(), self.low_bits as u8]);
    }

    fn end_mark(&self) -> Word {
        self.lengths[END_LENGTH as usize]
    }
}

impl Spelling for DclScheme {
    #[inline(always)]
    fn literal(&self, byte: u8) -> Word {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    fn copy(&self, Match { distance, len }: Match) -> Option<Word> {
        let (offset, low_bits) = (distance - 1, low_bits_for(len, self.low_bits));
        let high = *self.distances.get((offset >> low_bits) as usize)?;
        Some(self.lengths[len as usize].then(high).then(Word::new(offset, low_bits)))
    }
}
