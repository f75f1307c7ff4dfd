//! The decoder of both formats, which PKWARE calls "explode". It is plain LZSS decoding.
//!
//! Input is copied to a small buffer, and read a whole header or token at a time. One that turns out to
//! run past the end of that buffer is read again when more input has come. So the formats themselves need
//! no state for input that is cut.

use alloc::{format, vec::Vec};
use presskit_core::{Error, Flush, Incremental, Limits, Progress, Result, Status};
use presskit_core::{bits::LsbReader, pending::Pending, reuse};
use presskit_matcher::{Match, Token};

/// The largest window of either format.
const HISTORY: usize = 8 << 10;
/// The most input that is copied to the input buffer at a time.
const INPUT_PIECE: usize = 4 << 10;
/// Decoding pauses once the history and the new bytes are this many.
const OUTPUT_BUFFER: usize = 3 * HISTORY;
/// A bound on the heap: the input buffer, the output buffer and three trees.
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
pub(crate) trait ReadFormat {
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
    format: S,
    end: End,
    limits: Limits,
    phase: Phase,
    /// Input that was consumed, of which the first `position` bits are read.
    buffered: Vec<u8>,
    position: u64,
    /// The history, and then the new bytes.
    output: Pending,
    total_in: u64,
    total_out: u64,
}

impl<S: ReadFormat> Exploder<S> {
    pub(crate) fn new(format: S, end: End, limits: Limits) -> Self {
        let (buffered, position, output, total_in, total_out) = Default::default();
        Self {
            format,
            end,
            limits,
            phase: Phase::Header,
            buffered,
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
        let mut buffered = core::mem::take(&mut self.buffered);
        let carried = buffered.len();
        buffered.extend_from_slice(&input[..input.len().min(INPUT_PIECE)]);
        self.output.keep_last(HISTORY);
        let outcome = self.read(&buffered);

        // Bytes beyond the last token are consumed only if the next token is known to need them.
        let is_starved = outcome == Ok(true);
        if !is_starved {
            buffered.truncate(carried.max(self.position.div_ceil(8) as usize));
        }
        *input = &input[buffered.len() - carried..];
        self.total_in += (buffered.len() - carried) as u64;
        buffered.drain(..(self.position / 8) as usize);
        (self.buffered, self.position) = (buffered, self.position % 8);

        if let Err(error) = outcome {
            self.phase = Phase::Failed(error.within(S::NAME).at(self.total_in.saturating_sub(1)));
        } else if is_starved && input.is_empty() && is_all {
            self.phase = self.at_end_of_input();
        }
        is_starved && input.is_empty()
    }

    /// Reads on in `buffered`. Returns whether it stopped for want of input.
    fn read(&mut self, buffered: &[u8]) -> Result<bool> {
        let mut bits = LsbReader::at(buffered, self.position);
        if matches!(self.phase, Phase::Header) {
            self.limits.check_memory(MEMORY)?;
            let outcome = self.format.read_header(&mut bits);
            if bits.is_overrun() {
                return Ok(true);
            }
            (self.position, self.phase) = (bits.position(), Phase::Tokens);
            outcome?;
        }
        while self.end != End::Size(self.total_out) {
            if self.output.bytes.len() >= OUTPUT_BUFFER {
                return Ok(false);
            }
            bits.refill();
            let token = self.format.read_token(&mut bits);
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

    /// Counts `len` more bytes of output, and fails if the stated size or the limit does not allow them.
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
        let is_padding = match self.buffered[..] {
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

impl<S: ReadFormat> Incremental for Exploder<S> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        reuse::check_piece(self, input, flush)?;
        let (mut written, mut rest, mut is_starved) = (0, input, false);
        let status = loop {
            if !self.output.send(output, &mut written) {
                break Status::NeedsOutput;
            }
            match &self.phase {
                Phase::Done => break Status::Done,
                Phase::Failed(error) if written == 0 => return Err(error.clone()),
                Phase::Failed(_) => break Status::NeedsOutput,
                _ if is_starved => break Status::NeedsInput,
                _ => is_starved = self.advance(&mut rest, flush == Flush::Finish),
            }
        };
        Ok(Progress { consumed: input.len() - rest.len(), written, status })
    }

    fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Done) && self.output.unsent().is_empty()
    }

    fn reset(&mut self) {
        self.buffered.clear();
        self.output.clear();
        (self.phase, self.position, self.total_in, self.total_out) = (Phase::Header, 0, 0, 0);
    }
}
