//! The public interface of the sort: it checks the arguments, and keeps the memory from one text to the next.

use crate::induce::{Output, PrecedingSymbols, Suffixes};
use crate::level::{self, SPARE};
use crate::parallel::{self, Split};
use crate::symbol::{Sealed, Symbol};
use crate::{Error, Result, Threads, ties};
use alloc::{format, vec::Vec};
use presskit_core::{check_range, cpu};

/// The longest text that can be sorted.
pub const MAX_LEN: usize = i32::MAX as usize;

/// The suffix array of `text`: the start of each suffix, in the order of the suffixes. The empty suffix is
/// left out.
///
/// Fails if `text` is longer than [`MAX_LEN`].
#[doc(alias("SA-IS", "sais"))]
pub fn suffix_array(text: &[u8]) -> Result<Vec<u32>> {
    let mut sorter = Sorter::default();
    sorter.suffix_array(text)?;
    Ok(sorter.into_array(text.len()))
}

/// Sorts suffixes, and keeps its memory from one text to the next.
#[derive(Clone, Debug, Default)]
pub struct Sorter {
    /// The array, and then room for buckets.
    words: Vec<u32>,
    /// Room in which [`ties`] sorts one group.
    sort_keys: Vec<u64>,
    threads: Threads,
}

impl Sorter {
    /// Lets texts of bytes be sorted on up to eight `threads`, if the `std` feature is on. The results do not
    /// depend on their number.
    ///
    /// Each thread gets at least 128 KiB of the text. One thread sorts a text in which a quarter or more,
    /// starting in the middle, repeats what came earlier. Sorting on threads allocates for every text: see
    /// [`memory_on_threads`](Self::memory_on_threads).
    pub fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }

    /// What [`suffix_array`] returns.
    pub fn suffix_array(&mut self, text: &[u8]) -> Result<&[u32]> {
        let Some(split) = self.split(text)? else { return self.sort(text, 256, &mut Suffixes) };
        self.grow(text.len());
        let rows = &mut self.words[..text.len()];
        parallel::suffix_array(text, rows, split);
        Ok(rows)
    }

    /// The suffix array of a text of integers, each of which is below `alphabet`.
    ///
    /// This takes up to 8 more bytes for each symbol of the alphabet.
    pub fn suffix_array_of_integers(&mut self, text: &[u32], alphabet: usize) -> Result<&[u32]> {
        check_range("the alphabet", alphabet, 0..=MAX_LEN / 4)?;
        if let Some(symbol) = text.iter().find(|symbol| symbol.index() >= alphabet) {
            return Err(Error::parameter(format!("symbol {symbol} in an alphabet of {alphabet}")));
        }
        self.sort(text, alphabet, &mut Suffixes)
    }

    /// Replaces `text` with the byte before each of its sorted suffixes, and returns the row of the suffix
    /// that starts at `mark`. The byte before the whole text is taken to be its last.
    ///
    /// This is the heart of the Burrows–Wheeler transform, and is faster than looking the bytes up
    /// through the suffix array. Fails unless `mark` is a position in `text`.
    #[doc(alias = "bwt")]
    pub fn preceding_bytes(&mut self, text: &mut [u8], mark: usize) -> Result<usize> {
        let Some(&last) = text.last().filter(|_| mark < text.len()) else {
            return Err(Error::parameter(format!(
                "no suffix of {} bytes starts at {mark}",
                text.len()
            )));
        };
        if let Some(split) = self.split(text)? {
            self.words = Vec::new();
            return Ok(parallel::preceding_bytes(text, mark, split));
        }
        let mut output = PrecedingSymbols { mark, ..PrecedingSymbols::default() };
        let rows = self.sort(text, 256, &mut output)?;
        text.iter_mut().zip(rows).for_each(|(byte, &entry)| *byte = entry as u8);
        text[output.row_of_zero] = last;
        Ok(output.row_of_mark)
    }

    /// A bound on the heap used for a text of `len` bytes. All but contrived texts need 4 bytes for each.
    pub fn memory(len: usize) -> u64 {
        6 * len as u64 + (4 * SPARE + 8 * len.min(ties::MAX_GROUP)) as u64
    }

    /// Like [`memory`](Self::memory), for a sorter that has been given `threads`.
    ///
    /// On two threads, most texts need 6 bytes for each to find the preceding bytes, and 7.5 for the array.
    pub fn memory_on_threads(len: usize, threads: Threads) -> u64 {
        Self::memory(len) + parallel::extra_memory(len, threads)
    }

    /// The suffix array of the last text, which had `len` symbols.
    pub(crate) fn into_array(mut self, len: usize) -> Vec<u32> {
        self.words.truncate(len);
        self.words
    }

    /// How `text` is shared among the threads, if it is.
    fn split(&self, text: &[u8]) -> Result<Option<Split>> {
        check_len(text.len())?;
        Ok(Split::find(text, self.threads))
    }

    /// Makes sure that there are `words` words. Too few are freed before more are allocated.
    fn grow(&mut self, words: usize) {
        if self.words.len() < words {
            self.words = Vec::new();
            self.words = cpu::zeros(words);
        }
    }

    fn sort<T: Symbol>(
        &mut self,
        text: &[T],
        alphabet: usize,
        output: &mut impl Output,
    ) -> Result<&[u32]> {
        let len = check_len(text.len())?;
        if len == 0 {
            return Ok(&[]);
        }
        self.grow(len + SPARE.max(2 * alphabet));
        self.sort_keys.clear();
        self.sort_keys.reserve_exact(len.min(ties::MAX_GROUP));
        let (rows, spare) = self.words.split_at_mut(len);
        level::sort(text, alphabet, rows, spare, &mut self.sort_keys, output);
        Ok(rows)
    }
}

pub(crate) fn check_len(len: usize) -> Result<usize> {
    check_range("the length of the text", len, 0..=MAX_LEN)
}
