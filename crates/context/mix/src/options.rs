//! The memory budget, and how it is shared out.

use crate::table::Room;

/// What is set aside for the tables that do not grow.
const FIXED: usize = 256 << 10;

pub(crate) const MEMORY_RANGE: core::ops::RangeInclusive<usize> = 1 << 20..=1 << 30;

/// The options of [`Mix`](crate::Mix). Both sides need the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MixOptions {
    pub(crate) memory: usize,
}

impl Default for MixOptions {
    fn default() -> Self {
        Self { memory: 256 << 20 }
    }
}

impl MixOptions {
    /// The budget in bytes, from 1 MiB to 1 GiB. The default is 256 MiB.
    #[must_use]
    pub fn memory(self, memory: usize) -> Self {
        Self { memory }
    }
}

/// The room for each table that grows with the input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) slots: Room,
    pub(crate) lines: Room,
    pub(crate) curves: Room,
    pub(crate) window: Room,
    pub(crate) positions: Room,
}

impl Plan {
    /// The plan for `len` bytes in all. Each table has what so many bytes can fill, up to its share of the budget.
    pub(crate) fn new(options: MixOptions, len: u64) -> Self {
        let share = (options.memory - FIXED) / 64;
        let room =
            |per_byte: u64, limit: usize| Room { wanted: len.saturating_mul(per_byte), limit };
        // Long input repeats its contexts, and a larger table is slower to reach, so growth tapers off.
        let taper = |room: Room, base: u64, more: u64| Room {
            wanted: room.wanted.min(base.saturating_add(more)),
            ..room
        };
        Self {
            slots: taper(room(64, 50 * share), 32 << 20, len.saturating_mul(4)),
            lines: room(64, share.min(2 << 20)),
            curves: room(64, share.min(2 << 20)),
            window: room(1, 6 * share),
            positions: taper(room(16, 6 * share), 4 << 20, len / 2),
        }
    }
}
