//! Members, headers, and what follows the last member.

use crate::support::{ANY, in_pieces, level, whole};
use flate2::{Compression, GzBuilder, read::GzDecoder};
use presskit_deflate::gzip::{self, Decoder, Encoder, Header};
use presskit_deflate::{ErrorKind, Incremental, Limits, Result};
use std::io::{BufReader, Read, Write};

fn member(text: &str) -> Vec<u8> {
    gzip::compress(text.as_bytes(), level(6)).unwrap()
}

fn full_header() -> Header {
    Header {
        name: Some(b"caf\xe9.txt".into()),
        comment: Some(b"a comment".into()),
        extra: Some(b"AP\x02\0\0\xff".into()),
        modified: 1_234_567_890,
        os: 3,
        is_text: true,
        has_crc: true,
    }
}

fn member_with(header: Header, text: &str) -> Vec<u8> {
    whole(Encoder::new(level(6)).unwrap().with_header(header).unwrap(), text.as_bytes()).unwrap()
}

/// The contents and the bytes consumed, which must be the same by bytes and at once.
fn decode(file: &[u8]) -> Result<(Vec<u8>, usize)> {
    let [by_bytes, at_once] = [1, file.len()].map(|size| in_pieces(Decoder::new(ANY), file, size));
    assert_eq!(by_bytes, at_once);
    at_once
}

#[test]
fn every_member_is_read() {
    let empty_fields = Header { extra: Some(vec![]), name: Some(vec![]), ..Header::default() };
    let members = [
        member(""),
        member("one"),
        member(""),
        member_with(full_header(), "two"),
        member_with(empty_fields, "3"),
    ];
    let file = members.concat();
    assert_eq!(decode(&file), Ok((b"onetwo3".into(), file.len())));
}

#[test]
fn the_limit_covers_all_members() {
    let file = [member("one"), member("two")].concat();
    assert_eq!(gzip::decompress(&file, ANY.with_output(6)).unwrap(), b"onetwo");
    assert_eq!(
        gzip::decompress(&file, ANY.with_output(5)).unwrap_err().kind(),
        ErrorKind::OutputLimit
    );
}

#[test]
fn a_member_cannot_copy_from_the_one_before() {
    let raw =
        presskit_deflate::raw::Encoder::new(level(6)).unwrap().with_dictionary(b"the same text");
    let first = member("the same text");
    let data = whole(raw, b"the same text").unwrap();
    let file = [&first, &first[..10], &data, &first[first.len() - 8..]].concat();
    assert_eq!(decode(&file).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn zeros_are_padding() {
    let file = [member("one"), vec![0; 100], member("two"), vec![0; 512]].concat();
    assert_eq!(decode(&file), Ok((b"onetwo".into(), file.len())));
    assert_eq!(gzip::decompress(&file, ANY).unwrap(), b"onetwo");
}

#[test]
fn other_trailing_bytes_are_left_and_the_data_is_kept() {
    let first = member("kept");
    let file = [&first[..], b"signature"].concat();
    assert_eq!(decode(&file), Ok((b"kept".into(), first.len())));
    assert_eq!(gzip::decompress(&file, ANY).unwrap_err().offset(), Some(first.len() as u64));

    let file = [&first[..], b"\x1f\x9d"].concat();
    assert_eq!(in_pieces(Decoder::new(ANY), &file, file.len()), Ok((b"kept".into(), first.len())));
    assert_eq!(in_pieces(Decoder::new(ANY), &file, 1), Ok((b"kept".into(), first.len() + 1)));
}

#[test]
fn what_follows_a_member_is_judged_alike_however_the_input_is_cut() {
    let first = member("kept");
    for tail in
        [&b"\x1f"[..], b"\x1f\x1f\x8b", b"\x1f\0", b"\0\0\x1f!", b"\x1f\x8b", b"\x1f\x8bnonsense"]
    {
        let file = [&first, tail].concat();
        let decode = |size| in_pieces(Decoder::new(ANY), &file, size).map(|(data, _)| data);
        assert!((1..file.len()).all(|size| decode(size) == decode(file.len())), "{tail:?}");
    }
}

#[test]
fn a_flipped_bit_in_a_later_magic_number_is_reported() {
    let first = member("one");
    for (bit, size) in (0..16).flat_map(|bit| [(bit, 1), (bit, 1000)]) {
        let mut file = [first.clone(), member("two")].concat();
        file[first.len() + bit / 8] ^= 1 << (bit % 8);
        let (source, mut data) = (BufReader::with_capacity(size, &file[..]), Vec::new());
        let mut reader = gzip::DecodeReader::new(source, Decoder::new(ANY));
        let error = reader.read_to_end(&mut data).unwrap_err().to_string();
        assert!(
            error.ends_with(&format!("(at byte {})", first.len())) && data == b"one",
            "{error}"
        );

        let mut writer = gzip::DecodeWriter::new(Vec::new(), Decoder::new(ANY));
        let written = file.chunks(size).try_for_each(|piece| writer.write_all(piece));
        assert!(written.and_then(|()| writer.try_finish()).is_err());
    }
}

#[test]
fn a_cut_in_a_later_member_is_an_error() {
    let (first, second) = (member("one"), member_with(full_header(), "two"));
    for len in 1..second.len() {
        let error = decode(&[&first, &second[..len]].concat()).unwrap_err();
        let end = (first.len() + len) as u64;
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(end)));
    }
}

#[test]
fn members_can_be_walked() {
    let file = [member("one"), member_with(full_header(), "two")].concat();
    let (mut decoder, mut text) = (Decoder::new(ANY).single_member(), Vec::new());
    let used = decoder.process_all(&file, &mut text).unwrap();
    assert_eq!((decoder.header(), &text[..]), (Some(&Header::default()), &b"one"[..]));
    decoder.reset();
    decoder.process_all(&file[used..], &mut text).unwrap();
    assert_eq!((decoder.header(), &text[..]), (Some(&full_header()), &b"onetwo"[..]));
}

#[test]
fn flate2_reads_our_header() {
    let (header, file) = (full_header(), member_with(full_header(), "text"));
    let (mut reader, mut text) = (GzDecoder::new(&file[..]), String::new());
    reader.read_to_string(&mut text).unwrap();
    let read = reader.header().unwrap();
    assert_eq!(
        [read.filename(), read.comment(), read.extra()],
        [&header.name, &header.comment, &header.extra].map(Option::as_deref)
    );
    assert_eq!((read.mtime(), read.operating_system(), &*text), (header.modified, 3, "text"));
}

#[test]
fn we_read_the_header_of_flate2() {
    let header = Header { is_text: false, has_crc: false, ..full_header() };
    let builder = GzBuilder::new().mtime(header.modified).operating_system(header.os);
    let builder =
        builder.filename(&b"caf\xe9.txt"[..]).comment("a comment").extra(*b"AP\x02\0\0\xff");
    let mut writer = builder.write(Vec::new(), Compression::default());
    writer.write_all(b"text").unwrap();
    let file = writer.finish().unwrap();
    let mut reader = gzip::Reader::new(&file[..], Decoder::new(ANY));
    assert_eq!(std::io::read_to_string(&mut reader).unwrap(), "text");
    assert_eq!(reader.codec().header(), Some(&header));
}

#[test]
fn damage_is_named() {
    let file = member_with(full_header(), "text");
    for (at, kind, cause) in [
        (1, ErrorKind::Unsupported, "not in this format"),
        (2, ErrorKind::Unsupported, "method 136"),
        (3, ErrorKind::Unsupported, "reserved"),
        (20, ErrorKind::Checksum, "header's CRC"),
        (file.len() - 5, ErrorKind::Checksum, "CRC-32"),
        (file.len() - 1, ErrorKind::Checksum, "length"),
    ] {
        let mut damaged = file.clone();
        damaged[at] ^= 0x80;
        let error = decode(&damaged).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
        assert!(error.offset() >= Some(at as u64), "{error}");
    }
}

#[test]
fn a_header_that_cannot_be_written_is_refused() {
    for header in [
        Header { name: Some(b"a\0b".into()), ..Header::default() },
        Header { extra: Some(vec![0; 65536]), ..Header::default() },
    ] {
        let error = Encoder::new(level(6)).unwrap().with_header(header).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Parameter);
    }
}

#[test]
fn a_reader_leaves_the_zeros_that_a_file_may_hold() {
    let (rest, mut text) = ([vec![0; 3], member("two")].concat(), String::new());
    let file = [member("one"), rest.clone()].concat();
    let mut reader = gzip::Reader::new(&file[..], Decoder::new(ANY));
    reader.read_to_string(&mut text).unwrap();
    assert_eq!((&*text, reader.into_inner()), ("one", &rest[..]));
    let reader = gzip::DecodeReader::new(&file[..], Decoder::new(ANY));
    assert_eq!(std::io::read_to_string(reader).unwrap(), "onetwo");
}

#[test]
fn an_endless_name_or_comment_is_refused_early_and_names_the_limit() {
    let long = || Some(vec![b'n'; 3 << 20]);
    let plain = Header::default;
    for header in [Header { name: long(), ..plain() }, Header { comment: long(), ..plain() }] {
        let alone = member_with(header, "text");
        for file in [[member(""), alone.clone()].concat(), alone] {
            let error =
                gzip::decompress(&file, Limits::default().with_memory(1 << 20)).unwrap_err();
            assert!(error.kind() == ErrorKind::MemoryLimit && error.offset() < Some(129 << 10));
            let (_, needed) =
                gzip::decompress(&file, Limits::default()).unwrap_err().exceeded().unwrap();
            assert_eq!(gzip::decompress(&file, ANY.with_memory(needed)).unwrap(), b"text");
        }
    }
}

#[test]
fn only_the_first_header_takes_memory() {
    let header = Header { comment: Some(vec![b'c'; 1 << 20]), ..full_header() };
    let file = [member("one"), member_with(header, "two")].concat();
    let (text, usage) = presskit_dev::heap::measure(|| gzip::decompress(&file, ANY));
    assert!(text.unwrap() == b"onetwo" && usage.peak < 100_000, "{usage:?}");
}
