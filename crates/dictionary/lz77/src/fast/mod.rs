//! LZ77 laid out for speed. A block is a series of *sequences*, each a run of literals and then a
//! match, as in LZ4 and Zstandard. Each field has a byte stream of its own, which a coder decodes
//! in bulk.
//!
//! | stream | holds |
//! |---|---|
//! | 0 | the literals; those that are left after the last sequence end the block |
//! | 1 | a command for each sequence: the run's length in the high four bits, and the match's length minus 4 in the low four |
//! | 2 | a distance symbol for each sequence, as the `distance` module describes |
//! | 3 | for each field of a command that is 15, the rest of its number as a varint |
//! | raw | the extra bits of the distances, lowest first |

mod command;
mod decode;
mod distance;
mod double_hash;
mod encode;
mod options;

pub use options::{FastFinder, LzFastOptions};

use crate::dictionary::{Dictionary, stable_len};
use crate::sequence::{self, SequenceSink};
use crate::{Finder, FinderOptions, MatchFinder, Sink, Token};
use alloc::{vec, vec::Vec};
use double_hash::DoubleHash;
use presskit_core::{
    Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, cpu,
};
use presskit_matcher::parts::{Buckets, MAX_MATCH};

/// The shortest match that the buckets look for. In a large window, the nearest match of four bytes
/// seldom pays.
const BUCKET_KEY: usize = 5;

/// The `lz-fast` parser: one quick pass over a 4 MiB window, into byte streams for a fast entropy
/// coder.
#[derive(Clone, Debug)]
pub struct LzFast {
    search: Search,
    dictionary: Dictionary,
}

/// The tables of a [`FastFinder`].
#[derive(Clone, Debug)]
enum Search {
    Buckets(MatchFinder),
    DoubleHash(DoubleHash),
}

/// Gives `sink` the parse of `data` after its first `start` bytes, which are the dictionary.
#[inline(always)]
fn parse_greedily(finder: &mut MatchFinder, data: &[u8], start: usize, sink: &mut impl Sink) {
    finder.restart_as::<Buckets>(&data[..start], stable_len(start, data.len() - start));
    finder.parse_as::<Buckets>(data, start..data.len(), 0, sink);
}

impl Default for LzFast {
    fn default() -> Self {
        Self::new(LzFastOptions::default())
    }
}

impl LzFast {
    /// A parser with these options.
    pub fn new(options: LzFastOptions) -> Self {
        let search = match options.finder {
            FastFinder::Buckets => {
                let options =
                    FinderOptions::default().finder(Finder::Buckets).window(distance::WINDOW);
                Search::Buckets(MatchFinder::unchecked(
                    options.min_match(BUCKET_KEY).max_match(MAX_MATCH),
                ))
            }
            FastFinder::DoubleHash => Search::DoubleHash(DoubleHash::default()),
        };
        Self { search, dictionary: Dictionary::default() }
    }

    /// Sets a preset dictionary, as [`Lzss::with_dictionary`](crate::Lzss::with_dictionary) does.
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &[u8]) -> Self {
        self.dictionary = Dictionary::new(dictionary, distance::WINDOW);
        match &mut self.search {
            Search::Buckets(finder) => finder.forget_dictionary(),
            Search::DoubleHash(tables) => *tables = DoubleHash::default(),
        }
        self
    }

    /// The parse of `input`.
    pub fn tokens(&mut self, input: &[u8]) -> impl Iterator<Item = Token> {
        let ((data, start), mut sink) = (self.dictionary.join(input), SequenceSink::default());
        match &mut self.search {
            Search::Buckets(finder) => parse_greedily(finder, data, start, &mut sink),
            Search::DoubleHash(tables) => tables.parse(data, start, &mut sink),
        }
        sequence::tokens(input, sink.sequences.into_iter())
    }

    fn encode<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) -> Result<()> {
        let (data, start) = self.dictionary.join(input);
        // Each search is a kernel of its own, because in one they would compete for registers.
        macro_rules! kernel {
            (|$sink:ident| $parse:expr) => {
                cpu::dispatch(
                    #[inline(always)]
                    || {
                        encode::Writer::new(input, output, observer)?.write(
                            #[inline(always)]
                            |$sink| $parse,
                        );
                        Ok(())
                    },
                )
            };
        }
        match &mut self.search {
            Search::Buckets(finder) => kernel!(|sink| parse_greedily(finder, data, start, sink)),
            Search::DoubleHash(tables) => kernel!(|sink| tables.parse(data, start, sink)),
        }
    }
}

impl Transform for LzFast {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("lz-fast", alphabet)?;
        Ok(vec![alphabet, 256, distance::SYMBOLS, 256])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.encode(input.bytes(), output, &mut ())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        cpu::dispatch(
            #[inline(always)]
            || {
                self.dictionary.decode(
                    output.bytes_mut(),
                    len,
                    #[inline(always)]
                    |window| decode::decode(input, window),
                )
            },
        )
    }

    fn memory(&self, len: usize) -> Memory {
        let start = self.dictionary.len();
        let compress = match &self.search {
            Search::Buckets(finder) => finder.memory_after(start, stable_len(start, len)),
            Search::DoubleHash(_) => DoubleHash::memory(start, len),
        };
        self.dictionary.memory(len) + Memory { compress, decompress: 0 }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.encode(input.bytes(), output, observer)
    }
}
