//! Classic PPM on the [context tree](crate::tree), whose suffix and successor links make it fast.

use super::options::PpmOptions;
use crate::alphabet::{Alphabet, OrderMinusOne};
use crate::byte_model::ByteModel;
use crate::direction::Direction;
use crate::escape::Escape;
use crate::frequencies::{ExclusionBuffer, MAX_SUM};
use crate::notes;
use crate::tree::{ContextId, Excluded, Tree};
use presskit_core::{Agreed, Observer, Result, clone_in_place};

/// A context's weights are halved when an increment takes their sum past this. The margin is for
/// new symbols, which are added without that check and can bring up to 255 more.
const WEIGHT_LIMIT: u32 = MAX_SUM - 255;

/// PPM with the layout [`Linked`](crate::Layout::Linked).
#[derive(Debug)]
pub(crate) struct LinkedPpm {
    pub(super) options: PpmOptions,
    pub(crate) tree: Tree,
    exclusion_buffer: ExclusionBuffer,
    /// Stands in for the tree's own order −1 if the alphabet is not all bytes.
    order_minus_one: OrderMinusOne,
}

clone_in_place!(LinkedPpm { options, tree, exclusion_buffer, order_minus_one });

impl LinkedPpm {
    pub(crate) fn new(options: PpmOptions) -> Self {
        Self {
            options,
            tree: Tree::new(options.order, options.memory),
            exclusion_buffer: ExclusionBuffer::NEW,
            order_minus_one: OrderMinusOne::new(options.alphabet),
        }
    }

    /// Codes `byte`, starting at the longest context, and returns the context that coded it and its
    /// index there. If the caller knows a symbol of the longest context that the byte is not,
    /// `ruled_out` is its index.
    ///
    /// Returns `None` if every symbol has been excluded, which only damaged input can bring about.
    #[inline(always)]
    pub(crate) fn descend<C: Direction>(
        &mut self,
        coder: &mut C,
        byte: u8,
        ruled_out: Option<u8>,
    ) -> Option<(ContextId, u8)> {
        let mut id = self.tree.longest();
        let mut found = self.try_context(coder, id, Excluded::from(ruled_out), byte);
        while found.is_none() && id.depth > 0 {
            let excluded =
                if self.options.exclusion { Excluded::AllOf(id.node) } else { Excluded::Nothing };
            id = self.tree.descend(id);
            found = self.try_context(coder, id, excluded, byte);
        }
        Some((id, found?))
    }

    /// Codes `byte` or an escape in the context `id`. Returns the byte's index there, or `None` to
    /// go on to the next shorter context.
    #[inline(always)]
    fn try_context<C: Direction>(
        &mut self,
        coder: &mut C,
        id: ContextId,
        excluded: Excluded,
        byte: u8,
    ) -> Option<u8> {
        let PpmOptions { escape: method, count_excluded, .. } = self.options;
        let context = self.tree.context(id.node);
        let whole = context.frequencies();
        let table = match excluded {
            Excluded::AllOf(longer) if method == Escape::B => {
                let longer = self.tree.context(longer);
                let weighted =
                    (0..=255).take(longer.len()).filter(|&index| longer.count(index) > 0);
                self.exclusion_buffer
                    .without(whole, weighted.map(|index| longer.suffix_index(index)))
            }
            _ => self.tree.frequencies(id, excluded, &mut self.exclusion_buffer),
        };
        let escape = match id.depth {
            0 if self.options.alphabet == Alphabet::Used => {
                // In the tree's order −1, each byte's index is its value.
                let tree = &self.tree;
                return self.order_minus_one.code(
                    coder,
                    move |byte| tree.is_excluded(id, excluded, byte),
                    byte,
                );
            }
            0 => 0,
            _ => method.weight(if count_excluded { whole } else { table }),
        };
        self.tree.note_table(coder, id, excluded, method.label(), Some(escape));
        if table.sum == 0 {
            return None;
        }
        let index = if C::DECODES { None } else { context.find(byte) };
        let index =
            coder.code_symbol(table, escape, index.filter(|&index| context.count(index) > 0));
        notes::outcome(coder, index.map(|index| context.symbol(index)));
        index
    }

    /// Updates the counts for the symbol at `index` of the context `id`, which coded it, and moves
    /// the tree on to the contexts of the next byte.
    #[inline(always)]
    pub(crate) fn learn(&mut self, mut id: ContextId, mut index: u8) {
        let PpmOptions { escape: method, exclusion, update_exclusion, .. } = self.options;
        if !update_exclusion {
            self.count_in_shorter(id, index);
        }
        self.tree.count(id, index, method.increment(), WEIGHT_LIMIT);
        // A longer context can hold the symbol although it escaped. Under method B it may be there
        // with weight 0, and without exclusion, damaged input may escape past it.
        if method == Escape::B || !exclusion {
            (id, index) = self.tree.count_in_longer(id, index, method.increment(), WEIGHT_LIMIT);
        }
        self.tree.advance(id, index, method.first_weight());
    }

    /// Counts the symbol at `index` of the context `id` in every shorter context, as is done
    /// without update exclusion.
    fn count_in_shorter(&mut self, mut id: ContextId, mut index: u8) {
        while id.depth > 1 {
            index = self.tree.context(id.node).suffix_index(index);
            id = ContextId { node: self.tree.suffix(id.node), depth: id.depth - 1 };
            self.tree.count(id, index, self.options.escape.increment(), WEIGHT_LIMIT);
        }
    }
}

impl ByteModel for LinkedPpm {
    fn prepare(&mut self, len: usize) {
        self.tree.prepare(len);
    }

    fn begin<C: Direction>(&mut self, _: &mut C, message: &[u8], _: usize) {
        self.order_minus_one.begin(message);
    }

    fn forget(&mut self) {
        self.tree.clear();
        self.order_minus_one.clear();
    }

    fn alphabet(&self) -> usize {
        self.tree.alphabet
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.tree.agree(agreed)?;
        self.options.alphabet = Alphabet::All;
        self.forget();
        Ok(())
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        notes::rows(observer, self.tree.rows(self.options.escape));
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.tree.heap_bound(len)
    }

    #[inline(always)]
    fn look_ahead(&mut self, upcoming: &[u8]) {
        self.tree.look_ahead(upcoming);
    }

    #[inline(always)]
    fn code<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let Some((id, index)) = self.descend(coder, byte, None) else { return 0 };
        let byte = self.tree.context(id.node).symbol(index);
        if C::LEARNS {
            self.learn(id, index);
        }
        byte
    }
}
