//! Sharing work within a block.

/// How many threads a piece of work may use. Without the `std` feature it runs on the caller's alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threads(usize);

impl Default for Threads {
    fn default() -> Self {
        Self::ONE
    }
}

impl Threads {
    /// The caller's thread alone.
    pub const ONE: Self = Self(1);

    /// Up to `count` threads, the caller's among them. 0 means one for each processor.
    pub fn new(count: usize) -> Self {
        #[cfg(feature = "std")]
        if count == 0 {
            return Self(std::thread::available_parallelism().map_or(1, usize::from));
        }
        Self(count.max(1))
    }

    /// The number of threads, at least 1.
    pub fn count(self) -> usize {
        self.0
    }

    /// Calls `work` on every item, each thread taking the next as it comes free.
    ///
    /// Threads are started for the call, so an item should be worth at least 100 µs.
    pub fn for_each<I>(self, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: IntoIterator<IntoIter: Send>,
    {
        let items = items.into_iter();
        #[cfg(feature = "std")]
        if let count @ 2.. = self.0.min(items.size_hint().1.unwrap_or(usize::MAX)) {
            let queue = std::sync::Mutex::new(items);
            return run_together(count, &|| {
                while let Some(item) = queue.lock().ok().and_then(|mut items| items.next()) {
                    work(item);
                }
            });
        }
        items.for_each(work);
    }
}

/// Runs `work` on `count` threads. It is not generic, so the code that starts threads is compiled only once.
#[cfg(feature = "std")]
fn run_together(count: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        for _ in 1..count {
            // If the system refuses a thread, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}
