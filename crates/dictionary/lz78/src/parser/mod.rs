//! The loop that all the methods share: greedy parsing, with a dictionary that adapts after each phrase.
//!
//! The encoder finds the longest phrase at the current position, sends its code, and lets the
//! [`Method`] update the dictionary. The decoder copies the phrase that each code stands for, and makes the
//! same update.
//!
//! # Streams
//!
//! A stream has one alphabet, but codes grow wider as the dictionary fills. So there is one stream of codes for
//! each width, with an alphabet of 2^width symbols, and the widest comes first. Each code goes to the stream of
//! the width at which it is sent. The decoder knows that width too, and takes the code from the same stream.
//! LZ78's literal bytes follow as the last stream. There is no raw data.

mod sample;

use crate::method::{Dictionary, Method};
use crate::phrase::{SINGLE_BYTES, quoted};
use crate::store::{PREFETCH_DISTANCE, Spans, Store};
use alloc::{format, vec::Vec};
use core::{fmt, iter};
use presskit_core::{Error, Memory, Observer, Result, Streams, check_bytes, check_range, note};

/// The most streams of codes: one for each width from 9 to 16.
const MAX_WIDTHS: usize = 8;

/// One step of a parse: a phrase and the code that is sent for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// The code: the number that the phrase has in the dictionary at this point.
    #[doc(alias = "code")]
    pub number: usize,
    /// The width of the code in bits, which is what it takes under `Plain`.
    pub width: u32,
    /// The phrase, as a piece of the input.
    pub phrase: &'a [u8],
    /// The byte sent after the phrase. Only [`Lz78`](crate::Lz78) sends one, and not where the input ends first.
    pub literal: Option<u8>,
}

#[derive(Clone)]
pub(crate) struct Parser<M: Method> {
    method: M,
    encoder_store: M::EncoderStore,
    spans: Spans,
    /// The number of different bytes: 256, unless an alphabet is agreed.
    singles: usize,
    /// What both sides parse before each text.
    sample: Vec<u8>,
}

impl<M: Method> Parser<M> {
    pub(crate) fn new(method: M) -> Self {
        Self {
            method,
            encoder_store: Default::default(),
            spans: Spans::default(),
            singles: SINGLE_BYTES,
            sample: Vec::new(),
        }
    }

    pub(crate) fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("a phrase dictionary", alphabet)?;
        check_range("the alphabet of the input", alphabet, 1..=self.singles)?;
        let codes = self.method.widths().rev().map(|width| 1 << width);
        Ok(codes.chain(M::SENDS_BYTES.then_some(self.singles)).collect())
    }

    pub(crate) fn memory(&self, len: usize) -> Memory {
        let len = len.saturating_add(self.sample.len());
        let codes = self.method.codes(len);
        let [compress, decompress] = [M::EncoderStore::memory(codes), Spans::memory(codes)]
            .map(|store| (store + M::memory(codes)) as u64);
        if self.sample.is_empty() {
            return Memory { compress, decompress };
        }
        // Each side reads the sample as both, and has a copy of it before the text.
        Memory::both(compress + decompress + 2 * len as u64)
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
        let mut joined = Vec::new();
        let text = if self.sample.is_empty() {
            self.begin(text.len());
            text
        } else {
            self.read_sample(&mut joined, text, text.len(), false);
            &joined[..self.sample.len() + text.len()]
        };
        let (widest, last) = (*self.method.widths().end(), output.streams.len() - 1);
        let mut at = self.sample.len();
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
        self.encoder_store.reset(self.method.codes(len));
    }

    /// Parses the token at `at`, and moves past it.
    #[inline(always)]
    fn step<'a, O: Observer + ?Sized>(
        &mut self,
        text: &'a [u8],
        at: &mut usize,
        observer: &mut O,
    ) -> Token<'a> {
        let found = self.method.longest(&self.encoder_store, text, *at);
        let (code, phrase) = (found.code, &text[found.start..found.end()]);
        let width = self.method.width();
        let byte = text.get(found.end()).copied().filter(|_| M::SENDS_BYTES);
        let token = Token { number: code, width, phrase, literal: byte };
        match byte {
            Some(byte) => {
                note!(
                    observer,
                    "{} is code {code} in {width} bits, then the byte {}",
                    quoted(phrase, observer),
                    observer.name_symbol(byte.into())
                );
            }
            None => note!(observer, "{} is code {code} in {width} bits", quoted(phrase, observer)),
        }
        *at = found.end() + usize::from(byte.is_some());
        if *at < text.len() {
            let (store, known) = (&mut self.encoder_store, text.len());
            self.method.learn(&mut Dictionary { store, text, known, observer }, found);
        }
        token
    }

    pub(crate) fn inverse<O: Observer + ?Sized>(
        &mut self,
        input: &Streams,
        len: usize,
        out: &mut Vec<u8>,
        observer: &mut O,
    ) -> Result<()> {
        if self.sample.is_empty() {
            self.method.restart();
            self.begin_spans(out, len);
        } else {
            self.method = self.read_sample(out, &[], len, false);
        }
        let end = self.sample.len() + len;
        let outcome = self.restore(input, end, out, observer);
        out.truncate(end);
        out.drain(..self.sample.len());
        outcome
    }

    fn begin_spans(&mut self, out: &mut Vec<u8>, len: usize) {
        self.spans.reset(self.method.codes(len));
        self.spans.prepare(out, len, (!M::SENDS_BYTES).then_some(self.singles));
    }

    fn restore<O: Observer + ?Sized>(
        &mut self,
        input: &Streams,
        len: usize,
        output: &mut [u8],
        observer: &mut O,
    ) -> Result<()> {
        let widest = *self.method.widths().end();
        let mut codes: [&[u16]; MAX_WIDTHS] = core::array::from_fn(|stream| {
            input.streams.get(stream).map_or(&[][..], |stream| stream.symbols().wide())
        });
        let mut bytes = input.streams.last().map_or(&[][..], |stream| stream.symbols().bytes());
        let mut at = self.sample.len();
        while at < len {
            let width = self.method.width();
            let stream = &mut codes[(widest - width) as usize];
            let mut rest = *stream;
            while at < len && self.method.width() == width {
                let frozen = self.method.frozen_codes().min(rest.len());
                if frozen > 0 && !observer.wants_notes() {
                    let (run, start) = (rest.split_off(..frozen).unwrap_or_default(), at);
                    at = self.spans.copy_all(run, output, at, len)?;
                    self.method.skip(run.len(), at - start);
                    observer.emit((widest - width) as usize, run.len());
                    observer.step(at - start);
                    continue;
                }
                let code = rest.split_off_first().ok_or_else(|| ran_out("codes"))?;
                if let Some(&soon) = rest.get(PREFETCH_DISTANCE) {
                    self.spans.prefetch(soon.into());
                    self.method.prefetch(soon.into());
                }
                let phrase = self.spans.copy(usize::from(*code), output, at, len)?;
                let start = core::mem::replace(&mut at, phrase.end());
                note!(
                    observer,
                    "code {code} in {width} bits is {}",
                    quoted(&output[start..at], observer)
                );
                observer.emit((widest - width) as usize, 1);
                if M::SENDS_BYTES && at < len {
                    output[at] = *bytes.split_off_first().ok_or_else(|| ran_out("bytes"))?;
                    note!(observer, "the byte {} follows", observer.name_symbol(output[at].into()));
                    observer.emit(input.streams.len() - 1, 1);
                    at += 1;
                }
                if at < len {
                    let store = &mut self.spans;
                    let mut dictionary = Dictionary { store, text: output, known: at, observer };
                    self.method.learn(&mut dictionary, phrase);
                }
                observer.step(at - start);
            }
            *stream = rest;
        }
        if bytes.is_empty() && codes.iter().all(|stream| stream.is_empty()) {
            Ok(())
        } else {
            Err(Error::corrupt("codes are left over at the end of the block"))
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
