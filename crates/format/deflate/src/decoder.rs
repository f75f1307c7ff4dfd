//! The decoder that raw deflate, zlib and gzip share.
//!
//! It reads a header, the deflate data and a trailer, holds the output to the caller's limit, and gives each
//! error its offset. The header and the trailer, which zlib calls the wrapper, are all that the formats
//! differ in.

use crate::alphabet::Variant;
use crate::halt::{Halt, Step};
use crate::inflate::{self, Inflater};
use alloc::{borrow::Cow, vec::Vec};
use presskit_core::{Error, ErrorKind, Flush, Incremental, Limits, Progress, Result, Status};
use presskit_core::{pending::copy_out, reuse};

/// Reads what a format puts around its deflate data. Each method consumes from the front of `input`.
pub(crate) trait ReadWrapper {
    /// The format's name, for errors.
    const NAME: &str;
    /// The kind of data inside the wrapper.
    const VARIANT: Variant = Variant::Deflate;

    /// Reads a header, and returns the preset dictionary of the data after it.
    fn read_header(&mut self, input: &mut &[u8], limits: Limits) -> Step<&[u8]>;

    /// Adds decoded bytes to the checksum.
    fn update(&mut self, _data: &[u8]) {}

    /// Reads and checks the trailer. Nothing follows `input` if `is_all`.
    fn read_trailer(&mut self, _input: &mut &[u8], _is_all: bool) -> Step {
        Ok(())
    }

    /// Finds out whether another header follows the trailer. Nothing follows `input` if `is_all`.
    fn continues(&mut self, _input: &mut &[u8], _is_all: bool) -> Step<bool> {
        Ok(false)
    }

    /// What [`continues`](Self::continues) consumed before it found that no header follows.
    fn overread(&self) -> &[u8] {
        &[]
    }

    /// As [`Incremental::is_padding`].
    fn is_padding(&self, byte: u8) -> bool {
        byte == 0
    }

    /// As [`Incremental::leave_padding`].
    fn leave_padding(&mut self) {}

    fn reset(&mut self) {}
}

/// The error for a header that belongs to another format, or asks for what this one does not define.
pub(crate) fn unsupported(message: impl Into<Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

/// Collects a field of a few bytes that may arrive in pieces.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Field {
    bytes: [u8; 8],
    len: usize,
}

impl Field {
    pub(crate) fn read<const N: usize>(&mut self, input: &mut &[u8]) -> Step<[u8; N]> {
        while self.len < N {
            self.bytes[self.len] = *input.split_off_first().ok_or(Halt::Input)?;
            self.len += 1;
        }
        self.len = 0;
        Ok(core::array::from_fn(|index| self.bytes[index]))
    }
}

#[derive(Clone, Debug)]
enum Phase {
    Header,
    Data,
    Trailer,
    /// After a trailer, where another gzip member may start.
    Gap,
    Done,
    Failed(Error),
}

#[derive(Clone, Debug)]
pub(crate) struct StreamDecoder<F> {
    pub(crate) wrapper: F,
    inflater: Inflater,
    limits: Limits,
    phase: Phase,
    total_in: u64,
    total_out: u64,
}

impl<F: ReadWrapper> StreamDecoder<F> {
    pub(crate) fn new(wrapper: F, limits: Limits) -> Self {
        let (inflater, phase) = (Inflater::new(F::VARIANT), Phase::Header);
        Self { wrapper, inflater, limits, phase, total_in: 0, total_out: 0 }
    }

    /// Starts afresh with another wrapper.
    pub(crate) fn with_wrapper(self, wrapper: F) -> Self {
        Self::new(wrapper, self.limits)
    }

    /// Decodes all of `input`, which must hold nothing after the stream.
    pub(crate) fn decompress(mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        let consumed = self.process_all(input, &mut output)?;
        if consumed < input.len() {
            let error = Error::corrupt("other bytes follow the end of the stream");
            return Err(error.within(F::NAME).at(consumed as u64));
        }
        Ok(output)
    }

    /// Decodes until the input runs out or `sink`, which returns how much it took, is full.
    fn run(
        &mut self,
        input: &mut &[u8],
        is_all: bool,
        mut sink: impl FnMut(&[u8]) -> usize,
    ) -> Result<Status> {
        let mut starved = false;
        loop {
            if !self.deliver(&mut sink)? {
                return Ok(Status::NeedsOutput);
            }
            match &self.phase {
                Phase::Done => return Ok(Status::Done),
                Phase::Failed(error) => return Err(error.clone()),
                _ if starved => return Ok(Status::NeedsInput),
                _ => {}
            }
            let before = input.len();
            let outcome = self.advance(input, is_all);
            self.total_in += (before - input.len()) as u64;
            match outcome {
                Ok(next) => self.phase = next,
                Err(Halt::Room) => {}
                Err(Halt::Input) if is_all => self.fail(self.truncated(), self.total_in),
                Err(Halt::Input) => starved = true,
                Err(Halt::Dictionary(error)) => return Err(error.within(F::NAME)),
                Err(Halt::Fault(error)) => self.fail(error, self.total_in.saturating_sub(1)),
            }
        }
    }

    /// Hands over what was decoded, up to the limit. Returns whether that was all.
    fn deliver(&mut self, sink: &mut impl FnMut(&[u8]) -> usize) -> Result<bool> {
        let pending = self.inflater.window.pending();
        let wanted = self.total_out + pending.len() as u64;
        let allowed = (wanted.min(self.limits.output()) - self.total_out) as usize;
        let taken = sink(&pending[..allowed]);
        self.inflater.window.deliver(taken);
        self.total_out += taken as u64;
        if taken == allowed {
            self.limits.check_output(wanted).map_err(|error| error.at(self.total_in))?;
        }
        Ok(taken == allowed)
    }

    /// Works on the present phase, and returns the next when it is complete.
    fn advance(&mut self, input: &mut &[u8], is_all: bool) -> Step<Phase> {
        match self.phase {
            Phase::Header => {
                self.limits.check_memory(inflate::MEMORY)?;
                self.inflater.start(self.wrapper.read_header(input, self.limits)?);
                Ok(Phase::Data)
            }
            Phase::Data => {
                let outcome = self.inflater.run(input);
                self.wrapper.update(self.inflater.window.pending());
                outcome.map(|()| Phase::Trailer)
            }
            Phase::Trailer => self.wrapper.read_trailer(input, is_all).map(|()| Phase::Gap),
            Phase::Gap if self.wrapper.continues(input, is_all)? => Ok(Phase::Header),
            _ => Ok(Phase::Done),
        }
    }

    fn truncated(&self) -> Error {
        Error::truncated(match self.phase {
            Phase::Data => "the compressed data",
            Phase::Trailer => "the trailer",
            _ => "the header",
        })
    }

    fn fail(&mut self, error: Error, offset: u64) {
        self.phase = Phase::Failed(error.within(F::NAME).at(offset));
    }
}

impl<F: ReadWrapper> Incremental for StreamDecoder<F> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        reuse::check_piece(self, input, flush)?;
        let (mut rest, mut written) = (input, 0);
        let outcome = self
            .run(&mut rest, flush == Flush::Finish, |data| copy_out(data, output, &mut written));
        // The bytes before a fault go out first. The next call meets the fault again.
        let status = if written > 0 { outcome.unwrap_or(Status::NeedsOutput) } else { outcome? };
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn reset(&mut self) {
        self.wrapper.reset();
        self.inflater.start(&[]);
        (self.phase, self.total_in, self.total_out) = (Phase::Header, 0, 0);
    }

    fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    fn is_padding(&self, byte: u8) -> bool {
        self.wrapper.is_padding(byte)
    }

    fn leave_padding(&mut self) {
        self.wrapper.leave_padding();
    }

    fn overread(&self) -> &[u8] {
        if self.is_finished() { self.wrapper.overread() } else { &[] }
    }

    fn process_all(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<usize> {
        reuse::check_whole(self, input)?;
        let (mut rest, mut outcome) = (input, Ok(()));
        self.run(&mut rest, true, |data| append(data, output, &mut outcome))?;
        outcome.map(|()| input.len() - rest.len())
    }
}

/// A sink that appends `data` to `output`. If there is no memory for that, it takes none and sets `outcome`.
pub(crate) fn append(data: &[u8], output: &mut Vec<u8>, outcome: &mut Result<()>) -> usize {
    if let Err(error) = output.try_reserve(data.len()) {
        *outcome = Err(error.into());
        return 0;
    }
    output.extend_from_slice(data);
    data.len()
}
