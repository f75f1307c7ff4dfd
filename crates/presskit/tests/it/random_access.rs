//! The seekable reader.

use crate::{blocks, pack};
use presskit::{DecodeOptions, SeekReader};
use presskit_core::conformance::{config, samples};
use proptest::prelude::*;
use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom};

fn open(code: Vec<u8>) -> std::io::Result<SeekReader<Cursor<Vec<u8>>>> {
    SeekReader::new(Cursor::new(code), &DecodeOptions::default())
}

proptest! {
    #![proptest_config(config(20))]

    #[test]
    fn it_acts_as_a_cursor_over_the_original(moves in prop::collection::vec((0..3, -9000..9000i64, 0..2500u64), 1..20)) {
        let parts = [samples::text(5000, 1), vec![], samples::random(3000, 1)];
        let mut reader = open(parts.iter().flat_map(|part| pack(part, "lzh", 700)).collect()).unwrap();
        let mut plain = Cursor::new(parts.concat());
        for (whence, distance, len) in moves {
            let to = [SeekFrom::Start(distance.unsigned_abs()), SeekFrom::Current(distance), SeekFrom::End(distance)][whence as usize];
            prop_assert_eq!(reader.seek(to).ok(), plain.seek(to).ok());
            let (mut found, mut expected) = (Vec::new(), Vec::new());
            (&mut reader).take(len).read_to_end(&mut found).unwrap();
            (&mut plain).take(len).read_to_end(&mut expected).unwrap();
            prop_assert_eq!(found, expected);
        }
    }
}

#[test]
fn only_the_blocks_that_are_read_are_decoded() {
    let input = samples::text(3000, 1);
    let mut code = pack(&input, "lzh", 1000);
    let end_of_first = blocks(&code)[0].len();
    code[end_of_first - 20] ^= 1;
    let (mut reader, mut tail) = (open(code).unwrap(), Vec::new());
    reader.seek(SeekFrom::Start(1000)).and_then(|_| reader.read_to_end(&mut tail)).unwrap();
    assert_eq!(tail, input[1000..]);
    assert_eq!(
        reader.rewind().and_then(|()| reader.read(&mut [0])).unwrap_err().kind(),
        ErrorKind::InvalidData
    );
}

#[test]
fn any_cut_fails_on_opening() {
    let code = pack(&samples::small(), "lzh", 100);
    for len in 0..code.len() {
        assert_eq!(
            open(code[..len].to_vec()).unwrap_err().kind(),
            ErrorKind::UnexpectedEof,
            "{len}"
        );
    }
}

#[test]
fn a_header_alone_tells_what_the_index_does() {
    let code = pack(&samples::text(5000, 1), "lzh", 700);
    for block in open(code.clone()).unwrap().blocks() {
        let start = &code[block.compressed.start as usize..];
        let mut found = presskit::Block::from_header(&start[..40]).unwrap();
        found.compressed = block.compressed.start..block.compressed.start + found.compressed.end;
        assert_eq!(found, *block);
        assert!(presskit::Block::from_header(&start[1..]).is_err());
    }
}

#[test]
fn a_file_that_is_rewritten_with_the_same_lengths_is_noticed() {
    let [old, new] = [1, 2].map(|seed| pack(&samples::random(3000, seed), "plain", 700));
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("rewritten.pkit");
    std::fs::write(&path, old).unwrap();
    let file = std::fs::File::open(&path).unwrap();
    let mut reader = SeekReader::new(file, &DecodeOptions::default()).unwrap();
    std::fs::write(&path, new).unwrap();
    assert!(reader.read(&mut [0]).unwrap_err().to_string().contains("changed"));
}
