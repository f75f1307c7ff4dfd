//! A decoder that must account for all of its input.

use crate::incremental::{only_padding_follows, trailing_bytes};
use crate::{Flush, Incremental, Progress, Result, Status, reuse};

/// Wraps a decoder so that it fails if anything but [padding](Incremental::is_padding) follows its stream.
///
/// A bare decoder stops where its stream ends, because the stream may be embedded in other data. That is
/// the wrong rule for a file. Files are often several streams joined, and a later stream whose magic number
/// is damaged looks like other data, so half of the file would pass for all of it.
///
/// It has to see the end of the input before it reports [`Status::Done`], so do not use it on a connection
/// that stays open.
#[derive(Clone, Debug)]
pub struct Strict<D> {
    decoder: D,
    /// The bytes that the decoder has consumed.
    position: u64,
    /// What has been seen after the stream, once that has ended.
    tail: Option<Tail>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tail {
    Padding,
    /// Padding, and then the end of the input.
    Ended,
    OtherBytes,
}

impl<D: Incremental> Strict<D> {
    /// Wraps a decoder that is at the start of its stream.
    pub fn new(decoder: D) -> Self {
        Self { decoder, position: 0, tail: None }
    }

    /// The decoder.
    pub fn get_ref(&self) -> &D {
        &self.decoder
    }
}

impl<D: Incremental> Incremental for Strict<D> {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        let mut progress = Progress { consumed: 0, written: 0, status: Status::Done };
        if self
            .tail
            .map_or(self.decoder.is_finished(), |tail| tail == Tail::Ended && !input.is_empty())
        {
            return Err(reuse::error());
        }
        if self.tail.is_none() {
            progress = self.decoder.process(input, output, flush)?;
            self.position += progress.consumed as u64;
            if progress.status != Status::Done {
                return Ok(progress);
            }
            self.tail = Some(Tail::Padding);
        }
        let overread = self.decoder.overread();
        if !only_padding_follows(&self.decoder, &input[progress.consumed..]) {
            self.tail = Some(Tail::OtherBytes);
        }
        match self.tail {
            // What was decoded goes out first, and the error comes with the next call.
            Some(Tail::OtherBytes) if progress.written > 0 => {
                Ok(Progress { status: Status::NeedsOutput, ..progress })
            }
            Some(Tail::OtherBytes) => {
                Err(trailing_bytes(self.position.saturating_sub(overread.len() as u64)))
            }
            _ if flush == Flush::Finish => {
                self.tail = Some(Tail::Ended);
                Ok(Progress { consumed: input.len(), ..progress })
            }
            _ => Ok(Progress { consumed: input.len(), status: Status::NeedsInput, ..progress }),
        }
    }

    fn reset(&mut self) {
        self.decoder.reset();
        (self.position, self.tail) = (0, None);
    }

    fn is_finished(&self) -> bool {
        self.tail == Some(Tail::Ended)
    }
}
