//! The `lzp` stage: Bloom's LZP (1996), as a pass that removes only long repeats.
//!
//! LZP is LZ77 without offsets. A [predictor](crate::predictor) names the one earlier position that a match
//! may come from, and the decoder keeps the same predictor, so only the length is sent. A repeat starts at an
//! anchor, and is a copy from the last anchor whose context had the same hash. Anchors inside a repeat are not
//! stored.
//!
//! The stage yields one stream: the input without its repeats. A declined block is the input itself, with no
//! raw data. Otherwise the layout depends on [`Lengths`], and all its numbers are varints.
//!
//! - `Raw`: for each repeat, the raw data has the number of bytes kept since the last one, and the length less
//!   `min_match`.
//! - `Inline`: the raw data is one byte, the *marker*. In the stream, a marker at an anchor is followed by a
//!   number. That is 0 if the input has the marker byte there, and otherwise the length of a repeat less
//!   `min_match - 1`. A marker anywhere else is an ordinary byte.

use crate::predictor::Predictor;
use crate::remove::Repeats;
use crate::{Lengths, LzpOptions, restore};
use alloc::{vec, vec::Vec};
use presskit_core::{
    Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, cpu,
};

/// LZP: removes long repeats, each of which its context predicts, so that no offset is sent.
#[derive(Clone, Debug, Default)]
pub struct Lzp {
    options: LzpOptions,
    predictor: Predictor,
    repeats: Repeats,
}

impl Lzp {
    /// The stage with `options`, or the reason why one is out of range.
    pub fn new(options: LzpOptions) -> Result<Self> {
        options.check()?;
        Ok(Self { options, ..Self::default() })
    }

    fn remove<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) {
        self.predictor.reset(input.len(), self.options);
        self.repeats.find(input, self.options, &mut self.predictor);
        self.repeats.remove(input, self.options, output, observer);
    }
}

impl Transform for Lzp {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("lzp", alphabet)?;
        Ok(vec![if self.options.lengths == Lengths::Inline { 256 } else { alphabet }])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.remove(input.bytes(), output, &mut ());
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let (kept, raw) = (input.streams[0].symbols().bytes(), &input.raw[..]);
        let output = output.bytes_mut();
        cpu::reserve(output, len);
        if !raw.is_empty() {
            self.predictor.reset(len, self.options);
        }
        restore::restore(kept, raw, len, self.options, &mut self.predictor, output)
    }

    fn has_declined(&self, raw: &[u8]) -> bool {
        raw.is_empty()
    }

    fn memory(&self, len: usize) -> Memory {
        let table = (Predictor::size(len, self.options.spacing) * size_of::<u32>()) as u64;
        Memory { compress: table + Repeats::memory(len, self.options.min_match), decompress: table }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.remove(input.bytes(), output, observer);
        Ok(())
    }
}
