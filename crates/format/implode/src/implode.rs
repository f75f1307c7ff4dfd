//! The encoder of both formats.
//!
//! Each format fixes its codes in a header, for the whole stream. So that memory stays bounded, the input
//! is parsed in chunks, and the codes are those that suit the first.

use crate::code::Codeword;
use crate::parser::{Parser, TokenCoder};
use alloc::vec::Vec;
use presskit_core::bits::{self, LsbWriter};
use presskit_core::pending::Pending;
use presskit_core::{Error, Flush, Headroom, Incremental, Progress, Result, Status, reuse};

const CHUNK: usize = 512 << 10;

/// A format, as its encoder sees it.
pub(crate) trait WriteFormat: TokenCoder {
    /// Chooses the codes for the parser's chunk, and writes the header. More may follow unless `is_all`.
    fn write_header(&mut self, parser: &mut Parser, is_all: bool, bits: &mut LsbWriter<'_>);

    /// What follows the last token.
    fn end_mark(&self) -> Codeword;

    /// The most bits that a literal can take, its flag included.
    fn max_literal_bits(&self) -> usize;

    /// The most bytes that the header and the end mark take together.
    const MAX_OVERHEAD: usize;
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Phase {
    Header,
    Tokens,
    Done,
    Failed(Error),
}

#[derive(Clone, Debug)]
pub(crate) struct Imploder<S> {
    format: S,
    parser: Parser,
    phase: Phase,
    output: Pending,
    unfinished_byte: bits::Pending,
    headroom: Headroom,
}

impl<S: WriteFormat> Imploder<S> {
    pub(crate) fn new(format: S, parser: Parser) -> Self {
        let (output, unfinished_byte, headroom) = Default::default();
        Self { format, parser, phase: Phase::Header, output, unfinished_byte, headroom }
    }

    pub(crate) fn compress(mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.process_all(input, &mut output).map(|_| output)
    }

    fn write_chunk(&mut self, is_last: bool) {
        self.output.clear();
        let mut bits = LsbWriter::resume(&mut self.output.bytes, self.unfinished_byte);
        if self.phase == Phase::Header {
            self.format.write_header(&mut self.parser, is_last, &mut bits);
        }
        let words = self.parser.words(&self.format).chain(is_last.then(|| self.format.end_mark()));
        bits.write_all(words.map(|word| (word.value, word.bits)));
        if is_last {
            bits.align();
        }
        self.unfinished_byte = bits.suspend();
        self.parser.next_chunk();
        self.phase = if is_last { Phase::Done } else { Phase::Tokens };
    }
}

impl<S: WriteFormat> Incremental for Imploder<S> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let (mut consumed, mut written) = (0, 0);
        let status = loop {
            if !self.output.send(output, &mut written) {
                break Status::NeedsOutput;
            }
            match &self.phase {
                Phase::Done if input.len() > consumed => return Err(reuse::error()),
                Phase::Done => break Status::Done,
                Phase::Failed(error) => return Err(error.clone()),
                Phase::Header | Phase::Tokens => {}
            }
            let taken = (CHUNK - self.parser.len()).min(input.len() - consumed);
            let memory = self.parser.memory((self.parser.len() + taken).next_power_of_two());
            self.headroom
                .ensure(memory)
                .inspect_err(|error| self.phase = Phase::Failed(error.clone()))?;
            self.parser.extend(&input[consumed..][..taken]);
            consumed += taken;
            match flush {
                _ if consumed < input.len() => self.write_chunk(false),
                Flush::Finish => self.write_chunk(true),
                Flush::Sync | Flush::Full if self.parser.len() > 0 => self.write_chunk(false),
                Flush::Full => {
                    self.parser.reset();
                    break Status::NeedsInput;
                }
                _ => break Status::NeedsInput,
            }
        };
        Ok(Progress { consumed, written, status })
    }

    fn is_finished(&self) -> bool {
        self.phase == Phase::Done && self.output.unsent().is_empty()
    }

    fn bound(&self, len: usize) -> Option<usize> {
        // No parse takes a match that costs more than the dearest literals would.
        let literals = len.div_ceil(8).checked_mul(self.format.max_literal_bits())?;
        literals.checked_add(S::MAX_OVERHEAD)
    }

    fn reset(&mut self) {
        self.parser.reset();
        self.output.clear();
        (self.phase, self.unfinished_byte) = (Phase::Header, bits::Pending::default());
    }
}
