//! The blocks that are being worked on, and the memory of those that are finished.
//!
//! Blocks run in an [`OrderedPool`], so other threads work on while the caller reads and writes. A block
//! owns several megabytes of buffers, so a finished one is kept to be filled again.

use alloc::{boxed::Box, vec::Vec};
use presskit_core::pool::{Job, OrderedPool};
use presskit_core::{Headroom, Memory, Result, Threads};

/// As many of `threads` as there is memory for.
pub(crate) fn affordable(threads: Threads) -> Threads {
    /// Two blocks of the top level, which is what keeps a thread busy.
    const EACH: u64 = 32 << 20;
    Memory::probe_threads(threads, 0, EACH)
}

/// A block of the encoder or of the decoder.
pub(crate) trait BlockJob: Default {
    /// Whether it is enough work to be worth handing to another thread.
    fn is_large(&self) -> bool;
}

#[derive(Debug, Default)]
pub(crate) struct Jobs<B> {
    pool: OrderedPool<Box<B>>,
    idle: Vec<Box<B>>,
    headroom: Headroom,
}

impl<B: BlockJob> Jobs<B>
where
    Box<B>: Job,
{
    /// A block to fill, as its last use left it.
    pub(crate) fn take_idle(&mut self) -> Box<B> {
        self.idle.pop().unwrap_or_default()
    }

    pub(crate) fn recycle(&mut self, block: Box<B>) {
        self.idle.push(block);
    }

    /// How many blocks have been started and not collected.
    pub(crate) fn len(&self) -> usize {
        self.pool.len()
    }

    /// Makes sure of the memory for one more block that takes `bytes`. Those under way may not have taken
    /// theirs yet, so they count too.
    pub(crate) fn make_room(&mut self, bytes: u64) -> Result<()> {
        self.headroom.ensure(bytes * (self.len() as u64 + 1))
    }

    /// Has `block` run by one of `threads`, which include the caller's.
    pub(crate) fn start(&mut self, block: Box<B>, threads: Threads) {
        let threads = if block.is_large() { threads } else { Threads::ONE };
        self.pool.submit(block, threads);
    }

    /// Waits for the oldest block.
    pub(crate) fn collect(&mut self) -> Option<Box<B>> {
        self.pool.collect()
    }

    /// Waits for all blocks, and keeps their memory but not their results.
    pub(crate) fn clear(&mut self) {
        while let Some(block) = self.collect() {
            self.recycle(block);
        }
    }

    /// Frees idle blocks until there are no more than `count` blocks in all.
    pub(crate) fn trim(&mut self, count: usize) {
        self.idle.truncate(count.saturating_sub(self.len()));
    }
}
