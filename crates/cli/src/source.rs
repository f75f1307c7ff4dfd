//! An open input, read through a buffer in which the next bytes can be looked at before they are taken.

use crate::os::{self, Blocking};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use std::fs::File;
use std::io::{self, Read, Seek};

/// Large enough that system calls cost little, and small enough that the input and the output buffer
/// together leave room for a codec in a second-level cache of 512 KiB.
pub(crate) const BUFFER_LEN: usize = 128 << 10;

#[derive(Debug)]
pub(crate) struct Source {
    file: Blocking<File>,
    /// The bytes that were read and not yet consumed are `buffer[start..end]`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Whether a read has returned nothing. A terminal would wait for more input if it were read again.
    has_ended: bool,
    position: u64,
    progress: Option<&'static ProgressBar>,
}

impl Source {
    /// Reads `file` through `buffer`, which may be empty or come from an earlier source.
    pub(crate) fn new(file: File, buffer: Vec<u8>) -> Self {
        Self {
            file: Blocking(file),
            buffer,
            start: 0,
            end: 0,
            has_ended: false,
            position: 0,
            progress: None,
        }
    }

    /// Moves the bar on as bytes are consumed.
    pub(crate) fn with_progress(self, progress: Option<&'static ProgressBar>) -> Self {
        Self { progress, ..self }
    }

    pub(crate) fn file(&self) -> &File {
        &self.file.0
    }

    pub(crate) fn into_buffer(self) -> Vec<u8> {
        self.buffer
    }

    /// The number of bytes consumed so far.
    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// The bytes that were read and not yet consumed.
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Reads until at least `len` bytes are buffered or the input ends, and returns all that are buffered.
    pub(crate) fn look_ahead(&mut self, len: usize) -> io::Result<&[u8]> {
        while self.end - self.start < len && !self.has_ended {
            if self.start > 0 {
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            if self.end == self.buffer.len() {
                self.buffer.try_reserve(BUFFER_LEN)?;
                self.buffer.resize(self.end + BUFFER_LEN, 0);
            }
            let count = self.file.read(&mut self.buffer[self.end..])?;
            self.end += count;
            self.has_ended = count == 0;
        }
        Ok(self.buffered())
    }

    /// Takes `len` of the buffered bytes.
    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len;
        self.position += len as u64;
        self.progress.inspect(|bar| bar.inc(len as u64));
    }

    /// Puts back `bytes`, which were the last to be consumed.
    pub(crate) fn put_back(&mut self, bytes: &[u8]) {
        self.buffer.splice(self.start..self.start, bytes.iter().copied());
        self.end += bytes.len();
        self.position -= bytes.len() as u64;
    }

    /// Consumes bytes for as long as they are `wanted`, and returns how many there were.
    pub(crate) fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<u64> {
        let start = self.position;
        while let count @ 1.. = self.look_ahead(1)?.iter().take_while(|&&byte| wanted(byte)).count()
        {
            self.consume(count);
        }
        Ok(self.position - start)
    }

    /// The input from its first unconsumed byte on, as a file that can seek. A pipe is copied to a
    /// temporary file for that.
    pub(crate) fn seekable(&mut self) -> Result<File> {
        if os::can_seek(self.file()) {
            let mut file = self.file().try_clone()?;
            file.seek_relative(-(self.buffered().len() as i64))?;
            return Ok(file);
        }
        let mut copy = tempfile::tempfile().context("cannot make a temporary file")?;
        let mut rest = self.buffer[self.start..self.end].chain(&mut self.file);
        io::copy(&mut rest, &mut copy)
            .and_then(|_| copy.rewind())
            .context("cannot copy it to a temporary file")?;
        Ok(copy)
    }
}
