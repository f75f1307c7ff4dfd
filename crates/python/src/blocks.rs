//! The blocks of a `.pkit` one by one, for seeking and for sharing a file among machines.

use crate::Bytes;
use crate::error::{exception, io_exception};
use crate::options::Decoding;
use presskit::{Block, SeekReader};
use pyo3::prelude::*;
use std::io::{self, Read, Seek, SeekFrom};

/// A Python function that reads at any position, as a Rust file.
struct File<'py> {
    read_at: Bound<'py, PyAny>,
    position: u64,
    end: u64,
}

impl Read for File<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.end.saturating_sub(self.position).min(buffer.len() as u64);
        if wanted == 0 {
            return Ok(0);
        }
        let bytes = self.read_at.call1((self.position, wanted))?;
        let count = bytes.extract::<&[u8]>().map_err(PyErr::from)?.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for File<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
            SeekFrom::End(distance) => self.end.saturating_add_signed(distance),
        };
        Ok(self.position)
    }
}

/// A block's start and end in the original, the same in the file, and its checksum.
type Entry = (u64, u64, u64, u64, u32);

/// Reads every header from `start` to `end`, and checks that no block is lost.
#[pyfunction]
pub(crate) fn index(
    read_at: Bound<'_, PyAny>,
    start: u64,
    end: u64,
    how: &Decoding,
) -> PyResult<Vec<Entry>> {
    let file = File { read_at, position: start, end };
    let reader = SeekReader::new(file, &how.options).map_err(io_exception)?;
    let entry = |Block { original, compressed, checksum, .. }: &Block| {
        (original.start, original.end, compressed.start, compressed.end, *checksum)
    };
    Ok(reader.blocks().iter().map(entry).collect())
}

/// The size and the checksum of the block whose header `start` begins with, if it begins with one.
#[pyfunction]
pub(crate) fn header(start: &[u8]) -> Option<(u64, u32)> {
    Block::from_header(start).ok().map(|block| (block.compressed.end, block.checksum))
}

/// Decodes the block that lay at `position` in its file.
#[pyfunction]
pub(crate) fn decompress_block(
    py: Python<'_>,
    block: &[u8],
    position: u64,
    how: &Decoding,
) -> PyResult<Vec<u8>> {
    py.detach(|| presskit::decompress_block(block, &how.options)).map_err(|error| {
        let offset = position + error.offset().unwrap_or(0);
        exception(error.at(offset))
    })
}

/// Joins files into one stream.
#[pyclass]
#[derive(Default)]
pub(crate) struct Joiner(presskit::Joiner);

#[pymethods]
impl Joiner {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn push(&mut self, part: Bytes, is_last: bool) -> PyResult<Vec<u8>> {
        let mut output = Vec::new();
        self.0.push(part.as_ref(), is_last, &mut output).map(|()| output).map_err(exception)
    }
}
