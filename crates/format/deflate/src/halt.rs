//! How the parts of a decoder stop early, so that they can be resumed.

use presskit_core::Error;

/// Why decoding stopped before the end of the stream.
#[derive(Debug)]
pub(crate) enum Halt {
    /// All input is consumed, and more is needed.
    Input,
    /// The window is full, so its pending output must go to the caller first.
    Room,
    /// The header names a dictionary that the decoder lacks. The step can be repeated once it has it.
    Dictionary(Error),
    /// The input is not valid.
    Fault(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

/// The outcome of work that can be taken up again after it halts.
pub(crate) type Step<T = ()> = Result<T, Halt>;
