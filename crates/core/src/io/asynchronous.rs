//! Adapters for tokio.
//!
//! They run the same code as the blocking adapters. The source or sink is dressed as a non-blocking one of
//! `std`'s, which fails with `WouldBlock` where tokio's would be pending.

use super::reader::ReadState;
use super::write_state::WriteState;
use crate::{Flush, Incremental};
use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::io::{self, BufRead, Read, Write};
use tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};

/// The most that one poll gives a codec or asks of it, so that other tasks get their turn.
const STEP: usize = 64 << 10;

/// The [`AsyncRead`] form of [`Reader`](super::Reader). To decompress a whole file, wrap the decoder in
/// [`Strict`](crate::Strict).
///
/// The codec runs on the thread that polls, and a block codec does a whole block in one poll. If that is
/// too long to hold up other tasks, use the blocking adapters inside `tokio::task::spawn_blocking`.
#[derive(Debug)]
pub struct AsyncReader<R, C> {
    source: R,
    state: ReadState<C>,
}

// Only the source is ever pinned.
impl<R: Unpin, C> Unpin for AsyncReader<R, C> {}

impl<R: AsyncBufRead + Unpin, C: Incremental> AsyncReader<R, C> {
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

    /// The source, placed after the last byte consumed.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: AsyncBufRead + Unpin, C: Incremental> AsyncRead for AsyncReader<R, C> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let Self { source, state } = &mut *self;
        let room = buffer.initialize_unfilled_to(buffer.remaining().min(STEP));
        NonBlocking::poll(source, context, |source| state.read(source, room))
            .map_ok(|count| buffer.advance(count))
    }
}

/// The [`AsyncWrite`] form of [`Writer`](super::Writer). To decompress a whole file, wrap the decoder in
/// [`Strict`](crate::Strict).
///
/// `shutdown` ends the stream, and then shuts the sink down. Dropping the writer leaves the stream
/// unfinished. The codec runs on the thread that polls, as in [`AsyncReader`].
#[derive(Debug)]
pub struct AsyncWriter<W, C> {
    sink: W,
    state: WriteState<C>,
}

// Only the sink is ever pinned.
impl<W: Unpin, C> Unpin for AsyncWriter<W, C> {}

impl<W: AsyncWrite + Unpin, C: Incremental> AsyncWriter<W, C> {
    /// Writes to `sink` through `codec`.
    pub fn new(sink: W, codec: C) -> Self {
        Self { sink, state: WriteState::new(codec) }
    }

    /// Whether `flush` makes all input so far decodable, as it does by default. That ends a block.
    ///
    /// Turn it off for `tokio::io::copy`, which flushes whenever its source is not ready. A flush then sends
    /// only the output that is ready, and the stream is the same however the input arrived.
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
        &self.sink
    }

    /// The sink. Writing to it before the stream has ended puts those bytes inside the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }

    /// The bytes that this writer has accepted so far.
    pub fn total_in(&self) -> u64 {
        self.state.total_in
    }

    /// The bytes that the sink has accepted so far.
    pub fn total_out(&self) -> u64 {
        self.state.total_out
    }

    /// Ends the stream, flushes the sink and returns it, still open.
    pub async fn finish(mut self) -> io::Result<W> {
        core::future::poll_fn(|context| self.pump(context, &[], Flush::Finish)).await?;
        Ok(self.sink)
    }

    /// Returns the sink without ending the stream or writing anything more, and resets the codec.
    pub fn abandon(mut self) -> W {
        self.state.codec.reset();
        self.sink
    }

    fn pump(
        &mut self,
        context: &mut Context<'_>,
        input: &[u8],
        flush: Flush,
    ) -> Poll<io::Result<usize>> {
        NonBlocking::poll(&mut self.sink, context, |sink| self.state.pump(sink, input, flush))
    }
}

impl<W: AsyncWrite + Unpin, C: Incremental> AsyncWrite for AsyncWriter<W, C> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.pump(context, &input[..input.len().min(STEP)], Flush::None)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.pump(context, &[], Flush::Sync).map_ok(drop)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.pump(context, &[], Flush::Finish))?;
        Pin::new(&mut self.sink).poll_shutdown(context)
    }
}

/// An asynchronous source or sink for the length of one poll.
struct NonBlocking<'a, 'waker, T> {
    inner: &'a mut T,
    context: &'a mut Context<'waker>,
    /// Whether `inner` was pending, and so has promised to wake the task.
    is_pending: bool,
}

impl<'a, 'waker, T> NonBlocking<'a, 'waker, T> {
    fn poll<U>(
        inner: &'a mut T,
        context: &'a mut Context<'waker>,
        call: impl FnOnce(&mut Self) -> io::Result<U>,
    ) -> Poll<io::Result<U>> {
        let mut this = Self { inner, context, is_pending: false };
        match call(&mut this) {
            Err(_) if this.is_pending => Poll::Pending,
            outcome => Poll::Ready(outcome),
        }
    }
}

fn ready_or_would_block<U>(poll: Poll<io::Result<U>>, is_pending: &mut bool) -> io::Result<U> {
    *is_pending = poll.is_pending();
    match poll {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => Err(io::ErrorKind::WouldBlock.into()),
    }
}

impl<T: AsyncBufRead + Unpin> BufRead for NonBlocking<'_, '_, T> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        ready_or_would_block(
            Pin::new(&mut *self.inner).poll_fill_buf(self.context),
            &mut self.is_pending,
        )
    }

    fn consume(&mut self, count: usize) {
        Pin::new(&mut *self.inner).consume(count);
    }
}

impl<T: AsyncBufRead + Unpin> Read for NonBlocking<'_, '_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = Read::read(&mut self.fill_buf()?, buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<T: AsyncWrite + Unpin> Write for NonBlocking<'_, '_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        ready_or_would_block(
            Pin::new(&mut *self.inner).poll_write(self.context, bytes),
            &mut self.is_pending,
        )
    }

    fn flush(&mut self) -> io::Result<()> {
        ready_or_would_block(
            Pin::new(&mut *self.inner).poll_flush(self.context),
            &mut self.is_pending,
        )
    }
}
