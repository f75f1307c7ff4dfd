//! The input may be the only copy.

use crate::folder::{Folder, Ran, compressed, text};
use std::fs;
use std::io::Read;

#[test]
fn nothing_is_overwritten_without_force() {
    let folder = Folder::new();
    folder.write("a.pkit", b"precious");
    folder.run("--rm a").says(1, "a.pkit exists; -f replaces it");
    assert_eq!(folder.read("a.pkit"), b"precious");
    folder.ok("-f a");
    assert!(folder.ok("-dc a.pkit") == text());
}

#[test]
fn the_input_is_never_the_output() {
    let folder = Folder::new();
    fs::hard_link(folder.path("a"), folder.path("hard")).unwrap();
    for line in ["a -o a", "a -o ./a", "a -o hard", "-o a <a", "-c a >>a", "-c a >>hard", "<a >>a"]
    {
        folder.run(&format!("-f --rm {line}")).says(1, "is an input");
    }
    assert!(folder.read("a") == text());

    folder.write("a.pkit", &text());
    folder.run("-f a a.pkit").says(1, "the output a.pkit is an input");
    assert!(folder.read("a.pkit") == text());
}

#[test]
fn two_inputs_do_not_share_an_output() {
    let folder = Folder::new();
    folder.write("x.gz", &compressed("gzip", &text()));
    folder.write("x.bz2", &compressed("bzip2", b"other"));
    folder.run("-df --rm x.gz x.bz2").says(1, "the output x is that of an earlier input");
    assert!(folder.names() == ["a", "x", "x.bz2"] && folder.read("x") == text());
}

#[test]
fn a_later_stream_that_cannot_be_read_is_a_failure() {
    let (folder, member) = (Folder::new(), compressed("gzip", &text()));
    for after in [[&[0x1e], &member[1..]].concat(), compressed("pkit", &text())] {
        folder.write("b.gz", &[&member[..], &after].concat());
        for line in ["-tq b.gz", "-l b.gz", "-df --rm b.gz"] {
            folder.run(line).says(1, "looks like more compressed data");
        }
        assert!(folder.read("b") == text() && folder.path("b.gz").exists());
    }
}

#[test]
fn rm_deletes_only_what_is_wholly_in_a_file() {
    let folder = Folder::new();
    folder.run("--rm -c a >a.pkit").says(0, "kept");
    folder.run(if cfg!(windows) { "--rm a -o NUL" } else { "--rm a -o /dev/null" }).says(0, "kept");
    folder.ok("--rm -t a.pkit");
    folder.ok("--rm -l a.pkit");
    folder.ok("--rm -k a -o b.pkit");
    folder.write("b.pkit", &folder.read("a.pkit")[..500]);
    folder.run("-d --rm b.pkit").says(1, "truncated data");
    assert_eq!(folder.names(), ["a", "a.pkit", "b.pkit"]);

    folder.write("b.gz", &[&compressed("gzip", &text()), &b"more"[..]].concat());
    let ran = folder.run("-d --rm b.gz");
    assert!(ran.status.success() && ran.stderr.contains("the bytes after the"), "{ran:?}");
    assert!(folder.read("b") == text() && folder.path("b.gz").exists());
    folder.write("b.pkit", &[&folder.read("a.pkit"), &b"more"[..]].concat());
    folder.run("-t b.pkit").says(1, "other bytes follow the end mark");
}

#[test]
fn the_output_keeps_the_time_and_stays_read_only() {
    let folder = Folder::new();
    let mut permissions = fs::metadata(folder.path("a")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a"), permissions).unwrap();
    folder.ok("a");
    let [input, output] = ["a", "a.pkit"].map(|name| fs::metadata(folder.path(name)).unwrap());
    assert!(output.permissions().readonly());
    assert_eq!(output.modified().unwrap(), input.modified().unwrap());
}

#[test]
fn output_that_is_cut_short_is_a_quiet_failure() {
    let folder = Folder::new();
    folder.write("big.gz", &compressed("gzip", &text().repeat(40)));
    let mut child = folder.command("-dc big.gz").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let ran = Ran::of("-dc big.gz", child);
    assert!(!ran.status.success() && ran.stderr.is_empty(), "{ran:?}");
}

#[test]
fn recovery_writes_what_is_left_and_names_what_is_not() {
    let folder = Folder::new();
    let mut code = folder.ok("-B 10000 <a");
    let middle = code.len() / 2;
    code[middle] ^= 1;
    folder.write("b.pkit", &code);
    assert_eq!(folder.run("-d b.pkit").status.code(), Some(1));
    assert_eq!(folder.names(), ["a", "b.pkit"]);

    let ran = folder.run("-d --recover --rm b.pkit");
    assert!(ran.status.code() == Some(1) && ran.stderr.contains("bytes 10000..20000"), "{ran:?}");
    assert!(folder.read("b") == [&text()[..10_000], &text()[20_000..]].concat());
    assert!(folder.path("b.pkit").exists());
    assert!(folder.pipe(&code, "--recover").stdout == folder.read("b"));
}

#[test]
fn limits_pass_at_the_true_size_and_name_their_flag() {
    let folder = Folder::new();
    folder.ok("-p ppm+range a");
    folder.ok("-t --max-output 30000 a.pkit");
    folder.run("-t --max-output 29999 a.pkit").says(1, "; raise --max-output to allow it");
    folder.run("-t --max-stages 1 a.pkit").says(1, "; --max-stages 2 allows it");
    let refused = folder.run("-t --max-memory 10k a.pkit");
    let advice = refused.stderr.split("; ").nth(1).unwrap();
    folder.ok(&format!("-t a.pkit {}", advice.strip_suffix(" allows it\n").unwrap()));

    folder.run("-fB 300m a").says(0, "decompressing this will need --max-block 300m");
    for line in ["-t a.pkit", "--recover -c a.pkit"] {
        folder.run(line).says(1, "; --max-block 300m allows it");
    }
    folder.ok("-t --max-block 300m a.pkit");
}

#[test]
fn verifying_changes_nothing_of_sound_output() {
    let folder = Folder::new();
    for flags in ["-1 -B 10k", "--format gzip -N", "--format bzip2 --rsyncable"] {
        assert!(
            folder.ok(&format!("-c --verify {flags} a")) == folder.ok(&format!("-c {flags} a"))
        );
    }
}

#[test]
fn the_limit_on_growth_has_its_flag() {
    let folder = Folder::new();
    folder.ok("-p mtf+huffman a");
    folder.run("-t --max-growth 0 a.pkit").says(1, "; --max-growth 1 allows it");
    folder.ok("-t --max-growth 1 a.pkit");
}
