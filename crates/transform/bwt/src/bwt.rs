//! The Burrows–Wheeler transform (BWT), published by Burrows and Wheeler in 1994.
//!
//! Write down every rotation of the block as the rows of a matrix, and sort the rows. The transform is the
//! last column of that matrix, with the *primary index*: the row in which the block itself stands.
//!
//! The matrix is never built. The block is rotated so that sorting its suffixes also sorts its rotations
//! (see [`rotation`](crate::rotation)), and a suffix sorter then gives the byte before each suffix.
//!
//! As a stage it yields one stream, the last column. Its raw data is the primary index, as a varint. With
//! the option `reorder`, one byte comes before that: 1 if the block was [reordered](crate::reorder), and 0 if not.

use crate::reorder::{self, BYTES, ByteMap, IDENTITY, RANKS};
use crate::rotation::{least_rotation, repeat_rows};
use crate::{Error, Result, extend, inverse::Inverse, stage};
use alloc::{vec, vec::Vec};
use presskit_core::setting::Choice;
use presskit_core::{Memory, Observer, Stream, Streams, Symbols, Threads, Transform, note};
use presskit_sais::Sorter;

/// The forward BWT. Sorts the rotations of `input`, and returns their last column and the primary
/// index, which is the row of `input` among them.
///
/// If several rows equal `input`, the first is returned. Fails if `input` is longer than
/// [`MAX_BLOCK`](crate::MAX_BLOCK).
#[doc(alias("bwt", "primary_index"))]
pub fn forward(input: &[u8]) -> Result<(Vec<u8>, usize)> {
    let mut last = Vec::new();
    let row = Bwt::default().forward_into(input, &mut last)?;
    Ok((last, row))
}

/// The inverse BWT. Restores the text whose sorted rotations have the last column `last` and the
/// primary index `row`.
#[doc(alias("unbwt", "ibwt"))]
pub fn inverse(last: &[u8], row: usize) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    Bwt::default().inverse_into(last, row, &mut output)?;
    Ok(output)
}

/// What sorts the suffixes. The output is the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// `presskit-sais`.
    #[default]
    Sais,
    /// The `suffix_array` crate, which wraps the C library divsufsort. Needs the feature of that name.
    #[cfg(feature = "suffix_array")]
    SuffixArray,
}

/// The options of [`Bwt`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BwtOptions {
    backend: Backend,
    reorder: bool,
}

impl Default for BwtOptions {
    fn default() -> Self {
        Self { backend: Backend::default(), reorder: Self::REORDER.default_value() }
    }
}

impl BwtOptions {
    /// The name and default of [`reorder`](Self::reorder).
    pub const REORDER: Choice<bool> = Choice::flag("reorder", false);

    /// What sorts the suffixes: [`Backend::Sais`] by default.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Alphabet reordering: whether the stage renumbers the bytes of a block that looks like text, so that
    /// characters of one kind sort together. See [`REORDER`](Self::REORDER).
    ///
    /// It applies to the [`Transform`] methods, whose raw data records the choice. [`Bwt::forward_into`] and
    /// [`Bwt::inverse_into`] always use the order of the byte values.
    #[must_use]
    pub fn reorder(self, reorder: bool) -> Self {
        Self { reorder, ..self }
    }
}

/// The Burrows–Wheeler transform, with memory that is kept from block to block.
///
/// It holds the tables of one direction at a time. [`Transform::set_threads`] speeds up both directions,
/// as [`Sorter::set_threads`] describes for the forward one.
#[derive(Clone, Debug, Default)]
pub struct Bwt {
    options: BwtOptions,
    threads: Threads,
    sorter: Sorter,
    inverse: Inverse,
}

/// A longer block frees the tables of the other direction, to save memory. For a shorter one both are
/// kept, so that a codec for small messages does not allocate again.
const SMALL_BLOCK: usize = 1 << 14;
/// The bytes that a thread reorders at a time.
const THREAD_PIECE: usize = 1 << 20;

impl Bwt {
    /// A transform with the given options.
    pub fn new(options: BwtOptions) -> Result<Self> {
        Ok(Self { options, ..Self::default() })
    }

    /// Like [`forward`], but appends the last column to `last`.
    pub fn forward_into(&mut self, input: &[u8], last: &mut Vec<u8>) -> Result<usize> {
        self.sort(input, None, last)
    }

    /// Like [`inverse`], but appends the text to `output`. After an error, `output` is as it was.
    pub fn inverse_into(&mut self, last: &[u8], row: usize, output: &mut Vec<u8>) -> Result<()> {
        self.restore(last, row, &IDENTITY, output)
    }

    /// The forward transform of `input`, with each byte first replaced by its entry in `ranks`.
    fn sort(&mut self, input: &[u8], ranks: Option<&ByteMap>, last: &mut Vec<u8>) -> Result<usize> {
        stage::check_len(input.len())?;
        if input.is_empty() {
            return Ok(0);
        }
        if input.len() > SMALL_BLOCK {
            self.inverse = Inverse::default();
        }
        let last = extend(last, input.len());
        // The word is the shortest string of which the least rotation is a whole number of copies.
        let (start, period);
        if let Some(ranks) = ranks {
            let pieces = input.chunks(THREAD_PIECE).zip(last.chunks_mut(THREAD_PIECE));
            self.threads.for_each(pieces, |(input, last)| reorder::translate(ranks, input, last));
            (start, period) = least_rotation(last);
            last[..period].rotate_left(start);
        } else {
            (start, period) = least_rotation(input);
            last[..period - start].copy_from_slice(&input[start..period]);
            last[period - start..period].copy_from_slice(&input[..start]);
        }
        let (word, block_start) = (&mut last[..period], (period - start) % period);
        self.sorter.set_threads(self.threads);
        let row = match self.options.backend {
            Backend::Sais => self.sorter.preceding_bytes(word, block_start)?,
            #[cfg(feature = "suffix_array")]
            Backend::SuffixArray => preceding_bytes_by_divsufsort(word, block_start),
        };
        repeat_rows(last, period);
        Ok(row * (input.len() / period))
    }

    /// The inverse transform, with each byte of the text replaced by its entry in `labels`.
    fn restore(
        &mut self,
        last: &[u8],
        row: usize,
        labels: &ByteMap,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        if last.len() > SMALL_BLOCK {
            self.sorter = Sorter::default();
        }
        stage::restore(last.len(), row, output, |text| {
            self.inverse.restore(last, row, labels, text, self.threads)
        })
    }

    /// Fills the stage's `output`, and returns the primary index and the ranks that were used, if any.
    fn forward_stage(
        &mut self,
        input: &[u8],
        output: &mut Streams,
    ) -> Result<(usize, Option<&'static ByteMap>)> {
        let ranks = (self.options.reorder && reorder::suits(input)).then_some(&RANKS);
        if self.options.reorder {
            output.raw.push(ranks.is_some().into());
        }
        Ok((stage::forward(output, |last| self.sort(input, ranks, last))?, ranks))
    }
}

/// Does what [`Sorter::preceding_bytes`] does, with divsufsort.
#[cfg(feature = "suffix_array")]
fn preceding_bytes_by_divsufsort(word: &mut [u8], mark: usize) -> usize {
    let mut starts = suffix_array::SuffixArray::new(word).into_parts().1;
    // That crate counts the empty suffix, which comes first.
    let starts = &mut starts[1..];
    let row = starts.iter().take_while(|&&start| start as usize != mark).count();
    for start in starts.iter_mut() {
        *start = word[(*start as usize).checked_sub(1).unwrap_or(word.len() - 1)].into();
    }
    word.iter_mut().zip(starts).for_each(|(byte, before)| *byte = *before as u8);
    row
}

impl Transform for Bwt {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        let same = stage::alphabets("bwt", alphabet)?;
        Ok(if self.options.reorder { vec![256] } else { same })
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.forward_stage(input.bytes(), output).map(drop)
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let (labels, raw) = match (self.options.reorder, &input.raw[..]) {
            (false, raw) | (true, [0, raw @ ..]) => (&IDENTITY, raw),
            (true, [1, raw @ ..]) => (&BYTES, raw),
            _ => return Err(Error::corrupt("a block does not say whether it was reordered")),
        };
        let (last, row) = stage::parts(input, raw, len)?;
        self.restore(last, row, labels, output.bytes_mut())
    }

    fn memory(&self, len: usize) -> Memory {
        let compress = Sorter::memory_on_threads(len, self.threads);
        Memory { compress, decompress: Inverse::memory(len) }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let (row, ranks) = self.forward_stage(input.bytes(), output)?;
        if ranks.is_some() {
            note!(observer, "the block looks like text, so its bytes are renumbered by kind");
        }
        stage::explain(input.bytes(), None, ranks.unwrap_or(&IDENTITY), output, row, observer);
        Ok(())
    }

    fn explain_inverse(
        &mut self,
        input: &Streams,
        len: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let raw = input.raw.get(usize::from(self.options.reorder)..).unwrap_or_default();
        let (last, row) = stage::parts(input, raw, len)?;
        if observer.wants_notes() {
            crate::notes::check_walk(last, row)?;
        }
        Transform::inverse(self, input, len, output)?;
        crate::notes::inverse(last, row, input.raw.len(), output.symbols().bytes(), observer);
        Ok(())
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
