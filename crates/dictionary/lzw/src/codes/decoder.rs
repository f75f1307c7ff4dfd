//! The LZW decoder: from codes to bytes.
//!
//! A fast loop takes codes of one width from the input and writes their phrases straight to the output. It
//! stops at anything else: a clear code, the end code, an invalid code, or the edge of either buffer. One
//! careful step then deals with that, and keeps its phrase as pending output.

use super::bits::{BitBuffer, code_at};
use super::dialect::{CodeWidth, Dialect};
use super::phrases::{self, Cursor, Phrase, WORD};
use crate::{Error, Flush, Incremental, Limits, Progress, Result, Status};
use alloc::{format, vec::Vec};
use core::fmt;
use presskit_core::{cpu, pending::Pending, reuse};

/// The most input that the fast loop looks at, so that a position in bits fits any `usize`.
const MAX_QUICK_INPUT: usize = 1 << 24;

/// Where a stream may end, beside at its end code.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ending {
    /// Nowhere.
    EndCode,
    /// Nowhere, and white space may follow it, as it does in a PDF.
    EndCodeInText,
    /// With the input, if what follows the last code passes for padding.
    Input,
    /// After this many bytes of output, and nowhere else.
    Size(u64),
}

#[derive(Clone)]
pub(crate) struct CodeDecoder {
    dialect: Dialect,
    ending: Ending,
    limits: Limits,
    table: Vec<Phrase>,
    /// The rest of a phrase that did not fit the output.
    pending: Pending,
    state: State,
    /// How the stream ended, once it has.
    outcome: Option<Result<()>>,
}

#[derive(Clone, Copy)]
struct State {
    schedule: CodeWidth,
    cursor: Cursor,
    held: BitBuffer,
    /// Whole bytes of padding still to be passed.
    padding: usize,
    /// The bytes in and out before the current call.
    consumed: u64,
    written: u64,
}

impl State {
    fn new(dialect: &Dialect) -> Self {
        let (schedule, cursor) = (CodeWidth::new(dialect), Cursor::new(dialect));
        Self { schedule, cursor, held: BitBuffer::default(), padding: 0, consumed: 0, written: 0 }
    }
}

/// The buffers of one call, and how much of each has been used.
struct Buffers<'a> {
    input: &'a [u8],
    consumed: usize,
    output: &'a mut [u8],
    written: usize,
}

impl CodeDecoder {
    pub(crate) fn new(dialect: Dialect, ending: Ending, limits: Limits) -> Self {
        let (table, pending) = Default::default();
        Self { dialect, ending, limits, table, pending, state: State::new(&dialect), outcome: None }
    }

    /// Starts again in another dialect, `consumed` bytes into the input, of which `held` is still to be read.
    pub(crate) fn restart(&mut self, dialect: Dialect, consumed: u64, held: BitBuffer) {
        self.dialect = dialect;
        self.reset();
        (self.state.consumed, self.state.held) = (consumed, held);
    }

    fn decode(&mut self, buffers: &mut Buffers<'_>, flush: Flush) -> Result<Status> {
        if self.table.is_empty() {
            // The longest phrase may be pending output, in a vector whose capacity is twice that.
            let each = size_of::<Phrase>() + 2;
            self.limits.check_memory(((self.dialect.size + WORD) * each) as u64)?;
            phrases::start(&mut self.table, &self.dialect);
        }
        loop {
            let is_sent = self.pending.send(buffers.output, &mut buffers.written);
            let written = self.state.written + buffers.written as u64;
            if matches!(self.ending, Ending::Size(size) if size == written) {
                return Ok(Status::Done);
            }
            if !is_sent {
                return self.limits.check_output(written + 1).map(|()| Status::NeedsOutput);
            }
            let passed = self.state.padding.min(buffers.input.len() - buffers.consumed);
            self.state.padding -= passed;
            buffers.consumed += passed;

            phrases::widen(&mut self.table, &self.dialect, self.state.schedule.width);
            if self.decode_quickly(buffers) {
                continue;
            }
            let (width, msb_first) = (self.state.schedule.width, self.dialect.msb_first);
            match self.state.held.read(buffers.input, &mut buffers.consumed, width, msb_first) {
                None if flush == Flush::Finish => return self.end_of_input(written),
                None => return Ok(Status::NeedsInput),
                code if code == self.dialect.end => return self.end_code(written),
                Some(code) => self.step(code)?,
            }
        }
    }

    /// Runs the fast loop. Returns whether it got anywhere.
    fn decode_quickly(&mut self, buffers: &mut Buffers<'_>) -> bool {
        let State { schedule, cursor, held, .. } = &mut self.state;
        // The loop reads the held bits again, so they have to come from this input.
        let Some(from) = buffers.consumed.checked_sub(held.count.div_ceil(8) as usize) else {
            return false;
        };
        let input = &buffers.input[from..buffers.input.len().min(from + MAX_QUICK_INPUT)];
        let start = held.count.wrapping_neg() as usize % 8;
        let output = &mut buffers.output[buffers.written..];
        let (table, msb_first) = (&mut self.table[..], self.dialect.msb_first);
        let (codes, written) = cpu::dispatch(
            #[inline(always)]
            || match msb_first {
                true => decode_quickly::<true>(table, cursor, *schedule, input, start, output),
                false => decode_quickly::<false>(table, cursor, *schedule, input, start, output),
            },
        );
        if codes > 0 {
            let position = start + codes * schedule.width as usize;
            *held = BitBuffer::at(input, position, msb_first);
            buffers.consumed = from + position.div_ceil(8);
            buffers.written += written;
            let padding = schedule.pass(&self.dialect, codes);
            self.pad(padding);
        }
        codes > 0
    }

    /// Deals with any one code but the end code.
    fn step(&mut self, code: usize) -> Result<()> {
        let State { schedule, cursor, .. } = &mut self.state;
        let padding = if Some(code) == self.dialect.clear {
            *cursor = Cursor::new(&self.dialect);
            schedule.clear(&self.dialect)
        } else {
            let phrase = cursor
                .look_up(&self.table, code)
                .ok_or_else(|| invalid_code(&self.dialect, code))?;
            self.pending.clear();
            self.pending.bytes.resize(phrase.len() + WORD, 0);
            cursor.write_out(&mut self.table, code, phrase, &mut self.pending.bytes);
            self.pending.bytes.truncate(phrase.len());
            schedule.pass(&self.dialect, 1)
        };
        self.pad(padding);
        Ok(())
    }

    /// Arranges to pass the padding of a group, which ends with a byte.
    fn pad(&mut self, bits: u32) {
        if bits > 0 {
            (self.state.held, self.state.padding) = (BitBuffer::default(), bits as usize / 8);
        }
    }

    fn end_code(&self, written: u64) -> Result<Status> {
        match self.ending {
            Ending::Size(size) => {
                Err(Error::corrupt(format!("the end code comes after {written} of {size} bytes")))
            }
            _ => Ok(Status::Done),
        }
    }

    fn end_of_input(&self, written: u64) -> Result<Status> {
        let BitBuffer { bits, count } = self.state.held;
        let padded = match self.dialect.end {
            // Old programs leave stale bits in the last byte, and tapes add whole bytes of zeros.
            None => count < 8 || bits == 0,
            Some(_) => count < 8 && bits == 0 && written > 0,
        };
        match self.ending {
            Ending::Input if padded => Ok(Status::Done),
            Ending::Size(size) => {
                Err(Error::truncated(&format!("the codes, after {written} of {size} bytes")))
            }
            _ if self.dialect.end.is_some() => {
                Err(Error::truncated("the codes, before the end code"))
            }
            _ => Err(Error::truncated("a code")),
        }
    }
}

impl Incremental for CodeDecoder {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        reuse::check_piece(self, input, flush)?;
        if let Some(outcome) = self.outcome.clone() {
            return outcome.map(|()| Progress { consumed: 0, written: 0, status: Status::Done });
        }
        let most = match self.ending {
            Ending::Size(size) => size.min(self.limits.output()),
            _ => self.limits.output(),
        };
        let room = (most - self.state.written).min(output.len() as u64) as usize;
        let mut buffers = Buffers { input, consumed: 0, output: &mut output[..room], written: 0 };
        let outcome = self.decode(&mut buffers, flush);
        let Buffers { consumed, written, .. } = buffers;
        self.state.consumed += consumed as u64;
        self.state.written += written as u64;
        let status = match outcome {
            Ok(status) => {
                self.outcome = (status == Status::Done).then_some(Ok(()));
                status
            }
            Err(error) => {
                let error = error.at(self.state.consumed);
                self.outcome = Some(Err(error.clone()));
                if written == 0 { return Err(error) } else { Status::NeedsOutput }
            }
        };
        Ok(Progress { consumed, written, status })
    }

    fn is_finished(&self) -> bool {
        self.outcome == Some(Ok(()))
    }

    fn is_padding(&self, byte: u8) -> bool {
        match self.ending {
            Ending::EndCode | Ending::Input => byte == 0,
            Ending::EndCodeInText => byte == 0 || byte.is_ascii_whitespace(),
            // The end code, and any surplus codes before it, were left unread.
            Ending::Size(_) => true,
        }
    }

    fn reset(&mut self) {
        self.table.clear();
        self.pending.clear();
        (self.state, self.outcome) = (State::new(&self.dialect), None);
    }
}

impl fmt::Debug for CodeDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CodeDecoder").field("dialect", &self.dialect).finish_non_exhaustive()
    }
}

#[cold]
fn invalid_code(dialect: &Dialect, code: usize) -> Error {
    Error::corrupt(match code < dialect.first {
        true => format!("the pixel value {code} does not fit a byte"),
        false => format!("code {code} is not in the table yet"),
    })
}

/// The fast loop. It decodes phrases from the bit `position` on, and returns the codes read and the bytes written.
#[inline(always)]
fn decode_quickly<const MSB: bool>(
    table: &mut [Phrase],
    saved: &mut Cursor,
    CodeWidth { width, left, .. }: CodeWidth,
    input: &[u8],
    mut position: usize,
    output: &mut [u8],
) -> (usize, usize) {
    let (mut cursor, mut codes, room) = (*saved, 0, output.len());
    let mut rest = output;
    while codes < left
        && let Some(code) = code_at::<MSB>(input, position, width)
        && let Some(phrase) = cursor.look_up(table, code)
        && phrase.len() + WORD <= rest.len()
    {
        cursor.write_out(table, code, phrase, rest);
        rest = &mut rest[phrase.len()..];
        position += width as usize;
        codes += 1;
    }
    *saved = cursor;
    (codes, room - rest.len())
}
