//! Watching the real code at work.

use crate::Event;
use alloc::{format, string::String, vec::Vec};
use core::fmt;

/// Receives the steps of a stage as it compresses or decompresses.
///
/// A stage's inner loop is generic over its observer. Every method does nothing by default, so with
/// `()` the calls compile away. A step is any number of [`note`](Self::note), [`spend`](Self::spend) and
/// [`emit`](Self::emit) calls, closed by [`step`](Self::step).
pub trait Observer {
    /// Whether notes are wanted. Work done only to write a note goes behind this.
    #[inline(always)]
    fn wants_notes(&self) -> bool {
        false
    }

    /// One line about the current step. The [`note!`](crate::note) macro calls this.
    #[inline(always)]
    fn note(&mut self, text: fmt::Arguments<'_>) {
        let _ = text;
    }

    /// Whether a note should show the symbols of the stage's input as characters. Ranks, lengths and codes are
    /// numbers, even where they fit a byte.
    #[inline(always)]
    fn is_text(&self) -> bool {
        true
    }

    /// The byte that a symbol of a text stands for. The two differ only under an
    /// [agreed alphabet](crate::Chain::with_alphabet).
    #[inline(always)]
    fn byte_of(&self, symbol: u8) -> u8 {
        symbol
    }

    /// A symbol of the stage's input as a note shows it: `'a'` in a text, and otherwise its number.
    fn name_symbol(&self, symbol: usize) -> String {
        match u8::try_from(symbol) {
            Ok(symbol) if self.is_text() => format!("'{}'", self.byte_of(symbol).escape_ascii()),
            _ => format!("{symbol}"),
        }
    }

    /// Symbols of the stage's input as a note shows them: `"ab"` in a text, and otherwise `[1, 2]`.
    fn name_string(&self, symbols: &[u8]) -> String {
        if !self.is_text() {
            return format!("{symbols:?}");
        }
        let bytes: Vec<u8> = symbols.iter().map(|&symbol| self.byte_of(symbol)).collect();
        format!("\"{}\"", bytes.escape_ascii())
    }

    /// Something about the current step that can be drawn. An observer that wants no notes may miss some.
    #[inline(always)]
    fn event(&mut self, event: Event<'_>) {
        let _ = event;
    }

    /// The current step wrote `bits` bits of final output: a code, a table or raw bits.
    #[inline(always)]
    fn spend(&mut self, bits: f64) {
        let _ = bits;
    }

    /// The current step yielded the next `count` symbols of output stream number `stream`.
    #[inline(always)]
    fn emit(&mut self, stream: usize, count: usize) {
        let _ = (stream, count);
    }

    /// Closes the current step, which covered the next `consumed` symbols of the input. A step that
    /// covers none stands for a header, a table, or a view of the whole block.
    #[inline(always)]
    fn step(&mut self, consumed: usize) {
        let _ = consumed;
    }
}

impl Observer for () {}

/// Formats a note for an [`Observer`], and evaluates nothing unless it wants notes.
#[macro_export]
macro_rules! note {
    ($observer:expr, $($format:tt)+) => {{
        #[allow(unused_imports)]
        use $crate::Observer as _;
        if $observer.wants_notes() {
            $observer.note(::core::format_args!($($format)+));
        }
    }};
}
