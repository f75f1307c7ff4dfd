//! Trying a filter on a sample of its data.
//!
//! A sample is joined from windows that are spread evenly over the data. Each starts and ends with a record or a row,
//! so the sample is a smaller block of the same shape. Its compressed size is [estimated](super::estimate) with the
//! filter and without.

use super::estimate::Estimator;
use crate::{Next, Recipe};
use alloc::vec::Vec;
use presskit_delta::MAX_WIDTH;
use presskit_filter_kit::measure::windows;

/// The sample of a block is the block's length divided by this, within these bounds.
const BLOCK_SHARE: usize = 64;
const SAMPLE_BYTES: (usize, usize) = (16 << 10, 128 << 10);
/// A sample has up to this many windows, and each holds at least this many records.
const WINDOWS: usize = 16;
const WINDOW_ROWS: usize = 16;
/// Wider records are not transposed, and their windows are half as many and hold half as many rows.
pub(crate) const MAX_COLUMNS: usize = 512;

/// A sample, and the buffers that trials on it need.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sampler {
    estimator: Estimator,
    pub(crate) sample: Vec<u8>,
    filtered: Vec<u8>,
}

impl Sampler {
    pub(crate) fn memory(len: usize) -> usize {
        Estimator::MEMORY + 2 * len.min(WINDOWS * WINDOW_ROWS / 4 * MAX_WIDTH)
    }

    /// Takes a sample of `data`, whose records or rows are `unit` bytes.
    pub(crate) fn take(&mut self, data: &[u8], unit: usize) {
        let thinning = if unit > MAX_COLUMNS { 2 } else { 1 };
        let (count, least_rows) = (WINDOWS / thinning, WINDOW_ROWS / thinning);
        let wanted = (data.len() / BLOCK_SHARE).clamp(SAMPLE_BYTES.0, SAMPLE_BYTES.1);
        let rows = (wanted / count / unit).max(least_rows);
        self.sample.clear();
        self.sample.reserve_exact(data.len().min(count * rows * unit));
        for window in windows(data.len() / unit, count, rows) {
            self.sample.extend_from_slice(&data[window.start * unit..window.end * unit]);
        }
    }

    /// The cost of the sample to the `next` stage, after `recipe`.
    pub(crate) fn cost(&mut self, recipe: Recipe, next: Next) -> u64 {
        self.filtered.clear();
        recipe.forward_into(&self.sample, &mut self.filtered);
        self.estimator.cost(&mut self.filtered, next)
    }
}
