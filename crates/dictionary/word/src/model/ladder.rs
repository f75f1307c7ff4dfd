//! Coding a symbol down a ladder of contexts, from the most telling to the most general.
//!
//! Each context that has had a symbol codes one decision: whether the symbol is new there. If it is not,
//! an interval picks it out by its count. Only the contexts that were tried learn the symbol. Tokens and
//! the bytes of new ones are both coded this way.

use super::counts;
use super::store::{Id, Store};
use crate::copy_into;
use alloc::vec::Vec;
use presskit_core::{IntervalDecoder, IntervalEncoder, note};

const MAX_RUNGS: usize = 5;

/// The sorts of context.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Sort {
    TwoWords,
    OneWord,
    Class,
    Place,
    #[default]
    Any,
    TwoBytes,
    OneByte,
    AnyByte,
}

const SORTS: usize = Sort::AnyByte as usize + 1;
const NAMES: [&str; SORTS] = [
    "after these two words",
    "after this word",
    "in this class",
    "at this place",
    "anywhere",
    "after these two bytes",
    "after this byte",
    "in any spelling",
];

/// Escapes are learnt apart for each sort and kind, and for this many classes of each of two sizes.
const SIZE_CLASSES: usize = 8;
const ESCAPES: usize = 2 * SORTS * SIZE_CLASSES * SIZE_CLASSES;
/// An escape's probability is an average over at most this many decisions.
const ESCAPE_MEMORY: u16 = 128;
/// No decision is taken to be surer than this, out of 65536.
const LEAST_CHANCE: u16 = 16;

#[derive(Clone, Copy, Debug, Default)]
struct Rung {
    sort: Sort,
    key: u64,
    /// The context, once it has been looked up and found.
    id: Option<Id>,
}

/// The contexts for one symbol, and how far down it was coded.
#[derive(Debug, Default)]
pub(super) struct Ladder {
    rungs: [Rung; MAX_RUNGS],
    len: usize,
    kind: usize,
    /// The rung that had the symbol, and its place there.
    found: Option<(usize, usize)>,
}

impl Ladder {
    pub(super) fn new(kind: crate::TokenKind) -> Self {
        Self { kind: kind as usize, ..Self::default() }
    }

    /// Adds a context below the others. It has at most 59 bits, so that no two share a key.
    #[inline]
    pub(super) fn push(&mut self, sort: Sort, context: u64) {
        let key = context << 4 | (2 * sort as usize + self.kind) as u64;
        self.rungs[self.len] = Rung { sort, key, id: None };
        self.len += 1;
    }
}

/// How often contexts of one sort and size have met a new symbol.
#[derive(Clone, Copy, Debug, Default)]
struct Escape {
    p: u16,
    seen: u16,
}

impl Escape {
    #[inline]
    fn learn(&mut self, p: u32, escaped: bool) {
        self.seen = (self.seen + 1).min(ESCAPE_MEMORY);
        let step = ((i32::from(escaped) << 16) - p as i32) / (i32::from(self.seen) + 2);
        self.p =
            (p as i32 + step).clamp(LEAST_CHANCE.into(), (u16::MAX - LEAST_CHANCE).into()) as u16;
    }
}

/// What the ladders have learnt.
#[derive(Debug)]
pub(super) struct Statistics {
    pub(super) store: Store,
    escapes: Vec<Escape>,
}

impl Clone for Statistics {
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), escapes: self.escapes.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.store.clone_from(&source.store);
        copy_into(&mut self.escapes, &source.escapes);
    }
}

impl Statistics {
    pub(super) const FIXED_BYTES: u64 = (ESCAPES * size_of::<Escape>()) as u64;

    pub(super) fn new(store: Store) -> Self {
        Self { store, escapes: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        self.store.clear();
        self.escapes.clear();
    }

    /// Makes ready for a message.
    pub(super) fn prepare(&mut self) {
        self.escapes.resize(ESCAPES, Escape::default());
    }

    /// Which escape serves a context, and its probability. One never used starts from the share of new symbols.
    #[inline]
    fn escape(&self, sort: Sort, kind: usize, id: Id) -> (usize, u32) {
        let (cells, total) = self.store.cells(id);
        let len = cells.len() as u32;
        let class = |size: u32| (size.ilog2() as usize).min(SIZE_CLASSES - 1);
        let repetition = class(2 * total / len - 1);
        let index =
            ((2 * sort as usize + kind) * SIZE_CLASSES + class(len)) * SIZE_CLASSES + repetition;
        match self.escapes[index] {
            Escape { seen: 0, .. } => {
                (index, (((u64::from(len) << 16) / u64::from(total + len)) as u32).max(1))
            }
            Escape { p, .. } => (index, p.into()),
        }
    }

    /// Codes `symbol`, or escapes from every context and returns false. `None` is a symbol that none can have.
    #[inline]
    pub(super) fn encode<E: IntervalEncoder>(
        &mut self,
        ladder: &mut Ladder,
        symbol: Option<u32>,
        encoder: &mut E,
    ) -> bool {
        for (depth, rung) in ladder.rungs[..ladder.len].iter_mut().enumerate() {
            rung.id = self.store.find(rung.key);
            let Some(id) = rung.id else { continue };
            let place = symbol.and_then(|symbol| self.store.place(id, symbol));
            let (cells, total) = self.store.cells(id);
            let verdict = if place.is_some() { "one of" } else { "not among" };
            note!(encoder, " {verdict} the {} seen {}", cells.len(), NAMES[rung.sort as usize]);
            let (index, p) = self.escape(rung.sort, ladder.kind, id);
            encoder.encode_bit(place.is_none(), p);
            self.escapes[index].learn(p, place.is_none());
            if let Some(place) = place {
                if cells.len() > 1 {
                    encoder.encode(counts::below(cells, place), counts::count(cells, place), total);
                }
                ladder.found = Some((depth, place));
                return true;
            }
        }
        false
    }

    /// Undoes [`encode`](Self::encode).
    #[inline]
    pub(super) fn decode<D: IntervalDecoder>(
        &mut self,
        ladder: &mut Ladder,
        decoder: &mut D,
    ) -> Option<u32> {
        for (depth, rung) in ladder.rungs[..ladder.len].iter_mut().enumerate() {
            rung.id = self.store.find(rung.key);
            let Some(id) = rung.id else { continue };
            let (index, p) = self.escape(rung.sort, ladder.kind, id);
            let escaped = decoder.decode_bit(p);
            self.escapes[index].learn(p, escaped);
            if escaped {
                continue;
            }
            let (cells, total) = self.store.cells(id);
            let (place, low) =
                if cells.len() > 1 { counts::locate(cells, decoder.target(total)) } else { (0, 0) };
            if cells.len() > 1 {
                decoder.consume(low, counts::count(cells, place), total);
            }
            ladder.found = Some((depth, place));
            return Some(cells[place].symbol);
        }
        None
    }

    /// Counts `symbol` in the context that had it, and adds it to those above.
    pub(super) fn learn(&mut self, ladder: &Ladder, symbol: u32) {
        let depth = ladder.found.map_or(ladder.len, |(depth, _)| depth);
        for rung in &ladder.rungs[..depth] {
            match rung.id {
                Some(id) => self.store.add(id, symbol),
                None => self.store.create(rung.key, symbol),
            }
        }
        if let Some((depth, place)) = ladder.found
            && let Some(id) = ladder.rungs[depth].id
        {
            self.store.reward(id, place);
        }
    }

    /// Gives `share` each symbol of each context with its probability, and returns that of escaping them all.
    pub(super) fn distribute(&self, ladder: &Ladder, mut share: impl FnMut(u32, f64)) -> f64 {
        let mut left = 1.0;
        for rung in &ladder.rungs[..ladder.len] {
            let Some(id) = self.store.find(rung.key) else { continue };
            let escape = f64::from(self.escape(rung.sort, ladder.kind, id).1) / 65536.0;
            let (cells, total) = self.store.cells(id);
            let unit = left * (1.0 - escape) / f64::from(total);
            for (place, cell) in cells.iter().enumerate() {
                share(cell.symbol, unit * f64::from(counts::count(cells, place)));
            }
            left *= escape;
        }
        left
    }
}
