//! What the blocking and the asynchronous writer share: running the codec, and resuming after a sink's error.

use crate::{Flush, Incremental, Status, reuse};
use core::ops::Range;
use core::panic::AssertUnwindSafe;
use std::io::{self, ErrorKind, Write};
use std::{vec, vec::Vec};

/// All of a writer but its sink.
#[derive(Debug)]
pub(super) struct WriteState<C> {
    pub(super) codec: C,
    buffer: Vec<u8>,
    /// The part of `buffer` that the sink has not accepted yet.
    unsent: Range<usize>,
    /// A flush that the codec has begun. It is completed before the codec is given anything else.
    flushing: Option<Flush>,
    /// Whether the caller has ended the stream, and the sink has accepted all of it and been flushed.
    finished: bool,
    last_call: Call,
    /// A final error that the caller has not been given yet.
    unreported: AssertUnwindSafe<Option<io::Error>>,
    pub(super) syncs_on_flush: bool,
    pub(super) total_in: u64,
    pub(super) total_out: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Call {
    Succeeded,
    Blocked,
    Failed,
}

/// The buffer starts small, for short streams, and doubles each time that the codec fills it.
const FIRST_BUFFER: usize = 4 << 10;
const MAX_BUFFER: usize = 256 << 10;

impl<C: Incremental> WriteState<C> {
    pub(super) fn new(mut codec: C) -> Self {
        codec.leave_padding();
        let refusal = codec.is_finished().then(|| reuse::error().into());
        Self {
            codec,
            buffer: vec![0; FIRST_BUFFER],
            unsent: 0..0,
            flushing: None,
            finished: false,
            last_call: if refusal.is_some() { Call::Failed } else { Call::Succeeded },
            unreported: AssertUnwindSafe(refusal),
            syncs_on_flush: true,
            total_in: 0,
            total_out: 0,
        }
    }

    /// Whether the last call succeeded.
    pub(super) fn is_sound(&self) -> bool {
        self.last_call == Call::Succeeded
    }

    /// Gives the codec `input` or a flush, and its output to `sink`. Returns the bytes of input taken.
    pub(super) fn pump(
        &mut self,
        sink: &mut impl Write,
        input: &[u8],
        flush: Flush,
    ) -> io::Result<usize> {
        if self.last_call == Call::Failed {
            let broken = || io::Error::other("the stream is broken by an earlier error");
            return Err(self.unreported.take().unwrap_or_else(broken));
        }
        if self.finished && input.is_empty() {
            return Ok(0);
        }
        // This stays if the codec or the sink panics.
        self.last_call = Call::Failed;
        let mut rest = input;
        let outcome = self.advance(sink, &mut rest, flush);
        let mut consumed = input.len() - rest.len();
        // `Write` may report an error only if it took nothing, or the caller would send those bytes again.
        match outcome {
            Err(error) if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                if consumed == 0 {
                    return Err(error);
                }
                // The error waits for the next call. Refusing the last byte has `write_all` make that call.
                *self.unreported = Some(error);
                consumed = consumed.min(input.len() - 1).max(1);
            }
            Err(error) if consumed == 0 => {
                self.last_call = Call::Blocked;
                return Err(error);
            }
            _ => self.last_call = Call::Succeeded,
        }
        self.total_in += consumed as u64;
        Ok(consumed)
    }

    fn advance(
        &mut self,
        sink: &mut impl Write,
        input: &mut &[u8],
        flush: Flush,
    ) -> io::Result<()> {
        self.send(sink)?;
        if let Some(begun) = self.flushing {
            self.run_codec(sink, &mut &[][..], begun)?;
        }
        let is_held_back = flush == Flush::Sync && !self.syncs_on_flush;
        self.run_codec(sink, input, if is_held_back { Flush::None } else { flush })?;
        if flush != Flush::None {
            retry_interrupted(|| sink.flush())?;
        }
        self.finished |= flush == Flush::Finish;
        Ok(())
    }

    fn run_codec(
        &mut self,
        sink: &mut impl Write,
        input: &mut &[u8],
        flush: Flush,
    ) -> io::Result<()> {
        loop {
            let progress = self.codec.process(input, &mut self.buffer, flush)?;
            *input = &input[progress.consumed..];
            let has_more = progress.status == Status::NeedsOutput;
            self.flushing = (has_more && flush != Flush::None).then_some(flush);
            self.unsent = 0..progress.written;
            self.send(sink)?;
            if !has_more {
                return Ok(());
            }
            self.buffer.resize((self.buffer.len() * 2).min(MAX_BUFFER), 0);
        }
    }

    fn send(&mut self, sink: &mut impl Write) -> io::Result<()> {
        while !self.unsent.is_empty() {
            let count = retry_interrupted(|| sink.write(&self.buffer[self.unsent.clone()]))?;
            if count == 0 {
                return Err(io::Error::new(ErrorKind::WriteZero, "the sink takes no more bytes"));
            }
            self.unsent.start += count;
            self.total_out += count as u64;
        }
        Ok(())
    }
}

fn retry_interrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
