//! `presskit._native`: the calls that the Python package makes into the library.
//!
//! It has no compression logic. Each function borrows its `bytes`, releases the GIL, calls the facade, and
//! turns an error into an exception. What Python users see, docstrings included, is in `python/presskit`.

mod blocks;
mod codec;
mod dictionary;
mod error;
mod learning;
mod options;

/// Data that no thread can change while the GIL is released. The Python side copies any other buffer.
type Bytes = pyo3::pybacked::PyBackedBytes;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::blocks::{Joiner, decompress_block, header, index};
    #[pymodule_export]
    use crate::codec::{Codec, compress, decompress};
    #[pymodule_export]
    use crate::dictionary::Dictionary;
    #[pymodule_export]
    use crate::learning::{bwt, explain, inverse_bwt, presets, stages, suffix_array};
    #[pymodule_export]
    use crate::options::{Decoding, Encoding, detect, format_of_ending};
}
