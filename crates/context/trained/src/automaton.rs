//! The fixed PPM model, as a finite automaton whose states are contexts.
//!
//! A context lists the symbols that it predicts, likeliest first, each with its frequency and the state that
//! follows it. The frequencies add up to less than [`TOTAL`], and the rest is the escape. An escape leads to
//! the context's *suffix*, which is the same context without its oldest byte, and so on down to the empty
//! context, the *root*. The links are those of an Aho–Corasick automaton, so coding needs no hashing.
//!
//! Invariants, which [`Automaton::read`] checks:
//! - The root predicts every symbol.
//! - Whatever a context predicts, its suffix predicts too. So after an escape, the symbols to exclude are
//!   exactly those of the context just left, and the total that remains can be worked out beforehand.
//! - No context is longer than [`MAX_ORDER`], which bounds the escapes for one symbol.

use alloc::vec::Vec;
use presskit_core::{Error, Memory, Result, cpu, varint};

/// The symbol after the 256 bytes, which ends a message. It is also the context in which a message starts.
pub(crate) const END: u16 = 256;
pub(crate) const SYMBOLS: usize = 257;
/// What the frequencies of a context add up to, the escape included.
pub(crate) const TOTAL: u32 = 1 << 16;
pub(crate) const MAX_ORDER: usize = 16;

/// In a file, a weight is a logarithm with this many steps in each doubling, from 0 to [`MAX_WEIGHT`].
pub(crate) const WEIGHT_STEPS: u32 = 8;
pub(crate) const MAX_WEIGHT: u8 = 127;
/// Set beside a symbol's weight if the context and that symbol make a longer context.
pub(crate) const HAS_CHILD: u8 = 0x80;
/// In a file, this byte stands before the two symbols that are not below it, followed by 0 or 1.
pub(crate) const LARGE_SYMBOL: u8 = 255;

/// The index of a context's first cell.
pub(crate) type State = u32;
pub(crate) const ROOT: State = 0;

/// One prediction of a context.
///
/// A context is one cell that describes it and then its predictions, so that a short one lies in a single
/// cache line. [`Context`] gives the fields of that first cell their own names.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) symbol: u16,
    pub(crate) frequency: u16,
    pub(crate) next: State,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Context<'a> {
    pub(crate) predictions: &'a [Cell],
    pub(crate) suffix: State,
    /// The total of the suffix, once the symbols of this context are excluded. It is at least 1.
    pub(crate) total_after_escape: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    cells: Vec<Cell>,
    /// The state at the start of a message.
    pub(crate) start: State,
}

impl Automaton {
    #[inline(always)]
    pub(crate) fn context(&self, state: State) -> Context<'_> {
        context(&self.cells, state as usize)
    }

    /// Starts to fetch a context that will soon be needed. A large model does not fit the fast caches.
    #[inline(always)]
    pub(crate) fn prefetch(&self, state: State) {
        cpu::prefetch(&self.cells, state as usize);
        cpu::prefetch(&self.cells, state as usize + 7);
    }

    /// Builds the automaton from the form in which a file holds it: a trie of contexts in breadth-first
    /// order, with no links. `docs/dictionaries.md` gives the layout.
    pub(crate) fn read(mut input: &[u8]) -> Result<Self> {
        let context_count = varint::read_len(&mut input)?;
        let sizes = (0..context_count).map(|_| match varint::read_len(&mut input)? {
            size @ 1..=SYMBOLS => Ok(size as u16),
            _ => Err(Error::corrupt("a context has an impossible number of symbols")),
        });
        let sizes = sizes.collect::<Result<Vec<u16>>>()?;
        // Every cell takes a byte of the file or more, so a short file cannot ask for much memory.
        let cell_count: u64 = sizes.iter().map(|&size| u64::from(size) + 1).sum();
        if sizes.first() != Some(&(SYMBOLS as u16)) || cell_count > input.len() as u64 {
            return Err(Error::corrupt("the contexts have impossible sizes"));
        }
        let mut cells = Vec::new();
        Memory::probe(cell_count * size_of::<Cell>() as u64)?;
        cpu::reserve(&mut cells, cell_count as usize);
        cells.resize(cell_count as usize, Cell::default());
        let mut reader =
            Reader { input, cells, child_sizes: sizes[1..].iter(), next_child: SYMBOLS + 1 };
        let (mut state, mut order, mut order_end) = (0, 0, SYMBOLS + 1);
        for &size in &sizes {
            if state == order_end {
                (order, order_end) = (order + 1, reader.next_child);
            }
            if state == reader.next_child || order > MAX_ORDER {
                return Err(Error::corrupt("the contexts do not form a trie of a possible depth"));
            }
            reader.read_context(state, size.into())?;
            state += usize::from(size) + 1;
        }
        if !reader.input.is_empty() {
            return Err(Error::corrupt("bytes follow the last context"));
        }
        let start = context(&reader.cells, 0).find(END).map_or(ROOT, |cell| cell.next);
        Ok(Self { cells: reader.cells, start })
    }
}

impl Context<'_> {
    #[inline(always)]
    pub(crate) fn find(&self, symbol: u16) -> Option<Cell> {
        self.predictions.iter().copied().find(|cell| cell.symbol == symbol)
    }
}

#[inline(always)]
fn context(cells: &[Cell], state: usize) -> Context<'_> {
    let Cell { symbol: size, frequency: total_after_escape, next: suffix } = cells[state];
    let predictions = &cells[state + 1..][..size.into()];
    Context { predictions, suffix, total_after_escape: total_after_escape.into() }
}

struct Reader<'a> {
    input: &'a [u8],
    cells: Vec<Cell>,
    /// The sizes of the contexts that no symbol has claimed as its child yet.
    child_sizes: core::slice::Iter<'a, u16>,
    /// The state of the first of them.
    next_child: usize,
}

impl Reader<'_> {
    /// Fills in a context. Its suffix is shorter, so it is complete, and its parent has recorded which it is.
    fn read_context(&mut self, state: usize, size: usize) -> Result<()> {
        let (earlier, cells) = self.cells.split_at_mut(state);
        let suffix = (state > 0).then(|| context(earlier, cells[0].next as usize));
        let (mut seen, mut excluded) = (SymbolSet::default(), 0);
        let mut weights = weight(take(&mut self.input)?);
        for index in 1..=size {
            let symbol = match take(&mut self.input)? {
                LARGE_SYMBOL => u16::from(LARGE_SYMBOL) + u16::from(take(&mut self.input)?),
                symbol => symbol.into(),
            };
            let code = take(&mut self.input)?;
            let shorter = suffix.map_or(Some(Cell::default()), |suffix| suffix.find(symbol));
            let Some(shorter) = shorter.filter(|_| symbol <= END && !seen.contains(symbol)) else {
                return Err(Error::corrupt("a context has an impossible symbol"));
            };
            seen.insert(symbol);
            excluded += u32::from(shorter.frequency);
            weights += weight(code);
            // Without a longer context, the symbol leads where it leads from the suffix. With one, that is
            // the longer context's suffix.
            let mut next = shorter.next;
            if code & HAS_CHILD != 0 {
                let child_size = self
                    .child_sizes
                    .next()
                    .ok_or_else(|| Error::corrupt("a context is missing"))?;
                cells[self.next_child - state].next = next;
                next = self.next_child as State;
                self.next_child += usize::from(*child_size) + 1;
            }
            cells[index] = Cell { symbol, frequency: code.into(), next };
        }
        // Every symbol and the escape get a frequency of 1, and the weights share out the rest.
        let scale = ((u64::from(TOTAL) - size as u64 - 1) << 32) / weights;
        for cell in &mut cells[1..=size] {
            cell.frequency = 1 + ((weight(cell.frequency as u8) * scale) >> 32) as u16;
        }
        (cells[0].symbol, cells[0].frequency) = (size as u16, (TOTAL - excluded.max(1)) as u16);
        Ok(())
    }
}

#[inline(always)]
fn take(input: &mut &[u8]) -> Result<u8> {
    input.split_off_first().copied().ok_or_else(|| Error::truncated("a context"))
}

/// Undoes the logarithm of a weight.
#[inline(always)]
fn weight(code: u8) -> u64 {
    /// 256 times 2 to the powers 0, 1/8, 2/8 and so on.
    const MANTISSAS: [u64; WEIGHT_STEPS as usize] = [256, 279, 304, 332, 362, 395, 431, 470];
    let code = u32::from(code & MAX_WEIGHT);
    MANTISSAS[(code % WEIGHT_STEPS) as usize] << (code / WEIGHT_STEPS)
}

/// A set of symbols, as bits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SymbolSet([u64; 8]);

impl SymbolSet {
    #[inline(always)]
    pub(crate) fn insert(&mut self, symbol: u16) {
        self.0[usize::from(symbol / 64) % 8] |= 1 << (symbol % 64);
    }

    #[inline(always)]
    pub(crate) fn contains(&self, symbol: u16) -> bool {
        self.0[usize::from(symbol / 64) % 8] >> (symbol % 64) & 1 == 1
    }
}
