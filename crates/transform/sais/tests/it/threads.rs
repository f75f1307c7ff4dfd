//! Sorting on threads against divsufsort.

use crate::{by_divsufsort, check, zigzag};
use presskit_core::conformance::samples;
use presskit_dev::heap;
use presskit_sais::{Sorter, SuffixArray, Threads};

fn on_threads(count: usize) -> Sorter {
    let mut sorter = Sorter::default();
    sorter.set_threads(Threads::new(count));
    sorter
}

/// Texts that are long enough for two threads, and that test the split, the rank index and the merge.
fn texts() -> Vec<(&'static str, Vec<u8>)> {
    let (prose, noise) = (samples::text(150_000, 1), samples::random(150_000, 2));
    let high: Vec<u8> = noise.iter().map(|byte| byte | 128).collect();
    let around = |middle: &[u8]| [&prose[..], middle, &noise].concat();
    vec![
        ("prose", samples::text(300_000, 3)),
        ("noise", samples::random(300_001, 4)),
        ("two symbols", samples::random(300_000, 5).iter().map(|byte| byte % 2 * 255).collect()),
        ("zigzag", zigzag(300_000, 127)),
        ("all left suffixes first", [&prose[..], &high].concat()),
        ("all left suffixes last", [&high[..], &prose].concat()),
        ("zeros across the middle", around(&[0; 60_000])),
        ("a repeat across the middle", around(&prose[20_000..70_000])),
        ("the left part again at the end", [&prose[..], &noise[..20_000], &prose].concat()),
        ("zeros at both ends", [&[0; 70_000][..], &noise, &[0; 70_000]].concat()),
        ("two copies", prose.repeat(2)),
        ("Fibonacci", samples::fibonacci(300_000)),
        ("one byte", vec![7; 300_000]),
    ]
}

#[test]
fn two_threads_agree_with_divsufsort() {
    let mut sorter = on_threads(2);
    for (name, text) in texts() {
        check(&mut sorter, &text, &by_divsufsort(&text), name);
    }
}

#[test]
fn the_right_part_may_end_anywhere_in_a_superblock() {
    // The right part of `2 * n + 8224` bytes has `n` rows.
    let text = samples::text(271_000, 6);
    for rows in [131_071, 131_072, 131_073, 131_200] {
        let text = &text[..2 * rows + 8224];
        check(&mut on_threads(2), text, &by_divsufsort(text), &format!("{rows} rows"));
    }
}

#[test]
fn any_number_of_threads_gives_the_same_array() {
    let text = [samples::text(800_000, 7), samples::random(300_000, 8)].concat();
    let expected = by_divsufsort(&text);
    for threads in [3, 4, 7, 100] {
        check(&mut on_threads(threads), &text, &expected, &format!("{threads} threads"));
    }
    assert!(SuffixArray::with_threads(&text, Threads::new(2)).unwrap().starts() == expected);
}

#[test]
fn any_suffix_can_be_marked() {
    let text = samples::text(270_000, 9);
    let expected = by_divsufsort(&text);
    for mark in [0, 139_111, 139_112, 139_113, text.len() - 1] {
        let row = on_threads(2).preceding_bytes(&mut text.clone(), mark).unwrap();
        assert_eq!(expected[row] as usize, mark);
    }
}

#[test]
#[ignore = "needs the corpora; run by `cargo xtask conformance`"]
fn two_threads_agree_with_divsufsort_on_the_corpora() {
    for (name, text) in presskit_dev::data::silesia4() {
        check(&mut on_threads(2), &text, &by_divsufsort(&text), &name);
    }
}

#[test]
fn the_calling_thread_stays_within_the_memory_bound() {
    for (name, text) in texts() {
        let (_, usage) = heap::measure(|| on_threads(2).suffix_array(&text).map(drop));
        let bound = Sorter::memory_on_threads(text.len(), Threads::new(2));
        assert!(usage.peak as u64 <= bound, "{name}: {usage:?}");
    }
    assert_eq!(Sorter::memory_on_threads(1 << 24, Threads::ONE), Sorter::memory(1 << 24));
    assert!(Sorter::memory_on_threads(1 << 24, Threads::new(2)) < 11 << 24);
}
