//! The adapters that decompress a whole file, and so fail if other bytes follow the stream.

use super::{Reader, Writer};
use crate::{Incremental, Strict};
use std::io::{self, BufRead, Read, Write};

/// Reads the decompressed form of a file, like the decoders in `flate2::bufread`.
///
/// It reads its source to the end, and fails if anything but padding follows the stream; [`Strict`] says
/// why. To read a stream that is embedded in other data, use [`Reader`].
#[derive(Clone, Debug)]
pub struct DecodeReader<R, D>(Reader<R, Strict<D>>);

impl<R: BufRead, D: Incremental> DecodeReader<R, D> {
    /// Reads `source` through `decoder`.
    pub fn new(source: R, decoder: D) -> Self {
        Self(Reader::new(source, Strict::new(decoder)))
    }

    /// The decoder.
    pub fn codec(&self) -> &D {
        self.0.codec().get_ref()
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        self.0.get_ref()
    }

    /// The source. Reading from it takes bytes away from the decoder.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.get_mut()
    }

    /// The compressed bytes taken from the source so far.
    pub fn total_in(&self) -> u64 {
        self.0.total_in()
    }

    /// The original bytes that have been read so far.
    pub fn total_out(&self) -> u64 {
        self.0.total_out()
    }

    /// The source, placed after the last byte consumed.
    pub fn into_inner(self) -> R {
        self.0.into_inner()
    }
}

impl<R: BufRead, D: Incremental> Read for DecodeReader<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Decompresses the file that is written to it into a sink, like the decoders in `flate2::write`.
///
/// It fails if anything but padding follows the stream; [`Strict`] says why. End it with
/// [`finish`](Self::finish), which is what reports a file that was cut short. Errors of the sink are
/// treated as by [`Writer`].
#[derive(Debug)]
pub struct DecodeWriter<W: Write, D: Incremental>(Writer<W, Strict<D>>);

impl<W: Write, D: Incremental> DecodeWriter<W, D> {
    /// Writes to `sink` through `decoder`.
    pub fn new(sink: W, decoder: D) -> Self {
        Self(Writer::new(sink, Strict::new(decoder)))
    }

    /// The decoder.
    pub fn codec(&self) -> &D {
        self.0.codec().get_ref()
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        self.0.get_ref()
    }

    /// The sink.
    pub fn get_mut(&mut self) -> &mut W {
        self.0.get_mut()
    }

    /// The compressed bytes that this writer has accepted so far.
    pub fn total_in(&self) -> u64 {
        self.0.total_in()
    }

    /// The original bytes that the sink has accepted so far.
    pub fn total_out(&self) -> u64 {
        self.0.total_out()
    }

    /// Checks that the stream is complete, and flushes the sink. If the sink would block, call it again later.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.0.try_finish()
    }

    /// Checks that the stream is complete, flushes the sink and returns it.
    pub fn finish(self) -> io::Result<W> {
        self.0.finish()
    }

    /// Returns the sink without checking the stream or writing anything more, and resets the decoder.
    pub fn abandon(self) -> W {
        self.0.abandon()
    }
}

impl<W: Write, D: Incremental> Write for DecodeWriter<W, D> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.0.write(input)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
