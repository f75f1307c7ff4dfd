//! A decoder's work follows its output.

use crate::{DICTIONARY, blocks, options, pack, with_dictionary};
use presskit::{DecodeOptions, ErrorKind, Limit, Limits, Pipeline, SeekReader, compress};
use presskit_core::varint;
use presskit_dev::heap::measure;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

/// A file of one block that claims to hold `original`, with whatever `payload` is given.
fn forge(pipeline: &str, original: &[u8], payload: &[u8]) -> Vec<u8> {
    // An empty block's header ends in a tag, a size, the checksum and the check byte.
    let mut file = pack(b"", pipeline, 1 << 20);
    file.truncate(file.len() - 7);
    varint::write(original.len() as u64 * 4 + 1, &mut file);
    varint::write(payload.len() as u64, &mut file);
    file.extend(crc32fast::hash(&[original, &file].concat()).to_le_bytes());
    file.push(!file.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)));
    [&file, payload].concat()
}

fn library_error(error: io::Error) -> presskit::Error {
    error.downcast().unwrap()
}

#[test]
fn stages_that_each_claim_to_double_a_block_are_refused_from_their_lengths() {
    const LEN: usize = 16 << 10;
    let mut payload = Vec::new();
    for stage in 1..=14 {
        payload.push(1);
        varint::write((LEN as u64) << stage, &mut payload);
    }
    payload.resize(LEN - 1, 0);
    let file = forge(&("digram:code=two-lengths+".repeat(14) + "mix+range"), &[0; LEN], &payload);
    for limits in [Limits::default(), Limits::default().with_output(20 << 10)] {
        let options = DecodeOptions::default().limits(limits);
        let (errors, usage) = measure(|| {
            let mut reader = SeekReader::new(Cursor::new(&file), &options).unwrap();
            [
                presskit::decompress(&file, &options).unwrap_err(),
                presskit::decompress_block(&file, &options).unwrap_err(),
                library_error(reader.read(&mut [0]).unwrap_err()),
                library_error(
                    presskit::recover(Cursor::new(&file), io::sink(), &options).unwrap_err(),
                ),
            ]
        });
        assert!(errors.iter().all(|error| error.exceeded() == Some((Limit::Growth, 1 << 14))));
        assert!(usage.peak < 4 << 20, "{usage:?}");
    }
}

#[test]
fn a_block_that_truly_grows_opens_with_the_limit_that_is_named_and_is_never_written() {
    // Each stage puts one more count after every run of four.
    let (pipeline, input) = ("rle+".repeat(40) + "ppm+range", b"aaaabbbb".repeat(100));
    let (mut chain, mut code) =
        (pipeline.parse::<Pipeline>().unwrap().chain().unwrap(), Vec::new());
    chain.encode_block(&input, &mut code).unwrap();
    let growth = chain.growth();
    assert!(
        growth > Limits::default().growth() && code.len() < input.len(),
        "{growth} {}",
        code.len()
    );

    let file = forge(&pipeline, &input, &code);
    let usual = DecodeOptions::default().max_stages(42);
    let unpack = |file| presskit::decompress(file, &usual);
    assert_eq!(unpack(&file).unwrap_err().exceeded(), Some((Limit::Growth, growth)));
    let raised = usual.clone().limits(Limits::default().with_growth(growth));
    assert!(presskit::decompress(&file, &raised).unwrap() == input);
    let written = pack(&input, &pipeline, input.len());
    assert!(blocks(&written)[0].ends_with(&input) && unpack(&written).unwrap() == input);
}

#[test]
fn blocks_cannot_have_a_dictionary_counted_again_and_again() {
    let empty =
        |pipeline| compress(b"", &options(pipeline).dictionary(DICTIONARY.clone())).unwrap();
    let turns = (8 << 20) / DICTIONARY.content().len() + 2;
    let in_turn = |pipeline| [empty(pipeline), pack(b"", "plain", 1000)].concat();
    let tight = with_dictionary().limits(Limits::default().with_growth(0));
    let error = presskit::decompress(&in_turn("markov:mode=fixed+range").repeat(turns), &tight)
        .unwrap_err();
    assert!(matches!(error.exceeded(), Some((Limit::Growth, _))), "{error}");
    for file in [empty("markov:mode=fixed+range").repeat(9), in_turn("trained+range").repeat(9)] {
        assert_eq!(presskit::decompress(&file, &tight), Ok(Vec::new()));
    }
    assert!(
        presskit::decompress(&in_turn("markov:mode=fixed+range").repeat(3), &with_dictionary())
            .is_ok()
    );
}

#[test]
fn blocks_that_recovery_decodes_in_vain_count_as_output() {
    let mut file = pack(&[0; 10_000], "rle+huffman", 10_000);
    let last = file.len() - 1;
    file[last] ^= 1;
    let options = DecodeOptions::default().limits(Limits::default().with_output(30_000));
    let recover =
        |copies| presskit::recover(Cursor::new(file.repeat(copies)), io::sink(), &options);
    assert_eq!(recover(3).unwrap()[0].end, Some(30_000));
    assert_eq!(library_error(recover(4).unwrap_err()).kind(), ErrorKind::OutputLimit);
}

#[test]
fn recovery_reads_in_proportion_however_many_gaps_there_are() {
    struct Counted(Cursor<Vec<u8>>, usize);
    impl Read for Counted {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).inspect(|count| self.1 += count)
        }
    }
    impl Seek for Counted {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    let read = |gaps: u32| {
        let part = |number: u32| [&pack(&number.to_le_bytes(), "plain", 100)[..], b"junk"].concat();
        let (mut source, mut output) =
            (Counted(Cursor::new((0..gaps).flat_map(part).collect()), 0), Vec::new());
        let losses =
            presskit::recover(&mut source, &mut output, &DecodeOptions::default()).unwrap();
        assert_eq!((losses.len(), output.len()), (gaps as usize, 4 * gaps as usize));
        source.1
    };
    assert!(read(400) < 5 * read(100));
}
