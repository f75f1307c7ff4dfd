//! What training makes of its samples.

use crate::{records, round_trip, total_size, train};
use presskit_core::conformance::samples;
use presskit_dev::heap::{check_running_out, measure};
use presskit_trained::{Dictionary, ErrorKind, TrainOptions, Trainer};

#[test]
fn the_budget_holds_and_a_larger_one_pays() {
    let (samples, messages) = (records(0..2000), records(5000..5200));
    let sizes = [1024, 2000, 4000, 30_000].map(|budget| {
        let dictionary = train(&samples, budget);
        assert!(dictionary.as_bytes().len() <= budget && dictionary.content().len() <= budget / 8);
        total_size(&dictionary, &messages)
    });
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
    assert!(sizes[3] < messages.concat().len() / 4, "{sizes:?}");
}

#[test]
fn the_order_suits_the_source() {
    // Each letter is fixed by the one `lag` before it, but for an occasional random one.
    let source = |lag: usize| -> Vec<Vec<u8>> {
        let sample = |seed| {
            let mut letters = samples::random(200, seed);
            for at in 0..letters.len() {
                let is_random = at < lag || letters[at] < 64;
                letters[at] = if is_random { letters[at] } else { letters[at - lag] + 1 } % 4;
            }
            letters
        };
        (0..300).map(sample).collect()
    };
    assert!(train(&source(1), 100_000).order() <= 2);
    assert!(train(&source(5), 100_000).order() >= 5);
}

#[test]
fn few_and_empty_samples_work_and_none_is_an_error() {
    for samples in [vec![&b"x"[..]], vec![b"", b"ab"], vec![b"ab", b""], vec![&[255; 5000], &[0]]] {
        let dictionary =
            Dictionary::train(&samples, TrainOptions::default().max_size(1024)).unwrap();
        for message in samples.into_iter().chain([&b"something else"[..]]) {
            round_trip(&dictionary, message);
        }
    }
    for samples in [&[][..], &["", ""]] {
        let error = Dictionary::train(samples, TrainOptions::default()).unwrap_err();
        assert!(error.to_string().contains("at least one sample that is not empty"));
    }
    let error = Dictionary::train(&["x"], TrainOptions::default().max_size(100)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Parameter);
}

#[test]
fn the_content_holds_what_the_samples_share() {
    let shared = b"a passage that one sample in ten has";
    let sample =
        |seed| [samples::random(60, seed), shared.repeat(usize::from(seed % 10 == 0))].concat();
    let dictionary = train(&(0..500).map(sample).collect::<Vec<_>>(), 8192);
    let last_segment = &dictionary.content()[dictionary.content().len() - 128..];
    assert!(last_segment.windows(shared.len()).any(|window| window == shared));
    assert_eq!(Dictionary::from_content(shared).unwrap().content(), shared);
}

#[test]
fn memory_grows_linearly_even_if_every_sample_comes_twice() {
    let peak = |count: u64| {
        let samples: Vec<_> = (0..count).map(|seed| samples::random(100, seed / 2)).collect();
        measure(|| train(&samples, 20_000)).1.peak
    };
    assert!(peak(1600) < 10 * peak(200));
}

#[test]
fn the_memory_limit_is_kept_by_taking_fewer_samples() {
    const LIMIT: u64 = 8 << 20;
    let twice = |len, count| (0..count).map(|seed| samples::random(len, seed / 2)).collect();
    let letters = (0..300_000).map(|number| vec![number as u8]).collect();
    for samples in [twice(100, 600), twice(40_000, 4), letters] {
        let samples: Vec<Vec<u8>> = samples;
        let ((_, report), usage) = measure(|| {
            let mut trainer = Trainer::new(TrainOptions::default().max_memory(LIMIT)).unwrap();
            samples.iter().for_each(|sample| trainer.add(sample).unwrap());
            trainer.finish().unwrap()
        });
        assert!(usage.peak as u64 <= LIMIT && report.was_short_of_memory, "{usage:?} {report:?}");
        assert_eq!(report.samples_seen, samples.len() as u64);
    }
    let error = Trainer::new(TrainOptions::default().max_memory(LIMIT - 1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MemoryLimit);
}

#[test]
fn every_kind_of_sample_is_seen_however_the_kinds_take_turns() {
    for kinds in [2, 8] {
        let line = |number: usize| [b'a' + (number % kinds) as u8; 127];
        let mut trainer = Trainer::new(TrainOptions::default().max_memory(8 << 20)).unwrap();
        (0..250_000).for_each(|number| trainer.add(&line(number)).unwrap());
        let (dictionary, report) = trainer.finish().unwrap();
        assert!(report.samples_used < 10_000);
        for number in 0..kinds {
            assert!(round_trip(&dictionary, &line(number)).len() < 8, "kind {number} of {kinds}");
        }
    }
}

#[test]
fn running_out_of_memory_is_an_error() {
    let samples: Vec<_> = (0..600).map(|seed| samples::random(100, seed / 2)).collect();
    check_running_out(|| Dictionary::train(&samples, TrainOptions::default()));
}
