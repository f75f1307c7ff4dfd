//! One block's buffers, and their way from the input to the output and back.

use super::header::Header;
use crate::{Error, Result};
use presskit_core::{Memory, cpu};

/// One block on its way through, with buffers that are used again.
#[derive(Debug, Default)]
pub(super) struct Job {
    pub(super) header: Header,
    /// Where the header lies in the compressed input.
    pub(super) position: u64,
    pub(super) original: Vec<u8>,
    pub(super) code: Vec<u8>,
    /// The match table of a long block.
    pub(super) matches: Vec<u8>,
    /// The CRC-32 of `original`, when compressing.
    pub(super) crc: u32,
    pub(super) failure: Option<Error>,
}

impl Job {
    /// The buffer for what follows the header.
    pub(super) fn payload(&mut self) -> &mut Vec<u8> {
        if self.header.coded.is_some() { &mut self.code } else { &mut self.original }
    }
}

/// The jobs of an encoder or a decoder that are not with its scheduler.
#[derive(Debug, Default)]
pub(super) struct Jobs {
    /// The block that input goes to.
    pub(super) filling: Option<Job>,
    /// The block that is going out, and how much of it has gone.
    pub(super) writing: Option<(Job, usize)>,
    pub(super) spare: Vec<Job>,
}

impl Jobs {
    /// Keeps the buffers of the block that went out. A long block's are as large as the window, so they are freed.
    pub(super) fn end_writing(&mut self) {
        let job = self.writing.take().map(|(job, _)| job);
        self.spare.extend(job.filter(|job| !job.header.is_long()));
    }

    pub(super) fn reset(&mut self) {
        self.spare.extend(self.filling.take());
        self.end_writing();
    }
}

/// Makes room for exactly `additional` more bytes, in huge pages if they are many.
pub(super) fn reserve(buffer: &mut Vec<u8>, additional: usize) -> Result<()> {
    if buffer.capacity() - buffer.len() < additional {
        Memory::probe((buffer.len() + additional) as u64)?;
        cpu::reserve(buffer, additional);
    }
    Ok(())
}

/// Appends `bytes`, or fails for lack of memory.
pub(super) fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> Result<()> {
    buffer.try_reserve(bytes.len())?;
    buffer.extend_from_slice(bytes);
    Ok(())
}
