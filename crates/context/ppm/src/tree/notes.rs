//! Describing the contexts of the tree to an observer.

use super::node::{from_text, is_text, to_text};
use super::{ContextId, Excluded, ROOT, Tree};
use crate::escape::Escape;
use crate::notes::{self, Row};
use alloc::{format, string::String, vec, vec::Vec};
use presskit_core::Observer;

/// A description in one line lists no more symbols than this.
const SHOWN: usize = 8;

impl Tree {
    /// The context `id` in one line, with its symbols and their weights.
    pub(crate) fn describe(&self, id: ContextId, observer: &dyn Observer) -> String {
        let Some(order) = id.depth.checked_sub(1) else {
            return "order -1 holds every symbol".into();
        };
        let (context, text) = (self.context(id.node), &self.text[self.text.len() - order..]);
        let mut line = format!("order {order} {} has the weights", observer.name_string(text));
        for (&symbol, index) in context.symbols().iter().take(SHOWN).zip(0..) {
            line += &format!(" {}:{}", observer.name_symbol(symbol.into()), context.count(index));
        }
        match context.len().saturating_sub(SHOWN) {
            0 => line,
            more => format!("{line} and {more} more"),
        }
    }

    /// Shows the frequency table of the context `id`. The other arguments are as for [`notes::table`].
    #[inline(always)]
    pub(crate) fn note_table(
        &self,
        observer: &mut impl Observer,
        id: ContextId,
        excluded: Excluded,
        label: &str,
        escape: Option<u32>,
    ) {
        if !observer.wants_notes() {
            return;
        }
        let context = self.context(id.node);
        let is_excluded = |index| self.is_excluded(id, excluded, index);
        let columns = (0..=255)
            .zip(context.symbols())
            .map(|(index, &symbol)| (symbol, context.count(index), is_excluded(index)));
        let Some(order) = id.depth.checked_sub(1) else {
            return notes::uniform(observer, -1, &columns.collect::<Vec<_>>());
        };
        notes::table(observer, &self.text[self.text.len() - order..], label, columns, escape);
    }

    /// Every context with its counts, in a tree whose weights follow the escape `method`.
    pub(crate) fn rows(&self, method: Escape) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut open = if self.text.is_empty() { vec![] } else { vec![(vec![], ROOT)] };
        while let Some((bytes, link)) = open.pop() {
            // Each symbol, its count and its successor.
            let entries: Vec<(u8, u32, u32)> = if is_text(link) {
                let at = from_text(link);
                self.text.get(at).map(|&symbol| (symbol, 1, to_text(at + 1))).into_iter().collect()
            } else {
                let context = self.context(self.arena.current(link));
                let entry = |index| {
                    let count = method.count_of(context.count(index));
                    (context.symbol(index), count, context.successor(index))
                };
                (0..=255).take(context.len()).map(entry).collect()
            };
            if bytes.len() + 1 < self.max_depth {
                let longer = |&(symbol, _, link)| ([&bytes[..], &[symbol]].concat(), link);
                open.extend(entries.iter().map(longer));
            }
            if !entries.is_empty() {
                rows.push((bytes, entries.iter().map(|entry| (entry.0, entry.1)).collect()));
            }
        }
        rows
    }
}
