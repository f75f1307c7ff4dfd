//! Reading the trees and the tokens.

use super::options::{LITERALS, LONG_LENGTH, SYMBOLS, TokenLayout};
use crate::code::Tree;
use crate::explode::ReadFormat;
use alloc::format;
use presskit_core::{Error, Result, bits::LsbReader};
use presskit_matcher::{Match, Token};

#[derive(Clone, Debug)]
pub(crate) struct ZipReader {
    layout: TokenLayout,
    literals: Tree,
    lengths: Tree,
    distances: Tree,
}

impl ZipReader {
    pub(super) fn new(layout: TokenLayout) -> Self {
        Self {
            layout,
            literals: Tree::default(),
            lengths: Tree::default(),
            distances: Tree::default(),
        }
    }
}

impl ReadFormat for ZipReader {
    const NAME: &str = "ZIP method 6";
    const STARTS_WITH_ZEROS: bool = true;

    fn read_header(&mut self, bits: &mut LsbReader<'_>) -> Result<()> {
        if self.layout.has_coded_literals {
            read_tree::<LITERALS>(bits, &mut self.literals)
                .map_err(|e| e.within("the literal tree"))?;
        }
        read_tree::<SYMBOLS>(bits, &mut self.lengths).map_err(|e| e.within("the length tree"))?;
        read_tree::<SYMBOLS>(bits, &mut self.distances).map_err(|e| e.within("the distance tree"))
    }

    #[inline(always)]
    fn read_token(&self, bits: &mut LsbReader<'_>) -> Option<Token> {
        let TokenLayout { has_coded_literals, low_bits, min_match } = self.layout;
        if bits.take(1) == 1 {
            return Some(Token::Literal(self.literals.read_literal(bits, has_coded_literals)));
        }
        let low = bits.take(low_bits) as u32;
        let distance = (self.distances.read(bits) << low_bits) + low + 1;
        let symbol = self.lengths.read(bits);
        let extra = if symbol == LONG_LENGTH { bits.take(8) as u32 } else { 0 };
        Some(Token::Match(Match { distance, len: min_match + symbol + extra }))
    }
}

fn read_tree<const N: usize>(bits: &mut LsbReader<'_>, tree: &mut Tree) -> Result<()> {
    let (mut lengths, mut count) = ([0; N], 0);
    for _ in 0..=bits.read(8) {
        let (length, run) = (bits.read(4) as u8 + 1, bits.read(4) as usize + 1);
        lengths.iter_mut().skip(count).take(run).for_each(|slot| *slot = length);
        count += run;
    }
    if count != N {
        return Err(Error::corrupt(format!("it has {count} symbols, not {N}")));
    }
    tree.build(&lengths)
}
