//! A global allocator that counts what each thread allocates, so that tests can check bounds on memory.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// The system allocator with counters. A program that calls [`measure`] makes it the `#[global_allocator]`.
#[derive(Debug)]
pub struct Counting;

/// What the calling thread allocated during [`measure`].
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Calls that allocated or grew a block.
    pub allocations: usize,
    /// The most bytes held at once, beyond those held at the start. A probe for memory does not count.
    pub peak: usize,
}

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static HELD: Cell<isize> = const { Cell::new(0) };
    static CEILING: Cell<isize> = const { Cell::new(isize::MAX) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
    static PEAK_BEFORE_LAST: Cell<isize> = const { Cell::new(0) };
}

/// Notes that the calling thread holds `change` more bytes, or fewer if it is negative.
fn record(change: isize) {
    ALLOCATIONS.set(ALLOCATIONS.get() + usize::from(change > 0));
    HELD.set(HELD.get().wrapping_add(change));
    PEAK_BEFORE_LAST.set(PEAK.replace(PEAK.get().max(HELD.get())));
}

/// Whether to refuse a block that is `change` bytes more than the calling thread holds. Small ones always pass,
/// as they would from the slack of a real heap.
fn refuses(change: isize) -> bool {
    change >= 256 << 10 && HELD.get().saturating_add(change) > CEILING.get()
}

// SAFETY: every call fails or goes to `System` unchanged, and the counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if refuses(layout.size() as isize) {
            return std::ptr::null_mut();
        }
        record(layout.size() as isize);
        // SAFETY: the caller's promises are those that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if refuses(layout.size() as isize) {
            return std::ptr::null_mut();
        }
        record(layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if refuses(size as isize - layout.size() as isize) {
            return std::ptr::null_mut();
        }
        if size == 1 && layout.size() >= 1 << 20 {
            // This is `Memory::probe` giving back a block that it never touched.
            PEAK.set(PEAK_BEFORE_LAST.get());
        }
        record(size as isize - layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work`, and returns its result with what it allocated on this thread.
pub fn measure<R>(work: impl FnOnce() -> R) -> (R, Usage) {
    let before = ALLOCATIONS.get();
    drop(std::hint::black_box(Box::new(0u8)));
    assert!(ALLOCATIONS.get() > before, "`Counting` is not the global allocator");
    let (allocations, held) = (ALLOCATIONS.get(), HELD.get());
    PEAK.set(held);
    let result = work();
    (
        result,
        Usage { allocations: ALLOCATIONS.get() - allocations, peak: (PEAK.get() - held) as usize },
    )
}

/// Runs `work` as if this thread had only `bytes` of memory left. Work that does not expect that ends the process.
pub fn with_only<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    CEILING.set(HELD.get() + bytes as isize);
    let result = work();
    CEILING.set(isize::MAX);
    result
}

/// Runs `work` with 2 MiB of memory and then ever more, until it succeeds. It must fail at first, and only by
/// saying that memory ran out.
#[cfg(feature = "checks")]
pub fn check_running_out<R>(work: impl Fn() -> presskit_core::Result<R>) {
    let mut bytes = 2 << 20;
    while let Err(error) = with_only(bytes, &work) {
        assert_eq!(error.kind(), presskit_core::ErrorKind::OutOfMemory, "{error}");
        bytes += bytes / 4;
    }
    assert!(bytes > 2 << 20, "the work needs too little memory to run out");
}
