//! The first pass of recovery: finding the headers in a damaged file.
//!
//! It follows the sizes while they lead to another header, and searches for the magic number when they do not.

use super::super::frames::Frames;
use super::super::header::{Header, MAGIC, Place};
use super::is_intact;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek};

#[derive(Default)]
pub(super) struct Survey {
    pub(super) streams: Vec<FoundStream>,
    /// Whether bytes that are no block have come since the last one.
    pub(super) in_gap: bool,
}

pub(super) struct FoundStream {
    id: u32,
    /// By original offset, and whether the block holds anything.
    pub(super) blocks: BTreeMap<(u64, bool), FoundBlock>,
    pub(super) has_end: bool,
    pub(super) follows_gap: bool,
}

pub(super) struct FoundBlock {
    pub(super) position: u64,
    pub(super) len: u64,
    pub(super) checksum: u32,
    /// The checksum of the block that it was written after.
    pub(super) previous: u32,
}

impl Survey {
    fn add(&mut self, header: &Header, position: u64) {
        let Place { stream: id, previous, offset } = header.place();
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
            stream.blocks.entry(key).or_insert(FoundBlock {
                position,
                len: header.len as u64,
                checksum: header.checksum,
                previous,
            });
            stream.has_end |= header.last;
        }
        self.in_gap = false;
    }
}

pub(super) fn survey<R: Read + Seek>(frames: &mut Frames<R>) -> io::Result<Survey> {
    let mut survey = Survey::default();
    let (mut position, mut open_stream) = (frames.start, None);
    while !frames.is_finished(position)? {
        let Ok(header) = frames.header(position)? else {
            survey.in_gap = true;
            position = search(frames, position, position, open_stream)?;
            continue;
        };
        survey.add(&header, position);
        open_stream = header.next().map(|place| place.stream);
        let payload = position + header.bytes.len() as u64;
        let next = payload + header.payload() as u64;
        let size_holds =
            next == frames.end || frames.header(next)?.is_ok() || is_intact(frames, position)?;
        let stored_until = if header.coded.is_none() { next } else { payload };
        position =
            if size_holds { next } else { search(frames, payload, stored_until, open_stream)? };
    }
    Ok(survey)
}

/// The position of the next header from `from` on, or the end.
///
/// A stored block may hold another `.pkit`, whose headers look like any other. So a block of the stream
/// that was being read is preferred, if one lies within a block's reach. When that stream's own first
/// header is the damaged one, its id is most likely still there to be seen. No other stream is taken from
/// before `stored_until`, where the bytes are known to be a stored block's.
fn search<R: Read + Seek>(
    frames: &mut Frames<R>,
    from: u64,
    stored_until: u64,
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
            if fallback.is_none() && position >= stored_until && is_intact(frames, position)? {
                fallback = Some(position);
                reach = reach.min(position.saturating_add(frames.options.max_block as u64));
            }
        }
        start += CHUNK as u64;
    }
    Ok(fallback.unwrap_or(frames.end))
}
