//! Pushing bytes through a codec into a sink.

use super::write_state::WriteState;
use crate::{Flush, Incremental};
use std::io::{self, Write};

/// Passes what is written to it through an encoder or decoder to `sink`.
///
/// End it with [`finish`](Self::finish), or with [`try_finish`](Self::try_finish) if the sink may block.
/// Dropping it ends the stream too, but cannot report a failure. A writer that is dropped by a panic, or
/// after a call that failed, leaves its stream unfinished, so that partial data does not pass for whole.
/// It cannot know of a failure elsewhere, such as in the source of an [`io::copy`]. For that, turn off
/// [`finish_on_drop`](Self::finish_on_drop), or call [`abandon`](Self::abandon).
///
/// A call that fails because the sink would block or timed out can be repeated. Any other error is final.
#[derive(Debug)]
pub struct Writer<W: Write, C: Incremental> {
    /// `None` only once `finish` or `abandon` has taken it.
    sink: Option<W>,
    state: WriteState<C>,
    finishes_on_drop: bool,
}

const HAS_SINK: &str = "the sink is there until `finish`";

impl<W: Write, C: Incremental> Writer<W, C> {
    /// Writes to `sink` through `codec`.
    pub fn new(sink: W, codec: C) -> Self {
        Self { sink: Some(sink), state: WriteState::new(codec), finishes_on_drop: true }
    }

    /// Whether dropping the writer ends the stream, as it does by default. If not, only
    /// [`finish`](Self::finish) does, so an early return cannot leave a shorter file that looks whole.
    #[must_use]
    pub fn finish_on_drop(mut self, finishes: bool) -> Self {
        self.finishes_on_drop = finishes;
        self
    }

    /// Whether [`flush`](Write::flush) makes all input so far decodable, as it does by default. That ends a
    /// block, so turn it off under code that flushes often. A flush then sends only the output that is ready.
    #[must_use]
    pub fn sync_on_flush(mut self, syncs: bool) -> Self {
        self.state.syncs_on_flush = syncs;
        self
    }

    /// The encoder or decoder.
    pub fn codec(&self) -> &C {
        &self.state.codec
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        self.sink.as_ref().expect(HAS_SINK)
    }

    /// The sink. Writing to it before the stream has ended puts those bytes inside the stream.
    pub fn get_mut(&mut self) -> &mut W {
        self.sink.as_mut().expect(HAS_SINK)
    }

    /// The bytes that this writer has accepted so far.
    pub fn total_in(&self) -> u64 {
        self.state.total_in
    }

    /// The bytes that the sink has accepted so far.
    pub fn total_out(&self) -> u64 {
        self.state.total_out
    }

    /// Like [`flush`](Write::flush), and what is written afterwards does not refer to earlier input. See
    /// [`Flush::Full`].
    pub fn full_flush(&mut self) -> io::Result<()> {
        self.pump(&[], Flush::Full).map(drop)
    }

    /// Ends the stream and flushes the sink. If the sink would block, call it again later.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.pump(&[], Flush::Finish).map(drop)
    }

    /// Ends the stream, flushes the sink and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.sink.take().expect(HAS_SINK))
    }

    /// Returns the sink without ending the stream or writing anything more, and resets the codec.
    ///
    /// A reader then finds the stream cut short, if its format has an end mark.
    pub fn abandon(mut self) -> W {
        self.state.codec.reset();
        self.sink.take().expect(HAS_SINK)
    }

    fn pump(&mut self, input: &[u8], flush: Flush) -> io::Result<usize> {
        self.state.pump(self.sink.as_mut().expect(HAS_SINK), input, flush)
    }
}

impl<W: Write, C: Incremental> Write for Writer<W, C> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.pump(input, Flush::None)
    }

    /// Makes all that was written so far decodable, as far as the format can, and flushes the sink. See
    /// [`sync_on_flush`](Writer::sync_on_flush).
    fn flush(&mut self) -> io::Result<()> {
        self.pump(&[], Flush::Sync).map(drop)
    }
}

impl<W: Write, C: Incremental> Drop for Writer<W, C> {
    fn drop(&mut self) {
        if self.sink.is_some()
            && self.finishes_on_drop
            && self.state.is_sound()
            && !std::thread::panicking()
        {
            let _ = self.try_finish();
        }
    }
}
