//! The order of the levels, on the kinds of input that have upset it in other encoders and in this one.

use crate::peers::{libdeflate_compress, libdeflate_decompress};
use crate::support::level;
use presskit_core::conformance::samples;
use presskit_deflate::raw;

const LEN: usize = 120_000;
/// The allowance where the longest match is often not the cheapest, which the near-optimal parser cannot see.
const NOT_YET_CLOSE: usize = 15;

/// No level may be over 2% larger than the one below it. From level 3 on, which is the first to look for matches of
/// three bytes, none may be more than `allowance` per cent larger than libdeflate's.
fn check(name: &str, input: &[u8], allowance: usize) {
    let mut below = input.len() + 100;
    // Level 10 takes a long match without searching inside it, so it too can miss a cheaper one.
    for effort in 1..=if allowance == NOT_YET_CLOSE { 9 } else { 10 } {
        let code = raw::compress(input, level(effort)).unwrap();
        assert!(libdeflate_decompress(&code, input.len()) == input, "{name}, level {effort}");
        let (size, peer) = (code.len(), libdeflate_compress(input, effort.min(9) as i32).len());
        assert!(100 * size <= 102 * below, "{name}: level {effort} gives {size} after {below}");
        assert!(
            effort < 3 || 100 * size <= (100 + allowance) * peer,
            "{name}: level {effort} gives {size}, and libdeflate {peer}"
        );
        below = size;
    }
}

#[test]
fn counters() {
    let counter = |width: usize| -> Vec<u8> {
        let bytes = |count: u64| count.to_le_bytes().into_iter().take(width);
        (1 << 16..).flat_map(bytes).take(LEN).collect()
    };
    for width in [2, 3, 4, 8] {
        check(&format!("a counter of {width} bytes"), &counter(width), 3);
    }
}

#[test]
fn runs() {
    let long_run = |&len: &u8| [vec![b'A'; 100 + usize::from(len)], vec![b'C']].concat();
    check(
        "long runs",
        &samples::random(600, 1).iter().flat_map(long_run).collect::<Vec<_>>(),
        NOT_YET_CLOSE,
    );
    let short_run = |&noise: &u8| vec![noise % 4; 1 + usize::from(noise / 4)];
    check(
        "short runs",
        &samples::random(4000, 2).iter().flat_map(short_run).collect::<Vec<_>>(),
        3,
    );
}

#[test]
fn near_repeats() {
    for len in [32, 500] {
        let (mut record, mut input) = (samples::random(len, 1), Vec::new());
        for change in samples::random(2 * LEN / len, 2).chunks(2) {
            record[usize::from(change[0]) * len / 256] = change[1];
            input.extend(&record);
        }
        check(&format!("drifting records of {len} bytes"), &input, 3);
    }

    let (mut record, mut input) = (samples::random(64, 3), Vec::new());
    for noise in samples::random(2 * LEN / 64, 4).chunks(2) {
        [record[4], record[20]] = [noise[0] % 4, noise[0] / 32];
        [record[41], record[50]] = [noise[1] % 3, noise[1] / 16];
        input.extend(&record);
    }
    check("records with four small fields", &input, NOT_YET_CLOSE);
}

#[test]
fn text() {
    check("text", &samples::text(LEN, 1), 3);
}
