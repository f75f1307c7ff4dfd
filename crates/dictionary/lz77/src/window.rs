//! The sliding window on the decoder's side: the output so far, from which matches are copied.
//!
//! The buffer is allocated at its final length plus [`SLACK`]. A short run or match is then copied
//! as a fixed number of bytes, often called a wild copy, and the excess is overwritten by what
//! comes next. Every copy checks its distance and length, so damaged input gives an error.

use alloc::{format, vec::Vec};
use presskit_core::{Error, Result, cpu};
use presskit_matcher::parts::array;

/// The size of a wild copy, and so the spare room at the end of the output.
pub(crate) const SLACK: usize = 32;

/// Matches longer than this are copied by `memmove`, whose call then costs less than a loop.
const LONG: usize = 8 * SLACK;

/// The room that the fast path needs: for its literals, its match and the slack.
const ROOM: usize = 16 + 2 * SLACK;

/// A decoder's output: a buffer of the final length plus [`SLACK`], filled from the front.
pub(crate) struct Window<'a> {
    bytes: &'a mut [u8],
    at: usize,
}

impl Window<'_> {
    /// Runs `decode`, which must append exactly `len` bytes to `output`. Matches may reach into
    /// what `output` already holds.
    #[inline(always)]
    pub(crate) fn fill(
        output: &mut Vec<u8>,
        len: usize,
        decode: impl FnOnce(&mut Window<'_>) -> Result<()>,
    ) -> Result<()> {
        let start = output.len();
        cpu::reserve(output, len + SLACK);
        output.resize(start + len + SLACK, 0);
        let mut window = Window { bytes: output, at: start };
        let outcome = decode(&mut window);
        let end = window.at;
        output.truncate(end);
        outcome?;
        if end < start + len {
            return Err(Error::corrupt(format!("the tokens give {} of {len} bytes", end - start)));
        }
        Ok(())
    }

    /// The number of bytes so far.
    #[inline(always)]
    pub(crate) fn position(&self) -> usize {
        self.at
    }

    /// The whole buffer. Only the bytes before [`position`](Self::position) are final.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        self.bytes
    }

    /// Asks for the byte at `position` to be brought into the cache. Any position is allowed.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: usize) {
        cpu::prefetch(self.bytes, position);
    }

    /// Appends `len` bytes, each of which `next` makes from the buffer and its position in it.
    #[inline(always)]
    pub(crate) fn extend_with(
        &mut self,
        len: usize,
        mut next: impl FnMut(&[u8], usize) -> u8,
    ) -> Result<()> {
        self.check_room(len)?;
        for at in self.at..self.at + len {
            self.bytes[at] = next(self.bytes, at);
        }
        self.at += len;
        Ok(())
    }

    /// Appends `literals`.
    #[inline(always)]
    pub(crate) fn extend(&mut self, literals: &[u8]) -> Result<()> {
        self.check_room(literals.len())?;
        self.bytes[self.at..][..literals.len()].copy_from_slice(literals);
        self.at += literals.len();
        Ok(())
    }

    /// Appends the first `len` bytes of `literals`, by a wild copy if they are few.
    #[inline(always)]
    pub(crate) fn extend_from_front(&mut self, literals: &[u8], len: usize) -> Result<()> {
        self.check_room(len)?;
        match (literals.first_chunk::<SLACK>(), self.bytes[self.at..].first_chunk_mut()) {
            (Some(chunk), Some(room)) if len <= SLACK => *room = *chunk,
            _ => {
                return self
                    .extend(literals.get(..len).ok_or_else(|| Error::truncated("the literals"))?);
            }
        }
        self.at += len;
        Ok(())
    }

    /// The fast path for a whole sequence: appends the first `run <= 16` bytes of `literals` and a
    /// match of `len <= SLACK` bytes by two wild copies. It returns false, and the position stays,
    /// if the match overlaps itself, its distance is invalid, or the end of the output is near.
    #[inline(always)]
    pub(crate) fn try_short(
        &mut self,
        literals: &[u8; 16],
        run: usize,
        distance: u32,
        len: usize,
    ) -> bool {
        // Positions fit 32 bits. Saying so lets the compiler drop its checks for sums that wrap.
        let at = self.at as u32 as usize;
        let Some(room) = self.bytes.get_mut(at..at + ROOM) else { return false };
        room[..16].copy_from_slice(literals);
        self.try_short_match(run, distance, len)
    }

    /// The second half of [`try_short`](Self::try_short), after `run` literals that are in place.
    #[inline(always)]
    fn try_short_match(&mut self, run: usize, distance: u32, len: usize) -> bool {
        let at = self.at as u32 as usize;
        // A start before the first byte wraps round to one far past the last.
        let from = ((at + run) as u32).wrapping_sub(distance) as usize;
        let Some(source) = self.bytes.get(from..from.wrapping_add(SLACK)) else { return false };
        let chunk: [u8; SLACK] = array(source, 0);
        match self.bytes.get_mut(at..at + ROOM) {
            Some(room) if distance as usize >= len => {
                room[run..run + SLACK].copy_from_slice(&chunk)
            }
            _ => return false,
        }
        self.at = at + run + len;
        true
    }

    /// Appends `len` bytes from `distance` back.
    #[inline(always)]
    pub(crate) fn copy(&mut self, distance: usize, len: usize) -> Result<()> {
        if len <= SLACK && self.try_short_match(0, distance as u32, len) {
            return Ok(());
        }
        self.check_room(len)?;
        if distance.wrapping_sub(1) >= self.at {
            return Err(too_far(distance, self.at));
        }
        if distance >= len.min(SLACK) && len <= LONG {
            for to in (self.at..self.at + len).step_by(SLACK) {
                let chunk: [u8; SLACK] = array(self.bytes, to - distance);
                self.bytes[to..to + SLACK].copy_from_slice(&chunk);
            }
        } else {
            repeat(&mut self.bytes[self.at - distance..self.at + len], distance);
        }
        self.at += len;
        Ok(())
    }

    #[inline(always)]
    fn check_room(&self, len: usize) -> Result<()> {
        if len > self.bytes.len() - SLACK - self.at {
            return Err(Error::corrupt("a token runs past the end of the block"));
        }
        Ok(())
    }
}

/// Copies a match that may overlap itself: fills `bytes` with repeats of its first `period` bytes,
/// doubling the amount at each step.
#[inline(never)]
fn repeat(bytes: &mut [u8], mut period: usize) {
    while period < bytes.len() {
        bytes.copy_within(..period.min(bytes.len() - period), period);
        period *= 2;
    }
}

#[cold]
fn too_far(distance: usize, held: usize) -> Error {
    Error::corrupt(format!("a match starts {distance} bytes back, but only {held} come before it"))
}
