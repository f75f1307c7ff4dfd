//! The one error type of every presskit crate.

use alloc::{borrow::Cow, boxed::Box, collections::TryReserveError, format};
use core::{fmt, ops::RangeInclusive};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, for programs. [`Error`]'s `Display` has the detail, for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends before the compressed data does.
    Truncated,
    /// The input holds something that no encoder writes.
    Corrupt,
    /// The data decoded, but does not match its checksum.
    Checksum,
    /// The output would pass [`Limits::output`](crate::Limits::output).
    OutputLimit,
    /// Decoding would need more than [`Limits::memory`](crate::Limits::memory).
    MemoryLimit,
    /// A header asks for a larger block, a longer pipeline or more growth than the caller allows.
    HeaderLimit,
    /// An option, an argument or a pairing of stages is wrong.
    Parameter,
    /// The input is in another format, or in a version or dialect that is not read.
    Unsupported,
    /// The data needs a dictionary that was not given. A `.pkit` also reports this if another was.
    Dictionary,
    /// The allocator refused memory that the work needs. The input may well be sound.
    OutOfMemory,
    /// A zlib stream names one preset dictionary, and another was given.
    WrongDictionary,
    /// An encoder that was asked to check its work wrote something that does not decode to its input.
    Verification,
}

/// A limit that the caller can raise. See [`Error::exceeded`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The bytes of working memory.
    Memory,
    /// The block size that a header may declare, in bytes.
    BlockSize,
    /// The number of stages that a header may name.
    Stages,
    /// The factor of [`Limits::growth`](crate::Limits::growth).
    Growth,
}

/// A failure with its cause, and its offset in the input where that is known.
///
/// It is one pointer wide, so that a `Result` costs little in a hot loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Detail>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Detail {
    kind: ErrorKind,
    message: Cow<'static, str>,
    offset: Option<u64>,
    exceeded: Option<(Limit, u64)>,
}

impl Error {
    /// An error of any kind. The message is one line in lower case, with no full stop.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Detail { kind, message: message.into(), offset: None, exceeded: None }))
    }

    /// The input ends inside `what`, such as "the block header".
    #[cold]
    pub fn truncated(what: &str) -> Self {
        Self::new(ErrorKind::Truncated, format!("input ends inside {what}"))
    }

    /// The input holds something impossible.
    #[cold]
    pub fn corrupt(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Corrupt, message)
    }

    /// The checksum of `what` is `computed`, but the input says `stored`.
    #[cold]
    pub fn checksum(what: &str, stored: u32, computed: u32) -> Self {
        let message =
            format!("{what} is stored as {stored:08x}, but the data gives {computed:08x}");
        Self::new(ErrorKind::Checksum, message)
    }

    /// The caller asked for something that cannot be done.
    #[cold]
    pub fn parameter(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Parameter, message)
    }

    /// The work was refused because of `limit`, which would have to be at least `needed`.
    #[cold]
    pub fn over_limit(limit: Limit, needed: u64, message: impl Into<Cow<'static, str>>) -> Self {
        let kind = match limit {
            Limit::Memory => ErrorKind::MemoryLimit,
            Limit::BlockSize | Limit::Stages | Limit::Growth => ErrorKind::HeaderLimit,
        };
        let mut error = Self::new(kind, message);
        error.0.exceeded = Some((limit, needed));
        error
    }

    /// Records the byte offset in the input at which the fault was noticed.
    #[must_use]
    pub fn at(mut self, offset: u64) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// Puts `context`, such as a stage's name, before the message.
    #[must_use]
    pub fn within(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message).into();
        self
    }

    /// The class of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The byte offset in the input at which the fault was noticed, if known.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The limit that refused the work and a value of it that would allow the work, if that is known.
    /// A program can turn this into advice in its own terms.
    pub fn exceeded(&self) -> Option<(Limit, u64)> {
        self.0.exceeded
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let class = match self.0.kind {
            ErrorKind::Truncated => "truncated data: ",
            ErrorKind::Corrupt => "damaged data: ",
            ErrorKind::Checksum => "checksum mismatch: ",
            _ => "",
        };
        write!(f, "{class}{}", self.0.message)?;
        self.0.offset.map_or(Ok(()), |offset| write!(f, " (at byte {offset})"))
    }
}

impl core::error::Error for Error {}

/// Lets `vec.try_reserve(len)?` stand wherever a buffer follows the input or an option.
impl From<TryReserveError> for Error {
    #[cold]
    fn from(_: TryReserveError) -> Self {
        Self::new(ErrorKind::OutOfMemory, "out of memory")
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Truncated => std::io::ErrorKind::UnexpectedEof,
            ErrorKind::Parameter => std::io::ErrorKind::InvalidInput,
            ErrorKind::OutOfMemory => std::io::ErrorKind::OutOfMemory,
            _ => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Returns `value` if it lies in `range`, and otherwise an error that names the option and the range.
pub fn check_range<T: PartialOrd + fmt::Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::parameter(format!(
        "{name} must be from {} to {}, not {value}",
        range.start(),
        range.end()
    )))
}

/// Fails unless a stream over `alphabet` symbols is made of bytes, which are all that `stage` takes.
pub fn check_bytes(stage: &str, alphabet: usize) -> Result<()> {
    if alphabet <= 256 {
        return Ok(());
    }
    Err(Error::parameter(format!(
        "{stage} takes bytes, but the stage before it yields {alphabet} symbols"
    )))
}
