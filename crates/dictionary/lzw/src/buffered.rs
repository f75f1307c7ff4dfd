//! Makes an [`Incremental`] codec from a simpler one, which takes a piece of input whole and appends to a vector.
//!
//! What it appends waits as pending output until the caller has room, so it never has to stop half-way.

use crate::{Error, Flush, Incremental, Progress, Result, Status};
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{pending::Pending, reuse};

/// A codec that takes each piece of input whole.
pub(crate) trait Piecewise {
    /// The most input to give it at once, which bounds the output that waits.
    const PIECE: usize;

    /// Takes a piece that is not empty. What it appends before an error is still handed over.
    fn feed(&mut self, piece: &[u8], output: &mut Vec<u8>) -> Result<()>;

    /// Serves [`Flush::Sync`].
    fn sync(&mut self, output: &mut Vec<u8>);

    /// Empties the dictionary for [`Flush::Full`], if [`sync`](Self::sync), which comes first, has not.
    fn forget(&mut self, _output: &mut Vec<u8>) {}

    /// As [`Incremental::bound`].
    fn bound(&self, _len: usize) -> Option<usize> {
        None
    }

    /// Ends the stream.
    fn finish(&mut self, output: &mut Vec<u8>) -> Result<()>;

    /// Gets ready for a new stream.
    fn reset(&mut self);
}

#[derive(Clone)]
pub(crate) struct Buffered<C> {
    codec: C,
    pending: Pending,
    /// How the stream ended, once it has.
    outcome: Option<Result<(), Error>>,
}

impl<C> Buffered<C> {
    pub(crate) fn new(codec: C) -> Self {
        Self { codec, pending: Pending::default(), outcome: None }
    }
}

impl<C: Piecewise> Incremental for Buffered<C> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let (mut consumed, mut written, mut synced) = (0, 0, false);
        let status = loop {
            if !self.pending.send(output, &mut written) {
                break Status::NeedsOutput;
            }
            self.pending.clear();
            let pending = &mut self.pending.bytes;
            match &self.outcome {
                Some(Ok(())) if consumed < input.len() => return Err(reuse::error()),
                Some(Ok(())) => break Status::Done,
                Some(Err(_)) if written > 0 => break Status::NeedsOutput,
                Some(Err(error)) => return Err(error.clone()),
                None if consumed < input.len() => {
                    let piece = &input[consumed..input.len().min(consumed + C::PIECE)];
                    consumed += piece.len();
                    self.outcome = self.codec.feed(piece, pending).err().map(Err);
                }
                None if flush == Flush::Finish => self.outcome = Some(self.codec.finish(pending)),
                None if matches!(flush, Flush::Sync | Flush::Full) && !synced => {
                    self.codec.sync(pending);
                    if flush == Flush::Full {
                        self.codec.forget(pending);
                    }
                    synced = true;
                }
                None => break Status::NeedsInput,
            }
        };
        Ok(Progress { consumed, written, status })
    }

    fn reset(&mut self) {
        self.codec.reset();
        self.pending.clear();
        self.outcome = None;
    }

    fn is_finished(&self) -> bool {
        self.outcome == Some(Ok(())) && self.pending.unsent().is_empty()
    }

    fn bound(&self, len: usize) -> Option<usize> {
        self.codec.bound(len)
    }
}

impl<C> fmt::Debug for Buffered<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffered").field("outcome", &self.outcome).finish_non_exhaustive()
    }
}
