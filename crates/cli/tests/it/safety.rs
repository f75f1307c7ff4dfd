//! The input may be the only copy.

use crate::{Folder, text};
use presskit_core::conformance::samples;
use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::process::Stdio;

#[test]
fn nothing_is_overwritten_without_force() {
    let folder = Folder::new();
    folder.write("a.pkit", b"precious");
    folder.says("presskit --rm a", 1, "a.pkit exists; -f replaces it");
    folder.says("ln -s nowhere link && presskit a -o link", 1, "link exists");
    assert_eq!(folder.read("a.pkit"), b"precious");
    assert!(folder.ok("presskit -f a && presskit -dc a.pkit") == text());
}

#[test]
fn the_input_is_never_the_output() {
    let folder = Folder::new();
    folder.ok("ln a hard && ln -s a soft && ln -s a a.pkit && ln -s . here");
    for output in
        ["a -o a", "a -o hard", "a -o soft", "soft -o a", "a -o here/a", "a", "-o a <a", "-c a >>a"]
    {
        folder.says(&format!("presskit -f --rm {output}"), 1, "is an input");
    }
    assert!(folder.read("a") == text());

    folder.ok("cp a b && cp a b.pkit");
    folder.says("presskit -f b b.pkit", 1, "the output b.pkit is an input");
    assert!(folder.read("b.pkit") == text());
}

#[test]
fn two_inputs_do_not_share_an_output() {
    let folder = Folder::new();
    folder.ok("presskit --format gzip a -o x.gz && echo other | presskit --format bzip2 -o x.bz2");
    folder.says("presskit -df --rm x.gz x.bz2", 1, "the output x is that of an earlier input");
    assert!(folder.names() == ["a", "x", "x.bz2"] && folder.read("x") == text());
}

#[test]
fn a_later_stream_that_cannot_be_read_is_a_failure() {
    let folder = Folder::new();
    let member = folder.ok("presskit --format gzip <a");
    for after in [[&[0x1e], &member[1..]].concat(), folder.ok("presskit <a")] {
        folder.write("b.gz", &[&member[..], &after].concat());
        folder.says("presskit -tq b.gz", 1, "looks like more compressed data");
        folder.says("presskit -df --rm b.gz", 1, "looks like more compressed data");
        assert!(folder.read("b") == text() && folder.path("b.gz").exists());
    }
}

#[test]
fn what_comes_from_a_named_pipe_stays_private() {
    let folder = Folder::new();
    folder.ok("mkfifo -m 600 pipe && { cat a >pipe & } && umask 0 && presskit pipe -o out");
    assert_eq!(fs::metadata(folder.path("out")).unwrap().mode() & 0o777, 0o600);
}

#[test]
fn rm_deletes_only_what_is_wholly_in_a_file() {
    let folder = Folder::new();
    folder.says("presskit --rm -c a >a.pkit", 0, "kept");
    folder.says("presskit --rm a -o /dev/null", 0, "kept");
    folder.ok("presskit --rm -t a.pkit && presskit --rm -k a -o b.pkit && rm b.pkit");
    folder.says("head -c 500 a.pkit >cut.pkit && presskit -d --rm cut.pkit", 1, "truncated data");
    assert_eq!(folder.names(), ["a", "a.pkit", "cut.pkit"]);

    let ran =
        folder.run("presskit --format gzip a -o b.gz && echo more >>b.gz && presskit -d --rm b.gz");
    assert!(
        ran.status == 0 && ran.stderr.contains("the bytes after the compressed data"),
        "{ran:?}"
    );
    assert!(folder.read("b") == text() && folder.path("b.gz").exists());
    folder.says("echo more >>a.pkit && presskit -t a.pkit", 1, "other bytes follow the end mark");
}

#[test]
fn the_output_keeps_the_mode_and_the_time() {
    let folder = Folder::new();
    folder.ok("chmod 640 a && touch -t 200102030405 a && umask 0 && presskit a && presskit -d a.pkit -o b");
    let attributes =
        |name| fs::metadata(folder.path(name)).map(|found| (found.mode(), found.mtime())).unwrap();
    assert_eq!([attributes("a.pkit"), attributes("b")], [attributes("a"); 2]);
}

#[test]
#[ignore = "needs setfacl; run by `cargo xtask conformance`"]
fn a_folders_access_list_adds_no_readers() {
    let folder = Folder::new();
    folder.ok(
        "chmod 640 a && mkdir open && setfacl -d -m user:12345:r open && presskit a -o open/plain",
    );
    assert_eq!(folder.text("getfacl -c open/plain"), folder.text("getfacl -c a"));
    folder.ok("setfacl -m user:54321:r,group::- a && presskit a -o open/listed");
    assert_eq!(folder.text("getfacl -c open/listed"), folder.text("getfacl -c a"));
}

#[test]
fn a_failed_write_leaves_only_the_input() {
    let folder = Folder::new();
    folder.says("ulimit -f 4 && presskit --rm a", 1, "cannot write a.pkit");
    assert!(folder.names() == ["a"] && folder.read("a") == text());
    #[cfg(target_os = "linux")]
    folder.says("presskit -c a >/dev/full", 1, "No space left");
}

#[test]
fn a_signal_leaves_no_partial_file_under_the_final_name() {
    for (signal, leftovers) in [("TERM", 0), ("KILL", 1)] {
        let folder = Folder::new();
        let mut child =
            folder.command("exec presskit -1 -B 4k -o out").stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so the command is at work when this returns.
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&samples::text(2 << 20, 1)).unwrap();
        assert_eq!(folder.names().len(), 2);
        folder.ok(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().code(), None);
        assert!(
            !folder.path("out").exists() && folder.names().len() == 1 + leftovers,
            "{signal}: {:?}",
            folder.names()
        );
    }
}

#[test]
fn recovery_writes_what_is_left_and_names_what_is_not() {
    let folder = Folder::new();
    let mut code = folder.ok("presskit -B 10000 <a");
    let middle = code.len() / 2;
    code[middle] ^= 1;
    folder.write("b.pkit", &code);
    assert_eq!(folder.run("presskit -d b.pkit").status, 1);
    assert_eq!(folder.names(), ["a", "b.pkit"]);

    let ran = folder.run("presskit -d --recover --rm b.pkit");
    assert!(ran.status == 1 && ran.stderr.contains("lost bytes 10000..20000"), "{ran:?}");
    assert!(
        folder.read("b") == [&text()[..10_000], &text()[20_000..]].concat()
            && folder.path("b.pkit").exists()
    );
    assert!(folder.run("cat b.pkit | presskit --recover").stdout == folder.read("b"));
}

#[test]
fn limits_pass_at_the_true_size_and_name_their_flag() {
    let folder = Folder::new();
    folder.ok("presskit -p ppm+range a && presskit -t --max-output 30000 a.pkit");
    folder.says("presskit -t --max-output 29999 a.pkit", 1, "--max-output");
    folder.says("presskit -t --max-memory 10k a.pkit", 1, "--max-memory");
    folder.says("presskit -fB 300m a", 0, "decompressing this will need --max-block 300m");
    folder.says("presskit -t a.pkit", 1, "--max-block 300m allows it");
    folder.ok("presskit -t --max-block 300m a.pkit");
}
