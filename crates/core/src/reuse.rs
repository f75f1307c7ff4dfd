//! Refusing a codec that is used for a second stream without a reset. [`Incremental`] states the rule.

use crate::{Error, Flush, Incremental, Result};

/// The error for input that comes after the end of the stream.
#[cold]
pub fn error() -> Error {
    Error::parameter("the stream is finished; reset the encoder or decoder to start another")
}

/// For a decoder's [`process`](Incremental::process).
#[inline]
pub fn check_piece(decoder: &impl Incremental, input: &[u8], flush: Flush) -> Result<()> {
    let is_reused = flush == Flush::Finish && !input.is_empty() && decoder.is_finished();
    if is_reused { Err(error()) } else { Ok(()) }
}

/// For the calls that take all the input at once. An encoder, which is known by its bound, owes a stream even
/// for none.
#[inline]
pub fn check_whole(codec: &(impl Incremental + ?Sized), input: &[u8]) -> Result<()> {
    let is_reused = codec.is_finished() && (!input.is_empty() || codec.bound(0).is_some());
    if is_reused { Err(error()) } else { Ok(()) }
}
