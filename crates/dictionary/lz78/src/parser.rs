//! The loop that all the methods share: send the longest phrase, then learn.
//!
//! # Streams
//!
//! A stream has one alphabet, so there is a stream of numbers for each width, the widest first, with
//! 2^width symbols. Each number goes to the stream of the width at which it is sent, and the decoder,
//! which knows that width, draws from there. LZ78's bytes follow as the last stream. There is no raw data.

use crate::method::{Dictionary, Method, Quoted};
use crate::store::{Spans, Store};
use alloc::{format, vec::Vec};
use core::{fmt, iter};
use presskit_core::{Error, Memory, Observer, Result, Streams, check_bytes, note};

/// The most streams of numbers: one for each width from 9 to 16.
const MAX_WIDTHS: usize = 8;

/// One step of a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// The number that the phrase has in the dictionary at this point.
    pub number: usize,
    /// The bits that the number takes in fixed-width packing.
    pub width: u32,
    /// The phrase, as a piece of the input.
    pub phrase: &'a [u8],
    /// The byte sent after the phrase. Only [`Lz78`](crate::Lz78) sends one, and not where the input ends first.
    pub literal: Option<u8>,
}

#[derive(Clone)]
pub(crate) struct Parser<M: Method> {
    method: M,
    index: M::Index,
    spans: Spans,
}

impl<M: Method> Parser<M> {
    pub(crate) fn new(method: M) -> Self {
        Self { method, index: Default::default(), spans: Spans::default() }
    }

    pub(crate) fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("a phrase dictionary", alphabet)?;
        let numbers = self.method.widths().rev().map(|width| 1 << width);
        Ok(numbers.chain(M::SENDS_BYTES.then_some(256)).collect())
    }

    pub(crate) fn memory(&self, len: usize) -> Memory {
        let numbers = self.method.numbers(len);
        let [compress, decompress] = [M::Index::memory(numbers), Spans::memory(numbers)]
            .map(|store| (store + M::memory(numbers)) as u64);
        Memory { compress, decompress }
    }

    pub(crate) fn tokens<'a>(
        &self,
        text: &'a [u8],
    ) -> impl Iterator<Item = Token<'a>> + use<'a, M> {
        let (mut parser, mut at) = (Self::new(self.method.fresh()), 0);
        parser.begin(text.len());
        iter::from_fn(move || (at < text.len()).then(|| parser.step(text, &mut at, &mut ())))
    }

    pub(crate) fn forward<O: Observer + ?Sized>(
        &mut self,
        text: &[u8],
        output: &mut Streams,
        observer: &mut O,
    ) {
        self.begin(text.len());
        let (widest, last) = (*self.method.widths().end(), output.streams.len() - 1);
        let mut at = 0;
        while at < text.len() {
            let start = at;
            let token = self.step(text, &mut at, observer);
            let stream = (widest - token.width) as usize;
            output.streams[stream].wide_mut().push(token.number as u16);
            observer.emit(stream, 1);
            if let Some(byte) = token.literal {
                output.streams[last].bytes_mut().push(byte);
                observer.emit(last, 1);
            }
            observer.step(at - start);
        }
    }

    fn begin(&mut self, len: usize) {
        self.method.restart();
        self.index.reset(self.method.numbers(len));
    }

    /// Parses the token at `at`, and moves past it.
    #[inline(always)]
    fn step<'a, O: Observer + ?Sized>(
        &mut self,
        text: &'a [u8],
        at: &mut usize,
        observer: &mut O,
    ) -> Token<'a> {
        let found = self.method.longest(&self.index, text, *at);
        let (number, phrase) = (found.number, &text[found.start..found.end()]);
        let byte = text.get(found.end()).copied().filter(|_| M::SENDS_BYTES);
        let token = Token { number, width: self.method.width(), phrase, literal: byte };
        match byte {
            Some(byte) => {
                note!(observer, "{} is phrase {number}, then {}", Quoted(phrase), Quoted(&[byte]));
            }
            None => note!(observer, "{} is phrase {number}", Quoted(phrase)),
        }
        *at = found.end() + usize::from(byte.is_some());
        if *at < text.len() {
            self.method.learn(&mut Dictionary { store: &mut self.index, text, observer }, found);
        }
        token
    }

    pub(crate) fn inverse(&mut self, input: &Streams, len: usize, out: &mut Vec<u8>) -> Result<()> {
        self.method.restart();
        self.spans.reset(self.method.numbers(len));
        self.spans.prepare(out, len, !M::SENDS_BYTES);
        let outcome = self.restore(input, len, out);
        out.truncate(len);
        outcome
    }

    fn restore(&mut self, input: &Streams, len: usize, output: &mut [u8]) -> Result<()> {
        let widest = *self.method.widths().end();
        let mut numbers: [&[u16]; MAX_WIDTHS] = core::array::from_fn(|stream| {
            input.streams.get(stream).map_or(&[][..], |stream| stream.symbols().wide())
        });
        let mut bytes = input.streams.last().map_or(&[][..], |stream| stream.symbols().bytes());
        let mut at = 0;
        while at < len {
            let stream = &mut numbers[(widest - self.method.width()) as usize];
            let number = stream.split_off_first().ok_or_else(|| ran_out("phrase numbers"))?;
            let phrase = self.spans.copy(usize::from(*number), output, at, len)?;
            at = phrase.end();
            if M::SENDS_BYTES && at < len {
                output[at] = *bytes.split_off_first().ok_or_else(|| ran_out("bytes"))?;
                at += 1;
            }
            if at < len {
                let (store, observer) = (&mut self.spans, &mut ());
                self.method.learn(&mut Dictionary { store, text: output, observer }, phrase);
            }
        }
        if bytes.is_empty() && numbers.iter().all(|stream| stream.is_empty()) {
            Ok(())
        } else {
            Err(Error::corrupt("phrases are left over at the end of the block"))
        }
    }
}

#[cold]
fn ran_out(what: &str) -> Error {
    Error::corrupt(format!("the {what} run out before the end of the block"))
}

impl<M: Method> fmt::Debug for Parser<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("widths", &self.method.widths()).finish_non_exhaustive()
    }
}
