//! Classic PPM on the [compact trie](super::trie).
//!
//! The trie has no suffix links, so the model keeps a link to the current context of every order.
//! When a byte has been coded, it is looked up in each of them, and its link there is the next
//! context of the order above.

use super::options::PpmOptions;
use super::trie::{Link, ROOT, Trie};
use crate::alphabet::OrderMinusOne;
use crate::byte_model::ByteModel;
use crate::direction::Direction;
use crate::list_coder::{List, ListCoder};
use crate::notes;
use crate::tree::MAX_ORDER;
use presskit_core::{Agreed, Error, Observer, Result, check_symbols, clone_in_place};

/// PPM with the layout [`Compact`](crate::Layout::Compact).
#[derive(Debug)]
pub(super) struct CompactPpm {
    options: PpmOptions,
    trie: Trie,
    /// The context of the next byte at each order up to `order`.
    links: [Link; MAX_ORDER + 2],
    /// The highest order that has a context. It is less than the option for the first few bytes.
    order: usize,
    /// The latest bytes, for showing contexts to an observer.
    recent: [u8; MAX_ORDER],
    /// The length of all messages since the last reset.
    seen: usize,
    /// Space for the counts of the context that is being tried.
    counts: [u16; 256],
    list_coder: ListCoder,
    order_minus_one: OrderMinusOne,
}

clone_in_place!(CompactPpm {
    options,
    trie,
    links,
    order,
    recent,
    seen,
    counts,
    list_coder,
    order_minus_one
});

impl CompactPpm {
    pub(super) fn new(options: PpmOptions) -> Self {
        let mut order_minus_one = OrderMinusOne::new(options.alphabet);
        order_minus_one.order += i32::from(options.uniform_zero);
        Self {
            options,
            trie: Trie::new(options.memory),
            links: [ROOT; MAX_ORDER + 2],
            order: 0,
            recent: [0; MAX_ORDER],
            seen: 0,
            counts: [0; 256],
            list_coder: ListCoder::new(options.escape, options.exclusion, options.count_excluded),
            order_minus_one,
        }
    }

    /// The most entries that `len` bytes add to the trie, which is one for each byte and order.
    fn entries_for(&self, len: usize) -> usize {
        len.saturating_mul(self.options.order + 1)
    }

    fn restart(&mut self) {
        self.trie.clear();
        self.order = 0;
    }

    /// Makes the end of `context` the context of the next byte, and counts nothing.
    fn enter(&mut self, context: &[u8]) -> Result<()> {
        check_symbols(context, self.alphabet())?;
        let context = &context[context.len().saturating_sub(self.options.order)..];
        self.trie.prepare(0);
        self.recent[MAX_ORDER - context.len()..].copy_from_slice(context);
        // A new entry moves the links beside it, so those of the first round are found again.
        for order in (0..=context.len()).chain(0..=context.len()) {
            let mut symbols = context[context.len() - order..].iter();
            let Some(link) = symbols.try_fold(ROOT, |link, &symbol| self.trie.follow(link, symbol))
            else {
                self.restart();
                return Err(Error::parameter("the model has no memory left for the context"));
            };
            self.links[order] = link;
        }
        self.order = context.len();
        Ok(())
    }

    /// Codes `byte`, and returns it with the order that coded it, or with 0 for order −1. Returns
    /// `None` only for damaged input.
    #[inline(always)]
    fn descend(&mut self, coder: &mut impl Direction, byte: u8) -> Option<(u8, usize)> {
        self.list_coder.start_byte();
        for order in (usize::from(self.options.uniform_zero)..self.order + 1).rev() {
            let (symbols, counts) = self.trie.context(self.links[order], &mut self.counts);
            let list = List {
                context: &self.recent[MAX_ORDER - order..],
                symbols,
                counts,
                escape_count: None,
            };
            if !symbols.is_empty()
                && let Some(byte) = self.list_coder.code(coder, list, byte)
            {
                return Some((byte, order));
            }
        }
        Some((self.order_minus_one.code(coder, |byte| self.list_coder.is_excluded(byte), byte)?, 0))
    }

    /// Counts `byte`, which was coded at the order `coded_at`, and moves on to the next contexts.
    #[inline(always)]
    fn learn(&mut self, byte: u8, coded_at: usize) {
        self.recent.copy_within(1.., 0);
        self.recent[MAX_ORDER - 1] = byte;
        // A link lies in a node of the order below, which its own update may move. Going down from the
        // highest order uses each link before that can happen.
        for order in (0..=self.order).rev() {
            let counts = order >= coded_at || !self.options.update_exclusion;
            match self.trie.update(self.links[order], byte, counts, order == self.options.order) {
                Some(link) => self.links[order + 1] = link,
                None => return self.restart(),
            }
        }
        self.order = (self.order + 1).min(self.options.order);
    }
}

impl ByteModel for CompactPpm {
    fn prepare(&mut self, len: usize) {
        self.seen = self.seen.saturating_add(len);
        self.trie.prepare(self.entries_for(self.seen));
    }

    fn begin<C: Direction>(&mut self, _: &mut C, message: &[u8], _: usize) {
        self.order_minus_one.begin(message);
    }

    fn forget(&mut self) {
        self.restart();
        self.order_minus_one.clear();
        self.seen = 0;
    }

    fn alphabet(&self) -> usize {
        self.order_minus_one.size
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        if let Agreed::Context(context) = agreed {
            return self.enter(context);
        }
        self.order_minus_one.agree(agreed).map(|()| self.forget())
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        self.trie.prepare(0);
        let mut rows = self.trie.rows(self.options.order);
        rows.retain(|(context, _)| !(self.options.uniform_zero && context.is_empty()));
        notes::rows(observer, rows);
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.trie.heap_bound(self.entries_for(len))
    }

    #[inline(always)]
    fn code<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let Some((byte, order)) = self.descend(coder, byte) else { return 0 };
        if C::LEARNS {
            self.learn(byte, order);
        }
        byte
    }
}
