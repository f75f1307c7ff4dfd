//! The tokens that a parser produces, and the trait that receives them.

use alloc::vec::Vec;

/// A repeat of earlier bytes. It overlaps its own output if `len > distance`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Match {
    /// How far back the earlier bytes start, from 1. It is also called the offset.
    #[doc(alias = "offset")]
    pub distance: u32,
    /// The number of bytes.
    pub len: u32,
}

/// One step of a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    /// A byte, as it is.
    Literal(u8),
    /// A repeat of earlier bytes.
    Match(Match),
}

/// Receives a parse, token by token. A parser's loop is compiled for each type of sink, so a format
/// can count and store tokens in its own way with no call per token. `Vec<Token>` is the simplest
/// sink.
pub trait Sink {
    /// Takes a literal.
    fn literal(&mut self, byte: u8);

    /// Takes a few literals at once.
    #[inline(always)]
    fn literals(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.literal(byte));
    }

    /// Takes a match.
    fn copy(&mut self, found: Match);

    /// The shortest match to look for, if that is above the finder's own minimum. A greedy or lazy
    /// parse asks once, at its start. Raising it suits data whose literals are cheap, and saves
    /// time.
    #[inline(always)]
    fn min_match(&self) -> usize {
        0
    }

    /// Whether a greedy or lazy parse may use `found`. A short match from far back often costs more
    /// than its literals, and some formats cannot express one.
    #[inline(always)]
    fn accepts(&self, found: Match) -> bool {
        let _ = found;
        true
    }

    /// Stops a greedy or lazy parse early. It is asked after each match and every few literals, so a
    /// sink may be given some more tokens once it is full.
    #[inline(always)]
    fn is_full(&self) -> bool {
        false
    }
}

impl Sink for Vec<Token> {
    #[inline]
    fn literal(&mut self, byte: u8) {
        self.push(Token::Literal(byte));
    }

    #[inline]
    fn copy(&mut self, found: Match) {
        self.push(Token::Match(found));
    }
}
