//! What the caller can choose when compressing and decompressing.

use crate::registry::Registry;
use crate::{Dictionary, Limits, Pipeline, Threads};
use std::sync::Arc;

/// How to compress. The number of threads and the memory limit never change the output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EncodeOptions {
    pub(crate) pipeline: Option<Pipeline>,
    pub(crate) block_size: Option<usize>,
    pub(crate) long: Option<usize>,
    pub(crate) dictionary: Option<Arc<Dictionary>>,
    pub(crate) threads: Threads,
    pub(crate) max_memory: Option<u64>,
    pub(crate) verify: bool,
}

impl EncodeOptions {
    /// The window to give [`long`](Self::long) unless there is a reason for another: 128 MiB.
    pub const USUAL_LONG_WINDOW: usize = 128 << 20;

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

    /// Removes long repeats across windows of `bytes` (64 KiB to 512 MiB) before the pipeline of a `.pkit`
    /// sees the data. This suits archives that hold several versions of the same files.
    ///
    /// The input is cut into windows, and each is searched alone. One with too few repeats is written as
    /// ordinary blocks. Either side needs up to twice the window in memory, besides the pipeline's, and the
    /// reader needs no option.
    #[must_use]
    pub fn long(self, bytes: usize) -> Self {
        Self { long: Some(bytes), ..self }
    }

    /// Compresses with a trained dictionary, which the reader will need too. A `.pkit` records its id.
    ///
    /// Unless a [`pipeline`](Self::pipeline) is set, it is then `trained+range`, the dictionary's own model.
    /// The LZ presets, `markov:mode=fixed` and the `zlib` and `deflate` formats use the dictionary's
    /// [content](Dictionary::content). Anything else refuses a dictionary.
    #[must_use]
    pub fn dictionary(self, dictionary: impl Into<Arc<Dictionary>>) -> Self {
        Self { dictionary: Some(dictionary.into()), ..self }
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

    /// Whether to decode what is written, and fail with [`Verification`](crate::ErrorKind::Verification) unless
    /// that gives the input back. Unless set, no. It adds the time and the memory of decompressing.
    ///
    /// Each block of a `.pkit` is compared before any of it goes out. Another format is decoded as it goes out,
    /// and compared by length and CRC-32 before its stream is reported as done.
    #[must_use]
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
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
    pub(crate) registry: Registry,
    pub(crate) dictionary: Option<Arc<Dictionary>>,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            threads: Threads::ONE,
            max_block: Self::USUAL_MAX_BLOCK,
            max_stages: Self::USUAL_MAX_STAGES,
            concatenated: true,
            registry: Registry::default(),
            dictionary: None,
        }
    }
}

impl DecodeOptions {
    /// The value of [`max_block`](Self::max_block) unless it is set.
    pub const USUAL_MAX_BLOCK: usize = 256 << 20;
    /// The value of [`max_stages`](Self::max_stages) unless it is set.
    pub const USUAL_MAX_STAGES: usize = 16;

    /// Bounds the output, the memory and the growth. Fewer threads are used if need be to stay within the memory.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The most threads to use. Unless set, one.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The largest block size that a `.pkit` may declare. Unless set, 256 MiB. The window of
    /// [`EncodeOptions::long`] may be twice this.
    #[must_use]
    pub fn max_block(self, bytes: usize) -> Self {
        Self { max_block: bytes, ..self }
    }

    /// The most stages that a `.pkit`'s pipeline may have. Unless set, 16.
    #[must_use]
    pub fn max_stages(self, stages: usize) -> Self {
        Self { max_stages: stages, ..self }
    }

    /// Whether a `.pkit`, gzip member or bzip2 stream that follows another is read too. Unless set, it is.
    ///
    /// Turn this off to stop at the end mark without waiting to see what comes next, as on a socket.
    #[must_use]
    pub fn concatenated(self, concatenated: bool) -> Self {
        Self { concatenated, ..self }
    }

    /// The trained dictionary for data that was compressed with one. Other data is read as usual.
    #[must_use]
    pub fn dictionary(self, dictionary: impl Into<Arc<Dictionary>>) -> Self {
        Self { dictionary: Some(dictionary.into()), ..self }
    }

    /// The stages that a `.pkit` may name. Unless set, the built-in ones.
    #[must_use]
    pub fn registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }
}
