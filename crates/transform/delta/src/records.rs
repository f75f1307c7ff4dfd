//! Filters for records of a fixed width: delta coding, and transposition (also called byte shuffling).
//!
//! The side data of either is the width.

use crate::periods::{MAX_WIDTH, Periods};
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{Result, check_range};
use presskit_filter_kit::buffers::{copy_back, take_parameter};
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

/// Wider records are taken for the rows of an image.
const MAX_COLUMNS: usize = 512;

/// Records are moved this many at a time, so that a column's share fills whole cache lines.
const TILE: usize = 256;

/// The widths that the records of `data` may have, the shortest first.
fn widths(data: &[u8]) -> impl Iterator<Item = usize> {
    let periods = Periods::of(data);
    let widths = periods.record().map(|record| {
        let frame = periods.frame();
        [Some(frame), Some(record).filter(|&record| record != frame && record <= MAX_COLUMNS)]
    });
    widths.into_iter().flatten().flatten()
}

/// Subtracts from each byte of `output`, a copy of `input`, the one `width` before it. The first record is kept.
pub fn subtract(input: &[u8], width: usize, output: &mut [u8]) {
    let later = output.get_mut(width..).unwrap_or_default();
    later.iter_mut().zip(input).for_each(|(byte, before)| *byte = byte.wrapping_sub(*before));
}

/// Undoes [`subtract`] in place.
pub fn accumulate(data: &mut [u8], width: usize) {
    for at in width..data.len() {
        data[at] = data[at].wrapping_add(data[at - width]);
    }
}

/// Overwrites `output`, a copy of `input`, with the first byte of every whole record,
/// then the second, and so on. A partial record is not touched.
pub fn transpose(input: &[u8], width: usize, output: &mut [u8]) {
    let rows = input.len() / width;
    for (tile, records) in input[..rows * width].chunks(TILE * width).enumerate() {
        for column in 0..width {
            let cells = &mut output[column * rows + tile * TILE..];
            for (cell, record) in cells.iter_mut().zip(records.chunks_exact(width)) {
                *cell = record[column];
            }
        }
    }
}

/// Undoes [`transpose`].
pub fn untranspose(input: &[u8], width: usize, output: &mut [u8]) {
    let rows = input.len() / width;
    for (tile, records) in output[..rows * width].chunks_mut(TILE * width).enumerate() {
        for column in 0..width {
            let cells = &input[column * rows + tile * TILE..];
            for (cell, record) in cells.iter().zip(records.chunks_exact_mut(width)) {
                record[column] = *cell;
            }
        }
    }
}

/// Subtracts from each byte the same byte of the record before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delta {
    width: usize,
}

impl Delta {
    /// The filter for records of 1 to [`MAX_WIDTH`] bytes.
    pub fn new(width: usize) -> Result<Self> {
        Ok(Self { width: check_range("width", width, 1..=MAX_WIDTH)? })
    }
}

impl Filter for Delta {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        if chunk.is_text() { Verdict::No } else { Verdict::Maybe }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        widths(span.bytes).last().into_iter().map(|width| (Self { width }, 0)).collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        output.put_parameters(&[self.width]);
        subtract(input, self.width, output.copy(input));
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let width = take_parameter(&mut side, 1, MAX_WIDTH)?;
        copy_back(stream, side, output)?;
        accumulate(output, width);
        Ok(())
    }

    fn unit(&self) -> usize {
        self.width
    }
}

impl fmt::Display for Delta {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "differences between {}-byte records", self.width)
    }
}

/// Reads records out column by column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    width: usize,
}

impl Columns {
    /// The filter for records of 1 to [`MAX_WIDTH`] bytes.
    pub fn new(width: usize) -> Result<Self> {
        Ok(Self { width: check_range("width", width, 1..=MAX_WIDTH)? })
    }
}

impl Filter for Columns {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        if chunk.is_text() { Verdict::No } else { Verdict::Maybe }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        widths(span.bytes).filter(|&width| width > 1).map(|width| (Self { width }, 0)).collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        output.put_parameters(&[self.width]);
        transpose(input, self.width, output.copy(input));
    }

    fn decode(stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let width = take_parameter(&mut side, 1, MAX_WIDTH)?;
        copy_back(stream, side, output)?;
        untranspose(stream, width, output);
        Ok(())
    }

    fn unit(&self) -> usize {
        self.width
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "columns of {}-byte records", self.width)
    }
}
