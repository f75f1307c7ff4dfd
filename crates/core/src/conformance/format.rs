//! The checks for a file format's [`Incremental`] encoder and decoder.

use super::{for_damaged_copies, for_generated_inputs, samples};
use crate::io::{Reader, Writer};
use crate::{ErrorKind, Flush, Incremental, Limits, Result, Status};
use std::io::{BufReader, Read, Write};
use std::{vec, vec::Vec};

/// The faults that a format lets its decoder notice. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detects {
    /// It has no end mark that can be relied on.
    Nothing,
    /// It has an end mark, so a cut is an error, and bytes after the stream are left unread.
    Truncation,
    /// It has a checksum too, so damage gives an error or the right bytes.
    Damage,
}

/// Checks round trips with the input and output cut anywhere, flushing, reset, the adapters, the output
/// limit and bad input.
pub fn check_format<E: Incremental, D: Incremental>(
    make_encoder: impl Fn() -> E,
    make_decoder: impl Fn(Limits) -> D,
    detects: Detects,
) {
    let (mut encoder, mut decoder) = (make_encoder(), make_decoder(Limits::default()));
    let mut round_trip = |input: &[u8], name: &str| {
        let code = whole(&mut encoder, input).unwrap_or_else(|error| panic!("{name}: {error}"));
        let output = whole(&mut decoder, &code).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(output == input, "{name}: the round trip changed the data");
        for (feed, room) in [(1, 1), (7, 300), (4096, 5)] {
            assert!(
                in_pieces(&mut encoder, input, feed, room) == code,
                "{name}: cuts changed the code"
            );
            assert!(
                in_pieces(&mut decoder, &code, feed, room) == input,
                "{name}: cuts changed the data"
            );
        }
    };
    samples::edge_cases().iter().for_each(|(name, input)| round_trip(input, name));
    for_generated_inputs(|input| round_trip(input, "generated input"));

    let input = samples::small();
    let code = whole(&mut make_encoder(), &input).expect("any bytes compress");
    assert!(
        whole(&mut encoder, &input).as_ref() == Ok(&code),
        "a reused encoder and a fresh one differ"
    );
    let limited = |bytes: usize| make_decoder(Limits::default().with_output(bytes as u64));
    assert!(
        whole(&mut limited(input.len()), &code).as_ref() == Ok(&input),
        "an exact limit must pass"
    );
    let short = whole(&mut limited(input.len() - 1), &code).map_err(|error| error.kind());
    assert_eq!(short, Err(ErrorKind::OutputLimit));
    check_bad_input(&mut limited(4 * input.len()), &input, &code, detects);
    check_adapters(&make_encoder, || make_decoder(Limits::default()), detects);
}

fn whole(codec: &mut impl Incremental, input: &[u8]) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    codec.reset();
    codec.process_all(input, &mut output).map(|_| output)
}

fn in_pieces(codec: &mut impl Incremental, mut input: &[u8], feed: usize, room: usize) -> Vec<u8> {
    let (mut output, mut buffer) = (Vec::new(), vec![0; room]);
    codec.reset();
    let mut idle = 0;
    loop {
        let piece = &input[..feed.min(input.len())];
        let flush = if input.is_empty() { Flush::Finish } else { Flush::None };
        let progress = codec.process(piece, &mut buffer, flush).expect("the input is sound");
        input = &input[progress.consumed..];
        output.extend_from_slice(&buffer[..progress.written]);
        match progress.status {
            Status::Done => break,
            Status::NeedsInput => assert!(progress.consumed == piece.len() && flush == Flush::None),
            Status::NeedsOutput => {}
        }
        idle = if progress.consumed + progress.written == 0 { idle + 1 } else { 0 };
        assert!(idle < 3, "the codec makes no progress");
    }
    assert!(input.is_empty(), "the stream ended with {} bytes unconsumed", input.len());
    output
}

fn check_bad_input(decoder: &mut impl Incremental, input: &[u8], code: &[u8], detects: Detects) {
    let mut decode = |code: &[u8]| {
        let mut output = Vec::new();
        decoder.reset();
        let outcome = decoder.process_all(code, &mut output);
        assert!(output.len() <= 4 * input.len(), "bad input got round the output limit");
        (outcome, output)
    };
    for len in 0..code.len() {
        let (outcome, output) = decode(&code[..len]);
        assert!(input.starts_with(&output), "a cut at {len} gave wrong bytes");
        if detects >= Detects::Truncation {
            let error = outcome.expect_err("a cut went unnoticed");
            assert!(
                error.kind() == ErrorKind::Truncated && error.offset().is_some(),
                "a cut at {len}: {error}"
            );
        }
        drop(decode(&[&code[..len], &samples::random(40, len as u64)].concat()));
    }
    for_damaged_copies(code, |damaged, at| {
        let (outcome, output) = decode(damaged);
        assert!(
            detects < Detects::Damage || outcome.is_err() || output == input,
            "damage at {at} went unnoticed"
        );
    });
    assert!(decode(code) == (Ok(code.len()), input.to_vec()), "errors left state behind");
}

fn check_adapters<E: Incremental, D: Incremental>(
    encoder: impl Fn() -> E,
    decoder: impl Fn() -> D,
    detects: Detects,
) {
    let input = samples::text(30_000, 6);
    let mut code = Vec::new();
    let mut writer = Writer::new(&mut code, encoder());
    for piece in input.chunks(7_000) {
        writer.write_all(piece).and_then(|()| writer.flush()).expect("a vector takes any write");
    }
    drop(writer);

    let after: &[u8] = if detects >= Detects::Truncation { b"after the stream" } else { b"" };
    code.extend_from_slice(after);
    for capacity in [3, 8192] {
        let mut reader = Reader::new(BufReader::with_capacity(capacity, &code[..]), decoder());
        let (mut output, mut rest) = (Vec::new(), Vec::new());
        reader.read_to_end(&mut output).expect("a dropped writer ends its stream");
        assert!(output == input, "the adapters changed the data");
        reader.into_inner().read_to_end(&mut rest).expect("a slice can be read");
        assert_eq!(rest, after, "the reader must leave the bytes after the stream");
    }

    let (mut code, mut writer) = (Vec::new(), Writer::new(Vec::new(), decoder()));
    Reader::new(&input[..], encoder()).read_to_end(&mut code).expect("any bytes compress");
    writer.write_all(&code).expect("the code is sound");
    assert!(
        writer.finish().expect("the code is whole") == input,
        "the reversed adapters changed the data"
    );
}
