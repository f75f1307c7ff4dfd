//! The encoder that raw deflate, zlib and gzip share.
//!
//! It writes a header, the deflate data and a trailer, and keeps them as pending output until the caller has
//! room. The header and the trailer, which zlib calls the wrapper, are all that the three formats differ in.

use crate::decoder::append;
use crate::deflate::{Deflater, Ending};
use crate::options::DeflateOptions;
use alloc::vec::Vec;
use presskit_core::pending::{Pending, copy_out};
use presskit_core::{Error, Flush, Incremental, Progress, Result, Status, reuse};

/// Writes what a format puts around its deflate data.
pub(crate) trait WriteWrapper {
    /// Starts a stream: forgets any data before it, and writes the header.
    fn write_header(&mut self, _options: DeflateOptions, _output: &mut Vec<u8>) {}

    /// The preset dictionary.
    fn dictionary(&self) -> &[u8] {
        &[]
    }

    /// Adds uncompressed bytes to the checksum.
    fn update(&mut self, _data: &[u8]) {}

    fn write_trailer(&self, _output: &mut Vec<u8>) {}

    /// The bytes of the header and the trailer together.
    fn overhead(&self) -> usize {
        0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Phase {
    Header,
    Data,
    Done,
    Failed(Error),
}

#[derive(Clone, Debug)]
pub(crate) struct StreamEncoder<F> {
    wrapper: F,
    options: DeflateOptions,
    deflater: Deflater,
    phase: Phase,
    pending: Pending,
}

impl<F: WriteWrapper> StreamEncoder<F> {
    pub(crate) fn new(wrapper: F, options: DeflateOptions) -> Result<Self> {
        let deflater = Deflater::new(options.checked()?)?;
        Ok(Self { wrapper, options, deflater, phase: Phase::Header, pending: Pending::default() })
    }

    /// Starts afresh with another wrapper.
    pub(crate) fn with_wrapper(mut self, wrapper: F) -> Self {
        self.reset();
        Self { wrapper, ..self }
    }

    pub(crate) fn compress(mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.process_all(input, &mut output).map(|_| output)
    }

    /// Encodes until the input runs out or `sink`, which returns how much it took, is full.
    fn run(
        &mut self,
        input: &mut &[u8],
        flush: Flush,
        mut sink: impl FnMut(&[u8]) -> usize,
    ) -> Result<Status> {
        loop {
            self.pending.advance(sink(self.pending.unsent()));
            if !self.pending.unsent().is_empty() {
                return Ok(Status::NeedsOutput);
            }
            self.pending.clear();
            match self.advance(input, flush) {
                Ok(None) => {}
                Ok(Some(status)) => return Ok(status),
                Err(error) => {
                    self.phase = Phase::Failed(error.clone());
                    return Err(error);
                }
            }
        }
    }

    /// Makes the next output, or says why there is none.
    fn advance(&mut self, input: &mut &[u8], flush: Flush) -> Result<Option<Status>> {
        let Self { wrapper, deflater, pending: Pending { bytes: pending, .. }, .. } = self;
        match &self.phase {
            Phase::Header => {
                wrapper.write_header(self.options, pending);
                deflater.start(wrapper.dictionary());
                self.phase = Phase::Data;
            }
            Phase::Data => {
                wrapper.update(deflater.take(input)?);
                if !input.is_empty() {
                    deflater.compress(Ending::More, pending)?;
                } else if flush == Flush::Finish {
                    deflater.compress(Ending::Last, pending)?;
                    wrapper.write_trailer(pending);
                    self.phase = Phase::Done;
                } else if flush == Flush::Sync && deflater.has_input() {
                    deflater.compress(Ending::Sync, pending)?;
                } else if flush == Flush::Full && deflater.has_input() {
                    deflater.compress(Ending::Full, pending)?;
                    deflater.start(&[]);
                } else {
                    if flush == Flush::Full {
                        // A sync flush may have written everything already, but it kept the history.
                        deflater.start(&[]);
                    }
                    return Ok(Some(Status::NeedsInput));
                }
            }
            Phase::Done if input.is_empty() => return Ok(Some(Status::Done)),
            Phase::Done => return Err(reuse::error()),
            Phase::Failed(error) => return Err(error.clone()),
        }
        Ok(None)
    }
}

impl<F: WriteWrapper> Incremental for StreamEncoder<F> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let (mut rest, mut written) = (input, 0);
        let status = self.run(&mut rest, flush, |data| copy_out(data, output, &mut written))?;
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn reset(&mut self) {
        self.pending.clear();
        self.phase = Phase::Header;
    }

    fn is_finished(&self) -> bool {
        self.phase == Phase::Done && self.pending.unsent().is_empty()
    }

    fn bound(&self, len: usize) -> Option<usize> {
        Deflater::bound(len)?.checked_add(self.wrapper.overhead())
    }

    fn process_all(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<usize> {
        reuse::check_whole(self, input)?;
        let (mut rest, mut outcome) = (input, Ok(()));
        self.run(&mut rest, Flush::Finish, |data| append(data, output, &mut outcome))?;
        outcome.map(|()| input.len() - rest.len())
    }
}
