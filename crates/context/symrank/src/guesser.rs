//! The sequence of guesses, which the encoder and the decoder share.
//!
//! This is Shannon's guessing game with the guesser of Fenwick's symbol-ranking compressor. The guesses are the
//! symbols that followed the longest matching context in the window, newest first, then those of ever shorter
//! contexts, and last the rest of a move-to-front list. A symbol that was already guessed is passed over, which
//! PPM calls exclusion. The sequence is therefore always a permutation of the 256 bytes.

use crate::automaton::SuffixAutomaton;
use crate::notes::Commentary;
use presskit_core::Observer;
use presskit_mtf::MtfList;

/// The contexts are built afresh from the last window once they cover this many windows. Until then,
/// followers that have left the window are passed over.
const WINDOWS: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Guesser {
    contexts: SuffixAutomaton,
    order: u16,
    window: usize,
    /// The bytes that the contexts may cover, and the position in the block of the first of them.
    span: usize,
    base: usize,
    recent: MtfList,
}

impl Guesser {
    /// The most bytes that the contexts cover at once.
    pub(crate) fn span(order: u16, window: usize, len: usize) -> usize {
        len.min(WINDOWS * window + usize::from(order))
    }

    /// Starts a block of `len` bytes.
    pub(crate) fn reset(&mut self, order: u16, window: usize, len: usize) {
        (self.order, self.window) = (order, window);
        (self.span, self.base, self.recent) = (Self::span(order, window, len), 0, MtfList::new());
        self.contexts.reset(order, self.span);
    }

    /// The first position of the window before `at`, counted as the contexts count.
    #[inline]
    fn oldest(&self, at: usize) -> usize {
        at.saturating_sub(self.window).saturating_sub(self.base)
    }

    /// The first guess at the byte at position `at`, and the order of the context that it comes from.
    #[inline]
    pub(crate) fn first_guess(&self, at: usize) -> (u8, u16) {
        let newest = self.contexts.longest_first().find_map(|(order, followers)| {
            let follower = followers.first().filter(|newest| newest.at() >= self.oldest(at))?;
            Some((follower.symbol(), order))
        });
        newest.unwrap_or((self.recent.get(0), 0))
    }

    /// Guesses at the byte at position `at` until `accept` takes a symbol and the number of guesses before
    /// it, and returns those two. The 256th guess is taken in any case.
    #[inline]
    pub(crate) fn guess<O: Observer + ?Sized>(
        &self,
        at: usize,
        observer: &mut O,
        accept: impl Fn(u8, u8) -> bool,
    ) -> (u8, u8) {
        let oldest = self.oldest(at);
        let (mut tried, mut wrong) = ([false; 256], 0u8);
        let mut commentary = Commentary::default();
        let mut offer = |symbol: u8, order: u16| {
            let is_new = !core::mem::replace(&mut tried[usize::from(symbol)], true);
            if is_new & (accept(symbol, wrong) | (wrong == u8::MAX)) {
                if observer.wants_notes() {
                    commentary.right(symbol, order, wrong, observer);
                }
                return Some((symbol, wrong));
            }
            if is_new && observer.wants_notes() {
                commentary.wrong(symbol, order, observer);
            }
            wrong += u8::from(is_new);
            None
        };
        for (order, followers) in self.contexts.longest_first() {
            let mut in_window = followers.iter().take_while(|follower| follower.at() >= oldest);
            if let Some(found) = in_window.find_map(|follower| offer(follower.symbol(), order)) {
                return found;
            }
        }
        let found = self.recent.symbols().iter().find_map(|&symbol| offer(symbol, 0));
        found.expect("the list holds every byte")
    }

    /// Learns the last byte of `past`, which is the whole block so far.
    #[inline]
    pub(crate) fn learn(&mut self, past: &[u8]) {
        let at = past.len() - 1;
        if at - self.base == self.span {
            self.slide(&past[..at]);
        }
        self.contexts.push(past[at], at - self.base);
        self.recent.encode(past[at]);
    }

    /// Keeps only the window, and the bytes that are the context of its start.
    #[cold]
    fn slide(&mut self, past: &[u8]) {
        self.base = past.len() - self.window - usize::from(self.order);
        self.contexts.reset(self.order, self.span);
        past[self.base..].iter().enumerate().for_each(|(at, &byte)| self.contexts.push(byte, at));
    }
}
