//! The first pass of recovery: finding the headers in a damaged file.
//!
//! It follows the sizes while they lead to another header, and searches for the magic number when they do not.

use super::super::frames::Frames;
use super::super::header::{Header, Place};
use super::search::Search;
use super::trials::Trials;
use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) streams: Vec<FoundStream>,
    /// Where the bytes begin that are no block, if any have come since the last one.
    pub(super) gap: Option<u64>,
}

pub(super) struct FoundStream {
    id: u32,
    /// By original offset, and whether the block holds anything. There is at least one copy of each.
    pub(super) blocks: BTreeMap<(u64, bool), Vec<FoundBlock>>,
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
    fn add<R: Read + Seek>(
        &mut self,
        header: &Header,
        position: u64,
        frames: &mut Frames<R>,
    ) -> io::Result<()> {
        let Place { stream: id, previous, offset } = header.place();
        let (key, gap) = ((offset, header.len > 0), self.gap.take());
        let open = self.streams.last().filter(|stream| stream.id == id);
        let is_new_stream = match open.map(|stream| (stream.has_end, stream.blocks.get(&key))) {
            None => true,
            Some((_, None)) => false,
            // A block that was seen before is a stray copy, unless the same file has been concatenated twice.
            Some(_) if offset == 0 => true,
            Some((false, _)) => false,
            // The second file's start would be damaged then. A download that was resumed from too early a place
            // leaves no damage: what stands before the copy also stands before the block that it repeats.
            Some((true, Some(copies))) => {
                copies[0].checksum != header.checksum
                    || !is_repeat(frames, gap.unwrap_or(position)..position, copies[0].position)?
            }
        };
        if is_new_stream {
            let (blocks, follows_gap) = (BTreeMap::new(), gap.is_some());
            self.streams.push(FoundStream { id, blocks, has_end: false, follows_gap });
        }
        if let Some(stream) = self.streams.last_mut() {
            let (len, checksum) = (header.len as u64, header.checksum);
            let block = FoundBlock { position, len, checksum, previous };
            stream.blocks.entry(key).or_default().push(block);
            stream.has_end |= header.last;
        }
        Ok(())
    }
}

pub(super) fn survey<R: Read + Seek>(trials: &mut Trials<R>) -> io::Result<Survey> {
    let (mut survey, mut search) = (Survey::default(), Search::default());
    let (mut position, mut open_stream) = (trials.frames.start, None);
    while !trials.frames.is_finished(position)? {
        let Ok(header) = trials.frames.header(position)? else {
            survey.gap.get_or_insert(position);
            position = search.next_header(trials, position, position, open_stream)?;
            continue;
        };
        survey.add(&header, position, &mut trials.frames)?;
        open_stream = header.next().map(|place| place.stream);
        let payload = position + header.bytes.len() as u64;
        let next = payload + header.payload() as u64;
        let size_holds = next == trials.frames.end
            || trials.frames.header(next)?.is_ok()
            || (next < trials.frames.end && trials.is_sound(position)?);
        let stored_until = if header.coded.is_none() { next } else { payload };
        position = match size_holds {
            true => next,
            false => search.next_header(trials, payload, stored_until, open_stream)?,
        };
    }
    // A resumed download may also repeat less than the last block.
    if let Some(gap) = survey.gap
        && is_repeat(&mut trials.frames, gap..position, gap)?
    {
        survey.gap = None;
    }
    Ok(survey)
}

/// Whether the bytes of `range` are also those that end at `earlier_end`.
fn is_repeat<R: Read + Seek>(
    frames: &mut Frames<R>,
    range: Range<u64>,
    earlier_end: u64,
) -> io::Result<bool> {
    const CHUNK: u64 = 1 << 16;
    let distance = range.end - earlier_end;
    if range.start - frames.start < distance {
        return Ok(false);
    }
    for at in range.clone().step_by(CHUNK as usize) {
        let count = CHUNK.min(range.end - at) as usize;
        if frames.bytes(at, count)? != frames.bytes(at - distance, count)? {
            return Ok(false);
        }
    }
    Ok(true)
}
