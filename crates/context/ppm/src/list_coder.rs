//! One step of PPM, for a context that is given as a plain list of symbols and counts.
//!
//! The [context tree](crate::tree) can exclude symbols by their indices, because its nodes know
//! where their symbols are in the suffix. Models with other data structures use this coder instead,
//! which marks excluded symbols in a table of 256 flags.
//!
//! # Format
//!
//! A context codes one interval. The symbols that are not excluded lie in the order of the list,
//! and the escape comes last. A context with no weight left after exclusion codes nothing.

use crate::direction::Direction;
use crate::escape::Escape;
use crate::notes;

/// A context, as a list.
#[derive(Clone, Copy)]
pub(crate) struct List<'a, T> {
    /// The bytes that make up the context. They are only shown to an observer.
    pub(crate) context: &'a [u8],
    pub(crate) symbols: &'a [u8],
    /// The count of each symbol, which is at least 1.
    pub(crate) counts: &'a [T],
    /// The weight of the escape, if the context keeps its own instead of following the escape
    /// method.
    pub(crate) escape_count: Option<u32>,
}

/// Codes a byte in a series of contexts, and remembers which symbols their escapes have excluded.
#[derive(Clone, Debug)]
pub(crate) struct ListCoder {
    method: Escape,
    exclusion: bool,
    count_excluded: bool,
    excluded: [bool; 256],
    /// Whether any flag in `excluded` may be set.
    has_exclusions: bool,
}

impl ListCoder {
    /// Makes a coder with these [options](crate::PpmOptions).
    pub(crate) fn new(method: Escape, exclusion: bool, count_excluded: bool) -> Self {
        Self { method, exclusion, count_excluded, excluded: [false; 256], has_exclusions: false }
    }

    /// Starts on a new byte, for which nothing is excluded yet.
    #[inline(always)]
    pub(crate) fn start_byte(&mut self) {
        if core::mem::take(&mut self.has_exclusions) {
            self.excluded = [false; 256];
        }
    }

    #[inline(always)]
    pub(crate) fn is_excluded(&self, symbol: u8) -> bool {
        self.excluded[usize::from(symbol)]
    }

    /// Codes `byte` or an escape in `list`. Returns the byte, or `None` to go on to a shorter
    /// context.
    #[inline]
    pub(crate) fn code<C: Direction, T: Copy + Into<u32>>(
        &mut self,
        coder: &mut C,
        list: List<'_, T>,
        byte: u8,
    ) -> Option<u8> {
        let method = self.method;
        let entries =
            || list.symbols.iter().zip(list.counts).map(|(&symbol, &count)| (symbol, count.into()));
        let weights = || {
            entries().map(|(symbol, count)| {
                (symbol, u32::from(!self.is_excluded(symbol)) * method.symbol_weight(count))
            })
        };
        let sum: u32 = weights().map(|(_, weight)| weight).sum();
        let escape = list.escape_count.unwrap_or_else(|| {
            let counted =
                || entries().filter(|&(symbol, _)| self.count_excluded | !self.is_excluded(symbol));
            method.escape_weight(
                || counted().count() as u32,
                || counted().filter(|&(_, count)| count == 1).count() as u32,
            )
        });
        let columns = entries()
            .map(|(symbol, count)| (symbol, method.symbol_weight(count), self.is_excluded(symbol)));
        notes::table(coder, list.context, method.label(), columns, Some(escape));
        if sum == 0 {
            return None;
        }

        let escaped = (None, sum, escape);
        let found = coder.interval(
            sum + escape,
            #[inline(always)]
            || search(weights(), |symbol, _| symbol == byte).unwrap_or(escaped),
            #[inline(always)]
            |target| search(weights(), |_, end| target < end).unwrap_or(escaped),
        );
        notes::outcome(coder, found);
        if found.is_none() && self.exclusion {
            self.has_exclusions = true;
            for (symbol, count) in entries() {
                self.excluded[usize::from(symbol)] |= method.symbol_weight(count) > 0;
            }
        }
        found
    }
}

/// The first symbol with any weight that `is_wanted` accepts, given the symbol and the end of its
/// interval. The start and the size of that interval come with it.
#[inline(always)]
fn search(
    weights: impl Iterator<Item = (u8, u32)>,
    is_wanted: impl Fn(u8, u32) -> bool,
) -> Option<(Option<u8>, u32, u32)> {
    let mut start = 0;
    for (symbol, weight) in weights {
        if is_wanted(symbol, start + weight) && weight > 0 {
            return Some((Some(symbol), start, weight));
        }
        start += weight;
    }
    None
}
