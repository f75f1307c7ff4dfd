#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod adaptive;
mod block;
mod frequencies;
mod interleaved;
mod simd;
mod state;

use alloc::vec::Vec;
use presskit_histogram::{Blocks, OrPlain};

pub use adaptive::{RansDecoder, RansEncoder};
pub use presskit_core::{
    Agreed, Chain, ChainBuilder, ChainObserver, Decision, Error, ErrorKind, Event, IntervalCoder,
    IntervalDecoder, IntervalEncoder, Limit, Limits, Memory, Model, Modelled, Observer, Result,
    Stream, StreamCoder, Streams, Symbols, Threads, Transform,
};

/// The rANS coder. It codes a symbol stream with static tables, or takes a model's intervals.
#[doc(alias = "ANS", alias = "asymmetric numeral systems")]
#[derive(Clone, Debug, Default)]
pub struct Rans {
    streams: OrPlain<Blocks<block::TableCoder>>,
    buffered: Vec<state::SlotRange>,
}

impl IntervalCoder for Rans {
    type Encoder<'a> = RansEncoder<'a>;
    type Decoder<'a> = RansDecoder<'a>;

    #[inline]
    fn encoder<'a>(&'a mut self, output: &'a mut Vec<u8>) -> RansEncoder<'a> {
        RansEncoder::new(&mut self.buffered, output)
    }

    #[inline]
    fn decoder<'a>(&'a mut self, input: &'a [u8]) -> RansDecoder<'a> {
        RansDecoder::new(input)
    }

    fn buffers(&self) -> Memory {
        Memory { compress: (adaptive::CHUNK * size_of::<state::SlotRange>()) as u64, decompress: 0 }
    }
}

impl StreamCoder for Rans {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        self.streams.encode(input, output)
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        self.streams.decode(input, len, output)
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        self.streams.memory(alphabet, len)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.streams.explain(input, output, observer)
    }
}
