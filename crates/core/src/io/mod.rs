//! `Read` and `Write` adapters over any [`Incremental`](crate::Incremental) encoder or decoder.
//!
//! | to | by reading from | by writing to |
//! |---|---|---|
//! | compress | [`EncodeReader`] | [`EncodeWriter`] |
//! | decompress a whole file | [`DecodeReader`] | [`DecodeWriter`] |
//! | decompress a stream that other data follows | [`Reader`] | [`Writer`] |
//!
//! With the `tokio` feature, `AsyncReader` and `AsyncWriter` do the same for asynchronous code.
//!
//! Every adapter takes its codec by value or as `&mut codec`. Lend it to keep its memory for the next
//! stream, and call [`reset`](crate::Incremental::reset) in between. Without that, the next adapter fails.
//!
//! A source or a sink may fail with [`WouldBlock`](std::io::ErrorKind::WouldBlock),
//! [`TimedOut`](std::io::ErrorKind::TimedOut) or [`Interrupted`](std::io::ErrorKind::Interrupted) at any
//! point. Repeat the call, and no byte is lost or written twice.

#[cfg(feature = "tokio")]
mod asynchronous;
mod decode;
mod reader;
mod write_state;
mod writer;

#[cfg(feature = "tokio")]
pub use asynchronous::{AsyncReader, AsyncWriter};
pub use decode::{DecodeReader, DecodeWriter};
pub use reader::Reader;
pub use writer::Writer;

/// Reads the compressed form of a source, like the encoders in `flate2::bufread`.
pub type EncodeReader<R, E> = Reader<R, E>;

/// Compresses what is written to it into a sink, like the encoders in `flate2::write`.
pub type EncodeWriter<W, E> = Writer<W, E>;
