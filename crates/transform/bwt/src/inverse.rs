//! The inverse Burrows–Wheeler transform: count, sum and walk.

use crate::links::{Layout, LinkTable};
use crate::walk::{Plan, Walker};
use presskit_core::Threads;

/// The fewest rows that are worth a thread.
const MIN_SHARE: usize = 1 << 18;

/// The memory of the inverse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inverse {
    table: LinkTable,
    walker: Walker,
}

impl Inverse {
    /// A bound on the heap used for `len` rows.
    pub(crate) fn memory(len: usize) -> u64 {
        LinkTable::memory(len, len / MIN_SHARE + 1) + Walker::memory(len)
    }

    /// Fills `text`, which is as long as `last` and not empty, unless there is no such text.
    pub(crate) fn restore(
        &mut self,
        last: &[u8],
        origin: usize,
        text: &mut [u8],
        threads: Threads,
    ) -> Option<()> {
        let (len, origin) = (last.len(), origin as u32);
        let threads = Threads::new(threads.count().min(len / MIN_SHARE).max(1));
        let (plan, no_fork) = (Plan::new(len, threads), |_| unreachable!("every row has a link"));
        let period = match self.table.build(last, threads) {
            Layout::Packed(links) => self.walker.walk(links, no_fork, origin, plan, text),
            Layout::Bare(links) => self.walker.walk(links, no_fork, origin, plan, text),
        };
        // The walk comes round early if, and only if, the text is several copies of one word.
        let mut done = len.is_multiple_of(period).then_some(period)?;
        while done < len {
            let more = done.min(len - done);
            text.copy_within(len - more.., len - done - more);
            done += more;
        }
        Some(())
    }
}
