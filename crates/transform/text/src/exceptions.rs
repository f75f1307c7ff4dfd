//! Lists of the lines that are exceptions to a filter's rule.

use alloc::vec::Vec;
use presskit_core::Result;
use presskit_filter_kit::buffers::{put_number, take_number};

/// Writes which lines are exceptions to a filter's rule. Each is a varint: the lines since the last one.
#[derive(Debug, Default)]
pub(crate) struct ExceptionWriter {
    gap: u64,
}

impl ExceptionWriter {
    #[inline(always)]
    pub(crate) fn line(&mut self, is_exception: bool, side: &mut Vec<u8>) {
        if is_exception {
            put_number(core::mem::take(&mut self.gap), side);
        } else {
            self.gap += 1;
        }
    }
}

/// Reads what an [`ExceptionWriter`] wrote, which is the end of the side data.
#[derive(Debug)]
pub(crate) struct ExceptionReader<'a> {
    list: &'a [u8],
    gap: u64,
}

impl<'a> ExceptionReader<'a> {
    pub(crate) fn new(mut list: &'a [u8]) -> Result<Self> {
        let gap = if list.is_empty() { u64::MAX } else { take_number(&mut list)? };
        Ok(Self { list, gap })
    }

    /// Whether the next line is an exception.
    #[inline(always)]
    pub(crate) fn line(&mut self) -> Result<bool> {
        if self.gap > 0 {
            self.gap -= 1;
            return Ok(false);
        }
        *self = Self::new(self.list)?;
        Ok(true)
    }
}
