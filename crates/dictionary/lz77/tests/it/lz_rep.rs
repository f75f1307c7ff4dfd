//! `lz-rep` against a plain decoder written from its format, and on the data that each of its
//! features is for.

use crate::plain::expand;
use crate::stages::compress;
use presskit_core::bits::LsbReader;
use presskit_core::conformance::samples;
use presskit_core::{Stream, Streams};
use presskit_huffman::Huffman;
use presskit_lz77::*;
use std::collections::BTreeSet;

fn bits_of(number: usize) -> u32 {
    usize::BITS - number.leading_zeros()
}

fn read(bits: &mut LsbReader<'_>, count: u32) -> usize {
    bits.read(count) as usize
}

/// The number in class `symbol`, where those below `exact` stand for themselves and each later
/// doubling has `per_doubling` classes.
fn number(symbol: u8, exact: usize, per_doubling: usize, bits: &mut LsbReader<'_>) -> usize {
    let Some(class) = usize::from(symbol).checked_sub(exact) else { return symbol.into() };
    let doubling = exact << (class / per_doubling);
    let step = doubling / per_doubling;
    doubling + step * (class % per_doubling) + read(bits, step.ilog2())
}

/// Where each of the parts with these `sizes` starts.
fn starts(sizes: Vec<usize>) -> Vec<usize> {
    (0..=sizes.len()).map(|part| sizes[..part].iter().sum()).collect()
}

/// Decodes as the format's description says. Returns the bytes, and the modes that were used.
fn plain_decode(input: &Streams, len: usize) -> (Vec<u8>, BTreeSet<usize>) {
    let [literals, offsets, lows, runs, lengths] =
        [0, 1, 2, 3, 4].map(|n| input.streams[n].symbols().bytes());
    let bits = &mut LsbReader::new(&input.raw);
    let (mut map, mut clusters) = (vec![0; 289], vec![0]);
    if read(bits, 1) == 1 {
        let (last, mut cluster) = (read(bits, 5), 0);
        map.fill_with(|| {
            if read(bits, 1) == 1 {
                cluster = read(bits, bits_of(last));
            }
            cluster
        });
        clusters = starts((0..last).map(|_| read(bits, bits_of(literals.len()))).collect());
    }
    let is_fine = read(bits, 1) == 1;
    let mut groups = match is_fine {
        true => starts((0..11).map(|_| read(bits, bits_of(offsets.len()))).collect()),
        false => vec![0, lows.len()],
    };
    let mut modes = Vec::new();
    while let left @ 1.. = offsets.len() - modes.len() {
        let mode = read(bits, 2);
        let count = if read(bits, 1) == 1 { left } else { read(bits, bits_of(left)) };
        modes.extend(vec![mode; count]);
    }

    let (mut output, mut repeats) = (Vec::new(), vec![1, 2, 4, 8]);
    let mut add_literals = |output: &mut Vec<u8>, run: usize, mode: usize, distance: usize| {
        for _ in 0..run {
            let at = output.len();
            let back = |distance: usize| at.checked_sub(distance).map_or(0, |at| output[at]);
            let (context, bias) = match mode {
                _ if run >= 64 => (0, 0),
                0 => (0, 0),
                1 => (1 + at % 16, 0),
                2 => (17 + at % 16, back(distance)),
                _ => (33 + usize::from(back(1)), 0),
            };
            output.push(literals[clusters[map[context]]].wrapping_add(bias));
            clusters[map[context]] += 1;
        }
    };
    let mut symbol = if modes.is_empty() { 0 } else { read(bits, 7) };
    for &mode in &modes {
        let group = match (is_fine, symbol) {
            (false, _) => usize::from(symbol < 4),
            (true, ..4) => 9 + symbol.min(2),
            (true, _) => (symbol / 8).min(8),
        };
        let (place, last_distance) = (groups[group], repeats[0]);
        groups[group] += 1;
        let distance = match symbol {
            ..4 => repeats.remove(symbol),
            _ => 16 * number(symbol as u8 - 4, 8, 4, bits) + usize::from(lows[place]),
        };
        repeats.insert(0, distance);
        repeats.truncate(4);
        let run = number(runs[place], 16, 2, bits);
        let len = 2 + number(lengths[place], 128, 8, bits);
        add_literals(&mut output, run, mode, last_distance);
        expand([Token::Match(Match { distance: distance as u32, len: len as u32 })], &mut output);
        symbol = offsets[place].into();
    }
    let rest = len - output.len();
    add_literals(&mut output, rest, 0, 1);
    (output, modes.into_iter().collect())
}

/// Records of 16 bytes, in which `field` makes the first four from noise.
fn records(count: usize, mut field: impl FnMut([u8; 4]) -> [u8; 4]) -> Vec<u8> {
    let noise = samples::random(4 * count, 7);
    let record = |&noise| [&field(noise)[..], b"-same-fields"].concat();
    noise.as_chunks().0.iter().flat_map(record).collect()
}

/// A table whose fields are near those of the record before.
fn drifting() -> Vec<u8> {
    let mut last = [0u8; 4];
    records(6_000, |noise| {
        last = std::array::from_fn(|nth| last[nth].wrapping_add(1 + noise[nth] % 8));
        last
    })
}

/// A table in which each column has values of its own.
fn columns() -> Vec<u8> {
    records(6_000, |noise| [noise[0], noise[1] % 32, noise[2] | 0xe0, noise[3] % 32 + 64])
}

/// Short strings in which each byte limits the next.
fn chained() -> Vec<u8> {
    let (mut output, mut byte) = (Vec::new(), 0u8);
    for (nth, noise) in samples::random(80_000, 3).into_iter().enumerate() {
        byte = byte % 8 * 32 + noise % 32;
        output.push(byte);
        if nth % 23 == 22 {
            output.extend_from_slice(b"</item><item>");
        }
    }
    output
}

fn everything() -> Vec<u8> {
    let text = samples::text(40_000, 1);
    [
        &text[..],
        &drifting(),
        &vec![0; 70_000],
        &columns(),
        &samples::random(70_000, 1),
        &chained(),
        &text,
    ]
    .concat()
}

fn forward(stage: &mut LzRep, input: &[u8]) -> Streams {
    let mut streams = Streams::new(&stage.alphabets(256).unwrap());
    stage.forward(input.into(), &mut streams).unwrap();
    streams
}

#[test]
fn a_plain_decoder_reads_the_streams() {
    let (mut stage, mut all_modes) = (LzRep::default(), BTreeSet::new());
    for (name, input) in samples::edge_cases().into_iter().chain([("all modes", everything())]) {
        let (output, modes) = plain_decode(&forward(&mut stage, &input), input.len());
        assert!(output == input, "{name}");
        all_modes.extend(modes);
    }
    assert_eq!(all_modes.len(), 4, "{all_modes:?}");
}

#[test]
fn damaged_contexts_and_segments_give_an_error_or_the_right_length() {
    let (input, mut stage) = (everything(), LzRep::default());
    let (mut streams, mut output, mut errors) = (forward(&mut stage, &input), Stream::new(256), 0);
    // The raw data starts with the context map, the groups and the segments.
    for at in 0..200 {
        streams.raw[at] ^= 1 << (at % 8);
        output.clear();
        match stage.inverse(&streams, input.len(), &mut output) {
            Ok(()) => assert_eq!(output.symbols().len(), input.len()),
            Err(_) => errors += 1,
        }
        streams.raw[at] ^= 1 << (at % 8);
    }
    assert!(errors > 100, "{errors}");
}

#[test]
fn it_beats_optimal_lzss_on_structured_data() {
    let lzss = Lzss::new(LzssOptions::default().parse(Parse::Optimal)).unwrap();
    let mut lzss = Chain::builder().transform(lzss).coder(Huffman::default()).unwrap();
    let mut rep = Chain::builder().transform(LzRep::default()).coder(Huffman::default()).unwrap();
    for (input, most) in [(drifting(), 0.6), (columns(), 0.9), (chained(), 0.9)] {
        let ratio =
            compress(&mut rep, &input).len() as f64 / compress(&mut lzss, &input).len() as f64;
        assert!(ratio < most, "{ratio} is not below {most}");
    }
}

#[test]
fn a_distance_is_repeated_across_a_changed_byte() {
    let record = samples::random(100, 1);
    let mut changed = record.clone();
    changed[50] ^= 1;
    let streams = forward(&mut LzRep::default(), &[record, changed].concat());
    // There are two matches, and only one sends the low bits of a distance.
    assert_eq!(streams.streams[4].symbols().bytes(), [50 - 2, 49 - 2]);
    assert_eq!(streams.streams[2].symbols().bytes(), [100 % 16]);
}

#[test]
fn the_tokens_spell_the_input_once_the_window_has_wrapped() {
    let (input, window) = (everything(), 64 << 10);
    let mut stage = LzRep::new(LzRepOptions::default().window(window)).unwrap();
    let tokens: Vec<Token> = stage.tokens(&input).collect();
    let is_far =
        |token: &Token| matches!(token, Token::Match(found) if found.distance as usize > window);
    assert!(!tokens.iter().any(is_far));
    let mut output = Vec::new();
    expand(tokens, &mut output);
    assert!(output == input);
}
