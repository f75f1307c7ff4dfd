//! Reading a DCL stream's header and its tokens.

use super::tables::{DISTANCE_BITS, LENGTH_BASES, LENGTH_BITS, LENGTH_EXTRA_BITS, LITERAL_BITS};
use super::tables::{END_LENGTH, low_bits_for};
use crate::code::Tree;
use crate::explode::ReadFormat;
use alloc::format;
use presskit_core::{Error, ErrorKind, Result, bits::LsbReader};
use presskit_matcher::{Match, Token};

#[derive(Clone, Debug, Default)]
pub(crate) struct DclReader {
    has_coded_literals: bool,
    low_bits: u32,
    literals: Tree,
    lengths: Tree,
    distances: Tree,
    has_trees: bool,
}

impl ReadFormat for DclReader {
    const NAME: &str = "DCL";
    const STARTS_WITH_ZEROS: bool = false;

    fn read_header(&mut self, bits: &mut LsbReader<'_>) -> Result<()> {
        let (mode, low_bits) = (bits.read(8), bits.read(8));
        if !matches!((mode, low_bits), (0..=1, 4..=6)) {
            let message = format!("a stream cannot start with the bytes {mode:02x} {low_bits:02x}");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        (self.has_coded_literals, self.low_bits) = (mode == 1, low_bits as u32);
        if !core::mem::replace(&mut self.has_trees, true) {
            self.literals.build(&LITERAL_BITS)?;
            self.lengths.build(&LENGTH_BITS)?;
            self.distances.build(&DISTANCE_BITS)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn read_token(&self, bits: &mut LsbReader<'_>) -> Option<Token> {
        if bits.take(1) == 0 {
            return Some(Token::Literal(self.literals.read_literal(bits, self.has_coded_literals)));
        }
        let class = self.lengths.read(bits) as usize;
        let len = LENGTH_BASES[class] + bits.take(LENGTH_EXTRA_BITS[class]) as u32;
        if len == END_LENGTH {
            return None;
        }
        let (high, low_bits) = (self.distances.read(bits), low_bits_for(len, self.low_bits));
        let distance = (high << low_bits) + bits.take(low_bits) as u32 + 1;
        Some(Token::Match(Match { distance, len }))
    }
}
