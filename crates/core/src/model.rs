//! Probability models, alone and paired with a coder.

use crate::indirect::{AnyDecoder, AnyEncoder};
use crate::{
    Agreed, IntervalCoder, IntervalDecoder, IntervalEncoder, Memory, Meter, Observer, Result,
    Stream, StreamCoder, Symbols, check_bytes,
};
use alloc::vec::Vec;

/// A probability model of bytes.
///
/// It is given a whole message at once, so it may count in a first pass, or take a run or a word as its
/// symbol. An adaptive model keeps what it has learnt from one message to the next until it is reset;
/// the decoding side must then see the same messages, cut at the same places.
pub trait Model: Send {
    /// Gives `encoder` the decisions that spell `input`, and calls [`Observer::step`] on it after each symbol.
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()>;

    /// Appends a message of `len` bytes to `output`.
    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()>;

    /// Forgets all messages and keeps the memory. The time it takes depends on what was used, not on the budget.
    fn reset(&mut self);

    /// A bound on the model's memory for one message of `len` bytes after a reset.
    fn memory(&self, len: usize) -> Memory;

    /// Takes something that both sides know beforehand, or fails if the model has no use for it. An alphabet
    /// resets the model and then stays. A context is that of the next symbol, and lasts until a reset.
    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        Err(agreed.refusal())
    }

    /// Gives `observer` notes on all that the model holds, such as its contexts and their counts. By default
    /// there are none.
    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        let _ = observer;
    }

    /// Learns from `text` and returns its cost in bits, with no coder. To leave the model as it is, use
    /// [`score`](Self::score).
    ///
    /// This is what a coder would spend, which can be more than [`Predict::distribution`] implies: see there.
    fn cost(&mut self, text: &[u8]) -> Result<f64> {
        let mut meter = Meter::default();
        self.encode(text, &mut AnyEncoder::observer(&mut meter))?;
        let bits = meter.bits();
        meter.finish().map(|()| bits)
    }

    /// What [`cost`](Self::cost) would return, but the model stays as it was, so a text scores the same every time.
    ///
    /// A copy of the model reads the text. That copy still adapts within the text, as it would in compressing it,
    /// and making it takes time in proportion to the memory that the model is using.
    fn score(&self, text: &[u8]) -> Result<f64>
    where
        Self: Clone,
    {
        self.clone().cost(text)
    }
}

/// A model that can say what it expects next.
pub trait Predict: Model {
    /// The probability of each value of the next byte. They add up to 1, and the model learns nothing.
    ///
    /// The sum of −log₂ of these over a text can be less than its [`cost`](Model::cost). A model may reserve
    /// probability for what cannot happen: `Scm`, and `Ppm` without exclusion, escape to shorter contexts that
    /// offer the rejected bytes again. A coder pays for that waste, and here it is shared out among the bytes.
    /// The two also differ for a model that codes more than a byte at a time, such as a run, a word or a phrase.
    fn distribution(&mut self) -> [f64; 256];
}

/// A model that starts every message from what it learnt from a sample, not from nothing.
///
/// Both sides must use the same sample. [`reset`](Model::reset) copies the trained state back with
/// [`Clone::clone_from`], which presskit's models do without allocating.
#[derive(Clone, Debug)]
pub struct Primed<M> {
    trained: M,
    working: M,
    sample_len: usize,
}

impl<M: Model + Clone> Primed<M> {
    /// Trains `model` on `sample`.
    pub fn new(mut model: M, sample: &[u8]) -> Result<Self> {
        model.cost(sample)?;
        Ok(Self { working: model.clone(), trained: model, sample_len: sample.len() })
    }
}

impl<M: Model + Clone> Model for Primed<M> {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        self.working.encode(input, encoder)
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.working.decode(decoder, len, output)
    }

    fn reset(&mut self) {
        self.working.clone_from(&self.trained);
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        self.working.explain_tables(observer);
    }

    fn memory(&self, len: usize) -> Memory {
        self.trained.memory(self.sample_len)
            + self.trained.memory(self.sample_len.saturating_add(len))
    }

    fn score(&self, text: &[u8]) -> Result<f64> {
        self.working.score(text)
    }
}

impl<M: Predict + Clone> Predict for Primed<M> {
    fn distribution(&mut self) -> [f64; 256] {
        self.working.distribution()
    }
}

/// A model and an interval coder, which together code a stream of bytes. The model is reset for each stream.
///
/// `INLINE` says whether the coder is compiled into the model's loops. The output is the same either way.
#[derive(Clone, Debug, Default)]
pub struct Modelled<M, C, const INLINE: bool = true> {
    model: M,
    coder: C,
    /// What the model reads after each reset.
    sample: Vec<u8>,
    /// The context that the model then starts in, if one is agreed.
    context: Option<Vec<u8>>,
}

impl<M: Model, C: IntervalCoder> Modelled<M, C> {
    /// Pairs the two.
    pub fn new(model: M, coder: C) -> Self {
        Self { model, coder, sample: Vec::new(), context: None }
    }
}

impl<M: Model, C: IntervalCoder> Modelled<M, C, false> {
    /// Pairs the two through a pointer, which costs a call for each decision. All coders that are paired in this
    /// way share one compiled copy of the model, so a program that offers several is smaller and builds sooner.
    pub fn indirect(model: M, coder: C) -> Self {
        Self { model, coder, sample: Vec::new(), context: None }
    }
}

impl<M: Model, C: IntervalCoder, const INLINE: bool> Modelled<M, C, INLINE> {
    fn restart(&mut self) -> Result<()> {
        self.model.reset();
        if !self.sample.is_empty() {
            self.model.cost(&self.sample)?;
        }
        self.context.as_ref().map_or(Ok(()), |context| self.model.agree(Agreed::Context(context)))
    }
}

impl<M: Model, C: IntervalCoder, const INLINE: bool> StreamCoder for Modelled<M, C, INLINE> {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        self.accepts(input.alphabet())?;
        self.restart()?;
        let mut encoder = self.coder.encoder(output);
        if INLINE {
            self.model.encode(input.bytes(), &mut encoder)?;
        } else {
            self.model.encode(input.bytes(), &mut AnyEncoder::coder(&mut encoder))?;
        }
        encoder.finish()
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        self.accepts(output.alphabet())?;
        self.restart()?;
        crate::cpu::reserve(output.bytes_mut(), len);
        let mut decoder = self.coder.decoder(input);
        if INLINE {
            self.model.decode(&mut decoder, len, output.bytes_mut())?;
        } else {
            self.model.decode(&mut AnyDecoder(&mut decoder), len, output.bytes_mut())?;
        }
        decoder.finish()
    }

    fn memory(&self, _: usize, len: usize) -> Memory {
        self.model.memory(len.saturating_add(self.sample.len())) + self.coder.buffers()
    }

    fn accepts(&self, alphabet: usize) -> Result<()> {
        check_bytes("a model", alphabet)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.encode(input, output)?;
        self.restart()?;
        let mut again = Vec::new();
        let mut encoder = self.coder.encoder(&mut again);
        let mut work = |decision, observer: &mut dyn Observer| encoder.explain(decision, observer);
        let mut meter = Meter::observed(observer).with_coder(&mut work);
        self.model.encode(input.bytes(), &mut AnyEncoder::observer(&mut meter))?;
        encoder.finish()
    }

    /// A model makes the same decisions in both directions, but writes its notes when it encodes. So it goes
    /// over the decoded text once more, while a decoder reads each of its decisions from `input`.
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
        self.restart()?;
        let mut decoder = self.coder.decoder(input);
        let mut work = |decision, observer: &mut dyn Observer| decoder.explain(decision, observer);
        let mut meter = Meter::observed(observer).with_coder(&mut work);
        self.model.encode(output.symbols().bytes(), &mut AnyEncoder::observer(&mut meter))?;
        decoder.finish()
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.model.agree(agreed)?;
        if let Agreed::Context(context) = agreed {
            self.context = Some(context.to_vec());
        }
        Ok(())
    }

    fn explain_tables(&mut self, input: Symbols<'_>, observer: &mut dyn Observer) -> Result<()> {
        self.encode(input, &mut Vec::new())?;
        self.model.explain_tables(observer);
        Ok(())
    }

    fn prime(&mut self, sample: &[u8]) -> Result<()> {
        self.sample = sample.to_vec();
        Ok(())
    }
}
