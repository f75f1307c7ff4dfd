//! The decoder of both formats.
//!
//! Input is copied to a small stage, and read a whole header or token at a time. One that turns out to
//! run past the stage is read again when more has come, so the formats themselves need no state for a cut.

use crate::outbox::Outbox;
use alloc::{format, vec::Vec};
use presskit_core::bits::LsbReader;
use presskit_core::{Error, Flush, Incremental, Limits, Progress, Result, Status};
use presskit_lz77::{Match, Token};

/// The largest window of either format.
const HISTORY: usize = 8 << 10;
/// The input that is staged at a time.
const STAGE: usize = 4 << 10;
/// Decoding pauses once the history and the new bytes are this many.
const BUFFER: usize = 3 * HISTORY;
/// A bound on the heap: the stage, the buffer and three trees.
const MEMORY: u64 = 128 << 10;

/// How the stream's end is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// By a token that says so.
    Mark,
    /// By the size of the output.
    Size(u64),
    /// By the end of the input.
    Input,
}

/// A format, as its decoder sees it. Past the end of the input `bits` gives zeros, and whatever is made
/// of those is ignored.
pub(crate) trait Syntax {
    /// The format's name, for errors.
    const NAME: &str;
    /// Whether a match may start before the output does, where it finds zeros.
    const STARTS_WITH_ZEROS: bool;

    fn read_header(&mut self, bits: &mut LsbReader<'_>) -> Result<()>;

    /// Reads a token from the bits of one refill, or `None` for the end mark.
    fn read_token(&self, bits: &mut LsbReader<'_>) -> Option<Token>;
}

#[derive(Clone, Debug)]
enum Phase {
    Header,
    Tokens,
    Done,
    Failed(Error),
}

#[derive(Clone, Debug)]
pub(crate) struct Exploder<S> {
    syntax: S,
    end: End,
    limits: Limits,
    phase: Phase,
    /// Input that was consumed, of which the first `position` bits are read.
    stage: Vec<u8>,
    position: u64,
    /// The history, and then the new bytes.
    output: Outbox,
    total_in: u64,
    total_out: u64,
}

impl<S: Syntax> Exploder<S> {
    pub(crate) fn new(syntax: S, end: End, limits: Limits) -> Self {
        let (stage, position, output, total_in, total_out) = Default::default();
        Self {
            syntax,
            end,
            limits,
            phase: Phase::Header,
            stage,
            position,
            output,
            total_in,
            total_out,
        }
    }

    /// Decodes all of `input`, which must hold nothing after the stream.
    pub(crate) fn decompress(mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        match self.process_all(input, &mut output)? {
            consumed if consumed == input.len() => Ok(output),
            consumed => Err(Error::corrupt("other bytes follow the end of the stream")
                .within(S::NAME)
                .at(consumed as u64)),
        }
    }

    /// Decodes some of `input`. Returns whether more input is needed.
    fn advance(&mut self, input: &mut &[u8], is_all: bool) -> bool {
        let mut stage = core::mem::take(&mut self.stage);
        let carried = stage.len();
        stage.extend_from_slice(&input[..input.len().min(STAGE)]);
        self.output.keep(HISTORY);
        let outcome = self.read(&stage);

        // Bytes beyond the last token are consumed only if the next token is known to need them.
        let is_starved = outcome == Ok(true);
        if !is_starved {
            stage.truncate(carried.max(self.position.div_ceil(8) as usize));
        }
        *input = &input[stage.len() - carried..];
        self.total_in += (stage.len() - carried) as u64;
        stage.drain(..(self.position / 8) as usize);
        (self.stage, self.position) = (stage, self.position % 8);

        if let Err(error) = outcome {
            self.phase = Phase::Failed(error.within(S::NAME).at(self.total_in.saturating_sub(1)));
        } else if is_starved && input.is_empty() && is_all {
            self.phase = self.at_end_of_input();
        }
        is_starved && input.is_empty()
    }

    /// Reads on in `stage`. Returns whether it stopped for want of input.
    fn read(&mut self, stage: &[u8]) -> Result<bool> {
        let mut bits = LsbReader::at(stage, self.position);
        if matches!(self.phase, Phase::Header) {
            self.limits.check_memory(MEMORY)?;
            let outcome = self.syntax.read_header(&mut bits);
            if bits.is_overrun() {
                return Ok(true);
            }
            (self.position, self.phase) = (bits.position(), Phase::Tokens);
            outcome?;
        }
        while self.end != End::Size(self.total_out) {
            if self.output.bytes.len() >= BUFFER {
                return Ok(false);
            }
            bits.refill();
            let token = self.syntax.read_token(&mut bits);
            if bits.is_overrun() {
                return Ok(true);
            }
            self.position = bits.position();
            match token {
                Some(Token::Literal(byte)) => {
                    self.count(1).map(|()| self.output.bytes.push(byte))?
                }
                Some(Token::Match(found)) => self.copy(found)?,
                None => break,
            }
        }
        self.phase = Phase::Done;
        Ok(false)
    }

    /// Allows for `len` more bytes of output.
    #[inline(always)]
    fn count(&mut self, len: u32) -> Result<()> {
        self.total_out += u64::from(len);
        match self.end {
            End::Size(size) if self.total_out > size => {
                Err(Error::corrupt(format!("a match runs past the stated size of {size} bytes")))
            }
            _ => self.limits.check_output(self.total_out),
        }
    }

    #[inline(always)]
    fn copy(&mut self, Match { distance, len }: Match) -> Result<()> {
        let (start, distance) = (self.output.bytes.len(), distance as usize);
        if distance > start && !S::STARTS_WITH_ZEROS {
            let message =
                format!("a match has distance {distance}, but {start} bytes come before it");
            return Err(Error::corrupt(message));
        }
        self.count(len)?;
        let (bytes, end) = (&mut self.output.bytes, start + len as usize);
        bytes.resize(distance.clamp(start, end), 0);
        let from = bytes.len().saturating_sub(distance);
        // A match that overlaps itself repeats, so each round can copy all that there is so far.
        while bytes.len() < end {
            let count = (bytes.len() - from).min(end - bytes.len());
            bytes.extend_from_within(from..from + count);
        }
        Ok(())
    }

    fn at_end_of_input(&self) -> Phase {
        let is_padding = match self.stage[..] {
            [] => true,
            // We pad with zeros, and PKZIP with a one and then zeros.
            [last] => last >> self.position <= 1,
            _ => false,
        };
        let place = match self.phase {
            Phase::Header => "the header",
            _ if self.end == End::Input && is_padding => return Phase::Done,
            _ => "the compressed data",
        };
        Phase::Failed(Error::truncated(place).within(S::NAME).at(self.total_in))
    }
}

impl<S: Syntax> Incremental for Exploder<S> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let (size, mut room, mut rest, mut is_starved) = (output.len(), output, input, false);
        let status = loop {
            if !self.output.send(&mut room) {
                break Status::NeedsOutput;
            }
            match &self.phase {
                Phase::Done => break Status::Done,
                Phase::Failed(error) if room.len() == size => return Err(error.clone()),
                Phase::Failed(_) => break Status::NeedsOutput,
                _ if is_starved => break Status::NeedsInput,
                _ => is_starved = self.advance(&mut rest, flush == Flush::Finish),
            }
        };
        Ok(Progress { consumed: input.len() - rest.len(), written: size - room.len(), status })
    }

    fn reset(&mut self) {
        self.stage.clear();
        self.output.keep(0);
        (self.phase, self.position, self.total_in, self.total_out) = (Phase::Header, 0, 0, 0);
    }
}
