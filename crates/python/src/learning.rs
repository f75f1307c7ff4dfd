//! The registry, single transforms, and explanations.

use crate::Bytes;
use crate::error::exception;
use presskit::registry;
use presskit_explain::{Explanation, Options};
use pyo3::prelude::*;

/// Each stage's name, kind, summary and parameters.
#[pyfunction]
pub(crate) fn stages() -> Vec<(&'static str, String, &'static str, Vec<String>)> {
    let describe = |stage: &registry::Stage| {
        let parameters = stage.params().iter().map(ToString::to_string).collect();
        (stage.name(), format!("{:?}", stage.kind()).to_lowercase(), stage.summary(), parameters)
    };
    registry::stages().map(describe).collect()
}

/// Each preset's name and expansion.
#[pyfunction]
pub(crate) fn presets() -> Vec<(&'static str, &'static str)> {
    registry::aliases()
        .filter(|alias| alias.is_preset())
        .map(|alias| (alias.name(), alias.expansion()))
        .collect()
}

#[pyfunction]
pub(crate) fn bwt(py: Python<'_>, data: Bytes) -> PyResult<(Vec<u8>, usize)> {
    py.detach(|| presskit_bwt::forward(data.as_ref())).map_err(exception)
}

#[pyfunction]
pub(crate) fn inverse_bwt(py: Python<'_>, last: Bytes, primary_index: usize) -> PyResult<Vec<u8>> {
    py.detach(|| presskit_bwt::inverse(last.as_ref(), primary_index)).map_err(exception)
}

/// The suffix array, as 32-bit numbers in this machine's byte order.
#[pyfunction]
pub(crate) fn suffix_array(py: Python<'_>, data: Bytes) -> PyResult<Vec<u8>> {
    let as_bytes = |starts: Vec<u32>| starts.into_iter().flat_map(u32::to_ne_bytes).collect();
    py.detach(|| presskit_sais::suffix_array(data.as_ref()).map(as_bytes)).map_err(exception)
}

/// The keywords of `explain`, as the items of a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Keywords {
    prime: Bytes,
    alphabet: Option<Bytes>,
    context: Option<Bytes>,
    decode: bool,
    tables: bool,
    given: bool,
    row: Option<usize>,
    length: Option<usize>,
}

/// The explanation as text, and as a page.
#[pyfunction]
pub(crate) fn explain(
    data: Bytes,
    pipeline: &str,
    keywords: Keywords,
) -> PyResult<(String, String)> {
    let Keywords { prime, alphabet, context, decode, tables, given, row, length } = keywords;
    let options = Options::default().prime(prime.as_ref()).decode(decode).tables(tables);
    let options = alphabet.iter().map(AsRef::as_ref).fold(options, Options::alphabet);
    let options = context.iter().map(AsRef::as_ref).fold(options, Options::context);
    let options =
        length.into_iter().fold(row.into_iter().fold(options, Options::row), Options::length);
    let name = pipeline.split(':').next();
    let explain = || match registry::formats().any(|format| Some(format.name()) == name) {
        _ if given => Explanation::given(pipeline, data.as_ref(), &options),
        true => Explanation::of_format(&pipeline.parse()?, data.as_ref(), &options),
        false => Explanation::new(&pipeline.parse()?, data.as_ref(), &options),
    };
    explain().map(|explanation| (explanation.text(), explanation.html())).map_err(exception)
}
