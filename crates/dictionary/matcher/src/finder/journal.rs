//! An undo log for a match finder's tables.
//!
//! With a preset dictionary, every message starts from the same tables: those that hold just the
//! dictionary. Copying them would cost time in proportion to the dictionary. Instead, each entry
//! that a message overwrites is logged first, and the log is played backwards before the next one.

use alloc::vec::Vec;

/// The old values of the table entries that have been overwritten since [`start`](Self::start).
#[derive(Clone, Debug, Default)]
pub struct Journal {
    /// How many more entries may be logged. Once it is 0, logging has stopped for good.
    room: usize,
    /// The address of the vector that holds all the tables. A table is a slice of it, so the
    /// difference of the addresses gives an entry's index in the whole.
    base: usize,
    /// The index and the old value of each entry.
    entries: Vec<(u32, u32)>,
}

impl Journal {
    /// Starts logging changes to `tables`. It gives up after so many that rebuilding the tables
    /// costs little more than the message did.
    pub fn start(&mut self, tables: &[u32]) {
        self.room = tables.len() / 2;
        self.entries.clear();
    }

    /// Stops logging, so that nothing can be undone.
    pub fn stop(&mut self) {
        self.room = 0;
    }

    /// Whether changes are being logged.
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.room > 0
    }

    /// Names the vector that the tables given to [`save`](Self::save) are slices of.
    #[inline(always)]
    pub fn attach(&mut self, tables: &[u32]) {
        self.base = tables.as_ptr().addr();
    }

    /// Logs `table[index]`, which is about to be overwritten, if logging is on.
    #[inline(always)]
    pub fn save(&mut self, table: &[u32], index: usize) {
        if self.is_on() {
            core::hint::cold_path();
            let offset = (table.as_ptr().addr() - self.base) / size_of::<u32>();
            self.entries.push(((offset + index) as u32, table[index]));
            self.room -= 1;
        }
    }

    /// Sets `table[index]`, and logs the old value if logging is on.
    #[inline(always)]
    pub fn set(&mut self, table: &mut [u32], index: usize, value: u32) {
        self.save(table, index);
        table[index] = value;
    }

    /// Puts `tables` back as they were at the start, and returns whether that was possible.
    pub fn undo(&mut self, tables: &mut [u32]) -> bool {
        if !self.is_on() {
            return false;
        }
        for (index, value) in self.entries.drain(..).rev() {
            tables[index as usize] = value;
        }
        true
    }

    /// A bound on the bytes of memory for tables of `entries` entries.
    pub fn memory(entries: usize) -> u64 {
        // The log holds half as many, in a vector that grows by doubling.
        entries as u64 * size_of::<(u32, u32)>() as u64
    }
}
