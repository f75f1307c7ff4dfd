//! The checks for a file format's [`Incremental`] encoder and decoder.

use super::misuse::check_misuse;
use super::{config, for_damaged_copies, for_generated_inputs, samples};
use crate::io::{Reader, Writer};
use crate::{ErrorKind, Flush, Incremental, Limits, Result, Status};
use proptest::test_runner::TestRunner;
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
/// limit, bad input, misuse, bytes after the stream, and the encoder's [bound](Incremental::bound) if it has one.
pub fn check_format<E: Incremental, D: Incremental>(
    make_encoder: impl Fn() -> E,
    make_decoder: impl Fn(Limits) -> D,
    detects: Detects,
) {
    let (mut encoder, mut decoder) = (make_encoder(), make_decoder(Limits::default()));
    let mut round_trip = |input: &[u8], name: &str| {
        let code = whole(&mut encoder, input).unwrap_or_else(|error| panic!("{name}: {error}"));
        check_bound(&encoder, input, &code, name);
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
    check_worst_cases(&mut encoder);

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
    if detects >= Detects::Truncation {
        check_following_bytes(&mut decoder, &input, &code);
    }
    check_flushes(&mut encoder, &mut decoder);
    check_misuse(&mut encoder, &mut decoder, detects);
    check_adapters(&make_encoder, || make_decoder(Limits::default()), detects);
}

pub(super) fn whole(codec: &mut impl Incremental, input: &[u8]) -> Result<Vec<u8>> {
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

fn check_bound(encoder: &impl Incremental, input: &[u8], code: &[u8], name: &str) {
    let (bound, size) = (encoder.bound(input.len()), code.len());
    assert!(
        bound.is_none_or(|bound| size <= bound),
        "{name}: {size} bytes pass the bound {bound:?}"
    );
}

/// Holds the bound against inputs that are made to expand, at lengths of every magnitude.
fn check_worst_cases(encoder: &mut impl Incremental) {
    let largest = encoder.bound(usize::MAX);
    assert!(largest.is_none_or(|bound| bound == usize::MAX), "a bound must not wrap round");
    let encoder = core::cell::RefCell::new(encoder);
    let cases = (0..5, 0..=16u32, 0..1u64 << 16);
    let outcome = TestRunner::new(config(40)).run(&cases, |(kind, bits, seed)| {
        let len = (1 << bits) + seed as usize % (1 << bits.min(12));
        let noise = samples::random(len, seed).into_iter();
        let input: Vec<u8> = match kind {
            // Runs of exactly four, to which run-length coding adds a count.
            0 => noise.flat_map(|byte| [byte; 4]).take(len).collect(),
            // No pair of bytes repeats, so a dictionary never finds a phrase.
            1 => (0..len).map(|at| (at * (at / 256 * 2 + 1)) as u8).collect(),
            // The bytes that a fixed code for English text gives its longest codewords.
            2 => noise.map(|byte| byte | 0x80).collect(),
            // The bytes that V.42bis uses as its escape character in turn, with noise between them.
            3 => noise
                .enumerate()
                .map(|(at, byte)| if at % 64 < 48 { (at * 51) as u8 } else { byte })
                .collect(),
            _ => noise.collect(),
        };
        let encoder = &mut **encoder.borrow_mut();
        let code = whole(encoder, &input).expect("any bytes compress");
        check_bound(encoder, &input, &code, "a worst case");
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Bytes after the stream must come back whole, even if they are zeros, or start as another stream would.
fn check_following_bytes(decoder: &mut impl Incremental, input: &[u8], code: &[u8]) {
    let like_a_stream = (0..code.len().min(5)).map(|alike| {
        let unlike = if code[alike] == b'?' { b'!' } else { b'?' };
        [&code[..alike], &[unlike], b"and some more bytes"].concat()
    });
    for tail in like_a_stream.chain([vec![0; 5], b"\0\0and more".to_vec()]) {
        let file = [code, &tail].concat();
        let mut read = |capacity| {
            decoder.reset();
            let source = BufReader::with_capacity(capacity, &file[..]);
            let (mut reader, mut output) = (Reader::new(source, &mut *decoder), Vec::new());
            let outcome = reader.read_to_end(&mut output).ok();
            assert!(output == input, "bytes after the stream changed the data");
            let mut rest = reader.codec().overread().to_vec();
            reader.into_inner().read_to_end(&mut rest).expect("a slice can be read");
            assert!(outcome.is_none() || rest == tail, "bytes after the stream were lost");
            outcome
        };
        // A whole magic number commits a decoder to another stream, so that may be an error.
        let at_once = read(file.len());
        for capacity in [1, 2, 3, code.len(), code.len() + 1, code.len() + 2] {
            assert_eq!(read(capacity), at_once, "cuts changed what follows the stream");
        }
    }
}

/// Flushes of both kinds must keep the data, and write nothing more when they are repeated.
fn check_flushes(encoder: &mut impl Incremental, decoder: &mut impl Incremental) {
    let (input, mut code, mut buffer) = (samples::text(1500, 7).repeat(4), Vec::new(), [0; 64]);
    encoder.reset();
    for (mut piece, flush) in input.chunks(1000).zip([Flush::Full, Flush::Sync].into_iter().cycle())
    {
        let mut status = Status::NeedsOutput;
        while status == Status::NeedsOutput {
            let progress = encoder.process(piece, &mut buffer, flush).expect("any bytes compress");
            code.extend_from_slice(&buffer[..progress.written]);
            (piece, status) = (&piece[progress.consumed..], progress.status);
        }
        let again = encoder.process(&[], &mut buffer, flush).map(|progress| progress.written);
        assert_eq!(again, Ok(0), "a second flush wrote more");
    }
    encoder.process_all(&[], &mut code).expect("any bytes compress");
    assert!(whole(decoder, &code) == Ok(input), "flushes changed the data");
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

    let mut writer = Writer::new(Vec::new(), encoder()).sync_on_flush(false);
    for piece in input.chunks(1_000) {
        writer.write_all(piece).and_then(|()| writer.flush()).expect("a vector takes any write");
    }
    assert!(
        writer.finish().ok() == whole(&mut encoder(), &input).ok(),
        "a flush was not held back"
    );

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
