//! Run-time choice of instruction set, and hints to the memory system.
//!
//! None of this changes any output. It holds the `unsafe` that algorithm crates would otherwise each need.
#![allow(unsafe_code)]

use alloc::vec::Vec;

#[cfg(target_arch = "x86_64")]
cpufeatures::new!(avx2_and_bmi, "avx2", "bmi1", "bmi2", "lzcnt", "movbe", "popcnt");

/// Whether AVX2, BMI1, BMI2, LZCNT, MOVBE and POPCNT may be used.
///
/// With the `std` feature, setting the environment variable `PRESSKIT_PORTABLE` makes this false, which
/// is how the portable paths are tested on a machine that has them.
#[inline]
pub fn has_avx2() -> bool {
    #[cfg(feature = "std")]
    {
        static PORTABLE: std::sync::LazyLock<bool> =
            std::sync::LazyLock::new(|| std::env::var_os("PRESSKIT_PORTABLE").is_some());
        if *PORTABLE {
            return false;
        }
    }
    #[cfg(target_arch = "x86_64")]
    return avx2_and_bmi::get();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Runs `kernel`, compiled for AVX2 and BMI2 if [`has_avx2`] and for the baseline if not.
///
/// Only code that is inlined gains, so mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt")]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `has_avx2` found each of these features on this processor.
        return unsafe { with_avx2(kernel) };
    }
    kernel()
}

/// Asks for `slice[index]` to be brought into the cache. An index out of range is harmless.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and changes nothing that a program can see, whatever the address.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Makes room for `additional` more items, and asks for huge pages if the vector is large.
///
/// Huge pages spare a table that is read at random most of its page faults and TLB misses. They are
/// asked for on Linux with the `std` feature; elsewhere this is [`Vec::reserve_exact`].
#[inline]
pub fn reserve<T>(vec: &mut Vec<T>, additional: usize) {
    if vec.capacity() - vec.len() >= additional {
        return;
    }
    vec.reserve_exact(additional);
    advise_huge_pages(vec);
}

/// A vector of `len` default values, with huge pages as for [`reserve`].
///
/// For integers the memory comes zeroed from the allocator and is not touched here. Each page is then mapped by
/// the thread that first uses it, so threads share that cost too.
pub fn zeros<T: Copy + Default>(len: usize) -> Vec<T> {
    let mut vec = alloc::vec![T::default(); len];
    advise_huge_pages(&mut vec);
    vec
}

#[inline]
fn advise_huge_pages<T>(vec: &mut Vec<T>) {
    let _ = &vec;
    #[cfg(all(feature = "std", target_os = "linux"))]
    {
        // The standard library links the C library already, and the crate `libc` is slow to compile.
        unsafe extern "C" {
            fn madvise(
                start: *mut core::ffi::c_void,
                len: usize,
                advice: core::ffi::c_int,
            ) -> core::ffi::c_int;
        }
        const MADV_HUGEPAGE: core::ffi::c_int = 14;
        const HUGE_PAGE: usize = 2 << 20;
        const PAGE: usize = 4 << 10;
        let bytes = vec.capacity() * size_of::<T>();
        if bytes >= HUGE_PAGE {
            let start = vec.as_mut_ptr().cast::<u8>();
            let lead = start.addr() % PAGE;
            // SAFETY: every page in the range holds part of the vector, so it is mapped. The advice
            // changes neither its contents nor its protection, and a refusal does no harm.
            unsafe { madvise(start.wrapping_sub(lead).cast(), lead + bytes, MADV_HUGEPAGE) };
        }
    }
}
