//! What an observer is told: the table, and the count behind each byte.

use super::{Markov, escape_weight};
use crate::row;
use alloc::{format, string::String, vec::Vec};
use presskit_core::{Observer, note};

impl Markov {
    fn context_name(&self, context: u64, observer: &dyn Observer) -> String {
        observer.name_string(&context.to_be_bytes()[8 - self.options.order..])
    }

    /// Lists the counts that a first pass over `len` bytes has found.
    pub(super) fn describe_table(&self, len: usize, observer: &mut dyn Observer) {
        note!(observer, "a first pass over {len} bytes gives this table:");
        self.describe_rows(observer);
    }

    /// Lists the counts, one context to a line.
    pub(super) fn describe_rows(&self, observer: &mut dyn Observer) {
        let contexts = self.table.contexts();
        if contexts.is_empty() {
            note!(observer, "nothing has been counted");
        }
        for context in contexts {
            let counts: Vec<_> = row::counts(self.table.row(self.table.find(context)))
                .map(|(byte, count)| format!("{} {count}", observer.name_symbol(byte.into())))
                .collect();
            let context = self.context_name(context, observer);
            note!(observer, "  after {context}: {}", counts.join(", "));
        }
    }

    /// Says that the row of the current context is being sent.
    pub(super) fn describe_sending(&self, observer: &mut dyn Observer) {
        let context = self.context_name(self.context, observer);
        note!(observer, "the counts after {context} are sent, as they are needed next");
    }

    /// Gives the count of `byte`, which is at `place` in the current context's `row`.
    pub(super) fn describe_byte(
        &self,
        row: &[u32],
        place: Result<usize, usize>,
        byte: u8,
        observer: &mut dyn Observer,
    ) {
        let context = self.context_name(self.context, observer);
        let (byte, total) = (observer.name_symbol(byte.into()), row::total(row));
        let escape = if self.is_two_pass() { 0 } else { escape_weight(row, self.alphabet) };
        match (place.map(|place| row::interval(row, place).1), escape) {
            (Ok(count), 0) => note!(observer, "after {context}, {byte} has {count} of {total}"),
            (Ok(count), _) => note!(
                observer,
                "after {context}, {byte} has {count} of {total}, and the escape adds {escape}"
            ),
            (Err(_), 0) => note!(observer, "{context} is a new context, so all symbols are alike"),
            (Err(_), _) => note!(
                observer,
                "after {context}, {byte} is new: an escape, then its place among the unseen"
            ),
        }
    }
}
