//! The `mtf` and `mtf1` stages.
//!
//! Each yields one stream of ranks over the input's alphabet. With [`Start::Used`] the raw data is 32
//! bytes, in which bit `s % 8` of byte `s / 8` says that symbol `s` occurs. Otherwise there is none.

use crate::{MtfList, runs};
use alloc::{format, string::String, vec, vec::Vec};
use presskit_core::setting::Choice;
use presskit_core::{
    Error, Memory, Observer, Result, Stream, Streams, Symbols, Transform, cpu, note,
};

/// The list that a block starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The whole alphabet in order.
    Alphabet,
    /// Only the symbols that occur, in order. A bitmap of 32 bytes says which they are.
    Used,
}

impl Default for Start {
    fn default() -> Self {
        MtfOptions::START.default_value()
    }
}

/// The options of [`Mtf`] and [`Mtf1`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MtfOptions {
    start: Start,
}

impl MtfOptions {
    /// The values and default of [`start`](Self::start).
    pub const START: Choice<Start> =
        Choice::new("start", &["alphabet", "used"], &[Start::Alphabet, Start::Used], "alphabet");

    /// The list that each block starts from. See [`START`](Self::START).
    #[must_use]
    pub fn start(self, start: Start) -> Self {
        Self { start }
    }
}

/// The size of the bitmap of the symbols that occur.
const USED_BYTES: usize = 256 / 8;

impl Start {
    /// Returns the first list for `input`, and writes what the decoder needs to make it.
    fn write(self, input: &[u8], raw: &mut Vec<u8>) -> MtfList {
        if self == Self::Alphabet {
            return MtfList::new();
        }
        let mut used = [false; 256];
        input.iter().for_each(|&symbol| used[usize::from(symbol)] = true);
        let pack = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        raw.extend(used.chunks(8).map(pack));
        MtfList::of_used(&used)
    }

    fn read(self, raw: &[u8]) -> Result<MtfList> {
        match (self, raw.len()) {
            (Self::Alphabet, 0) => Ok(MtfList::new()),
            (Self::Used, USED_BYTES) => {
                Ok(MtfList::of_used(&core::array::from_fn(|s| raw[s / 8] >> (s % 8) & 1 == 1)))
            }
            (_, len) => Err(Error::corrupt(format!("a starting list cannot take {len} bytes"))),
        }
    }
}

fn byte_alphabet(stage: &str, alphabet: usize) -> Result<Vec<usize>> {
    if alphabet > 256 {
        return Err(Error::parameter(format!(
            "{stage} takes bytes, but the stage before it yields {alphabet} symbols; mtf-splay takes any"
        )));
    }
    Ok(vec![alphabet])
}

/// Shows how a block starts, given its raw data, and returns the length of its list.
fn explain_start(raw: &[u8], alphabet: usize, observer: &mut dyn Observer) -> usize {
    if raw.is_empty() {
        return alphabet;
    }
    // An `MtfList` always holds 256 bytes, but those that cannot occur are no part of the method's list.
    let len = raw.iter().map(|byte| byte.count_ones() as usize).sum();
    note!(observer, "the list starts with only the {len} symbols that occur");
    observer.spend(8.0 * raw.len() as f64);
    observer.step(0);
    len
}

/// The front of a list of `len` symbols, as a note shows it.
fn front(list: &MtfList, len: usize, observer: &dyn Observer) -> String {
    const SHOWN: usize = 32;
    let shown = if len > SHOWN { SHOWN / 4 } else { len };
    observer.name_string(&list.symbols()[..shown]) + if shown < len { "…" } else { "" }
}

/// Ranks `input` a symbol at a time with `encode`, showing the front of the list before each.
fn explain_ranks(
    start: Start,
    encode: fn(&mut MtfList, u8) -> u8,
    input: Symbols<'_>,
    output: &mut Streams,
    observer: &mut dyn Observer,
) {
    let mut list = start.write(input.bytes(), &mut output.raw);
    let len = explain_start(&output.raw, input.alphabet(), observer);
    for &symbol in input.bytes() {
        let before = observer.wants_notes().then(|| front(&list, len, observer));
        let rank = encode(&mut list, symbol);
        if let Some(front) = before {
            note!(
                observer,
                "{} is at place {rank} of {front}",
                observer.name_symbol(symbol.into())
            );
        }
        output.streams[0].push(rank.into());
        observer.emit(0, 1);
        observer.step(1);
    }
}

/// Undoes [`explain_ranks`] a rank at a time with `decode`.
fn explain_symbols(
    start: Start,
    decode: fn(&mut MtfList, u8) -> u8,
    input: &Streams,
    output: &mut Stream,
    observer: &mut dyn Observer,
) -> Result<()> {
    let mut list = start.read(&input.raw)?;
    let len = explain_start(&input.raw, output.alphabet(), observer);
    for &rank in input.streams[0].symbols().bytes() {
        let before = observer.wants_notes().then(|| front(&list, len, observer));
        let symbol = decode(&mut list, rank);
        if let Some(front) = before {
            note!(
                observer,
                "place {rank} of {front} holds {}",
                observer.name_symbol(symbol.into())
            );
        }
        output.bytes_mut().push(symbol);
        observer.emit(0, 1);
        observer.step(1);
    }
    Ok(())
}

/// Move-to-front (MTF): each symbol becomes its place in a list, and then moves to the front.
#[derive(Clone, Debug, Default)]
pub struct Mtf {
    start: Start,
}

impl Mtf {
    /// The stage with `options`, all of which are valid.
    pub fn new(options: MtfOptions) -> Result<Self> {
        Ok(Self { start: options.start })
    }
}

impl Transform for Mtf {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        byte_alphabet("mtf", alphabet)
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        let mut list = self.start.write(input.bytes(), &mut output.raw);
        list.forward_into(input.bytes(), output.streams[0].bytes_mut());
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        let mut list = self.start.read(&input.raw)?;
        list.inverse_into(input.streams[0].symbols().bytes(), output.bytes_mut());
        Ok(())
    }

    fn memory(&self, _: usize) -> Memory {
        Memory::default()
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        explain_ranks(self.start, MtfList::encode, input, output, observer);
        Ok(())
    }

    fn explain_inverse(
        &mut self,
        input: &Streams,
        _: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        explain_symbols(self.start, MtfList::decode, input, output, observer)
    }
}

/// Move-one-from-front (MTF-1): a symbol at place 1 moves to the front, and one further back only to place 1.
///
/// A lone symbol that interrupts a run then costs one rank above zero, not two.
#[doc(alias("MTF-1", "M1FF"))]
#[derive(Clone, Debug, Default)]
pub struct Mtf1 {
    start: Start,
}

impl Mtf1 {
    /// The stage with `options`, all of which are valid.
    pub fn new(options: MtfOptions) -> Result<Self> {
        Ok(Self { start: options.start })
    }

    #[inline(always)]
    fn encode(list: &mut MtfList, symbol: u8) -> u8 {
        let rank = list.encode(symbol);
        if rank > 1 {
            list.swap_front();
        }
        rank
    }

    #[inline(always)]
    fn decode(list: &mut MtfList, rank: u8) -> u8 {
        if rank == 0 {
            return list.get(0);
        }
        let symbol = list.decode(rank);
        if rank > 1 {
            list.swap_front();
        }
        symbol
    }
}

impl Transform for Mtf1 {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        byte_alphabet("mtf1", alphabet)
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        let mut list = self.start.write(input.bytes(), &mut output.raw);
        let ranks = output.streams[0].bytes_mut();
        cpu::reserve(ranks, input.len());
        ranks.resize(input.len(), 0);
        let mut at = 0;
        for (symbol, len) in runs(input.bytes()) {
            // Two steps bring any symbol to the front, so the rest of its run has rank 0.
            for rank in &mut ranks[at..at + len.min(2)] {
                *rank = Self::encode(&mut list, symbol);
            }
            at += len;
        }
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        let mut list = self.start.read(&input.raw)?;
        let ranks = input.streams[0].symbols().bytes();
        cpu::reserve(output.bytes_mut(), ranks.len());
        output.bytes_mut().extend(ranks.iter().map(|&rank| Self::decode(&mut list, rank)));
        Ok(())
    }

    fn memory(&self, _: usize) -> Memory {
        Memory::default()
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        explain_ranks(self.start, Self::encode, input, output, observer);
        Ok(())
    }

    fn explain_inverse(
        &mut self,
        input: &Streams,
        _: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        explain_symbols(self.start, Self::decode, input, output, observer)
    }
}
