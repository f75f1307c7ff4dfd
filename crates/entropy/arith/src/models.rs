//! Models that are made from weights: one table for all symbols, or a new one from a function for each.

use crate::quantiser::{Quantiser, Weight, outside};
use alloc::{format, vec, vec::Vec};
use core::fmt;
use presskit_core::{
    Error, IntervalDecoder, IntervalEncoder, MAX_ALPHABET, Memory, Model, Predict, Result, Symbol,
    check_range,
};

/// The decoder is asked whether its input is still valid after every so many symbols.
const CHECK_INTERVAL: usize = 256;

/// One fixed distribution over 1 to 65,536 symbols, [quantised](Quantiser) once.
///
/// Encoding a symbol is a look-up, and decoding one a binary search. With at most 256 symbols it is also a
/// [`Model`] of bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Categorical {
    /// Where each symbol's interval starts, and then the total.
    starts: Vec<u32>,
}

impl Categorical {
    /// Takes weights as [`Quantiser::new`] does.
    pub fn new(weights: &[impl Weight]) -> Result<Self> {
        let quantiser = Quantiser::new(weights)?;
        let mut starts = Vec::with_capacity(weights.len() + 1);
        starts.push(0);
        quantiser.widths().for_each(|width| starts.push(starts[starts.len() - 1] + width));
        Ok(Self { starts })
    }

    /// Codes `symbols`, which are `u8` or `u16`. It fails at one that lies outside the alphabet.
    pub fn encode_symbols(
        &self,
        symbols: &[impl Symbol],
        encoder: &mut impl IntervalEncoder,
    ) -> Result<()> {
        let (alphabet, total) = self.alphabet_and_total();
        for symbol in symbols.iter().map(|symbol| symbol.index()) {
            let Some(&[low, end]) = self.starts.get(symbol..symbol + 2) else {
                return Err(outside(symbol, alphabet));
            };
            encoder.encode(low, end - low, total);
            encoder.step(1);
        }
        Ok(())
    }

    /// Appends `len` symbols to `output`. It fails if their type cannot hold the alphabet.
    pub fn decode_symbols<S: Symbol>(
        &self,
        decoder: &mut impl IntervalDecoder,
        len: usize,
        output: &mut Vec<S>,
    ) -> Result<()> {
        let (alphabet, total) = self.alphabet_and_total();
        decode_each(alphabet, decoder, len, output, |decoder| {
            let target = decoder.target(total);
            let symbol = self.starts[1..].partition_point(|&end| end <= target);
            decoder.consume(self.starts[symbol], self.width(symbol), total);
            Ok(symbol)
        })
    }

    fn alphabet_and_total(&self) -> (usize, u32) {
        let alphabet = self.starts.len() - 1;
        (alphabet, self.starts[alphabet])
    }

    #[inline]
    fn width(&self, symbol: usize) -> u32 {
        self.starts[symbol + 1] - self.starts[symbol]
    }
}

impl Model for Categorical {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        check_fits::<u8>(self.alphabet_and_total().0)?;
        self.encode_symbols(input, encoder)
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.decode_symbols(decoder, len, output)
    }

    fn reset(&mut self) {}

    fn memory(&self, _: usize) -> Memory {
        Memory::both(size_of_val(&self.starts[..]) as u64)
    }
}

impl Predict for Categorical {
    /// The probabilities of the first 256 symbols.
    fn distribution(&mut self) -> [f64; 256] {
        let (alphabet, total) = self.alphabet_and_total();
        let width = |symbol| if symbol < alphabet { self.width(symbol) } else { 0 };
        core::array::from_fn(|symbol| f64::from(width(symbol)) / f64::from(total))
    }
}

/// A model that asks a function for the weights of each symbol, such as those that a neural network predicts.
///
/// The function is given all the symbols since the last [`reset`](Model::reset), and a weight for each symbol of
/// the alphabet, to fill in as [`Quantiser::new`] asks. The weights start at 1, and keep what the last call left.
/// It is called once for each symbol, in order, on both sides.
///
/// With at most 256 symbols it is also a [`Model`] of bytes.
#[derive(Clone)]
#[doc(alias("autoregressive", "language model"))]
pub struct Callback<F> {
    predict: F,
    before: Vec<u16>,
    weights: Vec<f32>,
}

impl<F: FnMut(&[u16], &mut [f32])> Callback<F> {
    /// A model of an `alphabet` of 1 to 65,536 symbols.
    pub fn new(alphabet: usize, predict: F) -> Result<Self> {
        check_range("the alphabet", alphabet, 1..=MAX_ALPHABET)?;
        Ok(Self { predict, before: Vec::new(), weights: vec![1.0; alphabet] })
    }

    /// Codes `symbols`, which are `u8` or `u16`. It fails at one that lies outside the alphabet or gets bad weights.
    pub fn encode_symbols(
        &mut self,
        symbols: &[impl Symbol],
        encoder: &mut impl IntervalEncoder,
    ) -> Result<()> {
        self.before.try_reserve(symbols.len())?;
        for symbol in symbols.iter().map(|symbol| symbol.index()) {
            self.step(|quantiser| quantiser.encode(symbol, encoder).map(|()| symbol))?;
            encoder.step(1);
        }
        Ok(())
    }

    /// Appends `len` symbols to `output`. It fails if their type cannot hold the alphabet.
    pub fn decode_symbols<S: Symbol>(
        &mut self,
        decoder: &mut impl IntervalDecoder,
        len: usize,
        output: &mut Vec<S>,
    ) -> Result<()> {
        self.before.try_reserve(len)?;
        decode_each(self.weights.len(), decoder, len, output, |decoder| {
            self.step(|quantiser| Ok(quantiser.decode(decoder)))
        })
    }

    /// Asks for the next distribution, has `code` find the symbol, and remembers it.
    #[inline(always)]
    fn step(&mut self, code: impl FnOnce(Quantiser<'_, f32>) -> Result<usize>) -> Result<usize> {
        (self.predict)(&self.before, &mut self.weights);
        let symbol = Quantiser::new(&self.weights)
            .and_then(code)
            .map_err(|error| error.within(format_args!("at position {}", self.before.len())))?;
        self.before.push(symbol as u16);
        Ok(symbol)
    }
}

impl<F: FnMut(&[u16], &mut [f32]) + Send> Model for Callback<F> {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        check_fits::<u8>(self.weights.len())?;
        self.encode_symbols(input, encoder)
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.decode_symbols(decoder, len, output)
    }

    fn reset(&mut self) {
        self.before.clear();
        self.weights.fill(1.0);
    }

    /// This leaves out whatever the function itself holds.
    fn memory(&self, len: usize) -> Memory {
        // A vector starts with room for four symbols, and grows by doubling.
        let before = (len as u64).max(4).saturating_mul(2 * size_of::<u16>() as u64);
        Memory::both(before) + Memory::both(size_of_val(&self.weights[..]) as u64)
    }
}

impl<F> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Callback").field("alphabet", &self.weights.len()).finish_non_exhaustive()
    }
}

fn check_fits<S: Symbol>(alphabet: usize) -> Result<()> {
    match S::from_index(alphabet - 1).index() == alphabet - 1 {
        true => Ok(()),
        false => Err(Error::parameter(format!("an alphabet of {alphabet} does not fit in bytes"))),
    }
}

/// Appends to `output` the `len` symbols that `next` decodes.
#[inline(always)]
fn decode_each<S: Symbol, D: IntervalDecoder>(
    alphabet: usize,
    decoder: &mut D,
    len: usize,
    output: &mut Vec<S>,
    mut next: impl FnMut(&mut D) -> Result<usize>,
) -> Result<()> {
    check_fits::<S>(alphabet)?;
    output.try_reserve(len)?;
    for done in 0..len {
        if done % CHECK_INTERVAL == 0 {
            decoder.check()?;
        }
        output.push(S::from_index(next(decoder)?));
    }
    Ok(())
}
