//! What users of gzip and zstd expect.

use crate::{Folder, text};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

#[test]
fn files_and_pipes_round_trip() {
    let folder = Folder::new();
    folder.ok("presskit a && presskit -t a.pkit && presskit -d a.pkit -o b");
    assert_eq!(folder.names(), ["a", "a.pkit", "b"]);
    assert!(folder.read("b") == text());
    assert!(folder.ok("presskit -p default -T1 <a") == folder.read("a.pkit"));
    assert!(folder.ok("cat a | presskit -p lzh -B 4k -T3 | presskit -d -") == text());
    assert!(folder.ok("presskit -1c a a | presskit -9 -dc") == text().repeat(2));
    assert!(folder.ok("presskit </dev/null | presskit -d").is_empty());
    assert!(folder.ok("presskit -9 -1 <a") == folder.ok("presskit -p fastest <a"));
}

#[test]
fn every_format_gets_its_ending_and_comes_back() {
    let folder = Folder::new();
    for format in presskit::registry::formats() {
        let (name, ending) = (format.name(), format.extension());

        folder.ok(&format!("presskit --rm --format {name} a && presskit --rm -d a.{ending}"));
        assert!(folder.names() == ["a"] && folder.read("a") == text(), "{name}");
    }
    assert!(
        folder.ok("presskit -9c --format gzip a").len()
            < folder.ok("presskit -c --format gzip a").len()
    );
    folder.ok("presskit --format gzip a -o x.tgz && presskit -d x.tgz && cmp a x.tar");
}

#[test]
fn directories_are_walked_only_when_asked() {
    let folder = Folder::new();
    folder.ok("mkdir -p d/e && cp a d/one && cp a d/e/two && ln -s ../a d/link");
    folder.says("presskit d", 1, "d: is a directory");
    folder.says("presskit -r --rm d", 0, "d/link: not a regular file");
    folder.ok("presskit -qr d");
    assert_eq!(folder.text("find d -type f | sort"), "d/e/two.pkit\nd/one.pkit\n");
    folder.ok("presskit -dr d && cmp a d/one && cmp a d/e/two");
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    folder.says("presskit missing a", 1, "missing: No such file");
    folder.says(
        "cp a bad.pkit && rm a && presskit -d bad.pkit a.pkit",
        1,
        "bad.pkit: not in .pkit format",
    );
    assert_eq!(folder.names(), ["a", "a.pkit", "bad.pkit"]);
}

#[test]
fn gzips_odd_habits_hold() {
    let folder = Folder::new();
    assert!(folder.ok("presskit -9nz --format gzip a && presskit -dcf a a.gz") == text().repeat(2));
    folder.says("presskit -dc a", 1, "not in .pkit, gzip, bzip2 or .Z format");
    folder.says("presskit --format gzip a.gz", 0, "has the format's ending already");
    folder.ok("presskit a && head -c 10000 /dev/zero >>a.pkit && presskit -t a.pkit && presskit -l a.pkit");
    assert!(folder.ok("presskit --recover -c a.pkit") == text());
}

#[test]
fn names_need_not_be_utf8() {
    let folder = Folder::new();
    let name = OsStr::from_bytes(b"odd\xff\nname");
    folder.write(name, b"contents");
    folder.ok("presskit --rm odd*");
    folder.ok("presskit -d odd*");
    assert_eq!(folder.read(name), b"contents");
    folder.says("presskit -d odd*.pkit", 1, r"odd\xff\nname exists");
}

#[test]
fn listing_shows_sizes_and_the_pipeline() {
    let folder = Folder::new();
    let listing = folder.text("presskit -p lzw+range -B 10000 a && presskit --format gzip a && cat a.pkit | presskit -l - a.gz");
    let rows: Vec<Vec<_>> =
        listing.lines().skip(1).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(
        [rows[0][0], rows[0][1], rows[0][3], rows[0][4]],
        [&folder.read("a.pkit").len().to_string(), "30000", "3", "lzw+range"]
    );
    assert_eq!([rows[1][1], rows[1][4], rows[1][5]], ["30000", "gzip", "a.gz"]);
}

#[test]
fn wrong_usage_is_status_2_and_touches_nothing() {
    let folder = Folder::new();
    folder.says("presskit -p bwt+mft+range a", 2, "did you mean `mtf`?");
    folder.says("presskit --format z:bits=20 a", 2, "from 9 to 16");
    folder.says("presskit --format gzip -p max a", 2, "takes no pipeline");
    folder.says("presskit -B 0 a", 2, "the block size must be from 1 to 512m");
    folder.says("presskit -o x a a", 2, "-o takes one input");
    for line in
        ["presskit --nonsense", "presskit -9 -p max a", "presskit -c -o x a", "presskit -B lots a"]
    {
        assert_eq!(folder.run(line).status, 2, "{line}");
    }
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let folder = Folder::new();
    folder.write("big", &text().repeat(40));
    folder.ok("presskit -1 big && (presskit -dc big.pkit; echo $? >status) | head -c 1");
    assert_eq!(folder.read("status"), b"0\n");
}

#[test]
fn it_describes_itself() {
    let folder = Folder::new();
    assert!(folder.text("presskit --help").contains("Examples:"));
    assert!(folder.text("presskit --man").contains(".TH presskit"));
    assert!(folder.text("presskit --completions bash").contains("--max-memory"));
    let stages = folder.text("presskit --stages");
    assert!(
        presskit::registry::stages()
            .all(|stage| stages.contains(&format!("\n  {} ", stage.name())))
    );
}

#[test]
#[ignore = "needs GNU tar; run by `cargo xtask conformance`"]
fn tar_can_use_it() {
    Folder::new().ok("tar -I 'presskit -1' -cf x.tar.pkit a && mkdir out && tar -I presskit -xf x.tar.pkit -C out && cmp a out/a");
}

#[test]
#[ignore = "needs util-linux's script; run by `cargo xtask conformance`"]
fn a_terminal_gets_progress_but_no_compressed_bytes() {
    let folder = Folder::new();
    let on_terminal =
        |line: &str| folder.run(&format!("TERM=xterm script -qec '{line}' /dev/null"));
    let refused = on_terminal("presskit -c a");
    assert!(
        refused.status == 1
            && String::from_utf8_lossy(&refused.stdout).contains("not written to a terminal")
    );
    assert_eq!(on_terminal("presskit -fc a").status, 0);
    assert!(String::from_utf8_lossy(&on_terminal("presskit a").stdout).contains("/29.30 KiB"));
    assert!(on_terminal("presskit -qf a").stdout.is_empty());
}
