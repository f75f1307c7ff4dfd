//! PDF streams, made by hand and exchanged with qpdf.

use crate::{check_sync, fault, pack, textbook};
use presskit_core::conformance::{Detects, check_format, samples};
use presskit_dev::{data, tool};
use presskit_lzw::pdf::{Decoder, Encoder, PdfOptions, compress, decompress};
use presskit_lzw::{ErrorKind, Limits};

fn options(early_change: bool) -> PdfOptions {
    PdfOptions::default().early_change(early_change)
}

fn decoder(early_change: bool) -> Decoder {
    Decoder::new(options(early_change), Limits::default()).unwrap()
}

/// The textbook's codes for a short input, with no clear code, and with the end code.
fn without_a_clear_code(input: &[u8], early_change: bool) -> Vec<u8> {
    let codes = textbook(input, 258, 4096).into_iter().map(|(code, _)| code).chain([257]);
    let highest_code = 257 + u32::from(early_change)..;
    pack::<true>(codes.zip(highest_code).map(|(code, highest)| (code, highest.ilog2() + 1)))
}

#[test]
fn conforms() {
    for early_change in [false, true] {
        let encoder = || Encoder::new(options(early_change)).unwrap();
        let limited = |limits| Decoder::new(options(early_change), limits).unwrap();
        check_format(encoder, limited, Detects::Truncation);
        check_sync(encoder(), decoder(early_change), &samples::text(20_000, 1));
    }
}

#[test]
fn a_worked_example() {
    let data = [45, 45, 45, 45, 45, 65, 45, 45, 45, 66];
    let stream = [0x80, 0x0b, 0x60, 0x50, 0x22, 0x0c, 0x0c, 0x85, 0x01];
    assert_eq!(compress(&data, PdfOptions::default()).unwrap(), stream);
    assert_eq!(decompress(&stream, PdfOptions::default(), Limits::default()).unwrap(), data);
}

#[test]
fn a_start_that_looks_like_an_old_tiff_strip_is_read_highest_bit_first() {
    let stream = [0x00, 0x01, 0x08, 0x30, 0x10];
    let data = decompress(&stream, PdfOptions::default(), Limits::default());
    assert_eq!(data.unwrap(), [0x00, 0x04, 0x41]);
}

#[test]
fn early_change_moves_every_change_of_width() {
    let text = samples::text(9000, 1);
    for early_change in [false, true] {
        let stream = without_a_clear_code(&text, early_change);
        let read = |early_change| decompress(&stream, options(early_change), Limits::default());
        assert!(
            read(early_change).as_ref() == Ok(&text) && read(!early_change).as_ref() != Ok(&text)
        );
    }
}

#[test]
fn a_missing_end_code_is_reported_after_the_data() {
    let stream = pack::<true>([256, 7, 258].map(|code| (code, 9)));
    assert_eq!(fault(decoder(true), &stream, ErrorKind::Truncated).0, [7; 3]);
}

/// What qpdf makes of `stream`, as object 3 of a PDF file with no pages.
fn read_by_qpdf(stream: &[u8], early_change: bool) -> Vec<u8> {
    let (len, early_change) = (stream.len(), u8::from(early_change));
    let entries =
        format!("/Length {len} /Filter /LZWDecode /DecodeParms << /EarlyChange {early_change} >>");
    let objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>".to_vec(),
        b"<< /Type /Pages /Kids [] /Count 0 >>".to_vec(),
        [format!("<< {entries} >>\nstream\n").as_bytes(), stream, b"\nendstream"].concat(),
    ];
    let (mut pdf, mut xref) =
        (b"%PDF-1.4\n".to_vec(), String::from("xref\n0 4\n0000000000 65535 f \n"));
    for (number, object) in (1..).zip(objects) {
        xref += &format!("{:010} 00000 n \n", pdf.len());
        pdf.extend([format!("{number} 0 obj\n").as_bytes(), &object, b"\nendobj\n"].concat());
    }
    let trailer = format!("trailer\n<< /Size 4 /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", pdf.len());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [pdf, xref.into(), trailer.into()].concat()).unwrap();
    let args = ["--show-object=3", "--filtered-stream-data", file.path().to_str().unwrap()];
    tool::filter("qpdf", &args, &[])
}

#[test]
#[ignore = "needs the corpus and qpdf; run by `cargo xtask conformance`"]
fn qpdf_reads_our_streams_and_agrees_on_those_without_a_clear_code() {
    assert_eq!(read_by_qpdf(&[0x00, 0x01, 0x08, 0x30, 0x10], true), [0x00, 0x04, 0x41]);
    for (name, bytes) in data::exchange_set() {
        for early_change in [false, true] {
            let ours = compress(&bytes, options(early_change)).unwrap();
            assert!(read_by_qpdf(&ours, early_change) == bytes, "{name}, {early_change}");
            let start = &bytes[..bytes.len().min(3800)];
            let stream = without_a_clear_code(start, early_change);
            let read = decompress(&stream, options(early_change), Limits::default()).unwrap();
            assert!(read == start && read_by_qpdf(&stream, early_change) == start, "{name}");
        }
    }
}

#[test]
fn every_entry_point_accepts_a_line_end_after_the_stream() {
    use presskit_lzw::{Incremental, pdf};
    use std::io::{Write, read_to_string};
    let stream = compress(b"BT ET", options(true)).unwrap();
    for (tail, is_padding) in
        [("\n", true), ("\r\n", true), ("\r", true), (" \0\n", true), ("\nx", false)]
    {
        let stream = [&stream, tail.as_bytes()].concat();
        assert_eq!(decompress(&stream, options(true), Limits::default()).unwrap(), b"BT ET");
        assert_eq!(decoder(true).process_into(&stream, &mut [0; 5]).is_ok(), is_padding);
        assert_eq!(
            read_to_string(pdf::DecodeReader::new(&stream[..], decoder(true))).is_ok(),
            is_padding
        );
        let mut writer = pdf::DecodeWriter::new(Vec::new(), decoder(true));
        assert_eq!(
            writer.write_all(&stream).and_then(|()| writer.try_finish()).is_ok(),
            is_padding
        );
    }
}
