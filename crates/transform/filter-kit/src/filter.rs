//! What a filter offers: a glance, a fit, and the two directions.

use crate::{Buffers, Chunk, Error, Result};
use alloc::{boxed::Box, format, vec::Vec};
use core::fmt;

/// Long data is filtered in pieces of at most this many bytes, which bounds the buffers and lets threads share
/// the work.
pub const MAX_PIECE: usize = 1 << 20;

/// The answer to "might this filter apply?".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is not worth a trial.
    No,
    /// It is worth a trial, but a chunk is too little to tell more.
    Maybe,
    /// The chunk looks like the filter's own kind of data. The number is a *clue* for [`Filter::fit`], such as a
    /// width. Chunks with equal clues are filtered alike.
    Likely(u32),
}

impl From<Option<u32>> for Verdict {
    fn from(clue: Option<u32>) -> Self {
        clue.map_or(Self::No, Self::Likely)
    }
}

/// The data to which a filter is fitted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span<'a> {
    /// The data.
    pub bytes: &'a [u8],
    /// Its position in its block, which is a multiple of the length of a chunk.
    pub origin: usize,
    /// The clue of the filter's [`Verdict`], or 0.
    pub clue: u32,
}

/// A reversible rewriting that makes one kind of data compress better. A value is the filter with its parameters.
///
/// It must give back any bytes exactly, whether or not they are of its kind. It knows nothing of other filters, nor
/// of the stage that follows: whether it helps is found by measuring.
pub trait Filter: fmt::Debug + fmt::Display + Sync {
    /// Says quickly whether the filter might apply to a chunk.
    fn glance(chunk: &Chunk<'_>) -> Verdict
    where
        Self: Sized;

    /// The few forms of the filter that are worth a trial on `span`, each with the number of bytes that come before
    /// its first whole [unit](Self::unit).
    fn fit(span: Span<'_>) -> Vec<(Self, usize)>
    where
        Self: Sized;

    /// Fills the empty `output` with the filtered form of `input`, which starts at `origin` in its block. The
    /// parameters go in the side data.
    fn encode(&self, input: &[u8], origin: usize, output: &mut Buffers);

    /// Fills `output`, which has the length of the original, from a stream and side data that cannot be trusted.
    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()>
    where
        Self: Sized;

    /// The bytes in an instruction, a record or a page. The filter does best on input that starts with one.
    fn unit(&self) -> usize {
        1
    }

    /// The bytes in a row, if the filter looks at the row above. It is a multiple of the unit.
    fn row(&self) -> usize {
        self.unit()
    }

    /// Whether the stream depends on `origin`, so that the windows of a sample cannot be filtered as one.
    fn uses_origin(&self) -> bool {
        false
    }

    /// How much of `input` to filter at once.
    fn piece_len(&self, input: &[u8]) -> usize {
        input.len().min(MAX_PIECE / self.row() * self.row())
    }
}

/// A form of any filter, and the bytes before its first unit.
pub type Fitted = (Box<dyn Filter>, usize);

/// A function that fills its last argument from a stream and side data.
pub type Decode = fn(&[u8], &[u8], &mut [u8]) -> Result<()>;

/// A filter's line in a list of filters.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The number, from 1 on, by which compressed data names the filter.
    pub id: u8,
    /// Whether undoing the filter is about as quick as decoding LZ.
    pub is_quick: bool,
    /// [`Filter::glance`].
    pub glance: fn(&Chunk<'_>) -> Verdict,
    /// [`Filter::fit`].
    pub fit: fn(Span<'_>) -> Vec<Fitted>,
    /// [`Filter::decode`].
    pub decode: Decode,
}

impl Entry {
    /// The line for the filter `F`.
    pub const fn of<F: Filter + 'static>(id: u8) -> Self {
        let fit = |span: Span<'_>| {
            F::fit(span).into_iter().map(|(form, lead)| (Box::new(form) as _, lead)).collect()
        };
        Self { id, is_quick: true, glance: F::glance, fit, decode: F::decode }
    }

    /// The line of `list` with an `id` that compressed data names.
    pub fn find(list: &[Self], id: usize) -> Result<&Self> {
        let entry = list.iter().find(|entry| usize::from(entry.id) == id);
        entry.ok_or_else(|| Error::corrupt(format!("there is no filter number {id}")))
    }

    /// The same for a filter that is slow to undo.
    #[must_use]
    pub const fn slow(self) -> Self {
        Self { is_quick: false, ..self }
    }
}
