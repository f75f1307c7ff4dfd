//! The bytes seen so far, as many as the budget holds.

use crate::table::Room;
use alloc::vec::Vec;
use presskit_core::cpu;

/// This many bytes can always be looked back on. Before the first real one they are zeros.
pub(crate) const NEAR: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct Window {
    bytes: Vec<u8>,
    limit: usize,
    /// The number of bytes ever pushed, modulo 2³².
    position: u32,
}

clone_in_place!(Window { bytes, limit, position });

impl Window {
    pub(crate) fn bytes_for(room: Room) -> usize {
        // Whole doublings keep many short messages from moving the window each time.
        let wanted = room.wanted.min(room.limit as u64) as usize + NEAR;
        wanted.next_power_of_two().min(room.limit)
    }

    pub(crate) fn grow(&mut self, room: Room) {
        let held = self.bytes.len();
        cpu::reserve(&mut self.bytes, Self::bytes_for(room).saturating_sub(held));
        self.bytes.resize(held.max(NEAR), 0);
        self.limit = room.limit;
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.position = 0;
    }

    /// Adds a byte. A full window first drops its oldest quarter.
    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        if self.bytes.len() == self.limit {
            self.bytes.drain(..self.limit / 4);
        }
        self.bytes.push(byte);
        self.position = self.position.wrapping_add(1);
    }

    #[inline(always)]
    pub(crate) fn position(&self) -> u32 {
        self.position
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The byte `distance` back, where 1 is the latest, or 0 if the window does not hold it.
    #[inline(always)]
    pub(crate) fn back(&self, distance: usize) -> u8 {
        self.bytes.get(self.bytes.len().wrapping_sub(distance)).copied().unwrap_or(0)
    }

    /// The eight bytes before the latest `skip`, the last of them lowest.
    #[inline(always)]
    pub(crate) fn word(&self, skip: usize) -> u64 {
        let before = &self.bytes[..self.bytes.len().saturating_sub(skip)];
        before.last_chunk().map_or(0, |bytes| u64::from_be_bytes(*bytes))
    }
}
