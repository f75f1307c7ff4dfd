//! Interrupts, resource limits and broken pipes.

use crate::folder::{Folder, Ran, text};
use presskit_core::conformance::samples;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

/// One line for each kind of thing that the command writes to standard output.
const PRINTING: [&str; 12] = [
    "-c a",
    "-c a a",
    "a -o /dev/stdout",
    "-dc a.pkit",
    "-dcf a",
    "--recover -c a.pkit",
    "-l a.pkit",
    "--explain a",
    "--stages",
    "--man",
    "--help",
    "--version",
];

/// A socket whose other end is closed. Unlike a pipe's, that holds even if another test's child has a copy.
fn broken_output() -> std::os::fd::OwnedFd {
    let (output, _) = std::os::unix::net::UnixStream::pair().unwrap();
    output.shutdown(std::net::Shutdown::Write).unwrap();
    output.into()
}

#[test]
fn every_output_that_is_cut_short_ends_by_sigpipe() {
    let folder = Folder::new();
    folder.ok("a");
    for line in PRINTING {
        let ran = Ran::of(line, folder.command(line).stdout(broken_output()).spawn().unwrap());
        assert!(ran.status.signal() == Some(libc::SIGPIPE) && ran.stderr.is_empty(), "{ran:?}");
    }
}

#[test]
fn with_sigpipe_ignored_a_broken_pipe_is_an_ordinary_error() {
    let (folder, line) = (Folder::new(), "trap '' PIPE; presskit -c a");
    Ran::of(line, folder.shell(line).stdout(broken_output()).spawn().unwrap())
        .says(1, "Broken pipe");
}

#[test]
#[cfg(target_os = "linux")]
fn every_output_notices_a_full_disk() {
    let folder = Folder::new();
    folder.ok("a");
    for line in PRINTING {
        let ran = folder.sh(&format!("presskit {line} >/dev/full"));
        assert!(ran.status.code() == Some(1) && ran.stderr.contains("No space left"), "{ran:?}");
    }
}

#[test]
fn a_failed_write_leaves_only_the_input() {
    let folder = Folder::new();
    folder.sh("ulimit -f 4 && presskit --rm a").says(1, "cannot write a.pkit");
    assert!(folder.names() == ["a"] && folder.read("a") == text());
}

#[test]
fn a_signal_leaves_no_partial_file_under_the_final_name() {
    use libc::{SIGABRT, SIGALRM, SIGKILL, SIGPROF, SIGTERM, SIGUSR1, SIGXCPU};
    let signals = [SIGTERM, SIGXCPU, SIGALRM, SIGUSR1, SIGPROF, SIGABRT, SIGKILL].into_iter();
    #[cfg(target_os = "linux")]
    let signals =
        signals.chain([libc::SIGIO, libc::SIGPWR, libc::SIGRTMIN(), libc::SIGRTMIN() + 9]);
    for signal in signals {
        let leftovers = usize::from(signal == SIGKILL);
        let folder = Folder::new();
        let mut shell = folder.shell("ulimit -c 0; exec presskit -1 -B 4k -o out");
        let mut child = shell.stdin(Stdio::piped()).spawn().unwrap();
        // This is more than a pipe holds, so the command is at work when it returns.
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&samples::text(1 << 20, 1)).unwrap();
        assert_eq!(folder.names().len(), 2);
        folder.sh(&format!("kill -{signal} {}", child.id())).ok();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        let names = folder.names();
        assert!(
            !folder.path("out").exists() && names.len() == 1 + leftovers,
            "{signal}: {names:?}"
        );
    }
}

#[test]
fn a_signal_removes_the_unfinished_files_of_every_thread() {
    let folder = Folder::new();
    (0..300).for_each(|n| folder.write(format!("d/{n}"), &text()));
    let parts = || {
        let entries = std::fs::read_dir(folder.path("d")).unwrap();
        entries
            .filter(|entry| entry.as_ref().unwrap().path().extension() == Some("part".as_ref()))
            .count()
    };
    let mut child = folder.command("-9 -T4 -r d").spawn().unwrap();
    while parts() < 2 {
        assert!(child.try_wait().unwrap().is_none(), "no two files were ever under way");
    }
    folder.sh(&format!("kill -TERM {}", child.id())).ok();
    assert_eq!((child.wait().unwrap().signal(), parts()), (Some(libc::SIGTERM), 0));
    folder.ok("-tr d");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error_and_leaves_nothing() {
    let folder = Folder::new();
    folder.write("big", &samples::text(1 << 20, 1).repeat(40));
    let before = folder.names();
    for flags in
        ["-T1 -9", "-T2", "-T1 -p dist", "-T1 -1 -B 40m", "-T1 -1 --long", "--train --lines -o d"]
    {
        folder.sh(&format!("ulimit -v 60000; presskit {flags} big")).says(1, "out of memory");
        assert_eq!(folder.names(), before);
    }
}
