//! The library's errors as the exceptions of `presskit._errors`.

use presskit::{Error, ErrorKind, Limit};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

/// The exception for `error`, with the keyword that would get past it if there is one.
pub(crate) fn exception(error: Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Truncated => "TruncatedError",
        ErrorKind::Corrupt => "CorruptError",
        ErrorKind::Checksum => "ChecksumError",
        ErrorKind::OutputLimit | ErrorKind::MemoryLimit | ErrorKind::HeaderLimit => "LimitError",
        ErrorKind::Parameter => "ParameterError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::Dictionary | ErrorKind::WrongDictionary => "DictionaryError",
        ErrorKind::OutOfMemory => return PyMemoryError::new_err(error.to_string()),
        _ => "Error",
    };
    let advice = match error.exceeded() {
        Some((Limit::Memory, needed)) => format!("; max_memory={needed} allows it"),
        Some((Limit::BlockSize, needed)) => format!("; max_block={needed} allows it"),
        Some((Limit::Stages, needed)) => format!("; max_stages={needed} allows it"),
        Some((Limit::Growth, needed)) => format!("; max_growth={needed} allows it"),
        _ => String::new(),
    };
    of_class(class, &format!("{error}{advice}"))
}

/// An exception of the class that has this name in `presskit._errors`.
pub(crate) fn of_class(class: &str, message: &str) -> PyErr {
    Python::attach(|py| {
        let class = py.import("presskit._errors").and_then(|errors| errors.getattr(class));
        class
            .and_then(|class| class.call1((message,)))
            .map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Like [`exception`], for an error that has come through a reader. An exception of Python's passes unchanged.
pub(crate) fn io_exception(error: std::io::Error) -> PyErr {
    error.downcast().map_or_else(PyErr::from, exception)
}
