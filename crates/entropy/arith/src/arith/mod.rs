//! The classic arithmetic coder as a stage, with its options.

mod coder;

pub use coder::{ArithDecoder, ArithEncoder};

use crate::stream::{DEFAULT_DECAY, StreamModel};
use alloc::vec::Vec;
use coder::{Bounds, MAX_WIDTH};
use presskit_core::{IntervalCoder, Memory, Meter, Observer, Result, Stream, StreamCoder, Symbols};

/// The options of [`Arith`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArithOptions {
    width: u32,
    decay: u32,
}

impl Default for ArithOptions {
    fn default() -> Self {
        Self { width: MAX_WIDTH, decay: DEFAULT_DECAY }
    }
}

impl ArithOptions {
    /// The bits of the word that holds each bound: 4 to 32, by default 32. The word grows if a model's
    /// total does not fit.
    #[must_use]
    pub fn width(self, width: u32) -> Self {
        Self { width, ..self }
    }

    /// On symbol streams, counts are halved once the largest passes this: 2 to 16384, by default 50.
    #[must_use]
    pub fn decay(self, decay: u32) -> Self {
        Self { decay, ..self }
    }
}

/// The arithmetic coder. It takes a model's intervals, or codes a symbol stream with an adaptive order-0 model.
#[derive(Clone, Debug)]
pub struct Arith {
    start: Bounds,
    model: StreamModel,
}

impl Default for Arith {
    fn default() -> Self {
        Self { start: Bounds::whole(MAX_WIDTH), model: StreamModel::default() }
    }
}

impl Arith {
    /// Checks the options.
    pub fn new(options: ArithOptions) -> Result<Self> {
        Ok(Self { start: Bounds::checked(options.width)?, model: StreamModel::new(options.decay)? })
    }
}

impl IntervalCoder for Arith {
    type Encoder<'a> = ArithEncoder<'a>;
    type Decoder<'a> = ArithDecoder<'a>;

    #[inline]
    fn encoder<'a>(&'a mut self, output: &'a mut Vec<u8>) -> ArithEncoder<'a> {
        ArithEncoder::start(output, self.start)
    }

    #[inline]
    fn decoder<'a>(&'a mut self, input: &'a [u8]) -> ArithDecoder<'a> {
        ArithDecoder::start(input, self.start)
    }
}

impl StreamCoder for Arith {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        self.model.encode(input, ArithEncoder::start(output, self.start))
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        self.model.decode(ArithDecoder::start(input, self.start), len, output)
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        StreamModel::memory(alphabet, len)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.model.encode(input, Meter::observed(observer))?;
        self.encode(input, output)
    }
}
