//! Encoders and decoders, run without the GIL and interrupted by Ctrl-C.

use crate::Bytes;
use crate::error::{exception, of_class};
use crate::options::{Decoding, Encoding};
use presskit::{Error, Flush, Format, Incremental, Progress, SeekReader, Status, Strict};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::Cursor;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

type Boxed = Box<dyn Incremental + Send>;

/// The most input or room that one call gives a codec. A call then codes at most one block of any size that
/// takes noticeable time.
const STEP: usize = 256 << 10;
/// The GIL is taken back to look for signals no more often than this, since that may mean waiting for it.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// A file's headers could claim any length, so room for more than this is made only as data arrives.
const MAX_TRUSTED_LEN: u64 = 256 << 20;

/// Where output goes.
enum Room<'a> {
    /// A vector that may grow to this length.
    Growing(&'a mut Vec<u8>, usize),
    Fixed(&'a mut [u8]),
}

/// Why a run did not come to its end.
enum Stop {
    /// The codec's error, and its exception, which has the output before the fault as `partial`.
    Fault(Error, PyErr),
    /// The exception of a signal's handler.
    Signal(PyErr),
}

impl From<Stop> for PyErr {
    fn from(stop: Stop) -> Self {
        let (Stop::Fault(_, exception) | Stop::Signal(exception)) = stop;
        exception
    }
}

/// Runs `codec` until it needs more input, is done, or has filled `room`.
fn run(
    py: Python<'_>,
    codec: &mut Boxed,
    input: &[u8],
    flush: Flush,
    mut room: Room<'_>,
) -> Result<Progress, Stop> {
    let mut total = Progress { consumed: 0, written: 0, status: Status::NeedsInput };
    let mut step = || -> presskit::Result<bool> {
        let rest = &input[total.consumed..];
        let (piece, flush) =
            if rest.len() > STEP { (&rest[..STEP], Flush::None) } else { (rest, flush) };
        let output = match &mut room {
            Room::Fixed(slice) => &mut slice[total.written..],
            Room::Growing(vec, max_len) => {
                let more = (total.written + 2 * piece.len()).clamp(4 << 10, STEP);
                let len = (total.written + more).min(*max_len).max(vec.len());
                vec.try_reserve(len - vec.len())?;
                vec.resize(len, 0);
                &mut vec[total.written..]
            }
        };
        let (room_len, step_len) = (output.len(), output.len().min(STEP));
        let progress = codec.process(piece, &mut output[..step_len], flush)?;
        total = Progress {
            consumed: total.consumed + progress.consumed,
            written: total.written + progress.written,
            status: progress.status,
        };
        Ok(match progress.status {
            Status::NeedsInput => total.consumed == input.len(),
            Status::NeedsOutput => room_len == 0,
            Status::Done => true,
        })
    };
    loop {
        let is_over = py.detach(|| {
            let start = Instant::now();
            while start.elapsed() < SIGNAL_INTERVAL {
                if step()? {
                    return Ok(true);
                }
            }
            Ok(false)
        });
        match is_over {
            Ok(true) => break,
            Ok(false) => py.check_signals().map_err(Stop::Signal)?,
            Err(error) => {
                let output = match &room {
                    Room::Growing(vec, _) => &vec[..total.written],
                    Room::Fixed(slice) => &slice[..total.written],
                };
                let raised = exception(Error::clone(&error));
                let kept = raised.value(py).setattr("partial", PyBytes::new(py, output));
                return Err(Stop::Fault(error, kept.err().unwrap_or(raised)));
            }
        }
    }
    if let Room::Growing(vec, _) = room {
        vec.truncate(total.written);
    }
    Ok(total)
}

fn run_whole<'py>(
    py: Python<'py>,
    mut codec: Boxed,
    input: &[u8],
) -> PyResult<Bound<'py, PyBytes>> {
    let mut output = Vec::new();
    run(py, &mut codec, input, Flush::Finish, Room::Growing(&mut output, usize::MAX))?;
    // The result is copied into the memory that the codec leaves.
    drop(codec);
    Ok(PyBytes::new(py, &output))
}

#[pyfunction]
pub(crate) fn compress<'py>(
    py: Python<'py>,
    data: Bytes,
    how: &Encoding,
) -> PyResult<Bound<'py, PyBytes>> {
    run_whole(py, how.format.encoder(&how.options).map_err(exception)?, data.as_ref())
}

#[pyfunction]
pub(crate) fn decompress<'py>(
    py: Python<'py>,
    data: Bytes,
    how: &Decoding,
) -> PyResult<Bound<'py, PyBytes>> {
    let (data, format) = (data.as_ref(), how.format_of(data.as_ref()));
    let mut codec: Boxed = Box::new(Strict::new(format.decoder(&how.options).map_err(exception)?));
    // A `.pkit` tells its length, so it is decoded straight into the result.
    let index = (format == Format::default())
        .then(|| SeekReader::new(Cursor::new(data), &how.options).ok());
    match index.flatten().map(|reader| reader.original_len()).filter(|&len| len <= MAX_TRUSTED_LEN)
    {
        Some(len) => PyBytes::new_with(py, len as usize, |output| {
            run(py, &mut codec, data, Flush::Finish, Room::Fixed(output))
                .map(drop)
                .map_err(PyErr::from)
        }),
        None => run_whole(py, codec, data),
    }
}

/// An encoder or decoder that takes its input in pieces.
#[pyclass(frozen)]
pub(crate) struct Codec(Mutex<State>);

enum State {
    Ready(Boxed),
    /// Every further call fails with the same error.
    Failed(Error),
    /// A call was interrupted, and its output is lost.
    Broken,
}

#[pymethods]
impl Codec {
    #[staticmethod]
    fn encoder(how: &Encoding) -> PyResult<Self> {
        Ok(Self::new(how.format.encoder(&how.options).map_err(exception)?))
    }

    /// A decoder for data that begins with `start`. With the `extent` "stream" it stops at the first end mark,
    /// without waiting to see what follows. With "streams" it reads all that are joined, and with "file" it
    /// also allows nothing after them.
    #[staticmethod]
    fn decoder(start: &[u8], how: &Decoding, extent: &str) -> PyResult<Self> {
        let options = how.options.clone().concatenated(extent != "stream");
        let decoder = how.format_of(start).decoder(&options).map_err(exception)?;
        Ok(Self::new(if extent == "file" { Box::new(Strict::new(decoder)) } else { decoder }))
    }

    /// Takes `data` from `start` on. Returns the output, the bytes consumed, and the status: 0 if it needs input,
    /// 1 if it has more output, and 2 if it is done. `flush` is 0 for none, 1 for a sync flush, 2 for a full
    /// one, and 3 to finish.
    fn process<'py>(
        &self,
        py: Python<'py>,
        data: &[u8],
        start: usize,
        flush: usize,
        max_length: isize,
    ) -> PyResult<(Bound<'py, PyBytes>, usize, u8)> {
        let flush = [Flush::None, Flush::Sync, Flush::Full, Flush::Finish][flush.min(3)];
        let mut state = self.state()?;
        let codec = match &mut *state {
            State::Ready(codec) => codec,
            State::Failed(error) => return Err(exception(error.clone())),
            State::Broken => return Err(broken("the stream is broken by an interrupted call")),
        };
        let mut output = Vec::new();
        let room = Room::Growing(&mut output, max_length.try_into().unwrap_or(usize::MAX));
        let Progress { consumed, status, .. } = run(py, codec, &data[start..], flush, room)
            .inspect_err(|stop| {
                *state = match stop {
                    Stop::Fault(error, _) => State::Failed(error.clone()),
                    Stop::Signal(_) => State::Broken,
                };
            })?;
        let status = match status {
            Status::NeedsInput => 0,
            Status::NeedsOutput => 1,
            Status::Done => 2,
        };
        Ok((PyBytes::new(py, &output), consumed, status))
    }

    /// Makes every further call fail, because the caller has lost some of the output.
    fn abandon(&self) -> PyResult<()> {
        self.state().map(|mut state| *state = State::Broken)
    }

    /// The bytes after the stream that a finished decoder had to consume.
    fn overread(&self) -> PyResult<Vec<u8>> {
        Ok(if let State::Ready(codec) = &*self.state()? {
            codec.overread().to_vec()
        } else {
            Vec::new()
        })
    }
}

impl Codec {
    fn new(codec: Boxed) -> Self {
        Self(Mutex::new(State::Ready(codec)))
    }

    /// The Python side makes threads take turns, so this can be in use only if a signal's handler calls in.
    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        self.0.try_lock().map_err(|_| broken("an earlier call on this stream has not returned"))
    }
}

fn broken(message: &str) -> PyErr {
    of_class("BrokenStreamError", message)
}
