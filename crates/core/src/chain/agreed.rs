//! Telling the stages of a chain what both sides know beforehand.

use super::{Chain, Link};
use crate::{
    Agreed, Error, Limits, Result, Stream, StreamCoder, Streams, Symbols, Transform, check_range,
};
use alloc::{format, vec::Vec};

impl Chain {
    /// Gives the chain an alphabet that both sides know: 2 to 256 different bytes, in their order. Input with any
    /// other byte is then an error. This comes before [`prime`](Self::prime) and [`start_in`](Self::start_in).
    ///
    /// The stages see each byte as its place in `symbols`. That sets the order of block sorting, the first list of
    /// move-to-front and of symbol ranking, the first phrases of LZW and its kin, PPM's order −1, the bits of a
    /// symbol in DMC, and the symbols that a Markov model or an adaptive coder starts with. Other stages just meet
    /// small bytes.
    ///
    /// ```
    /// use presskit_core::{Chain, Plain};
    ///
    /// let mut chain = Chain::builder().coder(Plain)?.with_alphabet(b"ACGT")?;
    /// let mut block = Vec::new();
    /// chain.encode_block(b"GATC", &mut block)?;
    /// assert_eq!(block, [0b01_11_00_10]);
    /// # Ok::<(), presskit_core::Error>(())
    /// ```
    pub fn with_alphabet(mut self, symbols: &[u8]) -> Result<Self> {
        if let Some(at) = (1..symbols.len()).find(|&at| symbols[..at].contains(&symbols[at])) {
            let symbol = symbols[at].escape_ascii();
            return Err(Error::parameter(format!("the alphabet has '{symbol}' twice")));
        }
        let mut size = check_range("the size of an alphabet", symbols.len(), 2..=256)?;
        let mut has_one_stream = true;
        for Link { transform, yielded, lens } in &mut self.links {
            // A stage that refuses goes by the alphabet of its input, or keeps to bytes.
            _ = transform.agree(Agreed::Alphabet(size));
            let alphabets = transform.alphabets(size)?;
            (*yielded, *lens) = (Streams::new(&alphabets), alloc::vec![0; alphabets.len()]);
            (size, has_one_stream) = (alphabets[0], has_one_stream && alphabets.len() == 1);
        }
        if has_one_stream {
            _ = self.coder.agree(Agreed::Alphabet(size));
        }
        Ok(Self { alphabet: symbols.to_vec(), ..self })
    }

    /// Has the chain's model read `sample` before each stream: see [`StreamCoder::prime`]. With no model, the
    /// sample goes to the first transform that can be [primed](Agreed::Sample).
    pub fn prime(&mut self, sample: &[u8]) -> Result<()> {
        let places = self.places(sample).map_err(|error| error.within("the sample"))?;
        let sample = places.as_ref().map_or(sample, |places| places.symbols().bytes());
        self.coder.prime(sample).or_else(|error| {
            let takes = |link: &mut Link| link.transform.agree(Agreed::Sample(sample)).is_ok();
            if self.links.iter_mut().any(takes) { Ok(()) } else { Err(error) }
        })
    }

    /// Has the chain's model start each stream in `context`, after any sample. The context is not counted.
    pub fn start_in(&mut self, context: &[u8]) -> Result<()> {
        let places = self.places(context).map_err(|error| error.within("the context"))?;
        let context = places.as_ref().map_or(context, |places| places.symbols().bytes());
        self.coder.agree(Agreed::Context(context))
    }

    /// The transforms and the coder, to be run one at a time. They take the places of an agreed alphabet.
    pub fn stages_mut(&mut self) -> (Vec<&mut dyn Transform>, &mut dyn StreamCoder) {
        (self.links.iter_mut().map(|link| &mut *link.transform as _).collect(), &mut *self.coder)
    }

    /// The place of each byte of `text` in the agreed alphabet, or `None` if there is no such alphabet.
    pub(super) fn places(&self, text: &[u8]) -> Result<Option<Stream>> {
        if self.alphabet.is_empty() {
            return Ok(None);
        }
        let (mut places, mut table) = (Stream::new(self.alphabet.len()), [None; 256]);
        for (place, &byte) in (0..=u8::MAX).zip(&self.alphabet) {
            table[usize::from(byte)] = Some(place);
        }
        for (at, &byte) in text.iter().enumerate() {
            let missing = || {
                let (byte, alphabet) = (byte.escape_ascii(), self.alphabet.escape_ascii());
                Error::parameter(format!("'{byte}' is not in the alphabet \"{alphabet}\""))
            };
            let place = table[usize::from(byte)].ok_or_else(|| missing().at(at as u64))?;
            places.bytes_mut().push(place);
        }
        Ok(Some(places))
    }

    /// Decodes a block into the bytes of `target`, by way of their places if an alphabet is agreed.
    pub(super) fn decode(
        &mut self,
        input: &[u8],
        len: usize,
        target: &mut Stream,
        limits: Limits,
        lap: &mut dyn FnMut(usize),
    ) -> Result<()> {
        if self.alphabet.is_empty() {
            return self.decode_symbols(input, len, target, limits, lap);
        }
        let mut places = Stream::new(self.alphabet.len());
        self.decode_symbols(input, len, &mut places, limits, lap)?;
        target.bytes_mut().extend(places.symbols().iter().map(|place| self.alphabet[place]));
        Ok(())
    }
}

/// What the first stage takes: the `places` of a block if it has them, and otherwise its `bytes`.
pub(super) fn first_input<'a>(places: &'a Option<Stream>, bytes: &'a [u8]) -> Symbols<'a> {
    places.as_ref().map_or(bytes.into(), Stream::symbols)
}
