//! Filtering by region: each kind of data is found wherever it lies, and comes back.

use presskit_core::conformance::{config, samples};
use presskit_core::{Stream, Streams, Threads};
use presskit_dev::notes::Notes;
use presskit_dev::{heap, synthetic};
use presskit_filter::{Filter, FilterOptions, Kind, Next, Result, Transform};
use proptest::prelude::*;
use proptest::sample::Index;

/// What each synthetic input should get.
const EXPECTED: [(&str, &str); 14] = [
    ("x86-64", "x86-64 code with its addresses moved out"),
    ("x86-32", "absolute targets for x86 calls"),
    ("arm64", "absolute targets for AArch64 calls and pages"),
    ("relocations", "integer fields of 24-byte records"),
    ("mono", "linear prediction of 16-bit mono sound"),
    ("stereo", "linear prediction of big-endian 16-bit stereo sound"),
    ("grid", "big-endian floats as whole numbers, 60 to a row"),
    ("sqlite", "columns of 1024-byte SQLite pages"),
    ("sorted", "front coding of sorted lines"),
    ("fasta", "lines of 60 bytes joined"),
    ("wrapped", "paragraphs wrapped at 72 columns joined"),
    ("indented", "changes of indentation"),
    ("noise", "noise, stored as it is"),
    ("scripts", "shorter codes for UTF-8 characters"),
];

fn filter(next: Next) -> Filter {
    Filter::new(FilterOptions::default().kind(Kind::Regions).next(next)).unwrap()
}

fn restore(filtered: &Streams, len: usize) -> Result<Vec<u8>> {
    let mut output = Stream::new(256);
    Filter::default().inverse(filtered, len, &mut output)?;
    Ok(std::mem::take(output.bytes_mut()))
}

/// Returns the filtered form of `input` and its explanation, and checks that it comes back.
fn filtered(input: &[u8], next: Next) -> (Streams, String) {
    let (mut output, mut notes) = (Streams::new(&[256]), Notes::default());
    filter(next).explain(input.into(), &mut output, &mut notes).unwrap();
    assert!(output.streams[0].symbols().len() <= input.len());
    assert!(restore(&output, input.len()).unwrap() == input);
    notes.0.retain(|note| note.starts_with("bytes"));
    (output, notes.0.join("\n"))
}

fn streams(raw: &[u8], stream: &[u8]) -> Streams {
    let mut streams = Streams::new(&[256]);
    streams.raw.extend(raw);
    streams.streams[0].bytes_mut().extend(stream);
    streams
}

#[test]
fn each_kind_is_found_alone_and_among_the_others() {
    // All the plain text of a block gets one filter. So does all x86 code, if like this it has no REX prefixes.
    let together = filtered(&synthetic::archive(), Next::Sort).1;
    for (name, expected) in EXPECTED {
        let alone = filtered(&synthetic::named(name).unwrap(), Next::Sort).1;
        assert!(alone.contains(expected), "{name} alone got {alone}");
        assert!(
            ["scripts", "wrapped", "indented", "x86-64"].contains(&name)
                || together.contains(expected),
            "{name} is missing from {together}"
        );
    }
}

#[test]
fn kinds_are_found_at_any_alignment() {
    for (name, expected) in
        EXPECTED.into_iter().filter(|&(name, _)| !["sqlite", "scripts", "grid"].contains(&name))
    {
        for lead in 1..4 {
            let input =
                [samples::text(20_480 + lead, 1), synthetic::sized(name, 50_000).unwrap()].concat();
            let notes = filtered(&input, Next::Sort).1;
            assert!(notes.contains(expected), "{name} after {lead} bytes got {notes}");
        }
    }
}

#[test]
fn floats_are_found_at_any_alignment() {
    let grid = synthetic::sized("grid", 600_000).unwrap();
    for lead in 1..4 {
        let notes = filtered(&[&samples::text(20_480 + lead, 1), &grid[..]].concat(), Next::Sort).1;
        assert!(notes.contains("big-endian floats as whole numbers, 60 to a row"), "{notes}");
    }
}

#[test]
fn a_parser_gets_only_filters_that_are_quick_to_undo() {
    let notes = filtered(&synthetic::archive(), Next::Lz).1;
    for slow in ["linear prediction", "floats", "SQLite", "paragraphs", "indentation"] {
        assert!(!notes.contains(slow), "{notes}");
    }
    assert!(notes.contains("front coding"), "{notes}");
    let sound = filtered(&synthetic::sized("mono", 50_000).unwrap(), Next::Lz).1;
    assert!(sound.contains("16-bit samples"), "{sound}");
}

#[test]
fn plain_data_costs_no_raw_bytes() {
    for input in [samples::text(99_000, 1), vec![0; 30_000], samples::fibonacci(30_000)] {
        assert_eq!(filtered(&input, Next::Sort).0, streams(&[], &input));
    }
}

#[test]
fn a_second_copy_costs_next_to_nothing() {
    for name in ["noise", "mono", "grid", "x86-64", "arm64"] {
        let size = |input: &[u8]| {
            let output = filtered(input, Next::Sort).0;
            output.raw.len() + output.streams[0].symbols().len()
        };
        let once = [synthetic::sized(name, 81_920).unwrap(), samples::text(20_004, 1)].concat();
        let twice = [&once[..], &once[..81_920]].concat();
        assert!(size(&twice) < size(&once) + 1000, "{name}: {} and {}", size(&once), size(&twice));
    }
}

#[test]
fn noise_with_short_repeats_is_left_to_the_next_stage() {
    let keys = samples::random(8 * 4000, 1);
    let picks = samples::random(60_000, 2);
    let key =
        |pick: &[u8; 2]| keys.as_chunks::<8>().0[usize::from(u16::from_le_bytes(*pick)) % 4000];
    let input: Vec<u8> = picks.as_chunks().0.iter().flat_map(key).collect();
    assert!(!filtered(&input, Next::Sort).1.contains("stored"));
}

#[test]
fn a_worked_list_of_regions() {
    // 2 unchanged bytes, 1 stored, a repeat of 5 from 2 back, 3 reversed, and 4 front-coded.
    let raw = [7, 2, 0, 1, 1, b'!', 5, 2, 2, 3, 3, 1, 3, 6, 9, 6, 1, 0];
    let restored = restore(&streams(&raw, b"abzyx\0ab\n\x02\n"), 17).unwrap();
    assert_eq!(restored, b"ab!b!b!bxyzab\nab\n");
    for (raw, stream) in [
        (&[7, 3, 0][..], "ab"),
        (&[7, 2, 2, 1], ""),
        (&[7, 2, 14], "ab"),
        (&[7, 1, 0], "ab"),
        (&[7, 2, 0, 0], "ab"),
    ] {
        assert!(restore(&streams(raw, stream.as_bytes()), 2).is_err(), "{raw:?}");
    }
}

#[test]
fn long_regions_are_the_same_on_threads() {
    let parts =
        [("sqlite", 300_000), ("sorted", 200_000), ("mono", 1_200_001), ("fasta", 1_100_000)];
    let input = parts.map(|(name, len)| synthetic::sized(name, len).unwrap()).concat();
    let (mut shared, mut output) = (filter(Next::Sort), Streams::new(&[256]));
    shared.set_threads(Threads::new(3));
    shared.forward(input[..].into(), &mut output).unwrap();
    assert!(output == filtered(&input, Next::Sort).0);
}

#[test]
fn memory_is_bounded() {
    let inputs = synthetic::NAMES.map(|name| synthetic::named(name).unwrap());
    for input in inputs.into_iter().chain([synthetic::archive()]) {
        let mut output = filtered(&input, Next::Sort).0;
        let mut filter = filter(Next::Sort);
        let bound = filter.memory(input.len()).compress;
        let mut run = || {
            output.clear();
            heap::measure(|| filter.forward(input[..].into(), &mut output).unwrap()).1
        };
        assert!(run().peak as u64 <= bound);
    }
}

/// Pieces of the synthetic inputs in any order, some of them more than once.
fn collage() -> impl Strategy<Value = Vec<u8>> {
    let piece = (prop::sample::select(&synthetic::NAMES), 0..3usize, 1..60_000usize);
    prop::collection::vec(piece, 1..6).prop_map(|pieces| {
        let pieces = pieces.iter().map(|&(name, times, len)| {
            synthetic::sized(name, len + 2000).unwrap().repeat(1 + times / 2)
        });
        pieces.collect::<Vec<_>>().concat()
    })
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn collages_come_back_and_damage_is_survived(
        input in collage(),
        next in prop::sample::select(FilterOptions::NEXT.values),
        damage in prop::collection::vec((any::<Index>(), any::<u8>()), 12),
    ) {
        let output = filtered(&input, next).0;
        for (round, (at, byte)) in damage.into_iter().enumerate().filter(|_| !output.raw.is_empty()) {
            let mut damaged = output.clone();
            // The first bytes are the most likely to be part of an entry.
            damaged.raw[at.index(output.raw.len().min(8 << round))] = byte;
            if let Ok(restored) = restore(&damaged, input.len()) {
                prop_assert_eq!(restored.len(), input.len());
            }
        }
    }
}
