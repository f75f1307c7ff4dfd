//! Choosing, at each step, the neighbour that gives the cheapest coding.

use crate::code::steps;
use crate::dictionary::Dictionary;
use crate::funnel::{Funnel, Neighbour, Search};
use crate::prices::Prices;
use alloc::vec::Vec;

/// After this many literals in a row the data looks like noise, and only the nearest neighbours are
/// searched until one of them pays.
const PATIENCE: usize = 64;
const FEW_NEIGHBOURS: usize = 16;

/// One step of [`Acb`](crate::Acb).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    /// A byte for which no neighbour was worth naming.
    Literal(u8),
    /// The bytes that followed a similar context.
    Phrase {
        /// The neighbour's distance δ from the anchor in the sorted dictionary. It is positive on the
        /// anchor's side of the current context.
        delta: i32,
        /// The number of bytes.
        len: u32,
        /// How many of them a nearer neighbour has too. Only λ = `len - implied - 1` is sent.
        implied: u32,
    },
}

impl Token {
    /// The bytes that the token stands for.
    pub(crate) fn covers(self) -> u32 {
        match self {
            Self::Literal(_) => 1,
            Self::Phrase { len, .. } => len,
        }
    }
}

/// A parse in progress.
pub(crate) struct Parser<'a> {
    input: &'a [u8],
    at: usize,
    dictionary: &'a mut Dictionary,
    chooser: Chooser<'a>,
}

struct Chooser<'a> {
    neighbours: usize,
    candidates: &'a mut Vec<Neighbour>,
    prices: Prices,
    literals_in_a_row: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(
        input: &'a [u8],
        neighbours: usize,
        dictionary: &'a mut Dictionary,
        candidates: &'a mut Vec<Neighbour>,
    ) -> Self {
        let chooser =
            Chooser { neighbours, candidates, prices: Prices::new(), literals_in_a_row: 0 };
        Self { input, at: 0, dictionary, chooser }
    }

    /// The next token, with its position and the funnel that it was chosen from.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Option<(Token, usize, Funnel<'_>)> {
        let (input, at) = (self.input, self.at);
        if at == input.len() {
            return None;
        }
        let funnel = self.dictionary.funnel(input, at);
        self.chooser.gather(&funnel, input, at);
        let token = self.chooser.choose(&funnel, input, at);
        self.at += token.covers() as usize;
        Some((token, at, funnel))
    }
}

impl Chooser<'_> {
    /// Lists, nearest first, the neighbours that match for longer than any nearer one on their side.
    #[inline(always)]
    fn gather(&mut self, funnel: &Funnel<'_>, input: &[u8], at: usize) {
        let patient = self.literals_in_a_row < PATIENCE;
        let count = if patient { self.neighbours } else { self.neighbours.min(FEW_NEIGHBOURS) };
        self.candidates.clear();
        for positive in [true, false] {
            funnel.scan(positive, count, Search::new(input, at, 0), |found| {
                self.candidates.push(found)
            });
        }
        self.candidates
            .sort_unstable_by_key(|found| 2 * steps(found.delta) + usize::from(found.delta < 0));
    }

    /// Takes the token whose bytes are worth the most above its price.
    #[inline(always)]
    fn choose(&mut self, funnel: &Funnel<'_>, input: &[u8], at: usize) -> Token {
        let worth = self.prices.worth_of_a_byte();
        let gain = |token: Token| worth * token.covers() as i32 - self.prices.of(token);
        let phrase = |found: &Neighbour, implied: usize| Token::Phrase {
            delta: found.delta,
            len: found.len as u32,
            implied: implied as u32,
        };
        let mut token = Token::Literal(input[at]);
        let (mut best, mut best_gain, mut nearer) = (None, gain(token), 0);
        for found in self.candidates.iter() {
            if found.len > nearer {
                let gain = gain(phrase(found, nearer));
                if gain > best_gain {
                    (best, best_gain) = (Some(found), gain);
                }
                nearer = found.len;
            }
        }
        self.literals_in_a_row += 1;
        if let Some(found) = best {
            // The decoder sees only the past, so it may infer less than `nearer`.
            token = phrase(found, funnel.implied(&input[..at], found.delta, found.position));
            self.literals_in_a_row = 0;
        }
        self.prices.update(token);
        token
    }
}
