//! What a parser yields, and who takes it.

use alloc::vec::Vec;

/// A repeat of earlier bytes. It overlaps its own output if `len > distance`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Match {
    /// How far back the earlier bytes start, from 1.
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

/// Takes a parse, token by token. A parser's loop is compiled for its sink, so a format can count and
/// store tokens in its own way at no cost. `Vec<Token>` is the simplest sink.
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

    /// Asked once at the start of a greedy or lazy parse: no shorter match is looked for. It can raise
    /// the finder's minimum for a stretch of data whose literals are cheap, which also saves time.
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
