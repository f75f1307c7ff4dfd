//! What the fuzz targets share.

use presskit::registry::Param;
use presskit_dev::heap::{Counting, measure};
use rustix::time::{ClockId, clock_gettime};
use std::time::Duration;

#[global_allocator]
static HEAP: Counting = Counting;

/// Runs `decode`, and fails if it takes far more processor time or memory than `bytes` account for. Those are
/// the bytes of its input, and of the output that it gives or that its headers declare.
///
/// The allowances cover sixteen of the slowest stages, with the fuzzer's instrumentation.
pub fn in_proportion<R>(
    what: &str,
    bytes: impl Fn(&R) -> usize,
    mut decode: impl FnMut() -> R,
) -> R {
    let now =
        || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).expect("time is positive");
    let mut is_second_try = false;
    loop {
        let start = now();
        let (result, usage) = measure(&mut decode);
        let (time, bytes) = (now() - start, bytes(&result));
        assert!(usage.peak <= (32 << 20) + 1024 * bytes, "{what}: {usage:?} for {bytes} bytes");
        if time <= Duration::from_micros(30_000 + 30 * bytes as u64) {
            return result;
        }
        // The first try may have paid for page faults that were no fault of its own.
        assert!(!is_second_try, "{what}: {time:?} for {bytes} bytes");
        is_second_try = true;
    }
}

/// One of `all`, chosen by `byte`. The environment variable `FUZZ_ONLY` narrows them to a list of names.
pub fn choose<T>(all: impl Iterator<Item = T>, name: impl Fn(&T) -> &str, byte: u8) -> T {
    let only = std::env::var("FUZZ_ONLY").ok();
    let mut all: Vec<T> = all
        .filter(|item| {
            only.as_ref().is_none_or(|only| only.split(',').any(|one| one == name(item)))
        })
        .collect();
    assert!(!all.is_empty(), "FUZZ_ONLY names nothing that this target has");
    all.swap_remove(usize::from(byte) % all.len())
}

/// `:key=value,…`, where each two bits of `choices` leave a parameter alone or set it to one of its extremes.
pub fn settings(params: &[Param], choices: u16) -> String {
    let chosen = params.iter().zip((0..16).step_by(2)).filter_map(|(param, shift)| {
        let extremes = param.extremes();
        let back = usize::from(choices >> shift & 3).checked_sub(1)?;
        Some(format!("{}={}", param.key(), extremes[extremes.len() - 1 - back % extremes.len()]))
    });
    chosen
        .enumerate()
        .map(|(nth, setting)| format!("{}{setting}", if nth == 0 { ':' } else { ',' }))
        .collect()
}

/// Changes a few bytes of sound `code`, which reaches deeper into a decoder than noise does.
pub fn damage(code: &mut [u8], changes: &[u8]) {
    for &[low, high, change] in changes.as_chunks().0 {
        let len = code.len().max(1);
        if let Some(byte) = code.get_mut(usize::from(u16::from_le_bytes([low, high])) % len) {
            *byte ^= change;
        }
    }
}
