//! Endings, `-S` and `-N`.

use crate::folder::{Folder, compressed, text, writable_formats};
use presskit::{Incremental, Limits};
use presskit_deflate::{DeflateOptions, gzip};
use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

#[test]
fn every_format_gets_its_ending_and_comes_back() {
    let folder = Folder::new();
    for format in writable_formats() {
        folder.ok(&format!("--rm --format {} a", format.name()));
        folder.ok(&format!("--rm -d a.{}", format.extension()));
        assert!(folder.names() == ["a"] && folder.read("a") == text(), "{format}");
    }
}

#[test]
fn a_format_is_either_written_or_refused_as_wrong_usage() {
    let folder = Folder::new();
    for format in presskit::registry::formats() {
        let is_writable = writable_formats().any(|writable| writable == format);
        let ran = folder.run(&format!("-c --format {} a", format.name()));
        assert_eq!(ran.status.code(), Some(if is_writable { 0 } else { 2 }), "{ran:?}");
    }
}

#[test]
fn every_ending_serves_every_purpose() {
    for (format, endings) in [
        ("gzip", &[".gz", ".GZ", "-gz", ".z", "-z", "_z", ".tgz", ".taz"][..]),
        ("bzip2", &[".bz2", ".bz", ".tbz", ".tbz2", ".tz2"]),
        ("z", &[".Z", ".taZ"]),
    ] {
        let (folder, code) = (Folder::new(), compressed(format, b"contents"));
        let names: Vec<_> =
            (0..).zip(endings).map(|(n, ending)| format!("d/{n}{ending}")).collect();
        names.iter().for_each(|name| folder.write(name, &code[..2]));
        for line in ["-tr d".into(), format!("-tr --format {format} d")] {
            let ran = folder.run(&line);
            assert_eq!(ran.stderr.matches("truncated data").count(), names.len(), "{ran:?}");
        }

        names.iter().for_each(|name| folder.write(name, &code));
        folder.ok(&format!("-r --rm --format {format} d"));
        let ran = folder.run(&format!("--format {format} {}", names.join(" ")));
        assert_eq!(ran.stderr.matches("has the format's ending").count(), names.len(), "{ran:?}");
        assert_eq!(folder.names()[1..], names);

        folder.ok("-dr --rm d");
        for (n, ending) in endings.iter().enumerate() {
            let tar = if ending.starts_with(".t") { ".tar" } else { "" };
            assert_eq!(folder.read(format!("d/{n}{tar}")), b"contents");
        }
    }
}

#[test]
fn another_formats_ending_is_not_taken_for_gzips() {
    let folder = Folder::new();
    folder.write("d/old.Z", &compressed("z", b"contents"));
    folder.write("d/.gz", b"a name that is only an ending");
    folder.ok("-tr --format gzip d");
}

#[test]
fn a_suffix_replaces_the_formats_ending() {
    let folder = Folder::new();
    folder.write("d/b", &text());
    for suffix in [".old", "_x", "-gz"] {
        folder.ok(&format!("-r --rm --format gzip -S {suffix} d"));
        folder.ok(&format!("-r -S {suffix} d"));
        assert_eq!(folder.names(), ["a".into(), format!("d/b{suffix}")]);
        folder.ok(&format!("-dr --rm -S {suffix} d"));
        assert!(folder.read("d/b") == text());
    }
    folder.ok("--rm a");
    folder.ok("-d -S .other a.pkit");
    folder.run("-d a").says(1, "no known ending");
}

#[test]
fn the_name_and_the_time_are_stored_and_restored_only_when_asked() {
    let (folder, time) = (Folder::new(), UNIX_EPOCH + Duration::from_secs(1_000_000_000));
    File::options().write(true).open(folder.path("a")).unwrap().set_modified(time).unwrap();
    let code = folder.ok("-Nc --format gzip a");
    let (mut decoder, mut decoded) = (gzip::Decoder::new(Limits::NONE), Vec::new());
    decoder.process_all(&code, &mut decoded).unwrap();
    let header = decoder.header().unwrap();
    assert!(header.name.as_deref() == Some(b"a") && header.modified == 1_000_000_000);
    assert!(decoded == text() && folder.ok("-Nnc --format gzip a") == compressed("gzip", &text()));

    folder.write("d/b.gz", &code);
    folder.ok("-d d/b.gz");
    folder.ok("-dN d/b.gz");
    assert_eq!(folder.names(), ["a", "d/a", "d/b", "d/b.gz"]);
    let modified = |name| fs::metadata(folder.path(name)).unwrap().modified().unwrap();
    assert!(modified("d/a") == time && modified("d/b") != time && folder.read("d/a") == text());
    folder.run("-dN d/b.gz").says(1, "a exists");
}

fn with_name(name: &str) -> Vec<u8> {
    let extra = Some(vec![7; 60_000]);
    let header = gzip::Header { name: Some(name.into()), extra, ..Default::default() };
    let encoder = gzip::Encoder::new(DeflateOptions::default()).unwrap();
    let mut code = Vec::new();
    encoder.with_header(header).unwrap().process_all(b"contents", &mut code).unwrap();
    code
}

#[test]
fn a_stored_name_is_never_a_path() {
    let folder = Folder::new();
    let absolute = folder.path("up").display().to_string();
    let mut cases = vec![("../up", "d/up"), (&absolute, "d/up"), ("x/y/up", "d/up"), ("-", "d/-")];
    let (long_name, long_path) = ("n".repeat(300), "x/".repeat(50_000) + "up");
    cases.push((&long_path, "d/up"));
    cases.extend(["", ".", "..", "x/", "x/..", &long_name].map(|name| (name, "d/b")));
    if cfg!(windows) {
        cases.extend([(r"..\up", "d/up"), ("C:up", "d/b"), ("up:stream", "d/b"), ("NUL", "d/b")]);
    }
    for (stored, made) in cases {
        folder.write("d/b.gz", &with_name(stored));
        let ran = folder.run("-dN --rm d/b.gz");
        if made == "d/b" {
            ran.says(0, "so it is ignored")
        } else {
            ran.ok()
        };
        assert_eq!(folder.names(), ["a", made], "{stored}");
        folder.remove(made);
    }
    folder.write("b.gz", &with_name("b.gz"));
    folder.run("-dNf b.gz").says(1, "is an input");
}

#[test]
fn a_time_that_gzip_cannot_hold_gets_a_warning() {
    let (folder, year) = (Folder::new(), Duration::from_secs(365 * 24 * 60 * 60));
    for time in [UNIX_EPOCH - 10 * year, UNIX_EPOCH, UNIX_EPOCH + 171 * year] {
        File::options().write(true).open(folder.path("a")).unwrap().set_modified(time).unwrap();
        let code = folder.run("-Nc --format gzip a").says(0, "its time is not stored");
        assert_eq!(code[4..8], [0; 4]);
    }
}

#[test]
fn a_name_that_stands_for_another_format_gets_a_warning() {
    let folder = Folder::new();
    for (line, advice) in [
        (
            "-1 a -o h.gz",
            "h.gz is in the pkit format, not what .gz stands for; --format gzip writes that",
        ),
        ("-1 a -S .tbz2", "--format bzip2 writes that"),
        ("--format gzip a -o h.pkit", "--format pkit writes that"),
        ("-1 a -o h.tar.xz", "presskit cannot write that"),
    ] {
        folder.run(line).says(0, advice);
    }
    for line in
        ["--format gzip a -o h.tgz", "--format z a -o h.z", "-1 a -o h.v2_z", "-d h.gz -o i.gz"]
    {
        folder.ok(line);
    }
}
