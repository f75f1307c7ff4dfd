//! The Schindler transform (ST), or sort transform: a BWT that compares only the first few bytes of each
//! rotation. Schindler published it in 1997.
//!
//! Rotations that agree in their first `order` bytes, their *context*, stay in the order of the text. Sorting
//! then takes a few radix passes, whatever the data. The inverse is slower than the inverse BWT, because each
//! step of its walk depends on the steps before it, so that walks cannot be interleaved.
//!
//! As a stage it yields one stream, the last column. Its raw data is the primary index, as a varint.
//!
//! ```
//! use presskit_bwt::st;
//!
//! let (last, row) = st::forward(b"abracadabra", 2)?;
//! assert_eq!((&last[..], row), (&b"radrcaaaabb"[..], 1));
//! assert_eq!(st::inverse(&last, row, 2)?, b"abracadabra");
//! # Ok::<(), presskit_bwt::Error>(())
//! ```

mod ambiguous;
mod groups;
mod radix;

use crate::{Result, extend, reorder::IDENTITY, stage};
use alloc::vec::Vec;
use groups::Groups;
use presskit_core::setting::Number;
use presskit_core::{Memory, Observer, Stream, Streams, Symbols, Transform};
use radix::Radix;

/// The forward Schindler transform. Sorts the rotations of `input` on their first `order` bytes (see
/// [`StOptions::ORDER`]), and returns their last column and the primary index, which is the row of
/// `input`.
pub fn forward(input: &[u8], order: usize) -> Result<(Vec<u8>, usize)> {
    let mut last = Vec::new();
    let row = St::new(StOptions::default().order(order))?.forward_into(input, &mut last)?;
    Ok((last, row))
}

/// Restores the text for which [`forward`] gave `last` and `row` at this `order`.
pub fn inverse(last: &[u8], row: usize, order: usize) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    St::new(StOptions::default().order(order))?.inverse_into(last, row, &mut output)?;
    Ok(output)
}

/// The options of [`St`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StOptions {
    order: usize,
}

impl Default for StOptions {
    fn default() -> Self {
        Self { order: Self::ORDER.default_value() }
    }
}

impl StOptions {
    /// The name, range and default of [`order`](Self::order).
    pub const ORDER: Number<usize> = Number::new("order", 2, 8, 4);

    /// How many bytes of each rotation are compared. See [`ORDER`](Self::ORDER).
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order }
    }
}

/// The Schindler transform, with memory that is kept from block to block.
#[derive(Clone, Debug, Default)]
#[doc(alias("Schindler", "ST4", "sort_transform"))]
pub struct St {
    options: StOptions,
    radix: Radix,
    groups: Groups,
}

impl St {
    /// A transform with the given options, or an error if one is out of range.
    pub fn new(options: StOptions) -> Result<Self> {
        StOptions::ORDER.check(options.order)?;
        Ok(Self { options, ..Self::default() })
    }

    /// Like [`forward`], but appends the last column to `last`.
    pub fn forward_into(&mut self, input: &[u8], last: &mut Vec<u8>) -> Result<usize> {
        stage::check_len(input.len())?;
        if input.is_empty() {
            return Ok(0);
        }
        Ok(self.radix.sort(input, self.options.order, extend(last, input.len())))
    }

    /// Like [`inverse`], but appends the text to `output`. After an error, `output` is as it was.
    pub fn inverse_into(&mut self, last: &[u8], row: usize, output: &mut Vec<u8>) -> Result<()> {
        let order = self.options.order;
        stage::restore(last.len(), row, output, |text| self.groups.restore(last, row, order, text))
    }
}

impl Transform for St {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        stage::alphabets("st", alphabet)
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        stage::forward(output, |last| self.forward_into(input.bytes(), last)).map(drop)
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let (last, row) = stage::parts(input, &input.raw, len)?;
        self.inverse_into(last, row, output.bytes_mut())
    }

    fn memory(&self, len: usize) -> Memory {
        Memory { compress: Radix::memory(len, self.options.order), decompress: Groups::memory(len) }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let row = stage::forward(output, |last| self.forward_into(input.bytes(), last))?;
        stage::explain(input.bytes(), Some(self.options.order), &IDENTITY, output, row, observer);
        Ok(())
    }

    fn explain_inverse(
        &mut self,
        input: &Streams,
        len: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let (last, row) = stage::parts(input, &input.raw, len)?;
        crate::notes::inverse_st(last, row, self.options.order, input.raw.len(), observer)?;
        self.inverse_into(last, row, output.bytes_mut())
    }
}
