//! The resumable core that every file format has: bytes in, bytes out, and a status.

use crate::{Error, ErrorKind, Result, reuse};
use alloc::{boxed::Box, format, vec::Vec};

/// What the caller says of the input that is still to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flush {
    /// More may follow.
    None,
    /// More may follow, but an encoder should make all input so far decodable, as far as its format can.
    /// Asking again with no new input writes nothing more. To a decoder this is `None`.
    Sync,
    /// Nothing follows. An encoder ends its stream, and a decoder whose stream is incomplete fails.
    Finish,
    /// As `Sync`, and the output from here on does not refer to earlier input, like zlib's `Z_FULL_FLUSH`.
    /// A format that has no way to forget its history treats it as `Sync`.
    Full,
}

/// Why [`Incremental::process`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All input was consumed and any flush is complete. Never returned under [`Flush::Finish`].
    NeedsInput,
    /// Call again, with room for output and the input that was not consumed.
    NeedsOutput,
    /// The stream has ended and all of it was written. A decoder leaves the bytes after it unconsumed.
    Done,
}

/// What one call of [`Incremental::process`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// Bytes taken from the front of the input.
    pub consumed: usize,
    /// Bytes of data at the front of the output. The rest of the buffer may have been used as scratch.
    pub written: usize,
    /// What is needed next.
    pub status: Status,
}

/// An encoder or decoder that takes its input, and gives its output, in pieces cut anywhere.
///
/// The bytes produced do not depend on where the cuts are. A decoder that meets a fault first hands over
/// what it decoded before it, and then fails on every call until it is reset.
///
/// A codec serves one stream, and needs a [`reset`](Self::reset) before the next. Once it is
/// [finished](Self::is_finished), more input is an error of the kind [`ErrorKind::Parameter`]. There is one
/// exception, for callers who feed every piece of a file without looking: unless it is told to
/// [`Finish`](Flush::Finish), a decoder may answer [`Status::Done`] again and consume nothing, as zlib's does.
pub trait Incremental {
    /// Moves as much as it can from `input` to `output`.
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress>;

    /// Gets ready for a new stream, keeping options, limits and memory.
    fn reset(&mut self);

    /// Whether it has reported [`Status::Done`] since it was made or reset. The adapters refuse such a codec.
    fn is_finished(&self) -> bool {
        false
    }

    /// The most that an encoder writes for a whole stream of `len` bytes with no flush before its end, like
    /// zlib's `deflateBound`. Every encoder of presskit's has such a bound. A decoder gives `None`.
    fn bound(&self, len: usize) -> Option<usize> {
        let _ = len;
        None
    }

    /// The bytes after the end of its stream that a decoder has consumed, once it is [`Status::Done`].
    ///
    /// This is empty unless the format allows several streams in a row, the data after the stream begins like
    /// the magic number, and the input was cut just there. The decoder then had to consume those bytes to
    /// see the next one. They belong in front of the input that it left.
    fn overread(&self) -> &[u8] {
        &[]
    }

    /// Whether `byte` may follow this decoder's stream in a file. That is so of zero, with which tapes and `tar`
    /// fill their last record. The streams of a PDF may be followed by white space too.
    fn is_padding(&self, byte: u8) -> bool {
        byte == 0
    }

    /// Tells a decoder that its stream is embedded in other data, so that zeros after it are not its to consume.
    /// This lasts until a reset. It matters only to gzip, which otherwise looks beyond them for another member.
    fn leave_padding(&mut self) {}

    /// Takes `input` as all that is left, and writes the result to the front of `output`. Returns its length.
    ///
    /// It fails with [`ErrorKind::OutputLimit`] if the result does not fit, which cannot happen to an encoder
    /// that is given [`bound`](Self::bound) bytes. A decoder fails if anything but
    /// [padding](Self::is_padding) follows its stream.
    fn process_into(&mut self, mut input: &[u8], output: &mut [u8]) -> Result<usize> {
        reuse::check_whole(self, input)?;
        let (len, mut written) = (input.len(), 0);
        loop {
            // With `output` exactly full, only an offer of more room shows whether anything is left.
            let (mut overflow, is_full) = ([0], written == output.len());
            let room = if is_full { &mut overflow[..] } else { &mut output[written..] };
            let progress = self.process(input, room, Flush::Finish)?;
            if is_full && progress.written > 0 {
                let message = format!("the output does not fit a buffer of {written} bytes");
                return Err(Error::new(ErrorKind::OutputLimit, message));
            }
            (input, written) = (&input[progress.consumed..], written + progress.written);
            match progress.status {
                Status::NeedsOutput => {}
                Status::NeedsInput => return Err(Error::truncated("the stream")),
                Status::Done if only_padding_follows(self, input) => {
                    return Ok(written);
                }
                Status::Done => return Err(trailing_bytes((len - input.len()) as u64)),
            }
        }
    }

    /// Takes `input` as all that is left, and appends the result to `output`. Returns the bytes consumed,
    /// which for a decoder is where its stream ended. After an error, `output` has what came before it.
    fn process_all(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<usize> {
        /// Room is zeroed as it is handed out, so hand out no more than stays in the cache.
        const MAX_STEP: usize = 1 << 18;
        reuse::check_whole(self, input)?;
        let (mut consumed, mut end) = (0, output.len());
        let mut step = input.len().saturating_mul(2).clamp(256, MAX_STEP);
        loop {
            output
                .try_reserve((end + step).saturating_sub(output.len()))
                .inspect_err(|_| output.truncate(end))?;
            output.resize(end + step, 0);
            let outcome = self.process(&input[consumed..], &mut output[end..], Flush::Finish);
            let progress = outcome.inspect_err(|_| output.truncate(end))?;
            consumed += progress.consumed;
            end += progress.written;
            if progress.status != Status::NeedsOutput {
                output.truncate(end);
                return if progress.status == Status::Done {
                    Ok(consumed)
                } else {
                    Err(Error::truncated("the stream"))
                };
            }
            step = (step * 2).min(MAX_STEP);
        }
    }
}

/// Whether all is padding after the stream of a finished `decoder`, which has left `rest` unconsumed.
pub(crate) fn only_padding_follows(decoder: &(impl Incremental + ?Sized), rest: &[u8]) -> bool {
    decoder.overread().iter().chain(rest).all(|&byte| byte == 0 || decoder.is_padding(byte))
}

pub(crate) fn trailing_bytes(position: u64) -> Error {
    Error::corrupt("other bytes follow the end of the stream").at(position)
}

macro_rules! forward_through_pointer {
    ($($pointer:ty),+) => {$(
        impl<T: Incremental + ?Sized> Incremental for $pointer {
            fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
                (**self).process(input, output, flush)
            }

            fn reset(&mut self) {
                (**self).reset();
            }

            fn is_finished(&self) -> bool {
                (**self).is_finished()
            }

            fn is_padding(&self, byte: u8) -> bool {
                (**self).is_padding(byte)
            }

            fn leave_padding(&mut self) {
                (**self).leave_padding();
            }

            fn bound(&self, len: usize) -> Option<usize> {
                (**self).bound(len)
            }

            fn overread(&self) -> &[u8] {
                (**self).overread()
            }

            fn process_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
                (**self).process_into(input, output)
            }

            fn process_all(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<usize> {
                (**self).process_all(input, output)
            }
        }
    )+};
}

forward_through_pointer!(Box<T>, &mut T);

/// Implements [`Incremental`] for structs by calling their field 0. The caller has `extern crate alloc`.
///
/// The methods are `#[inline]` so that a generic field is compiled only for the formats that a program uses.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_incremental {
    ($($wrapper:ty),+) => {$(
        impl $crate::Incremental for $wrapper {
            #[inline]
            fn process(
                &mut self,
                input: &[u8],
                output: &mut [u8],
                flush: $crate::Flush,
            ) -> $crate::Result<$crate::Progress> {
                $crate::Incremental::process(&mut self.0, input, output, flush)
            }

            #[inline]
            fn reset(&mut self) {
                $crate::Incremental::reset(&mut self.0);
            }

            #[inline]
            fn is_finished(&self) -> bool {
                $crate::Incremental::is_finished(&self.0)
            }

            #[inline]
            fn is_padding(&self, byte: u8) -> bool {
                $crate::Incremental::is_padding(&self.0, byte)
            }

            #[inline]
            fn leave_padding(&mut self) {
                $crate::Incremental::leave_padding(&mut self.0);
            }

            #[inline]
            fn bound(&self, len: usize) -> Option<usize> {
                $crate::Incremental::bound(&self.0, len)
            }

            #[inline]
            fn overread(&self) -> &[u8] {
                $crate::Incremental::overread(&self.0)
            }

            #[inline]
            fn process_into(&mut self, input: &[u8], output: &mut [u8]) -> $crate::Result<usize> {
                $crate::Incremental::process_into(&mut self.0, input, output)
            }

            #[inline]
            fn process_all(
                &mut self,
                input: &[u8],
                output: &mut ::alloc::vec::Vec<u8>,
            ) -> $crate::Result<usize> {
                $crate::Incremental::process_all(&mut self.0, input, output)
            }
        }
    )+};
}
