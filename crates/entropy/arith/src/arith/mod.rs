//! The classic arithmetic coder as a stage.

mod coder;
mod notes;

pub use coder::{ArithDecoder, ArithEncoder};

use crate::options::ArithOptions;
use crate::stream::StreamModel;
use alloc::vec::Vec;
use coder::Bounds;
use presskit_core::{
    Agreed, IntervalCoder, IntervalDecoder, IntervalEncoder, Memory, Meter, Observer, Result,
    Stream, StreamCoder, Symbols,
};

/// The arithmetic coder. It takes a model's intervals, or codes a symbol stream with an adaptive order-0 model.
#[doc(alias("arithmetic coding", "CACM87"))]
#[derive(Clone, Debug)]
pub struct Arith {
    start: Bounds,
    model: StreamModel,
}

impl Default for Arith {
    fn default() -> Self {
        Self {
            start: Bounds::whole(ArithOptions::WIDTH.default_value()),
            model: StreamModel::default(),
        }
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

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.model.agree(agreed)
    }

    fn explain_tables(&mut self, input: Symbols<'_>, observer: &mut dyn Observer) -> Result<()> {
        self.model.explain_tables(input, observer);
        Ok(())
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let mut encoder = ArithEncoder::start(output, self.start);
        let mut work = |decision, observer: &mut dyn Observer| encoder.explain(decision, observer);
        self.model.encode(input, Meter::observed(observer).with_coder(&mut work))?;
        encoder.finish()
    }

    fn explain_decode(
        &mut self,
        input: &[u8],
        len: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        // A code that only ends wrongly still has steps to show.
        if let Err(error) = self.decode(input, len, output)
            && output.symbols().len() < len
        {
            return Err(error);
        }
        let mut decoder = ArithDecoder::start(input, self.start);
        let mut work = |decision, observer: &mut dyn Observer| decoder.explain(decision, observer);
        self.model.encode(output.symbols(), Meter::observed(observer).with_coder(&mut work))?;
        decoder.finish()
    }
}
