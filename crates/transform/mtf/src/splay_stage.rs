//! The `mtf-splay` stage. It yields one stream of ranks over the input's alphabet, and no raw data.

use crate::SplayList;
use alloc::{format, vec, vec::Vec};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, Streams, Symbol, Symbols, Transform, cpu, note,
    with_stream,
};

/// Move-to-front on a splay tree: the ranks of [`Mtf`](crate::Mtf), for alphabets of any size.
#[derive(Clone, Debug, Default)]
pub struct MtfSplay {
    list: SplayList,
}

impl MtfSplay {
    fn rank<O: Observer + ?Sized>(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut O,
    ) -> Result<()> {
        self.list.reset(input.alphabet());
        with_stream!(output.streams[0], |ranks| {
            cpu::reserve(ranks, input.len());
            for symbol in input.iter() {
                let rank = self.list.encode(symbol).ok_or_else(|| outside(symbol))?;
                match u8::try_from(symbol) {
                    Ok(byte) if !input.is_wide() => {
                        note!(observer, "'{}' has {rank} newer symbols", byte.escape_ascii());
                    }
                    _ => note!(observer, "symbol {symbol} has {rank} newer symbols"),
                }
                ranks.push(Symbol::from_index(rank));
                observer.emit(0, 1);
                observer.step(1);
            }
        });
        Ok(())
    }
}

fn outside(value: usize) -> Error {
    Error::corrupt(format!("{value} lies outside the move-to-front list"))
}

impl Transform for MtfSplay {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        Ok(vec![alphabet])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.rank(input, output, &mut ())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        let ranks = input.streams[0].symbols();
        self.list.reset(ranks.alphabet());
        with_stream!(output, |symbols| {
            cpu::reserve(symbols, ranks.len());
            for rank in ranks.iter() {
                let symbol = self.list.decode(rank).ok_or_else(|| outside(rank))?;
                symbols.push(Symbol::from_index(symbol));
            }
        });
        Ok(())
    }

    fn memory(&self, _: usize) -> Memory {
        Memory::both(SplayList::memory(presskit_core::MAX_ALPHABET + 1))
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.rank(input, output, observer)
    }
}
