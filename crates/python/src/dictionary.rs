//! Trained dictionaries.

use crate::Bytes;
use crate::error::exception;
use crate::options::Size;
use presskit::{ErrorKind, TrainOptions};
use pyo3::prelude::*;
use std::sync::Arc;

#[pyclass(frozen, subclass)]
pub(crate) struct Dictionary(Arc<presskit::Dictionary>);

impl Dictionary {
    pub(crate) fn shared(&self) -> Arc<presskit::Dictionary> {
        Arc::clone(&self.0)
    }
}

#[pymethods]
impl Dictionary {
    #[new]
    fn new(py: Python<'_>, file: Bytes) -> PyResult<Self> {
        py.detach(|| presskit::Dictionary::from_bytes(file.as_ref()))
            .map(Arc::new)
            .map(Self)
            .map_err(exception)
    }

    /// The file of a dictionary that is trained on `samples`.
    #[staticmethod]
    fn _train(
        py: Python<'_>,
        samples: Vec<Bytes>,
        max_size: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Vec<u8>> {
        let max_size = max_size.map(|size| Size::of("max_size", &size)).transpose()?;
        let options = max_size.into_iter().fold(TrainOptions::default(), TrainOptions::max_size);
        let trained =
            py.detach(|| presskit::Dictionary::train(&samples, options)).map_err(exception)?;
        Ok(trained.as_bytes().to_vec())
    }

    fn _id(&self) -> u32 {
        self.0.id()
    }

    fn _file(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn _compress(&self, py: Python<'_>, message: Bytes, checked: bool) -> PyResult<Vec<u8>> {
        let compress = if checked {
            presskit::Dictionary::compress
        } else {
            presskit::Dictionary::compress_bare
        };
        let mut code = vec![0; presskit::Dictionary::bound(message.as_ref().len())];
        let size =
            py.detach(|| compress(&self.0, message.as_ref(), &mut code)).map_err(exception)?;
        code.truncate(size);
        Ok(code)
    }

    /// A message does not record its length, so this tries ever larger buffers.
    fn _decompress(
        &self,
        py: Python<'_>,
        code: Bytes,
        checked: bool,
        max_output: Bound<'_, PyAny>,
    ) -> PyResult<Vec<u8>> {
        let max_output = Size::of("max_output", &max_output)?;
        let decompress = if checked {
            presskit::Dictionary::decompress
        } else {
            presskit::Dictionary::decompress_bare
        };
        let mut room = 32 * code.as_ref().len() + 256;
        loop {
            let mut message = vec![0; room.min(max_output)];
            match py.detach(|| decompress(&self.0, code.as_ref(), &mut message)) {
                Err(error) if error.kind() == ErrorKind::OutputLimit && room < max_output => {
                    room *= 8
                }
                outcome => return outcome.map(|len| message[..len].to_vec()).map_err(exception),
            }
        }
    }
}
