//! Finding the next header after damage.

use super::super::header::MAGIC;
use super::trials::Trials;
use std::collections::BTreeSet;
use std::io::{self, Read, Seek};

/// What the searches so far have seen. Each starts after the one before it, and no byte is scanned twice.
#[derive(Default)]
pub(super) struct Search {
    scanned_until: u64,
    /// The position of each header that is not known to be a damaged block's.
    headers: BTreeSet<u64>,
    /// The stream and the position of each header that continues one.
    continuing: BTreeSet<(u32, u64)>,
}

impl Search {
    /// The position of the next header from `from` on, or the end.
    ///
    /// A stored block may hold another `.pkit`, whose headers look like any other. So a block of the stream
    /// that was being read is preferred, if one lies within a block's reach. When that stream's own first
    /// header is the damaged one, its id is most likely still there to be seen. No other stream is taken from
    /// before `stored_until`, where the bytes are known to be a stored block's.
    pub(super) fn next_header<R: Read + Seek>(
        &mut self,
        trials: &mut Trials<R>,
        from: u64,
        stored_until: u64,
        open_stream: Option<u32>,
    ) -> io::Result<u64> {
        let mut wreck = trials.frames.bytes(from, 64)?;
        let next_magic = wreck.array_windows().skip(1).position(|&bytes| bytes == MAGIC);
        wreck.truncate(next_magic.map_or(usize::MAX, |index| index + 1));
        let in_wreck = wreck.array_windows().map(|&bytes| u32::from_le_bytes(bytes));
        let ids: Vec<_> = in_wreck.chain(open_stream).collect();

        let (end, reach) = (trials.frames.end, trials.frames.options.max_block as u64);
        self.scanned_until = self.scanned_until.max(from);
        loop {
            let next_of = |&id: &u32| self.continuing.range((id, from)..=(id, end)).next();
            let ours = ids.iter().filter_map(next_of).map(|&(_, position)| position).min();
            let other = self.first_sound(trials, stored_until, ours.unwrap_or(end))?;
            let limit = other.map_or(end, |position| position.saturating_add(reach).min(end));
            if ours.is_some() || self.scanned_until >= limit {
                return Ok(ours.filter(|&position| position < limit).or(other).unwrap_or(end));
            }
            self.scan(trials)?;
        }
    }

    /// The first header that has been seen from `from` to `until` whose block is sound.
    fn first_sound<R: Read + Seek>(
        &mut self,
        trials: &mut Trials<R>,
        from: u64,
        until: u64,
    ) -> io::Result<Option<u64>> {
        while let Some(&position) = self.headers.range(from..until.max(from)).next() {
            if trials.is_sound(position)? {
                return Ok(Some(position));
            }
            self.headers.remove(&position);
        }
        Ok(None)
    }

    fn scan<R: Read + Seek>(&mut self, trials: &mut Trials<R>) -> io::Result<()> {
        const CHUNK: usize = 1 << 16;
        let chunk = trials.frames.bytes(self.scanned_until, CHUNK + MAGIC.len() - 1)?;
        for (index, _) in chunk.array_windows().enumerate().filter(|&(_, &bytes)| bytes == MAGIC) {
            let position = self.scanned_until + index as u64;
            if let Ok(header) = trials.frames.header(position)? {
                self.headers.insert(position);
                self.continuing.extend(header.continues.map(|place| (place.stream, position)));
            }
        }
        self.scanned_until += CHUNK as u64;
        Ok(())
    }
}
