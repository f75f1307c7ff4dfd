//! What the caller can choose when compressing and decompressing.

use crate::{Limits, Pipeline, Threads};

/// How to compress. The pipeline and the block size decide the output; the rest never changes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EncodeOptions {
    pub(crate) pipeline: Option<Pipeline>,
    pub(crate) block_size: Option<usize>,
    pub(crate) threads: Threads,
    pub(crate) max_memory: Option<u64>,
}

impl EncodeOptions {
    /// The pipeline of a `.pkit`. Unless set, it is the `default` preset.
    #[must_use]
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline: Some(pipeline), ..self }
    }

    /// The bytes in each block of a `.pkit`, from 1 to 512 MiB. Unless set, it is [`Pipeline::block_size`].
    #[must_use]
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// The most threads to use. Unless set, one.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Uses fewer threads if need be to stay within `bytes` of memory. A `.pkit` fails if one is too many.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }
}

/// How to decompress, and what to refuse. A header that asks for too much fails before anything is allocated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeOptions {
    pub(crate) limits: Limits,
    pub(crate) threads: Threads,
    pub(crate) max_block: usize,
    pub(crate) max_stages: usize,
    pub(crate) concatenated: bool,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            threads: Threads::ONE,
            max_block: Self::USUAL_MAX_BLOCK,
            max_stages: Self::USUAL_MAX_STAGES,
            concatenated: true,
        }
    }
}

impl DecodeOptions {
    /// The value of [`max_block`](Self::max_block) unless it is set.
    pub const USUAL_MAX_BLOCK: usize = 256 << 20;
    /// The value of [`max_stages`](Self::max_stages) unless it is set.
    pub const USUAL_MAX_STAGES: usize = 16;

    /// Bounds the output and the memory. Fewer threads are used if need be to stay within the memory.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The most threads to use. Unless set, one.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The largest block size that a `.pkit` may declare. Unless set, 256 MiB.
    #[must_use]
    pub fn max_block(self, bytes: usize) -> Self {
        Self { max_block: bytes, ..self }
    }

    /// The most stages that a `.pkit`'s pipeline may have. Unless set, 16.
    #[must_use]
    pub fn max_stages(self, stages: usize) -> Self {
        Self { max_stages: stages, ..self }
    }

    /// Whether a `.pkit` that follows the end mark of another is read too. Unless set, it is.
    ///
    /// Turn this off to stop at the end mark without waiting to see what comes next, as on a socket.
    #[must_use]
    pub fn concatenated(self, concatenated: bool) -> Self {
        Self { concatenated, ..self }
    }
}
