//! What a decoder may use, and what a stage says it needs.

use crate::{Error, ErrorKind, Limit, Result, Threads};
use alloc::{format, vec::Vec};

/// Bounds on a decoder, checked before it allocates. A bound equal to the true need passes.
///
/// The default leaves the output unbounded, and allows 2 GiB of memory and a growth of 8. A function that
/// collects its output in a `Vec` grows it without bound unless [`with_output`](Self::with_output) is used,
/// so set that for input from strangers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    output: u64,
    memory: u64,
    growth: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { output: u64::MAX, memory: 2 << 30, growth: 8 }
    }
}

impl Limits {
    /// No bounds at all.
    pub const NONE: Self = Self { output: u64::MAX, memory: u64::MAX, growth: u64::MAX };

    /// Allows at most `bytes` of output in all.
    #[must_use]
    pub const fn with_output(self, bytes: u64) -> Self {
        Self { output: bytes, ..self }
    }

    /// Allows at most `bytes` of working memory.
    #[must_use]
    pub const fn with_memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Allows the streams between two stages of a [`Chain`](crate::Chain) to hold `factor` symbols in all for
    /// each byte of the block. That ties a decoder's work to its output, however its stages are stacked.
    #[must_use]
    pub const fn with_growth(self, factor: u64) -> Self {
        Self { growth: factor, ..self }
    }

    /// The most symbols allowed between two stages, for each byte of a block.
    pub const fn growth(&self) -> u64 {
        self.growth
    }

    /// The most output allowed, in bytes.
    pub const fn output(&self) -> u64 {
        self.output
    }

    /// The most working memory allowed, in bytes.
    pub const fn memory(&self) -> u64 {
        self.memory
    }

    /// Fails if `bytes` of output in all are too many.
    #[inline]
    pub fn check_output(&self, bytes: u64) -> Result<()> {
        if bytes <= self.output {
            return Ok(());
        }
        let message = format!("the output is larger than the limit of {} bytes", self.output);
        Err(Error::new(ErrorKind::OutputLimit, message))
    }

    /// Fails if `bytes` of working memory are too many.
    pub fn check_memory(&self, bytes: u64) -> Result<()> {
        if bytes <= self.memory {
            return Ok(());
        }
        let message =
            format!("{bytes} bytes of memory are needed, but the limit is {}", self.memory);
        Err(Error::over_limit(Limit::Memory, bytes, message))
    }
}

/// An upper bound on the heap that a stage uses for itself, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// While compressing.
    pub compress: u64,
    /// While decompressing.
    pub decompress: u64,
}

impl Memory {
    /// The same bound in both directions.
    pub const fn both(bytes: u64) -> Self {
        Self { compress: bytes, decompress: bytes }
    }

    /// Fails with [`ErrorKind::OutOfMemory`] unless the allocator can give `bytes` more just now.
    ///
    /// Rust ends the process when an ordinary allocation fails. So work that makes many of them first asks for
    /// its whole bound here, and gives it back untouched, which takes microseconds. Less than 256 KiB is taken
    /// for granted. The memory is not held, so another thread can still take it first.
    pub fn probe(bytes: u64) -> Result<()> {
        /// Room for the allocator's own rounding, and for the small allocations that no bound counts.
        const MARGIN: u64 = 1 << 20;
        if bytes < MARGIN / 4 {
            return Ok(());
        }
        let mut trial = Vec::<u8>::new();
        let size = bytes.saturating_add(MARGIN).try_into().unwrap_or(usize::MAX);
        if trial.try_reserve_exact(size).is_err() {
            let message = format!("out of memory: {} MiB more are needed", bytes.div_ceil(1 << 20));
            return Err(Error::new(ErrorKind::OutOfMemory, message));
        }
        // The compiler would drop an allocation that nothing uses. It is shrunk before it is freed, because
        // glibc stops mapping blocks of a size by themselves once it has seen one freed.
        core::hint::black_box(&mut trial).shrink_to(1);
        Ok(())
    }

    /// As many of `threads` as the allocator can give `each` bytes to, beside `shared` bytes, and at least one.
    pub fn probe_threads(threads: Threads, shared: u64, each: u64) -> Threads {
        /// The address space that a new thread may take: its stack, and 128 MiB while glibc makes its heap.
        const THREAD: u64 = 130 << 20;
        let fits = |&count: &u64| {
            let bytes = each.saturating_mul(count).saturating_add(shared);
            Self::probe(bytes.saturating_add(THREAD.saturating_mul(count - 1))).is_ok()
        };
        Threads::new((2..=threads.count() as u64).rev().find(fits).unwrap_or(1) as usize)
    }
}

impl core::ops::Add for Memory {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            compress: self.compress.saturating_add(other.compress),
            decompress: self.decompress.saturating_add(other.decompress),
        }
    }
}
