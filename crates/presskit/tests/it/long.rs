//! Long-range matching.

use crate::{options, presets, unpack};
use presskit::{
    DecodeOptions, Decoder, EncodeOptions, Encoder, ErrorKind, Flush, Incremental, Limit, Limits,
    SeekReader, Threads, compress,
};
use presskit_core::conformance::{Detects, check_format, samples};
use presskit_dev::heap::measure;
use std::io::{Cursor, Read, Seek, SeekFrom};

/// `count` releases of a text of `len` bytes, each with a few bytes replaced, inserted and removed.
fn releases(len: usize, count: usize) -> Vec<u8> {
    let (mut release, mut all) = (samples::text(len, 1), Vec::new());
    for number in 0..count {
        all.extend_from_slice(&release);
        for (edit, at) in (100 * number..len - 5000).step_by(4001).enumerate() {
            let inserted = samples::random(edit % 3 * 4, (number * len + edit) as u64);
            release.splice(at..at + 4, inserted);
        }
    }
    all
}

fn small_blocks(pipeline: &str) -> EncodeOptions {
    options(pipeline).block_size(64 << 10)
}

fn block_lens(code: &[u8]) -> Vec<u64> {
    let reader = SeekReader::new(Cursor::new(code), &DecodeOptions::default()).unwrap();
    reader.blocks().iter().map(|block| block.original.end - block.original.start).collect()
}

#[test]
fn later_releases_cost_little_with_any_pipeline_on_any_number_of_threads() {
    let input = releases(150_000, 4);
    for name in presets().chain(["huffman", "lzss:window=4k+plain"]) {
        let first = compress(&input[..150_000], &small_blocks(name)).unwrap().len();
        let long = small_blocks(name).long(1 << 20);
        let code = compress(&input, &long).unwrap();
        assert!(
            code.len() < first + first / 8,
            "{name}: {} bytes, and {first} for the first",
            code.len()
        );
        assert!(unpack(&code).unwrap() == input, "{name}");

        let threads = Threads::new(3);
        assert!(compress(&input, &long.threads(threads)).unwrap() == code, "{name}");
        assert!(
            presskit::decompress(&code, &DecodeOptions::default().threads(threads)).unwrap()
                == input
        );
    }
}

#[test]
fn data_without_far_repeats_comes_out_as_it_would_have_anyway() {
    for input in [samples::text(300_000, 1), samples::random(256 << 10, 1), Vec::new()] {
        let usual = compress(&input, &small_blocks("fastest")).unwrap();
        for window in [64 << 10, 100_000, 1 << 20] {
            assert!(compress(&input, &small_blocks("fastest").long(window)).unwrap() == usual);
        }
    }
}

#[test]
fn long_and_ordinary_blocks_mix_in_one_stream_however_the_input_is_cut() {
    const WINDOW: usize = 200_000;
    let repeated = |seed| samples::random(WINDOW / 2, seed).repeat(2);
    let input = [repeated(1), samples::text(WINDOW, 2), repeated(3), vec![0; WINDOW - 1]].concat();
    for threads in [1, 2].map(Threads::new) {
        let options = small_blocks("fastest").long(WINDOW).threads(threads);
        let code = compress(&input, &options).unwrap();
        assert_eq!(block_lens(&code), [200_000, 65_536, 65_536, 65_536, 3392, 200_000, 199_999]);
        assert!(
            presskit::decompress(&code, &DecodeOptions::default().threads(threads)).unwrap()
                == input
        );

        let (mut encoder, mut in_pieces) = (Encoder::new(&options).unwrap(), Vec::new());
        let source = std::io::BufReader::with_capacity(50_000, &input[..]);
        let mut reader = presskit::EncodeReader::new(source, &mut encoder);
        while reader.by_ref().take(777).read_to_end(&mut in_pieces).unwrap() > 0 {}
        assert!(in_pieces == code);

        let mut reader = SeekReader::new(Cursor::new(&code), &DecodeOptions::default()).unwrap();
        let mut piece = [0; 100];
        reader.seek(SeekFrom::Start(550_000)).and_then(|_| reader.read_exact(&mut piece)).unwrap();
        assert_eq!(piece, input[550_000..550_100]);
    }
}

#[test]
fn a_flush_ends_the_window() {
    let input = releases(20_000, 3);
    let mut encoder = Encoder::new(&options("huffman").long(1 << 20)).unwrap();
    let (mut code, mut output) = (vec![0; input.len()], vec![0; input.len() + 1]);
    let written = encoder.process(&input, &mut code, Flush::Sync).unwrap().written;
    assert!(written < 20_000);
    let mut decoder = Decoder::new(&DecodeOptions::default());
    let restored = decoder.process(&code[..written], &mut output, Flush::None).unwrap().written;
    assert!(output[..restored] == input);
}

#[test]
fn it_conforms() {
    let encoder = || Encoder::new(&options("rle+plain").block_size(5000).long(64 << 10)).unwrap();
    check_format(
        encoder,
        |limits| Decoder::new(&DecodeOptions::default().limits(limits)),
        Detects::Damage,
    );
}

#[test]
fn every_change_to_a_long_block_is_noticed() {
    let input = releases(6000, 3);
    let code = compress(&input, &options("plain").long(1 << 20)).unwrap();
    assert!(code.len() < 6200);
    for at in (0..code.len()).filter(|at| *at < 200 || at % 97 == 0) {
        for change in [1, 0x40, 0x80, 0xff] {
            let mut damaged = code.clone();
            damaged[at] ^= change;
            // A match may be moved to another copy of the same bytes.
            assert!(unpack(&damaged).map_or(true, |output| output == input), "at {at}");
        }
    }
}

#[test]
fn memory_is_twice_the_window_and_the_limit_is_kept() {
    const WINDOW: usize = 4 << 20;
    let noise = samples::random(WINDOW - WINDOW / 8, 1);
    let input = [&noise[..], &noise[..WINDOW / 8]].concat().repeat(3);
    let options = small_blocks("fastest").long(WINDOW);
    let code = compress(&input, &options).unwrap();
    assert_eq!(block_lens(&code), [WINDOW as u64; 3]);
    let peak = |source: &[u8], codec: &mut dyn Incremental| {
        let mut reader = presskit::Reader::new(source, codec);
        measure(|| std::io::copy(&mut reader, &mut std::io::sink()).unwrap()).1.peak
    };
    let most = 2 * WINDOW + (2 << 20);
    assert!(peak(&input, &mut Encoder::new(&options).unwrap()) < most);
    assert!(peak(&code, &mut Decoder::new(&DecodeOptions::default())) < most);

    let within = |bytes| DecodeOptions::default().limits(Limits::default().with_memory(bytes));
    let error = presskit::decompress(&code, &within(WINDOW as u64)).unwrap_err();
    let Some((Limit::Memory, needed)) = error.exceeded() else { panic!("{error}") };
    assert!(presskit::decompress(&code, &within(needed)).unwrap() == input);
}

#[test]
fn the_largest_window_needs_no_option_to_read_and_others_are_refused() {
    let input = releases(6000, 3);
    assert!(
        unpack(&compress(&input, &options("huffman").long(512 << 20)).unwrap()).unwrap() == input
    );
    for window in [0, 1000, 1 << 30] {
        let error = compress(&input, &EncodeOptions::default().long(window)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Parameter && error.to_string().contains("from 64k to 512m")
        );
    }
    let gzip: presskit::Format = "gzip".parse().unwrap();
    assert!(gzip.encoder(&EncodeOptions::default().long(1 << 20)).is_err());
}

#[test]
fn a_window_or_a_block_that_cannot_fit_the_limit_is_refused_before_it_is_full() {
    let chunk = vec![0; 1 << 16];
    for options in
        [small_blocks("fastest").long(256 << 20), options("fastest").block_size(256 << 20)]
    {
        let mut encoder = Encoder::new(&options.max_memory(8 << 20)).unwrap();
        let error = (0..128).find_map(|_| encoder.process(&chunk, &mut [], Flush::None).err());
        let exceeded = error.and_then(|error| error.exceeded());
        assert!(matches!(exceeded, Some((Limit::Memory, 0x2000_0000..))), "{exceeded:?}");
    }
    let options = small_blocks("fastest").long(256 << 20).max_memory(8 << 20);
    assert!(compress(&chunk.repeat(32), &options).is_ok());
}
