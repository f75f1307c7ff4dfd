//! Saving what is left of a damaged `.pkit`.
//!
//! The first pass finds headers: it follows the sizes while they lead to another header, and searches
//! for the magic number when they do not. The second decodes each stream's blocks in the order that their
//! headers give, and notes the gaps.

use super::frames::Frames;
use super::header::{Header, MAGIC, Place};
use crate::{DecodeOptions, Error, ErrorKind};
use std::collections::BTreeMap;
use std::io::{self, Read, Seek, Write};

/// A stretch of the original that could not be recovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Its offset in the original. An earlier loss of unknown length counts as empty.
    pub start: u64,
    /// The offset after it, or `None` if nothing that is left tells its length.
    pub end: Option<u64>,
}

/// Writes every undamaged block of `source` to `sink`, in order and with nothing in between, and returns
/// what is missing.
///
/// Damage is no error, but a source with no block header at all is, and so is a limit that `options` set.
pub fn recover(
    source: impl Read + Seek,
    mut sink: impl Write,
    options: &DecodeOptions,
) -> io::Result<Vec<Loss>> {
    let mut frames = Frames::new(source, options)?;
    let survey = survey(&mut frames)?;
    if survey.streams.is_empty() {
        return Err(Error::new(ErrorKind::Unsupported, "no .pkit block was found").into());
    }
    let mut tally = Tally::default();
    for stream in &survey.streams {
        if stream.follows_gap && stream.blocks.contains_key(&(0, true)) {
            tally.lose(None);
        }
        let base = tally.offset;
        for (&(offset, _), &(position, len)) in &stream.blocks {
            let start = base.saturating_add(offset);
            tally.lose_up_to(start);
            if start == tally.offset && is_intact(&mut frames, position)? {
                tally.written += len;
                options.limits.check_output(tally.written)?;
                sink.write_all(frames.decoded())?;
                tally.offset = start.saturating_add(len);
            } else {
                tally.lose_up_to(start.saturating_add(len));
            }
        }
        if !stream.has_end {
            tally.lose(None);
        }
    }
    if survey.in_gap {
        tally.lose(None);
    }
    sink.flush()?;
    Ok(tally.losses)
}

#[derive(Default)]
struct Tally {
    losses: Vec<Loss>,
    offset: u64,
    written: u64,
}

impl Tally {
    fn lose_up_to(&mut self, end: u64) {
        if end > self.offset {
            self.lose(Some(end));
            self.offset = end;
        }
    }

    fn lose(&mut self, end: Option<u64>) {
        match self.losses.last_mut() {
            Some(last) if last.end == Some(self.offset) => last.end = end,
            Some(last) if last.end.is_none() && end.is_none() && last.start == self.offset => {}
            _ => self.losses.push(Loss { start: self.offset, end }),
        }
    }
}

#[derive(Default)]
struct Survey {
    streams: Vec<FoundStream>,
    /// Whether bytes that are no block have come since the last one.
    in_gap: bool,
}

struct FoundStream {
    id: u32,
    /// Position and length, by original offset and whether the block holds anything.
    blocks: BTreeMap<(u64, bool), (u64, u64)>,
    has_end: bool,
    follows_gap: bool,
}

impl Survey {
    fn add(&mut self, header: &Header, position: u64) {
        let Place { stream: id, offset } = header.place();
        let key = (offset, header.len > 0);
        // A block that was seen before is a stray copy, unless the same file has been concatenated twice.
        let repeats = |stream: &FoundStream| {
            stream.blocks.contains_key(&key) && (stream.has_end || offset == 0)
        };
        if self.streams.last().is_none_or(|stream| stream.id != id || repeats(stream)) {
            self.streams.push(FoundStream {
                id,
                blocks: BTreeMap::new(),
                has_end: false,
                follows_gap: self.in_gap,
            });
        }
        if let Some(stream) = self.streams.last_mut() {
            stream.blocks.entry(key).or_insert((position, header.len as u64));
            stream.has_end |= header.last;
        }
        self.in_gap = false;
    }
}

fn survey<R: Read + Seek>(frames: &mut Frames<R>) -> io::Result<Survey> {
    let mut survey = Survey::default();
    let (mut position, mut open_stream) = (frames.start, None);
    while position < frames.end {
        let Ok(header) = frames.header(position)? else {
            survey.in_gap = true;
            position = search(frames, position, open_stream)?;
            continue;
        };
        survey.add(&header, position);
        open_stream = header.next().map(|place| place.stream);
        let payload = position + header.bytes.len() as u64;
        let next = payload + header.payload() as u64;
        let size_holds =
            next == frames.end || frames.header(next)?.is_ok() || is_intact(frames, position)?;
        position = if size_holds { next } else { search(frames, payload, open_stream)? };
    }
    Ok(survey)
}

/// The position of the next header from `from` on, or the end.
///
/// A stored block may hold another `.pkit`, whose headers look like any other. So a block of the stream
/// that was being read is preferred, if one lies within a block's reach. When that stream's own first
/// header is the damaged one, its id is most likely still there to be seen.
fn search<R: Read + Seek>(
    frames: &mut Frames<R>,
    from: u64,
    open_stream: Option<u32>,
) -> io::Result<u64> {
    const CHUNK: usize = 1 << 16;
    let mut wreck = frames.bytes(from, 64)?;
    let next_magic = wreck.array_windows().skip(1).position(|&bytes| bytes == MAGIC);
    wreck.truncate(next_magic.map_or(usize::MAX, |index| index + 1));
    let is_ours = |id: u32| {
        open_stream == Some(id) || wreck.array_windows().any(|&bytes| bytes == id.to_le_bytes())
    };
    let (mut fallback, mut reach) = (None, frames.end);
    let mut start = from;
    while start < reach {
        let chunk = frames.bytes(start, CHUNK + MAGIC.len() - 1)?;
        for (index, _) in chunk.array_windows().enumerate().filter(|&(_, &bytes)| bytes == MAGIC) {
            let position = start + index as u64;
            let Ok(header) = frames.header(position)? else { continue };
            if header.continues.is_some_and(|place| is_ours(place.stream)) {
                return Ok(position);
            }
            if fallback.is_none() && is_intact(frames, position)? {
                fallback = Some(position);
                reach = reach.min(position.saturating_add(frames.options.max_block as u64));
            }
        }
        start += CHUNK as u64;
    }
    Ok(fallback.unwrap_or(frames.end))
}

/// Decodes a block. One that is refused for a limit is not known to be damaged, so that is an error.
fn is_intact<R: Read + Seek>(frames: &mut Frames<R>, position: u64) -> io::Result<bool> {
    match frames.decode(position)? {
        Err(error) if matches!(error.kind(), ErrorKind::MemoryLimit | ErrorKind::HeaderLimit) => {
            Err(error.into())
        }
        outcome => Ok(outcome.is_ok()),
    }
}
