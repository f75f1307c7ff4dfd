//! Saving what is left of a damaged `.pkit`.
//!
//! Once the headers are found, each stream's blocks are decoded in the order that they give, and the gaps
//! are noted.

mod patched;
mod search;
mod survey;
mod trials;

use super::frames::Frames;
use super::header::MAGIC;
use crate::{DecodeOptions, Error, ErrorKind};
use patched::Patched;
use std::io::{self, Read, Seek, Write};
use survey::{FoundBlock, FoundStream};
use trials::Trials;

/// A stretch of the original that could not be recovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Its offset in the original. An earlier loss of unknown length counts as empty.
    pub start: u64,
    /// The offset after it, or `None` if nothing that is left tells its length.
    pub end: Option<u64>,
    /// Why it is missing.
    pub cause: LossCause,
}

/// Why [`recover`] left something out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LossCause {
    /// Its blocks are damaged or missing.
    Damage,
    /// Its blocks need the dictionary that has this [id](crate::Dictionary::id), and may well be sound.
    Dictionary(u32),
    /// Its blocks name a stage or a setting that this build lacks, and may well be sound.
    Unsupported,
}

/// Writes every undamaged block of `source` to `sink`, in order and with nothing in between, and returns
/// what is missing. Of a damaged long block it writes what does not depend on the damage.
///
/// Damage is no error, and a part of `source` that cannot be read counts as damage. A source with no block
/// header at all is an error, and so are a limit that `options` set and a first block whose stages or
/// dictionary are not at hand. A block that is decoded in vain counts toward the limit on the output too.
pub fn recover(
    source: impl Read + Seek,
    mut sink: impl Write,
    options: &DecodeOptions,
) -> io::Result<Vec<Loss>> {
    let mut trials = Trials::new(Frames::new(Patched::new(source), options)?);
    let survey = survey::survey(&mut trials)?;
    let mut tally = Tally::default();
    for stream in &survey.streams {
        tally.copy(stream, &mut trials, &mut sink)?;
    }
    if survey.gap.is_some() {
        tally.lose(None, LossCause::Damage);
    }
    sink.flush()?;

    let mut frames = trials.frames;
    let first =
        frames.header(frames.start)?.err().filter(|error| error.kind() == ErrorKind::Unsupported);
    let other_version =
        first.filter(|_| frames.bytes(frames.start, MAGIC.len()).is_ok_and(|start| start == MAGIC));
    match frames.into_inner().into_fault() {
        // What could not be read may have been whole streams, which leave no trace.
        Some(fault) if tally.losses.is_empty() || survey.streams.is_empty() => Err(fault),
        _ if survey.streams.is_empty() => Err(other_version
            .unwrap_or_else(|| Error::new(ErrorKind::Unsupported, "no .pkit block was found"))
            .into()),
        _ => Ok(tally.losses),
    }
}

#[derive(Default)]
struct Tally {
    losses: Vec<Loss>,
    offset: u64,
}

impl Tally {
    fn copy<R: Read + Seek>(
        &mut self,
        stream: &FoundStream,
        trials: &mut Trials<R>,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        // If the first block is missing too, the gap was that block, and its length is known.
        if stream.follows_gap && stream.blocks.keys().next().is_some_and(|&(offset, _)| offset == 0)
        {
            self.lose(None, LossCause::Damage);
        }
        let (base, mut last_written) = (self.offset, None);
        for (&(offset, _), copies) in &stream.blocks {
            let start = base.saturating_add(offset);
            let before = last_written.take().filter(|_| start == self.offset);
            self.lose_up_to(start, LossCause::Damage);
            if start != self.offset {
                self.lose_up_to(start.saturating_add(copies[0].len), LossCause::Damage);
                continue;
            }
            let block = match first_intact(copies, trials)? {
                Ok(block) => block,
                Err(cause) => {
                    self.salvage(&copies[0], cause, trials, sink)?;
                    continue;
                }
            };
            if block.len > 0 && before.is_some_and(|checksum| checksum != block.previous) {
                // Two files that begin alike are spliced here.
                self.lose(None, LossCause::Damage);
            }
            sink.write_all(trials.frames.decoded())?;
            (self.offset, last_written) = (start.saturating_add(block.len), Some(block.checksum));
        }
        if !stream.has_end {
            self.lose(None, LossCause::Damage);
        }
        Ok(())
    }

    /// Passes a block that failed, and writes whatever can be saved of it.
    fn salvage<R: Read + Seek>(
        &mut self,
        block: &FoundBlock,
        cause: LossCause,
        trials: &mut Trials<R>,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        let start = self.offset;
        for range in trials.salvage(block.position)? {
            self.lose_up_to(start.saturating_add(range.start as u64), cause);
            self.offset = start.saturating_add(range.end as u64);
            sink.write_all(&trials.frames.decoded()[range])?;
        }
        self.lose_up_to(start.saturating_add(block.len), cause);
        Ok(())
    }

    fn lose_up_to(&mut self, end: u64, cause: LossCause) {
        if end > self.offset {
            self.lose(Some(end), cause);
            self.offset = end;
        }
    }

    fn lose(&mut self, end: Option<u64>, cause: LossCause) {
        match self.losses.last_mut().filter(|last| last.cause == cause) {
            Some(last) if last.end == Some(self.offset) => last.end = end,
            Some(last) if last.end.is_none() && end.is_none() && last.start == self.offset => {}
            _ => self.losses.push(Loss { start: self.offset, end, cause }),
        }
    }
}

/// Decodes the first of a block's `copies` that is intact, or says why the last one failed.
fn first_intact<'a, R: Read + Seek>(
    copies: &'a [FoundBlock],
    trials: &mut Trials<R>,
) -> io::Result<Result<&'a FoundBlock, LossCause>> {
    let mut cause = LossCause::Damage;
    for block in copies {
        match trials.decode(block.position)? {
            Ok(()) => return Ok(Ok(block)),
            Err(its_cause) => cause = its_cause,
        }
    }
    Ok(Err(cause))
}
