#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod container;
mod format;
mod options;
mod pipeline;
pub mod registry;
mod verify;

pub use container::{
    Block, Decoder, Encoder, Joiner, Loss, LossCause, SeekReader, compress, decompress,
    decompress_block, recover,
};
pub use format::Format;
pub use options::{DecodeOptions, EncodeOptions};
pub use pipeline::{Pipeline, parse_size};
#[cfg(feature = "tokio")]
pub use presskit_core::io::{AsyncReader, AsyncWriter};
pub use presskit_core::io::{
    DecodeReader, DecodeWriter, EncodeReader, EncodeWriter, Reader, Writer,
};
pub use presskit_core::{
    Chain, Error, ErrorKind, Flush, Incremental, Limit, Limits, Progress, Result, Status, Strict,
    Threads,
};
pub use presskit_trained::{Dictionary, TrainOptions, TrainReport, Trainer};

/// The traits that a stage of your own implements, and the types in their methods.
///
/// [`Registry`](crate::registry::Registry) then lets a pipeline name the stage.
pub mod stage {
    #[cfg(feature = "ans")]
    pub use presskit_ans::{Rans, RansDecoder, RansEncoder};
    #[cfg(feature = "arith")]
    pub use presskit_arith::{
        Arith, ArithDecoder, ArithEncoder, ArithOptions, Range, RangeDecoder, RangeEncoder,
        RangeOptions,
    };
    pub use presskit_core::{
        Agreed, BitCoder, ChainBuilder, ChainObserver, Decision, Decoding, Encoding, Event,
        IntervalCoder, IntervalDecoder, IntervalEncoder, MAX_TOTAL, Memory, Model, Observer,
        PROBABILITY_BITS, Stream, StreamCoder, Streams, Symbols, Transform, check_bytes, note,
    };
}
