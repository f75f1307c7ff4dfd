//! Whole streams: round trips, threads, flushes, limits and what follows the end.

use crate::{compress, decode, decompress, read_by_libbzip2, written_by_libbzip2};
use presskit_bzip2::{
    Bzip2Options, DecodeReader, Decoder, Encoder, ErrorKind, Flush, Incremental, Limits, Status,
    Threads, Writer,
};
use presskit_core::conformance::{Detects, bytes, check_format, config, samples};
use presskit_dev::heap;
use proptest::prelude::*;
use std::io::{BufReader, Read, Write};

fn options(level: u32, threads: usize) -> Bzip2Options {
    Bzip2Options::default().level(level).threads(Threads::new(threads))
}

/// Enough for six blocks at level 1, with long runs across some of the cuts.
fn many_blocks() -> Vec<u8> {
    let parts = [samples::text(99_970, 1), vec![b'x'; 5_000], samples::random(150_000, 2)];
    [parts.concat(), samples::fibonacci(120_000), vec![0; 300_000], samples::text(150_000, 3)]
        .concat()
}

fn check_with_libbzip2(input: &[u8], level: u32) {
    assert!(read_by_libbzip2(&compress(input, level)).unwrap() == input);
    assert!(decompress(&written_by_libbzip2(input, level)).unwrap() == input);
}

#[test]
fn conforms() {
    for threads in [1, 2] {
        let decoder = |limits| Decoder::new(limits).with_threads(Threads::new(threads));
        check_format(|| Encoder::new(options(9, threads)).unwrap(), decoder, Detects::Damage);
    }
}

#[test]
fn the_empty_stream_is_a_header_and_an_end_mark() {
    assert_eq!(compress(b"", 9), b"BZh9\x17\x72\x45\x38\x50\x90\0\0\0\0");
}

#[test]
fn libbzip2_agrees_on_edge_cases_and_at_every_level() {
    samples::edge_cases().iter().for_each(|(_, input)| check_with_libbzip2(input, 9));
    (1..=9).for_each(|level| check_with_libbzip2(&samples::text(5_000, 1), level));
    check_with_libbzip2(&many_blocks(), 1);
}

#[test]
fn a_run_may_meet_the_end_of_a_block_anywhere() {
    for before in 99_975..=99_981 {
        let input = [samples::periodic(before, 251), vec![7; 600]].concat();
        let code = compress(&input, 1);
        assert!(read_by_libbzip2(&code).unwrap() == input && decompress(&code).unwrap() == input);
    }
}

#[test]
fn a_block_stops_19_bytes_short_as_those_of_libbzip2_do() {
    // The input has no runs, so a block holds just the bytes that it decodes to.
    let input: Vec<u8> = (0..=250).cycle().take(150_000).collect();
    for code in [compress(&input, 1), written_by_libbzip2(&input, 1)] {
        let (outcome, first_block) = decode(&code[..code.len() - 20], Limits::default(), 1);
        assert_eq!(
            (outcome.unwrap_err().kind(), first_block.len()),
            (ErrorKind::Truncated, 99_981)
        );
    }
}

#[test]
fn noise_stays_within_the_bound_by_a_flat_code() {
    for len in [3_000, 99_981, 250_000] {
        let (noise, encoder) = (samples::random(len, 1), Encoder::new(options(1, 1)).unwrap());
        let code = compress(&noise, 1);
        assert!(
            code.len() <= len + len / 200 + 260 * len.div_ceil(99_000),
            "{len}: {}",
            code.len()
        );
        assert!(encoder.bound(len).is_some_and(|bound| bound < len * 13 / 10 + 300));
        assert!(read_by_libbzip2(&code).unwrap() == noise);
    }
}

#[test]
fn a_flipped_bit_in_a_later_signature_is_reported() {
    let first = compress(b"one", 9);
    for (bit, capacity) in (0..24).flat_map(|bit| [(bit, 1), (bit, 1000)]) {
        let mut file = [&first[..], &compress(b"two", 9)].concat();
        file[first.len() + bit / 8] ^= 1 << (bit % 8);
        let (source, mut data) = (BufReader::with_capacity(capacity, &file[..]), Vec::new());
        let mut reader = DecodeReader::new(source, Decoder::new(Limits::default()));
        let error = reader.read_to_end(&mut data).unwrap_err().to_string();
        assert!(
            error.ends_with(&format!("(at byte {})", first.len())) && data == b"one",
            "{error}"
        );
    }
}

#[test]
fn a_level_out_of_range_gives_the_range() {
    for level in [0, 10] {
        let error = Encoder::new(options(level, 1)).unwrap_err();
        assert_eq!(error.to_string(), format!("level must be from 1 to 9, not {level}"));
    }
}

#[test]
fn threads_and_cuts_change_nothing() {
    let input = many_blocks();
    let code = compress(&input, 1);
    for threads in [2, 3, 16] {
        let mut writer = Writer::new(Vec::new(), Encoder::new(options(1, threads)).unwrap());
        input.chunks(33_333).for_each(|piece| writer.write_all(piece).unwrap());
        assert!(writer.finish().unwrap() == code);
        assert!(decode(&code, Limits::default(), threads) == (Ok(code.len()), input.clone()));
    }
}

#[test]
fn a_codec_may_be_reset_or_dropped_while_its_threads_work() {
    let (input, mut buffer) = (many_blocks(), vec![0; 150_000]);
    let code = compress(&input, 1);
    let encoder: Box<dyn Incremental> = Box::new(Encoder::new(options(1, 2)).unwrap());
    let decoder = Box::new(Decoder::new(Limits::default()).with_threads(Threads::new(2)));
    for (mut codec, from, to) in [(encoder, &input, &code), (decoder, &code, &input)] {
        codec.process(from, &mut buffer, Flush::None).unwrap();
        codec.reset();
        let mut output = Vec::new();
        assert!(codec.process_all(from, &mut output) == Ok(from.len()) && output == *to);
        codec.reset();
        codec.process(from, &mut buffer, Flush::None).unwrap();
    }
}

#[test]
fn a_flush_makes_all_input_so_far_readable() {
    let mut writer = Writer::new(Vec::new(), Encoder::new(options(9, 2)).unwrap());
    let mut ours = Decoder::new(Limits::default()).with_threads(Threads::new(2));
    let mut theirs = bzip2::Decompress::new(false);
    for seed in 0..16 {
        let (message, sent) = (samples::text(1 + seed * 700, seed as u64), writer.get_ref().len());
        writer
            .write_all(&message)
            .and_then(|()| writer.flush())
            .and_then(|()| writer.flush())
            .unwrap();
        let (code, mut output) = (&writer.get_ref()[sent..], vec![0; 20_000]);
        let progress = ours.process(code, &mut output, Flush::None).unwrap();
        assert!(progress.status == Status::NeedsInput && output[..progress.written] == message);
        output.clear();
        theirs.decompress_vec(code, &mut output).unwrap();
        assert!(output == message);
    }
}

#[test]
fn every_stream_of_a_file_is_read() {
    let parts = [samples::text(30_000, 1), vec![], samples::text(250_000, 2), b"end".to_vec()];
    let code: Vec<u8> =
        parts.iter().zip([1, 5, 3, 9]).flat_map(|(part, level)| compress(part, level)).collect();
    for threads in [1, 2] {
        assert!(decode(&code, Limits::default(), threads) == (Ok(code.len()), parts.concat()));
    }
}

#[test]
fn other_bytes_after_the_last_stream_are_left_alone() {
    let code = compress(b"data", 9);
    for tail in [&b"\0"[..], b"trailing garbage", b"BZx", b"BZh0 and more"] {
        let file = [&code, tail].concat();
        assert_eq!(decode(&file, Limits::default(), 1), (Ok(code.len()), b"data".to_vec()));
        assert_eq!(decompress(&file).unwrap_err().offset(), Some(code.len() as u64));
    }
    for tail in [&b"B"[..], b"BZh", b"BZh9", &code[..20]] {
        let (outcome, output) = decode(&[&code, tail].concat(), Limits::default(), 1);
        assert!(outcome.unwrap_err().kind() == ErrorKind::Truncated && output == b"data");
    }
    assert_eq!(decompress(b"\x1f\x8b\x08").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn the_blocks_before_a_damaged_one_are_handed_over() {
    let input = samples::text(450_000, 1);
    let mut code = compress(&input, 1);
    let magic = |at: &usize| code[*at..].starts_with(b"1AY&SY");
    let third = (0..code.len()).filter(magic).nth(2).unwrap();
    code[third + 6] ^= 1;
    for threads in [1, 4] {
        let (outcome, output) = decode(&code, Limits::default(), threads);
        let error = outcome.unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Checksum, Some(third as u64)));
        assert!(output.len().abs_diff(200_000) < 100 && input.starts_with(&output));
    }
}

#[test]
fn the_output_limit_is_exact() {
    // This block ends in a count of 0.
    let code = compress(b"abbbb", 9);
    assert!(decode(&code, Limits::default().with_output(5), 1).0.is_ok());
    let bomb = compress(&vec![0; 3 << 20], 9);
    let (outcome, output) = decode(&bomb, Limits::default().with_output(1000), 2);
    assert!(outcome.unwrap_err().kind() == ErrorKind::OutputLimit && output == [0; 1000]);
}

#[test]
fn the_memory_limit_holds_and_costs_threads() {
    let input = samples::random(450_000, 1);
    let code = compress(&input, 2);
    let limits = Limits::default().with_memory(2_200_000);
    let mut output = Vec::with_capacity(1 << 20);
    let mut decoder = Decoder::new(limits).with_threads(Threads::new(4));
    let (outcome, usage) = heap::measure(|| decoder.process_all(&code, &mut output));
    assert!(outcome.is_ok() && output == input);
    // Only the calling thread is counted, so it did the work.
    assert!((1_500_000..=2_200_000).contains(&usage.peak), "{usage:?}");
    let (outcome, usage) = heap::measure(|| decode(&code, limits.with_memory(1_500_000), 1).0);
    assert!(outcome.unwrap_err().kind() == ErrorKind::MemoryLimit && usage.peak < 300_000);
}

#[test]
fn small_messages_take_little_and_then_nothing() {
    let mut encoder = Encoder::new(options(9, 2)).unwrap();
    let mut decoder = Decoder::new(Limits::default()).with_threads(Threads::new(2));
    let (mut code, mut output) = (Vec::with_capacity(8192), Vec::with_capacity(8192));
    let mut round_trip = |input: Vec<u8>| {
        code.clear();
        output.clear();
        let (_, usage) = heap::measure(|| {
            encoder.reset();
            decoder.reset();
            encoder
                .process_all(&input, &mut code)
                .and_then(|_| decoder.process_all(&code, &mut output))
        });
        assert!(output == input);
        usage
    };
    assert!(round_trip(samples::random(1024, 1)).peak < 128 << 10);
    round_trip([samples::text(1024, 1), samples::random(2048, 1)].concat());
    assert_eq!(round_trip(samples::random(1024, 2)).allocations, 0);
    assert_eq!(round_trip(samples::text(1024, 2)).allocations, 0);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn libbzip2_agrees(input in bytes(5000)) {
        check_with_libbzip2(&input, 1);
    }
}

#[test]
fn a_single_stream_ends_at_its_last_byte() {
    let first = written_by_libbzip2(b"first", 9);
    for tail in [&first[..], b"BZ", b""] {
        let file = [&first, tail].concat();
        for capacity in [1, 2, 7, file.len()] {
            let source = BufReader::with_capacity(capacity, &file[..]);
            let decoder = Decoder::new(Limits::default()).single_stream();
            let (mut reader, mut rest) = (presskit_bzip2::Reader::new(source, decoder), Vec::new());
            assert_eq!(std::io::read_to_string(&mut reader).unwrap(), "first");
            reader.into_inner().read_to_end(&mut rest).unwrap();
            assert_eq!(rest, tail);
        }
    }
    let mut decoder = Decoder::new(Limits::default()).single_stream();
    assert_eq!(decoder.process(&first, &mut [0; 9], Flush::None).unwrap().status, Status::Done);
}

#[test]
fn running_out_of_memory_is_an_error() {
    // The second input has few symbols, which stand for a large block.
    for input in [samples::random(400_000, 1), b"ab".repeat(300_000)] {
        heap::check_running_out(|| presskit_bzip2::compress(&input, options(9, 1)));
        let code = compress(&input, 9);
        heap::check_running_out(|| decompress(&code));
    }
}

#[test]
fn an_encoder_that_ran_out_of_memory_does_not_go_on() {
    let (mut encoder, mut code) = (Encoder::new(options(9, 1)).unwrap(), Vec::new());
    let input = samples::random(400_000, 1);
    encoder.process(b"the start", &mut [0; 100], Flush::None).unwrap();
    let error = heap::with_only(1 << 20, || encoder.process_all(&input, &mut code)).unwrap_err();
    assert_eq!(encoder.process_all(&input, &mut code), Err(error));
}
