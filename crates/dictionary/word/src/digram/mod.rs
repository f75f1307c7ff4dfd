//! Digram coding: the commonest pairs and triples of bytes become symbols of their own.
//!
//! The stage yields one stream. Symbols below 256 are single bytes; the pairs follow, then the triples.
//! The raw data is the number of pairs as a varint, the pairs' bytes, and the triples' bytes. The code of
//! [two lengths](two_lengths) has a layout of its own.

mod dictionary;
mod options;
mod two_lengths;

pub use dictionary::DigramToken;
pub use options::{DigramCode, DigramOptions};

use alloc::{format, vec, vec::Vec};
use dictionary::{BYTES, Dictionary, Gram};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, cpu, note,
};
use two_lengths::Table;

/// Digram coding: a first pass finds a dictionary of pairs and triples, and a second parses greedily with it.
#[doc(alias("bigram", "n-gram"))]
#[derive(Clone, Debug, Default)]
pub struct Digram {
    options: DigramOptions,
    dictionary: Dictionary,
    table: Table,
}

impl Digram {
    /// Checks the options.
    pub fn new(options: DigramOptions) -> Result<Self> {
        Ok(Self { options: options.checked()?, ..Self::default() })
    }

    /// Chooses a dictionary for `input`, and gives the parse with it.
    pub fn tokens<'a>(&mut self, input: &'a [u8]) -> impl Iterator<Item = DigramToken<'a>> {
        match self.options.code {
            DigramCode::OneLength => self.dictionary.choose(input, self.options.symbols),
            DigramCode::TwoLengths => self.table.choose(&mut self.dictionary, input),
        }
        let table = (self.options.code == DigramCode::TwoLengths).then_some(&self.table);
        self.dictionary.parse(input).map(move |token| DigramToken {
            symbol: table.map_or(token.symbol, |table| table.rank(token.symbol)),
            ..token
        })
    }

    fn write<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) {
        match self.options.code {
            DigramCode::OneLength => self.write_one_length(input, output, observer),
            DigramCode::TwoLengths => self.write_two_lengths(input, output, observer),
        }
    }

    fn write_one_length<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) {
        self.dictionary.choose(input, self.options.symbols);
        self.dictionary.write(&mut output.raw);
        for (symbol, (gram, saving)) in (BYTES..).zip(self.dictionary.grams.iter()) {
            let text = &gram.padded()[..gram.len()];
            note!(
                observer,
                "\"{}\" becomes symbol {symbol}, which would save {saving} symbols",
                text.escape_ascii()
            );
        }
        observer.spend(8.0 * output.raw.len() as f64);
        observer.step(0);

        let symbols = output.streams[0].wide_mut();
        cpu::reserve(symbols, input.len());
        for DigramToken { text, symbol } in self.dictionary.parse(input) {
            note!(observer, "\"{}\" is symbol {symbol}", text.escape_ascii());
            symbols.push(symbol as u16);
            observer.emit(0, 1);
            observer.step(text.len());
        }
    }

    fn write_two_lengths<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) {
        self.table.choose(&mut self.dictionary, input);
        self.table.write(&mut output.raw, observer);
        observer.spend(8.0 * output.raw.len() as f64);
        observer.step(0);

        let symbols = output.streams[0].bytes_mut();
        cpu::reserve(symbols, self.max_len(input.len()));
        for DigramToken { text, symbol } in self.dictionary.parse(input) {
            let rank = self.table.rank(symbol);
            let count = two_lengths::write_rank(rank, symbols);
            let code = &symbols[symbols.len() - count..];
            note!(observer, "\"{}\" has rank {rank}, so its code is {code:?}", text.escape_ascii());
            observer.emit(0, count);
            observer.step(text.len());
        }
    }

    /// Writes the `len` bytes that `symbols` stand for in the dictionary that was read.
    fn expand(
        &self,
        symbols: impl Iterator<Item = Result<usize>>,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        // Each gram is stored as four bytes, and the next one overwrites the excess.
        cpu::reserve(output, len + size_of::<Gram>());
        output.resize(len + size_of::<Gram>(), 0);
        let mut end = 0;
        for symbol in symbols {
            let symbol = symbol?;
            let Some((gram, _)) = self.dictionary.grams.get(symbol) else {
                return Err(Error::corrupt(format!("symbol {symbol} is not in the dictionary")));
            };
            if end + gram.len() > len {
                return Err(Error::corrupt("a symbol runs past the end of its block"));
            }
            output[end..][..size_of::<Gram>()].copy_from_slice(&gram.padded());
            end += gram.len();
        }
        output.truncate(end);
        if end < len { Err(Error::truncated("a block of pairs and triples")) } else { Ok(()) }
    }
}

impl Transform for Digram {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("digram", alphabet)?;
        Ok(vec![match self.options.code {
            DigramCode::OneLength => self.options.symbols,
            DigramCode::TwoLengths => two_lengths::ALPHABET,
        }])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.write(input.bytes(), output, &mut ());
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let (symbols, output) = (input.streams[0].symbols(), output.bytes_mut());
        match self.options.code {
            DigramCode::OneLength => {
                self.dictionary.read(&input.raw, self.options.symbols)?;
                self.expand(symbols.wide().iter().map(|&symbol| Ok(symbol.into())), len, output)
            }
            DigramCode::TwoLengths => {
                two_lengths::read_table(&input.raw, &mut self.dictionary)?;
                self.expand(two_lengths::read_ranks(symbols.bytes()), len, output)
            }
        }
    }

    fn memory(&self, len: usize) -> Memory {
        let table = if self.options.code == DigramCode::TwoLengths { Table::MEMORY } else { 0 };
        Dictionary::memory(self.options.symbols, len) + Memory { compress: table, decompress: 0 }
    }

    fn max_len(&self, len: usize) -> usize {
        match self.options.code {
            DigramCode::OneLength => len,
            DigramCode::TwoLengths => len.saturating_mul(2),
        }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.write(input.bytes(), output, observer);
        Ok(())
    }
}
