//! Telling what is compressed, and `-dcf`, which copies what is not.

use crate::folder::{Folder, compressed, text};
use presskit_core::conformance::samples;

#[test]
fn plain_data_passes_whatever_it_is_called() {
    let folder = Folder::new();
    let plain: [&[u8]; 7] = [
        b"",
        b"a",
        b"plain text\n",
        b"BZh",
        b"BZhello\n",
        b"BZh9 is how it starts\n",
        b"\xb7pkit is Latin-1\n",
    ];
    for bytes in plain {
        let names = ["x", "x.gz", "x.bz2", "x.pkit", "x.Z", "x.zz", "x.dcl"];
        names.iter().for_each(|name| folder.write(name, bytes));
        assert_eq!(folder.ok(&format!("-dcf {}", names.join(" "))), bytes.repeat(names.len()));
        for format in ["gzip", "bzip2", "pkit"] {
            assert_eq!(folder.ok(&format!("-dcf --format {format} x")), bytes);
        }
        assert_eq!(folder.pipe(bytes, "-df").ok(), bytes);
    }
}

#[test]
fn nothing_passes_without_force_or_into_a_file() {
    let folder = Folder::new();
    folder.write("b.gz", &text());
    folder.run("-dc a").says(1, "not in .pkit, gzip, bzip2 or .Z format");
    folder.run("-df b.gz").says(1, "gzip");
    folder.run("-tcf b.gz").says(1, "gzip");
    folder.run("-dcf --max-output 29999 a").says(1, "--max-output");
    assert_eq!(folder.names(), ["a", "b.gz"]);
}

#[test]
fn the_tail_passes_whole() {
    let folder = Folder::new();
    let tails: [&[u8]; 8] =
        [b"tail\n", b"\0\0tail", b"\0\0", b"\x1f", b"B", b"BZh", b"BZhello", b"\xb7\x01\x02"];
    for format in ["gzip", "bzip2", "pkit"] {
        let names: Vec<_> = (0..tails.len()).map(|n| n.to_string()).collect();
        for (name, tail) in names.iter().zip(tails) {
            folder.write(name, &[&compressed(format, b"a\n"), tail].concat());
        }
        let expected = tails.map(|tail| [b"a\n", tail].concat()).concat();
        assert_eq!(folder.ok(&format!("-dcf {}", names.join(" "))), expected, "{format}");
    }
}

#[test]
fn the_tail_passes_whole_when_a_read_ends_just_inside_it() {
    const READ_LEN: usize = 128 << 10;
    let folder = Folder::new();
    for (format, tail) in [("gzip", &b"\x1ftail"[..]), ("bzip2", b"BZebra"), ("pkit", b"\xb7tail")]
    {
        let (stream, mut code) = (compressed(format, b"a"), Vec::new());
        // Streams of two lengths can fill any long stretch exactly.
        let longer = (2..200).map(|len| samples::random(len, 1));
        let mut longer = longer.map(|bytes| (compressed(format, &bytes), bytes));
        let (other, other_bytes) = longer
            .find(|(other, _)| other.len() % stream.len() == (READ_LEN - 1) % stream.len())
            .expect("a stream of the right length");
        let count = (READ_LEN - 1 - other.len()) / stream.len();
        code.extend([&stream.repeat(count), &other, tail].concat());
        folder.write("b", &code);
        let expected = [&b"a".repeat(count), &other_bytes, tail].concat();
        assert!(folder.ok("-dcf b") == expected, "{format}");
    }
}

#[test]
fn streams_of_any_formats_are_decoded_in_turn() {
    let mut code = ["gzip", "gzip", "bzip2", "pkit", "pkit"].map(|f| compressed(f, f.as_bytes()));
    code[0].extend([0; 7]);
    let ran = Folder::new().pipe(&[&code.concat()[..], b"!"].concat(), "-dcf");
    assert_eq!(ran.text(), "gzipgzipbzip2pkitpkit!");
}

#[test]
fn damage_does_not_pass_for_plain_data() {
    let folder = Folder::new();
    for (format, header_byte) in [("gzip", 2), ("bzip2", 5), ("pkit", 6)] {
        let code = compressed(format, &text());
        let flipped = |at: usize| [&code[..at], &[code[at] ^ 1], &code[at + 1..]].concat();
        for damaged in [
            code[..4].to_vec(),
            code[..code.len() - 1].to_vec(),
            flipped(header_byte),
            [code.clone(), flipped(0)].concat(),
            [code.clone(), flipped(1)].concat(),
        ] {
            let ran = folder.pipe(&damaged, "-dcf");
            assert_eq!(ran.status.code(), Some(1), "{format}: {ran:?}");
        }
    }
}

#[test]
fn text_after_a_stream_is_not_taken_for_another() {
    let code = [&compressed("bzip2", b"a"), &b"Bah, humbug"[..]].concat();
    assert_eq!(Folder::new().pipe(&code, "-d").says(0, "are ignored"), b"a");
}

#[test]
fn a_format_that_starts_with_its_original_is_known_by_its_name() {
    let (folder, inner) = (Folder::new(), compressed("gzip", b"inner"));
    folder.write("b.gz.v42", &compressed("v42bis", &inner));
    assert_eq!(folder.ok("-dc b.gz.v42"), inner);
}
