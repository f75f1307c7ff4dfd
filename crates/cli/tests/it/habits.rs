//! What users of gzip and zstd expect.

use crate::folder::{Folder, compressed, text};
use presskit_core::conformance::samples;

#[test]
fn files_and_pipes_round_trip() {
    let folder = Folder::new();
    for line in ["a", "-t a.pkit", "-d a.pkit -o b"] {
        folder.ok(line);
    }
    assert_eq!(folder.names(), ["a", "a.pkit", "b"]);
    assert!(folder.read("b") == text());
    assert!(folder.ok("-p default -T1 <a") == folder.read("a.pkit"));
    let code = folder.pipe(&text(), "-p lzh -B 4k -T3").ok();
    assert!(folder.pipe(&code, "-d -").ok() == text());
    assert!(folder.pipe(&folder.ok("-1c a a"), "-9 -dc").ok() == text().repeat(2));
    assert!(folder.pipe(&folder.pipe(b"", "").ok(), "-d").ok().is_empty());
    assert!(folder.ok("-9 -1 <a") == folder.ok("-p fastest <a"));
    assert!(folder.ok("-9nzc --format gzip a").len() < folder.ok("-c --format gzip a").len());
}

#[test]
fn long_finds_repeats_as_far_apart_as_its_window() {
    let (folder, twice) = (Folder::new(), samples::random(300_000, 1).repeat(2));
    folder.write("b", &twice);
    for (flag, finds) in
        [("", false), ("--long", true), ("--long=1m", true), ("--long=128k", false)]
    {
        let code = folder.ok(&format!("-1c -B 64k {flag} b"));
        assert_eq!(code.len() < 310_000, finds, "{flag}");
        assert!(folder.pipe(&code, "-d").ok() == twice);
        assert!(folder.pipe(&code, "-l").text().contains(" 600000 "));
    }
}

#[test]
fn directories_are_walked_only_when_asked() {
    let folder = Folder::new();
    folder.write("d/one", &text());
    folder.write("d/e/two", &text());
    folder.run("d").says(1, "d: is a directory");
    folder.ok("-r --rm d");
    folder.ok("-r d");
    assert_eq!(folder.names(), ["a", "d/e/two.pkit", "d/one.pkit"]);
    folder.ok("-dr d");
    assert!(folder.read("d/one") == text() && folder.read("d/e/two") == text());
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.run("missing a").says(1, "presskit: missing: ");
    folder.write("bad.pkit", &text());
    folder.remove("a");
    folder.run("-d bad.pkit a.pkit").says(1, "bad.pkit: not in .pkit format");
    assert_eq!(folder.names(), ["a", "a.pkit", "bad.pkit"]);
}

#[test]
fn zeros_after_the_data_are_padding() {
    let folder = Folder::new();
    for format in ["gzip", "bzip2", "pkit"] {
        folder.write("b", &[compressed(format, &text()), vec![0; 10_000]].concat());
        assert!(folder.ok("-dc b") == text());
        folder.ok("-l b");
    }
    assert!(folder.ok("--recover -c b") == text());
}

#[test]
fn a_line_end_after_a_pdf_stream_is_padding() {
    let folder = Folder::new();
    folder.write("b.pdf-lzw", &[compressed("pdf-lzw", &text()), b"\r\n".to_vec()].concat());
    let ran = folder.run("-dc b.pdf-lzw");
    assert!(ran.stdout == text() && ran.stderr.is_empty());
}

#[test]
fn listing_shows_sizes_and_the_pipeline() {
    let folder = Folder::new();
    let code = folder.ok("-p lzw+range -B 10000 <a");
    folder.ok("--format gzip a");
    let listing = folder.pipe(&code, "-l - a.gz").text();
    let rows: Vec<Vec<_>> =
        listing.lines().skip(1).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(
        [rows[0][0], rows[0][1], rows[0][3], rows[0][4]],
        [&code.len().to_string(), "30000", "3", "lzw+range"]
    );
    assert_eq!([rows[1][1], rows[1][4], rows[1][5]], ["30000", "gzip", "a.gz"]);
}

#[test]
fn a_pipe_longer_than_the_buffer_is_not_taken_for_a_file() {
    let (folder, noise) = (Folder::new(), samples::random(600_000, 1));
    let code = folder.pipe(&noise, "-1 -B 100k").ok();
    assert!(folder.pipe(&code, "-l").text().contains(" 600000 "));
    assert!(folder.pipe(&code, "--recover").ok() == noise);
}

#[test]
fn wrong_usage_is_status_2_and_touches_nothing() {
    let folder = Folder::new();
    for (line, cause) in [
        ("-p bwt+mft+range a", "did you mean `mtf`?\n"),
        ("-p nonsensical a", "; `presskit --stages` lists them\n"),
        ("-p gzip a", "not a stage; choose it with --format\n"),
        ("--format z:bits=20 a", "from 9 to 16"),
        ("--format gzip -p max a", "takes no pipeline"),
        ("-B 0 a", "the block size must be from 1 to 512m"),
        ("-o x a a", "-o takes one input"),
        ("--long=1 a", "the long-range window must be from 64k to 512m"),
        ("--long --format gzip a", "long-range window"),
        ("--long --rsyncable a", "does not work with --long"),
        ("-N a", "-N needs --format gzip"),
    ] {
        folder.run(line).says(2, cause);
    }
    for line in ["--nonsense", "-9 -p max a", "-c -o x a", "-B lots a", "--suffix= a", "-S /x a"] {
        assert_eq!(folder.run(line).status.code(), Some(2), "{line}");
    }
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn a_level_of_two_digits_is_refused() {
    let folder = Folder::new();
    for line in ["-11 a", "a -19", "-k11c a", "-T2 -10 a", "--rm -22 a"] {
        let ran = folder.run(line);
        assert!(ran.status.code() == Some(2) && ran.stderr.contains("no level -"), "{ran:?}");
    }
    assert_eq!(folder.names(), ["a"]);
    for line in ["-1T16 -c a", "-cB4096 a", "-S -11 a", "--suffix -12 a", "-o-13 a", "-- -13"] {
        folder.ok(line);
    }
    assert_eq!(folder.names(), ["-13", "-13.pkit", "a", "a-11", "a-12"]);
}

#[test]
fn zeros_come_back_wherever_they_lie() {
    let (folder, zeros) = (Folder::new(), vec![0; 300_001]);
    for parts in [&[&zeros][..], &[&text(), &zeros], &[&zeros, &text(), &zeros, &vec![1]]] {
        let original: Vec<u8> = parts.iter().copied().flatten().copied().collect();
        folder.write("b.gz", &compressed("gzip", &original));
        folder.ok("-df --synchronous b.gz");
        assert!(folder.read("b") == original);
        folder.ok("-dc b.gz b.gz >c");
        folder.ok("-dc b.gz >>c");
        assert!(folder.read("c") == original.repeat(3));
    }
}

#[test]
fn it_describes_itself() {
    let folder = Folder::new();
    assert!(folder.run("--help").text().contains("Examples:"));
    assert!(folder.run("--version").text().starts_with("presskit "));
    assert!(folder.run("--man").text().contains(".TH presskit"));
    assert!(folder.run("--completions bash").text().contains("--max-memory"));
    let stages = folder.run("--stages").text();
    assert!(
        presskit::registry::stages()
            .all(|stage| stages.contains(&format!("\n  {} ", stage.name())))
    );
}
