//! Trying blocks that may be damaged, with the work kept within the limit on the output.

use super::super::frames::Frames;
use super::super::header::Header;
use super::LossCause;
use crate::{Error, ErrorKind};
use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::ops::Range;

pub(super) struct Trials<R> {
    pub(super) frames: Frames<R>,
    /// How the block at each position that was tried has fared. One that failed is never tried again.
    verdicts: BTreeMap<u64, Result<(), LossCause>>,
    /// The original bytes of those blocks, which count toward the limit whether or not they are written.
    counted: u64,
}

impl<R: Read + Seek> Trials<R> {
    pub(super) fn new(frames: Frames<R>) -> Self {
        Self { frames, verdicts: BTreeMap::new(), counted: 0 }
    }

    /// Whether the block at `position` is intact, or fails only for want of its dictionary.
    pub(super) fn is_sound(&mut self, position: u64) -> io::Result<bool> {
        let known = self.verdicts.get(&position).copied();
        let verdict = known.map_or_else(|| self.decode(position), Ok)?;
        Ok(matches!(verdict, Ok(()) | Err(LossCause::Dictionary(_))))
    }

    /// Decodes the block at `position`, or says why it is lost.
    pub(super) fn decode(&mut self, position: u64) -> io::Result<Result<(), LossCause>> {
        let header = self.frames.header(position)??;
        match self.verdicts.get(&position) {
            Some(&Err(cause)) => return Ok(Err(cause)),
            Some(Ok(())) => {}
            None => self.counted = self.counted.saturating_add(header.len as u64),
        }
        self.frames.options.limits.check_output(self.counted)?;
        let verdict = match self.frames.decode(position)? {
            Ok(()) => Ok(()),
            Err(error) => Err(self.cause_of(error, &header, position)?),
        };
        self.verdicts.insert(position, verdict);
        Ok(verdict)
    }

    /// Decodes what it can of a block that failed, and returns the ranges of it that are right.
    pub(super) fn salvage(&mut self, position: u64) -> io::Result<Vec<Range<usize>>> {
        self.frames.salvage(position)?.or_else(|error| unless_refused(error).map(|_| Vec::new()))
    }

    fn cause_of(&self, error: Error, header: &Header, position: u64) -> io::Result<LossCause> {
        let error = unless_refused(error)?;
        let cause = match (error.kind(), header.prefix.dictionary) {
            (ErrorKind::Dictionary, Some(id)) => LossCause::Dictionary(id),
            (ErrorKind::Unsupported, _) => LossCause::Unsupported,
            _ => return Ok(LossCause::Damage),
        };
        // Later in a file, what came before is worth keeping.
        if position == self.frames.start { Err(error.into()) } else { Ok(cause) }
    }
}

/// Fails if the error is that a block was refused, which says nothing of whether it is damaged.
fn unless_refused(error: Error) -> io::Result<Error> {
    use ErrorKind::{HeaderLimit, MemoryLimit, OutOfMemory};
    match error.kind() {
        MemoryLimit | HeaderLimit | OutOfMemory => Err(error.into()),
        _ => Ok(error),
    }
}
