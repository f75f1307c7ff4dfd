//! Fixed-width packing.

use crate::bits::{LsbReader, LsbWriter};
use crate::{
    Error, Memory, Observer, Result, Stream, StreamCoder, Symbol, Symbols, with_stream,
    with_symbols,
};
use alloc::vec::Vec;

/// The coder of the original papers: each symbol takes ⌈log₂ alphabet⌉ bits, lowest bit first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plain;

fn width(alphabet: usize) -> u32 {
    alphabet.next_power_of_two().ilog2()
}

impl StreamCoder for Plain {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        match width(input.alphabet()) {
            8 => output.extend_from_slice(input.bytes()),
            width => {
                let mut bits = LsbWriter::new(output);
                with_symbols!(input, |symbols| for group in symbols.chunks(3) {
                    group.iter().for_each(|symbol| bits.put(symbol.index() as u64, width));
                    bits.flush();
                });
                bits.finish();
            }
        }
        Ok(())
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        let width = width(output.alphabet());
        match (input.len() as u64).cmp(&(len as u64 * u64::from(width)).div_ceil(8)) {
            core::cmp::Ordering::Less => return Err(Error::truncated("a packed stream")),
            core::cmp::Ordering::Greater => {
                return Err(Error::corrupt("bytes follow a packed stream"));
            }
            core::cmp::Ordering::Equal => {}
        }
        if width == 8 {
            output.bytes_mut().extend_from_slice(input);
        } else {
            with_stream!(output, |symbols| unpack(input, width, len, symbols));
        }
        output.verify(len)
    }

    fn memory(&self, _: usize, _: usize) -> Memory {
        Memory::default()
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        for _ in 0..input.len() {
            observer.spend(width(input.alphabet()).into());
            observer.step(1);
        }
        self.encode(input, output)
    }
}

fn unpack<S: Symbol>(input: &[u8], width: u32, len: usize, output: &mut Vec<S>) {
    let mut bits = LsbReader::new(input);
    output.extend((0..len).map(|_| S::from_index(bits.read(width) as usize)));
}
