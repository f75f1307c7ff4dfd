//! Output that waits for the caller's buffer.

use alloc::vec::Vec;

#[derive(Clone, Debug, Default)]
pub(crate) struct Outbox {
    pub(crate) bytes: Vec<u8>,
    /// How many of them were handed over.
    sent: usize,
}

impl Outbox {
    /// Copies waiting bytes to the front of `room`, and moves that past them. Returns whether all fitted.
    pub(crate) fn send(&mut self, room: &mut &mut [u8]) -> bool {
        let waiting = &self.bytes[self.sent..];
        let rest = core::mem::take(room);
        let count = waiting.len().min(rest.len());
        rest[..count].copy_from_slice(&waiting[..count]);
        *room = &mut rest[count..];
        self.sent += count;
        self.sent == self.bytes.len()
    }

    /// Keeps only the last `len` bytes, which count as handed over.
    pub(crate) fn keep(&mut self, len: usize) {
        self.bytes.drain(..self.bytes.len().saturating_sub(len));
        self.sent = self.bytes.len();
    }
}
