//! Pulling bytes from a source through a codec.

use crate::{Error, Flush, Incremental, Status, reuse};
use std::io::{self, BufRead, Read};

/// Reads what an encoder or decoder makes of `source`, and stops where the stream ends.
///
/// The source is a [`BufRead`] so that a decoder can leave the bytes after its stream unread, which suits
/// a stream that is embedded in other data. For a file, use [`DecodeReader`](super::DecodeReader), which
/// reports such bytes as damage.
#[derive(Clone, Debug)]
pub struct Reader<R, C> {
    source: R,
    state: ReadState<C>,
}

impl<R: BufRead, C: Incremental> Reader<R, C> {
    /// Reads `source` through `codec`.
    pub fn new(source: R, codec: C) -> Self {
        Self { source, state: ReadState::new(codec) }
    }

    /// The encoder or decoder.
    pub fn codec(&self) -> &C {
        &self.state.codec
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// The source. Reading from it before the stream has ended takes bytes away from the codec.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// The bytes taken from the source so far.
    pub fn total_in(&self) -> u64 {
        self.state.total_in
    }

    /// The bytes that have been read from this reader so far.
    pub fn total_out(&self) -> u64 {
        self.state.total_out
    }

    /// The source, placed after the last byte consumed. That is the end of the stream, plus the codec's
    /// [`overread`](Incremental::overread), which is nearly always empty.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: BufRead, C: Incremental> Read for Reader<R, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.state.read(&mut self.source, buffer)
    }
}

/// All of a reader but its source, so that the asynchronous reader can share it.
#[derive(Clone, Debug)]
pub(super) struct ReadState<C> {
    pub(super) codec: C,
    status: Status,
    /// Whether the codec was finished when it came.
    is_reused: bool,
    /// Whether the source has ended. A terminal would wait if it were asked again, and some streams panic.
    has_ended: bool,
    pub(super) total_in: u64,
    pub(super) total_out: u64,
}

impl<C: Incremental> ReadState<C> {
    pub(super) fn new(mut codec: C) -> Self {
        codec.leave_padding();
        let (status, is_reused) = (Status::NeedsInput, codec.is_finished());
        Self { codec, status, is_reused, has_ended: false, total_in: 0, total_out: 0 }
    }

    pub(super) fn read(
        &mut self,
        source: &mut impl BufRead,
        buffer: &mut [u8],
    ) -> io::Result<usize> {
        if self.is_reused {
            return Err(reuse::error().into());
        }
        while self.status != Status::Done && !buffer.is_empty() {
            let mut input = &[][..];
            // Output that is ready must not wait on a source that may block.
            if self.status == Status::NeedsInput && !self.has_ended {
                input = source.fill_buf()?;
                self.has_ended = input.is_empty();
            }
            let flush = if self.has_ended { Flush::Finish } else { Flush::None };
            let progress = self.codec.process(input, buffer, flush)?;
            if progress.consumed > 0 {
                source.consume(progress.consumed);
            }
            self.total_in += progress.consumed as u64;
            self.total_out += progress.written as u64;
            self.status = match progress.status {
                Status::NeedsInput if self.has_ended => {
                    return Err(Error::truncated("the stream").into());
                }
                // The codec had no output after all, so the next call goes back to the source.
                Status::NeedsOutput if progress.written == 0 => Status::NeedsInput,
                status => status,
            };
            if progress.written > 0 {
                return Ok(progress.written);
            }
        }
        Ok(0)
    }
}
