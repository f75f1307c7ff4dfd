//! The filters of `switch` and of `filter:kind=regions`, which noise alone would never reach.
//!
//! The fuzzer's bytes edit a generated input of a kind that a filter recognises. They then edit the filter's
//! output. Or else they are given to one filter's decoder as they are.
#![no_main]

use presskit_core::{Stream, Streams, Symbols, varint};
use presskit_dev::synthetic;
use presskit_filter::{FILTERS, Filter, FilterOptions, Kind, Next, Transform};
use std::sync::LazyLock;

static INPUTS: LazyLock<[Vec<u8>; synthetic::NAMES.len()]> =
    LazyLock::new(|| synthetic::NAMES.map(|name| synthetic::named(name).unwrap()));

/// Applies the edit that starts `script`, which replaces some bytes with the script's next ones.
fn edit(data: &mut Vec<u8>, script: &mut &[u8]) -> Option<()> {
    let &[low, high, removed, added] = script.split_off(..4)?.first_chunk()?;
    let start = usize::from(u16::from_le_bytes([low, high])) % (data.len() + 1);
    let end = data.len().min(start + usize::from(removed));
    data.splice(start..end, script.split_off(..usize::from(added % 32))?.iter().copied());
    Some(())
}

fn restore(filter: &mut Filter, streams: &Streams, len: usize) -> Option<Vec<u8>> {
    let mut output = Stream::new(256);
    let bytes = len + streams.raw.len() + streams.streams[0].symbols().len();
    let inverse = || {
        output.clear();
        filter.inverse(streams, len, &mut output)
    };
    presskit_fuzz::in_proportion("the inverse", |_| bytes, inverse).ok()?;
    assert_eq!(output.symbols().len(), len);
    Some(std::mem::take(output.bytes_mut()))
}

fn edit_generated_input([which, next, edits]: [u8; 3], mut script: &[u8]) {
    let mut input = INPUTS[usize::from(which) % INPUTS.len()].clone();
    for _ in 0..edits {
        edit(&mut input, &mut script);
    }
    let next = [Next::Sort, Next::Lz, Next::Model, Next::Mix][usize::from(next % 4)];
    let mut filter = Filter::new(FilterOptions::default().kind(Kind::Regions).next(next)).unwrap();
    let mut streams = Streams::new(&[256]);
    filter.forward(Symbols::from(&input[..]), &mut streams).expect("any bytes are filtered");
    assert!(restore(&mut filter, &streams, input.len()).is_some_and(|output| output == input));

    while let Some(&part) = script.split_off_first() {
        let mut damaged = streams.clone();
        edit(
            if part % 2 == 0 { &mut damaged.raw } else { damaged.streams[0].bytes_mut() },
            &mut script,
        );
        restore(&mut filter, &damaged, input.len());
    }
}

/// The same for the preset `fast`, on a part of an archive that reaches the filters that only `switch` has.
fn edit_for_switch([which, len, edits]: [u8; 3], mut script: &[u8]) {
    static ARCHIVE: LazyLock<Vec<u8>> =
        LazyLock::new(|| [presskit_dev::processors::archive(), synthetic::archive()].concat());
    let start = (ARCHIVE.len() - (40 << 10)) / 256 * usize::from(which) / 512 * 512;
    let mut input = ARCHIVE[start..][..(8 << 10) + 128 * usize::from(len)].to_vec();
    for _ in 0..edits % 16 {
        edit(&mut input, &mut script);
    }
    let mut chain = "fast".parse::<presskit::Pipeline>().unwrap().chain().unwrap();
    let mut code = Vec::new();
    chain.encode_block(&input, &mut code).expect("any bytes compress");
    let mut decode = |code: &[u8]| {
        let mut output = Vec::new();
        chain.decode_block(code, input.len(), &mut output, Default::default()).map(|()| output)
    };
    assert!(decode(&code).is_ok_and(|output| output == input));
    while edit(&mut code, &mut script).is_some() {
        drop(decode(&code));
    }
}

/// Gives the decoder of one filter a stream and side data that are both the fuzzer's.
fn decode_one_filter([which, side_len, extra]: [u8; 3], data: &[u8]) {
    let (side, stream) = data.split_at(data.len().min(side_len.into()));
    let entry = &FILTERS[usize::from(which) % FILTERS.len()];
    drop((entry.decode)(stream, side, &mut vec![0; stream.len() + usize::from(extra)]));
}

/// Decodes a list of one region, whose type, length, side data and stream are all the fuzzer's.
fn decode_one_region([kind, low, high]: [u8; 3], data: &[u8]) {
    const LIST: u8 = 7;
    let Some((&side_len, data)) = data.split_first() else { return };
    let (side, stream) = data.split_at(data.len().min(side_len.into()));
    let len = usize::from(u16::from_le_bytes([low, high])) % 8192;
    let mut streams = Streams::new(&[256]);
    streams.raw.push(LIST);
    for number in [len, usize::from(kind % 16), stream.len(), side.len()] {
        varint::write(number as u64, &mut streams.raw);
    }
    streams.raw.extend_from_slice(side);
    streams.streams[0].bytes_mut().extend_from_slice(stream);
    restore(&mut Filter::default(), &streams, len);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match *data {
        [0..=63, a, b, c, ref rest @ ..] => edit_generated_input([a, b, c], rest),
        [64..=127, a, b, c, ref rest @ ..] => edit_for_switch([a, b, c], rest),
        [128..=191, a, b, c, ref rest @ ..] => decode_one_filter([a, b, c], rest),
        [_, a, b, c, ref rest @ ..] => decode_one_region([a, b, c], rest),
        _ => {}
    }
});
