use presskit_bwt::{Bwt, BwtOptions, St, StOptions, Transform};
use presskit_core::conformance::{check_chain, samples};
use presskit_core::{Chain, Plain, Stream, Streams};
use presskit_dev::heap;
use presskit_dev::notes::Notes;

fn st(order: usize) -> St {
    St::new(StOptions::default().order(order)).unwrap()
}

fn reordering() -> Bwt {
    Bwt::new(BwtOptions::default().reorder(true)).unwrap()
}

fn stages() -> Vec<Box<dyn Transform>> {
    let sorts = (2..=8).map(|order| Box::new(st(order)) as Box<dyn Transform>);
    sorts.chain([Box::new(Bwt::default()) as _]).collect()
}

#[test]
fn bwt_conforms() {
    check_chain(|| Chain::builder().transform(Bwt::default()).coder(Plain).unwrap());
    check_chain(|| Chain::builder().transform(reordering()).coder(Plain).unwrap());
}

/// The raw data of the reordering stage for `text`, after checking that the text comes back.
fn reordered(text: &[u8]) -> Vec<u8> {
    let (mut sorted, mut output) = (Streams::new(&[256]), Stream::new(256));
    reordering().forward(text.into(), &mut sorted).unwrap();
    reordering().inverse(&sorted, text.len(), &mut output).unwrap();
    assert!(output.symbols().bytes() == text);
    sorted.raw
}

#[test]
fn text_is_reordered_and_binary_data_is_not() {
    // The order is b, u, e, a, so this is the last of its rotations.
    assert_eq!(reordered(b"abeu"), [1, 3]);
    assert_eq!(reordered("数据压缩。".as_bytes())[0], 1);
    assert_eq!(
        reordered(&samples::text(2000, 1).into_iter().chain(0..=255).collect::<Vec<_>>())[0],
        1
    );
    assert_eq!(reordered(&samples::random(2000, 1))[0], 0);
}

#[test]
fn reordered_blocks_come_back_in_the_layouts_for_long_blocks() {
    let len = (1 << 24) + 4096;
    assert_eq!(reordered(&samples::text(4096, 2).repeat(len / 4096))[0], 1);
    assert_eq!(reordered(&[&[b'e'; 8191][..], b"x"].concat().repeat(len / 8192 + 1))[0], 1);
}

#[test]
fn a_damaged_reordering_flag_is_an_error() {
    let mut sorted = Streams::new(&[256]);
    reordering().forward(b"abc"[..].into(), &mut sorted).unwrap();
    sorted.raw[0] = 2;
    let error = reordering().inverse(&sorted, 3, &mut Stream::new(256)).unwrap_err();
    assert!(error.to_string().contains("whether it was reordered"));
}

#[test]
fn st_conforms() {
    for order in [2, 4, 7] {
        check_chain(|| Chain::builder().transform(st(order)).coder(Plain).unwrap());
    }
}

#[test]
fn wide_streams_are_refused() {
    for stage in stages() {
        assert_eq!(stage.alphabets(17), Ok(vec![17]));
        assert!(stage.alphabets(257).unwrap_err().to_string().contains("takes bytes"));
    }
}

/// What each direction allocates for `text`, leaving out its output.
fn usage(stage: &mut dyn Transform, text: &[u8]) -> [heap::Usage; 2] {
    let (mut sorted, mut output) = (Streams::new(&[256]), Stream::new(256));
    sorted.raw.reserve(8);
    sorted.streams[0].bytes_mut().reserve(text.len());
    output.bytes_mut().reserve(text.len());
    let forward = heap::measure(|| stage.forward(text.into(), &mut sorted).unwrap()).1;
    [forward, heap::measure(|| stage.inverse(&sorted, text.len(), &mut output).unwrap()).1]
}

#[test]
fn memory_bounds_hold() {
    for text in [samples::text(1000, 1), samples::random(20_000, 2), samples::random(200_000, 3)] {
        for mut stage in stages() {
            let ([forward, inverse], bound) = (usage(&mut *stage, &text), stage.memory(text.len()));
            assert!(
                forward.peak as u64 <= bound.compress && inverse.peak as u64 <= bound.decompress
            );
        }
    }
    let bound = Bwt::default().memory(64 << 20);
    assert!(bound.compress.max(bound.decompress) <= 6 * (64 << 20) + (1 << 20));
}

#[test]
fn short_blocks_take_little_and_then_nothing() {
    for mut stage in stages() {
        assert!(
            usage(&mut *stage, &samples::text(1024, 1)).iter().all(|used| used.peak < 32 << 10)
        );
        for text in [samples::random(1024, 2), samples::fibonacci(1000)] {
            assert!(usage(&mut *stage, &text).iter().all(|used| used.allocations == 0));
        }
    }
}

#[test]
fn the_explanation_shows_the_sorted_rotations() {
    let mut notes = Notes::default();
    Bwt::default().explain(b"cab"[..].into(), &mut Streams::new(&[256]), &mut notes).unwrap();
    assert_eq!(notes.0[2..], ["row   0  ab|c", "row   1  bc|a", "row   2  ca|b  <- the original"]);
    notes.0.clear();
    reordering().explain(b"cab"[..].into(), &mut Streams::new(&[256]), &mut notes).unwrap();
    assert_eq!(notes.0[3..], ["row   0  bc|a", "row   1  ca|b  <- the original", "row   2  ab|c"]);
}
