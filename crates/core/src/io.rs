//! `Read` and `Write` adapters over any [`Incremental`] encoder or decoder.

use crate::{Error, Flush, Incremental, Status};
use std::io::{self, BufRead, Read, Write};
use std::{vec, vec::Vec};

/// Reads what an encoder or decoder makes of `source`.
///
/// The source is a [`BufRead`] so that a decoder can leave the bytes after its stream unread.
#[derive(Debug)]
pub struct Reader<R, C> {
    source: R,
    codec: C,
    status: Status,
}

impl<R: BufRead, C: Incremental> Reader<R, C> {
    /// Reads `source` through `codec`.
    pub fn new(source: R, codec: C) -> Self {
        Self { source, codec, status: Status::NeedsInput }
    }

    /// The encoder or decoder.
    pub fn codec(&self) -> &C {
        &self.codec
    }

    /// The source, placed after the last byte consumed.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: BufRead, C: Incremental> Read for Reader<R, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.status != Status::Done && !buffer.is_empty() {
            // Output that is ready must not wait on a source that may block.
            let (input, flush) = match self.status {
                Status::NeedsOutput => (&[][..], Flush::None),
                _ => match self.source.fill_buf()? {
                    [] => (&[][..], Flush::Finish),
                    input => (input, Flush::None),
                },
            };
            let progress = self.codec.process(input, buffer, flush)?;
            self.source.consume(progress.consumed);
            self.status = match progress.status {
                Status::NeedsInput if flush == Flush::Finish => {
                    return Err(Error::truncated("the stream").into());
                }
                // An ending stream is told so on every call, and so is one that has nothing ready.
                Status::NeedsOutput if flush == Flush::Finish || progress.written == 0 => {
                    Status::NeedsInput
                }
                status => status,
            };
            if progress.written > 0 {
                return Ok(progress.written);
            }
        }
        Ok(0)
    }
}

/// Passes what is written to it through an encoder or decoder to `sink`.
///
/// End it with [`finish`](Self::finish). Dropping it ends the stream too, but cannot report a failure.
/// A writer that is dropped by a panic or after an error leaves its stream unfinished, so that partial
/// data does not pass for whole.
#[derive(Debug)]
pub struct Writer<W: Write, C: Incremental> {
    /// `None` only once `finish` has taken it.
    sink: Option<W>,
    codec: C,
    buffer: Vec<u8>,
    failed: bool,
}

const FIRST_BUFFER: usize = 4 << 10;
const MAX_BUFFER: usize = 256 << 10;

impl<W: Write, C: Incremental> Writer<W, C> {
    /// Writes to `sink` through `codec`.
    pub fn new(sink: W, codec: C) -> Self {
        Self { sink: Some(sink), codec, buffer: vec![0; FIRST_BUFFER], failed: false }
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        self.sink.as_ref().expect("the sink is there until `finish`")
    }

    /// Ends the stream, flushes the sink and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.pump(&[], Flush::Finish)?;
        Ok(self.sink.take().expect("the sink is there until `finish`"))
    }

    fn pump(&mut self, input: &[u8], flush: Flush) -> io::Result<usize> {
        let Some(sink) = self.sink.as_mut().filter(|_| !self.failed) else {
            return Err(io::Error::other("the stream is broken by an earlier error"));
        };
        self.failed = true;
        let mut consumed = 0;
        loop {
            let progress = self.codec.process(&input[consumed..], &mut self.buffer, flush)?;
            consumed += progress.consumed;
            sink.write_all(&self.buffer[..progress.written])?;
            if progress.status != Status::NeedsOutput {
                break;
            }
            self.buffer.resize((self.buffer.len() * 2).min(MAX_BUFFER), 0);
        }
        if flush != Flush::None {
            sink.flush()?;
        }
        self.failed = false;
        Ok(consumed)
    }
}

impl<W: Write, C: Incremental> Write for Writer<W, C> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.pump(input, Flush::None)
    }

    /// Makes all that was written so far decodable, as far as the format can, and flushes the sink.
    fn flush(&mut self) -> io::Result<()> {
        self.pump(&[], Flush::Sync).map(drop)
    }
}

impl<W: Write, C: Incremental> Drop for Writer<W, C> {
    fn drop(&mut self) {
        if self.sink.is_some() && !std::thread::panicking() {
            let _ = self.pump(&[], Flush::Finish);
        }
    }
}
