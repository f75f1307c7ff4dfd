//! The keyword arguments of the Python functions, as the library's options.

use crate::dictionary::Dictionary;
use crate::error::{exception, of_class};
use presskit::{DecodeOptions, EncodeOptions, Error, Format, Limits, Pipeline, Threads};
use pyo3::prelude::*;
use pyo3::types::PyString;

/// A number of bytes, or its spelling, such as `"16m"`.
#[derive(FromPyObject)]
pub(crate) enum Size {
    Number(u64),
    Text(String),
}

impl Size {
    fn bytes(self) -> presskit::Result<u64> {
        match self {
            Self::Number(bytes) => Ok(bytes),
            Self::Text(text) => presskit::parse_size(&text),
        }
    }

    fn len(self) -> presskit::Result<usize> {
        Ok(self.bytes()?.try_into().unwrap_or(usize::MAX))
    }

    /// The size that was given for the keyword `name`.
    pub(crate) fn of(name: &str, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        let wrong = |_| of_class("ParameterTypeError", &format!("{name} cannot be {value:?}"));
        value.extract::<Self>().map_err(wrong)?.len().map_err(exception)
    }
}

/// `True` for the usual window, or its size.
#[derive(FromPyObject)]
enum Long {
    Switch(bool),
    Window(Size),
}

/// Like [`Format::level`], but the deflate formats also take 0 for storing, as in the standard modules.
fn at_level(format: Format, level: u32) -> presskit::Result<Format> {
    if level > 0 || !matches!(format.name(), "gzip" | "zlib" | "deflate") {
        return format.level(level);
    }
    let text = format.to_string();
    format!("{text}{}level=0", if text.contains(':') { ',' } else { ':' }).parse()
}

/// How to compress.
#[pyclass(frozen)]
pub(crate) struct Encoding {
    pub(crate) format: Format,
    pub(crate) options: EncodeOptions,
    /// The input that makes a whole number of blocks and of long-range windows.
    #[pyo3(get)]
    unit: usize,
}

#[pymethods]
impl Encoding {
    #[new]
    #[pyo3(signature = (*, preset=None, level=None, format=None, block_size=None, long=None, threads=1, max_memory=None, verify=false, dictionary=None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        preset: Option<&str>,
        level: Option<u32>,
        format: Option<&str>,
        block_size: Option<Size>,
        long: Option<Long>,
        threads: usize,
        max_memory: Option<Size>,
        verify: bool,
        dictionary: Option<&Dictionary>,
    ) -> PyResult<Self> {
        let make = || {
            let mut format = format.map_or_else(|| Ok(Format::default()), str::parse)?;
            let mut options =
                EncodeOptions::default().threads(Threads::new(threads)).verify(verify);
            let pipeline: Option<Pipeline> = match (preset, level) {
                (Some(_), Some(_)) => {
                    return Err(Error::parameter("give a preset or a level, not both"));
                }
                (Some(text), None) => Some(text.parse()?),
                (None, Some(level)) if format == Format::default() => Some(Pipeline::level(level)?),
                _ if format != Format::default() => None,
                _ if dictionary.is_some() => Some(Pipeline::of_dictionary()?),
                _ => Some("default".parse()?),
            };
            let mut unit = pipeline.as_ref().map_or(0, Pipeline::block_size);
            options = pipeline.into_iter().fold(options, EncodeOptions::pipeline);
            if let Some(level) = level {
                format = at_level(format, level)?;
            }
            if let Some(size) = block_size {
                unit = size.len()?;
                options = options.block_size(unit);
            }
            let window = match long {
                None | Some(Long::Switch(false)) => None,
                Some(Long::Switch(true)) => Some(EncodeOptions::USUAL_LONG_WINDOW),
                Some(Long::Window(size)) => Some(size.len()?),
            };
            options = window.into_iter().fold(options, EncodeOptions::long);
            if let Some(size) = max_memory {
                options = options.max_memory(size.bytes()?);
            }
            options = dictionary
                .map(Dictionary::shared)
                .into_iter()
                .fold(options, EncodeOptions::dictionary);
            // A mistake is reported now, and not when the first data comes.
            format.encoder(&options)?;
            Ok(Self { format, options, unit: window.unwrap_or(unit) })
        };
        make().map_err(exception)
    }
}

/// How to decompress.
#[pyclass(frozen)]
pub(crate) struct Decoding {
    /// `None` if the data is to say.
    pub(crate) format: Option<Format>,
    pub(crate) options: DecodeOptions,
}

#[pymethods]
impl Decoding {
    #[new]
    #[pyo3(signature = (*, format=None, threads=1, max_output=None, max_memory=None, max_block=None, max_stages=None, max_growth=None, dictionary=None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        format: Option<&str>,
        threads: usize,
        max_output: Option<Size>,
        max_memory: Option<Size>,
        max_block: Option<Size>,
        max_stages: Option<usize>,
        max_growth: Option<u64>,
        dictionary: Option<&Dictionary>,
    ) -> PyResult<Self> {
        let make = || {
            let usual = Limits::default();
            let limits = usual
                .with_growth(max_growth.unwrap_or(usual.growth()))
                .with_output(max_output.map_or(Ok(usual.output()), Size::bytes)?)
                .with_memory(max_memory.map_or(Ok(usual.memory()), Size::bytes)?);
            let options = DecodeOptions::default()
                .threads(Threads::new(threads))
                .limits(limits)
                .max_block(max_block.map_or(Ok(DecodeOptions::USUAL_MAX_BLOCK), Size::len)?)
                .max_stages(max_stages.unwrap_or(DecodeOptions::USUAL_MAX_STAGES));
            let options = dictionary
                .map(Dictionary::shared)
                .into_iter()
                .fold(options, DecodeOptions::dictionary);
            Ok(Self { format: format.map(str::parse).transpose()?, options })
        };
        make().map_err(exception)
    }

    /// The name of the format that data which begins with `start` will be read as.
    #[pyo3(name = "format_of")]
    fn name_of_format(&self, start: &[u8]) -> &'static str {
        self.format_of(start).name()
    }
}

impl Decoding {
    /// The format that was asked for, or else the one that the data starts like. Data that starts like none
    /// goes to the `.pkit` decoder, which says what is wrong with it.
    pub(crate) fn format_of(&self, start: &[u8]) -> Format {
        // Data that ends inside one of these magic numbers is cut short, and not in an unknown format.
        let is_cut = |magic: &&[u8]| !start.is_empty() && magic.starts_with(start);
        let start = [&b"\x1f\x8b"[..], b"BZh"].into_iter().find(is_cut).unwrap_or(start);
        self.format.clone().or_else(|| Format::detect(start)).unwrap_or_default()
    }
}

/// The name of the format whose magic number `start` begins with.
#[pyfunction]
pub(crate) fn detect(start: &[u8]) -> Option<&'static str> {
    Format::detect(start).map(|format| format.name())
}

/// The name of the format whose files end in a dot and `ending`.
#[pyfunction]
pub(crate) fn format_of_ending(ending: &Bound<'_, PyString>) -> Option<&'static str> {
    Format::of_extension(&ending.to_string_lossy()).map(|format| format.name())
}
