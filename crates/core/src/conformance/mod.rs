//! The tests that every codec must pass. Each check panics, naming the case, at the first failure.
//!
//! All input is generated from fixed seeds, so a failure repeats.

mod chain;
mod format;
mod misuse;
pub mod samples;

pub use chain::{check_chain, check_chain_damage};
pub use format::{Detects, check_format};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::vec::Vec;

/// A proptest configuration that runs `cases` cases from a fixed seed and writes no files.
pub fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x7072_6573),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Byte strings of up to `max_len` with the shapes that compressors care about: noise, few distinct
/// values, runs, and repeated pieces.
pub fn bytes(max_len: usize) -> impl Strategy<Value = Vec<u8>> {
    use proptest::collection::vec;
    let piece = prop_oneof![vec(any::<u8>(), 1..12), vec(0..3u8, 1..12)];
    let repeats = vec((piece, 1..40usize), 0..=max_len / 100 + 1).prop_map(move |pieces| {
        pieces.iter().flat_map(|(piece, times)| piece.repeat(*times)).take(max_len).collect()
    });
    prop_oneof![vec(any::<u8>(), 0..=max_len), vec(b'a'..=b'c', 0..=max_len), repeats]
}

fn for_generated_inputs(check: impl FnMut(&[u8])) {
    let check = core::cell::RefCell::new(check);
    let outcome = TestRunner::new(config(32)).run(&bytes(1500), |input| {
        check.borrow_mut()(&input);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Calls `check` with copies of `code` in which one byte is changed, covering every position.
fn for_damaged_copies(code: &[u8], mut check: impl FnMut(&[u8], usize)) {
    let mut damaged = code.to_vec();
    for (at, &byte) in code.iter().enumerate() {
        for change in [1 << (at % 8), 0xff, byte.max(1)] {
            damaged[at] = byte ^ change;
            check(&damaged, at);
        }
        damaged[at] = byte;
    }
}
