//! The `mtf-splay` stage. It yields one stream of ranks over the input's alphabet, and no raw data.
//!
//! The tree pays only on a large alphabet. With 256 symbols or fewer, the turns of its descent are mispredicted
//! branches, which cost several times as much as shifting the whole of an [`MtfList`]. The ranks are the same, so
//! such input goes through that list unless it is being explained.

use super::draw::{draw, name};
use super::list::SplayList;
use crate::list::MtfList;
use alloc::{format, vec, vec::Vec};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, Streams, Symbol, Symbols, Transform, cpu, note,
    with_stream,
};

/// Move-to-front on a splay tree: the ranks of [`Mtf`](crate::Mtf), for alphabets of any size.
///
/// Up to 256 symbols, a plain list gives the same ranks several times as fast, so the tree is used only for
/// larger alphabets and by [`explain`](Transform::explain).
#[derive(Clone, Debug, Default)]
pub struct MtfSplay {
    list: SplayList,
}

impl MtfSplay {
    /// Ranks `input` on the tree.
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
                if observer.wants_notes() {
                    draw(&self.list, symbol, observer);
                }
                let rank = self.list.encode(symbol).ok_or_else(|| outside(symbol))?;
                note!(
                    observer,
                    "{} has {rank} newer symbols, and becomes the root",
                    name(symbol, observer)
                );
                ranks.push(Symbol::from_index(rank));
                observer.emit(0, 1);
                observer.step(1);
            }
        });
        Ok(())
    }
}

/// Refuses bytes beyond their alphabet, as the tree would. [`MtfList`] alone takes any.
fn check_alphabet(symbols: Symbols<'_>) -> Result<&[u8]> {
    match symbols.bytes().iter().fold(0, |largest, &byte| byte.max(largest)).into() {
        largest if largest >= symbols.alphabet() => Err(outside(largest)),
        _ => Ok(symbols.bytes()),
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
        if input.is_wide() {
            return self.rank(input, output, &mut ());
        }
        MtfList::new().forward_into(check_alphabet(input)?, output.streams[0].bytes_mut());
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        let ranks = input.streams[0].symbols();
        if !ranks.is_wide() {
            MtfList::new().inverse_into(check_alphabet(ranks)?, output.bytes_mut());
            return Ok(());
        }
        if super::short::suits(ranks.len(), ranks.alphabet()) {
            // The tree would refuse a rank beyond the list.
            if let Some(rank) = ranks.iter().find(|&rank| rank >= ranks.alphabet()) {
                return Err(outside(rank));
            }
            super::short::decode(ranks.wide(), output.wide_mut());
            return Ok(());
        }
        self.list.reset(ranks.alphabet());
        let symbols = output.wide_mut();
        cpu::reserve(symbols, ranks.len());
        for rank in ranks.iter() {
            symbols.push(self.list.decode(rank).ok_or_else(|| outside(rank))? as u16);
        }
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
