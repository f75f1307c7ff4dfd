//! Generated inputs, the same on every machine.

use std::{vec, vec::Vec};

/// SplitMix64, which is fixed here so that samples never change with a dependency.
fn numbers(mut state: u64) -> impl FnMut() -> u64 {
    move || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }
}

/// Uniform random bytes.
pub fn random(len: usize, seed: u64) -> Vec<u8> {
    core::iter::repeat_with(numbers(seed)).flat_map(u64::to_le_bytes).take(len).collect()
}

/// Lines of made-up words with a skewed frequency, which compress about as prose does.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8; 32] = b"eeeetttaaooiinnsshhrrdlcumwfgypb";
    let mut next = numbers(seed);
    let mut text = Vec::with_capacity(len + 16);
    while text.len() < len {
        let rank = next() % (2 << (next() % 12));
        let mut letters = numbers(rank);
        text.extend((0..2 + (rank + 1).ilog2() / 2).map(|_| LETTERS[letters() as usize % 32]));
        text.extend_from_slice(match next() % 16 {
            0 => b".\n",
            1 => b", ",
            _ => b" ",
        });
    }
    text.truncate(len);
    text
}

/// `period` random bytes, over and over.
pub fn periodic(len: usize, period: usize) -> Vec<u8> {
    random(period, period as u64).into_iter().cycle().take(len).collect()
}

/// A prefix of the Fibonacci word `abaababa…`, which is full of long repeats but has no period.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut shorter) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let before = word.len();
        word.extend_from_within(..shorter);
        shorter = before;
    }
    word.truncate(len);
    word
}

/// The named inputs that every codec is tried on.
pub fn edge_cases() -> Vec<(&'static str, Vec<u8>)> {
    let prose =
        "Größe, déjà vu; сжатие 圧縮 🙂\r\nold Mac\rUnix\n\ttab\u{a0}\0 don't  end".repeat(8);
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        "\u{feff}".encode_utf16().chain(prose.encode_utf16()).flat_map(order).collect()
    };
    vec![
        ("the empty input", vec![]),
        ("one byte", vec![b'a']),
        ("one zero", vec![0]),
        ("two bytes", vec![255, 255]),
        ("all 256 values", (0..=255).collect()),
        ("all 256 values, down and up", (0..=255).rev().chain(0..=255).collect()),
        ("a long run of zeros", vec![0; 70_000]),
        (
            "runs of many lengths",
            (1..=270).step_by(3).flat_map(|len| vec![len as u8; len]).collect(),
        ),
        ("period 2", periodic(5_000, 2)),
        ("period 7, cut short", periodic(5_000, 7)),
        ("period 1000", periodic(9_000, 1000)),
        ("a Fibonacci word", fibonacci(6_765)),
        ("random bytes", random(5_000, 1)),
        ("text", text(20_000, 2)),
        ("UTF-8 with mixed line ends", prose.clone().into_bytes()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Latin-1", prose.chars().map(|c| c as u8).collect()),
    ]
}

/// A short input with text, a run, a repeat and noise, for tests that damage every byte of its code.
pub fn small() -> Vec<u8> {
    [text(120, 3), vec![7; 40], text(60, 3), random(16, 4)].concat()
}
