//! The sample of an input on which pipelines are tried.

use crate::os;
use crate::source::Source;
use presskit_filter_kit::measure::windows;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

/// The sample is this many pieces, evenly spread. Each is long enough for models to learn from.
const PIECES: usize = 4;
const PIECE_LEN: usize = 384 << 10;
/// How much of a pipe is held back to take the pieces from.
const PIPE_HEAD: usize = 16 << 20;

/// Returns the sample, and as much of the input's length as is known. Nothing of `source` is consumed, and
/// nothing may have been read from it yet.
pub(super) fn take(source: &mut Source) -> io::Result<(Vec<u8>, u64)> {
    if os::is_regular(source.file()) {
        let len = source.file().metadata()?.len();
        return Ok((pieces(source.file(), len)?, len));
    }
    let head = source.look_ahead(PIPE_HEAD)?;
    let len = head.len().min(PIPE_HEAD) as u64;
    Ok((pieces(Cursor::new(head), len)?, len))
}

/// Joins the pieces between the present position and `end`, and goes back to that position.
fn pieces(mut input: impl Read + Seek, end: u64) -> io::Result<Vec<u8>> {
    let start = input.stream_position()?;
    let mut sample = Vec::new();
    // A file too long for a `usize` is sampled in its first part.
    let len = end.saturating_sub(start).try_into().unwrap_or(usize::MAX);
    for window in windows(len, PIECES, PIECE_LEN) {
        input.seek(SeekFrom::Start(start + window.start as u64))?;
        input.by_ref().take(window.len() as u64).read_to_end(&mut sample)?;
    }
    input.seek(SeekFrom::Start(start))?;
    Ok(sample)
}
