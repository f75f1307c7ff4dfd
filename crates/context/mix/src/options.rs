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
        Self {
            slots: room(80, 50 * share),
            lines: room(64, share.min(2 << 20)),
            curves: room(64, share.min(2 << 20)),
            window: room(1, 6 * share),
            positions: room(16, 6 * share),
        }
    }
}
