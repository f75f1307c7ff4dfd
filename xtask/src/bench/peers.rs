//! The programs that take part in a race: our command, the well-known compressors, and the user's own.

use super::args::Args;
use super::library::Method;
use super::process::Program;
use super::report::Class;
use super::targets;
use anyhow::{Context, Result, ensure};

const UNZSTD: &str = "zstd -q --no-asyncio -d -c {in}";
const UNBSC: &str = "bsc d {in} {sink} -T";
const UNKANZI: &str = "kanzi -d -v 0 -j 1 -i {in} -o stdout";
const UN7Z: &str = "7zz e -mmt=1 -so {in}";

/// A name, and the commands that compress and decompress on one thread. `process.rs` explains the braces.
/// zstd and kanzi are given the file's name because they fit their settings to its size.
#[rustfmt::skip]
const PEERS: &[(&str, &str, &str)] = &[
    ("compress", "compress -f -c", "compress -d -c"),
    ("lz4 -1", "lz4 -q -1 -c", "lz4 -q -d -c"),
    ("gzip -6", "gzip -n -6 -c", "gzip -d -c"),
    ("libdeflate -1", "libdeflate-gzip -1 -c", "libdeflate-gzip -d -c"),
    ("libdeflate -6", "libdeflate-gzip -6 -c", "libdeflate-gzip -d -c"),
    ("libdeflate -12", "libdeflate-gzip -12 -c", "libdeflate-gzip -d -c"),
    ("zstd -3", "zstd -q --single-thread --no-asyncio -3 -c {in}", UNZSTD),
    ("zstd -19", "zstd -q --single-thread --no-asyncio -19 -c {in}", UNZSTD),
    ("zstd -3 --long=27", "zstd -q --single-thread --no-asyncio -3 --long=27 -c {in}", UNZSTD),
    ("zstd -19 --long=27", "zstd -q --single-thread --no-asyncio -19 --long=27 -c {in}", UNZSTD),
    ("xz -9", "xz -T1 -9 -c", "xz -T1 -d -c"),
    ("bzip2 -9", "bzip2 -9 -c", "bzip2 -d -c"),
    ("lbzip2 -9", "lbzip2 -n1 -9 -c", "lbzip2 -n1 -d -c"),
    ("bzip3", "bzip3 -e -c", "bzip3 -d -c"),
    ("bsc -e1", "bsc e {in} {sink} -b25 -e1 -T", UNBSC),
    ("bsc -e2", "bsc e {in} {sink} -b25 -e2 -T", UNBSC),
    ("bsc -m4 -e0", "bsc e {in} {sink} -b25 -m4 -e0 -T", UNBSC),
    ("kanzi -l7", "kanzi -c -v 0 -j 1 -l 7 -i {in} -o stdout", UNKANZI),
    ("kanzi -l9", "kanzi -c -v 0 -j 1 -l 9 -i {in} -o stdout", UNKANZI),
    // With no method named, 7-Zip chooses a filter for a program or for sound.
    ("7zz -mx9", "7zz a -t7z -mmt=1 -mx=9 {out} {in}", UN7Z),
    ("7zz PPMd o6", "7zz a -t7z -mmt=1 -m0=PPMd:o=6:mem=192m -mf=off {out} {in}", UN7Z),
    ("7zz PPMd o16", "7zz a -t7z -mmt=1 -m0=PPMd:o=16:mem=192m -mf=off {out} {in}", UN7Z),
    ("zpaq -m5", "zpaq a {out} {in} -m5 -t1", "zpaq x {in} original -to {out} -t1"),
];

fn words(command: &str) -> Vec<String> {
    command.split_whitespace().map(String::from).collect()
}

/// Our command for each of `methods`. With `long`, each pipeline also runs with `--long`.
pub(super) fn ours(methods: &[Method], long: bool) -> Result<Vec<Program>> {
    let presskit = crate::cargo::build_command()?.display().to_string();
    let mut programs = Vec::new();
    for Method { name, class, .. } in methods {
        let flag = if *class == Class::Format { "--format" } else { "-p" };
        let command = |rest: &str| {
            [
                vec![presskit.clone(), flag.into(), name.clone()],
                words(rest),
                words("-q -T1 -c {in}"),
            ]
            .concat()
        };
        let variants = if long && *class != Class::Format { &["", " --long"][..] } else { &[""] };
        programs.extend(variants.iter().map(|variant| Program {
            name: format!("{name}{variant}"),
            class: *class,
            commands: [command(variant), command("-d")],
            is_users: false,
        }));
    }
    Ok(programs)
}

/// The well-known peers that `args` ask for and that are installed. A peer that the target of one of
/// `ours` names is wanted whatever `--filter` says.
pub(super) fn well_known(ours: &[Program], args: &Args) -> Vec<Program> {
    let corpus = targets::corpus_of_race(&args.corpus, args.long);
    let is_in_a_target = |peer: &str| {
        let is_met_by = |target: &targets::Target| ours.iter().any(|it| it.name == target.ours);
        let applies = |target: &targets::Target| target.corpus == corpus;
        targets::ALL.iter().any(|target| {
            target.peers().any(|it| it == peer) && applies(target) && is_met_by(target)
        })
    };
    let is_wanted = |name: &str| {
        args.peers && args.wants(name)
            || (args.peers || args.targets || args.long) && is_in_a_target(name)
    };
    let wanted = PEERS.iter().filter(|(name, ..)| is_wanted(name));
    let programs = wanted.map(|&(name, compress, decompress)| Program {
        name: name.into(),
        class: Class::Peer,
        commands: [words(compress), words(decompress)],
        is_users: false,
    });
    let (found, missing): (Vec<_>, Vec<_>) =
        programs.partition(|program| which::which(&program.commands[0][0]).is_ok());
    if !missing.is_empty() {
        let names: Vec<_> = missing.into_iter().map(|program| program.name).collect();
        eprintln!("Peers not found on PATH: {}", names.join(", "));
    }
    found
}

/// The programs of `--peer`, whose values come in threes.
pub(super) fn users(values: &[String]) -> Result<Vec<Program>> {
    let program = |[name, compress, decompress]: &[String; 3]| {
        users_program(name, compress, decompress).with_context(|| format!("--peer {name}"))
    };
    values.as_chunks().0.iter().map(program).collect()
}

/// Splits the commands into words as a shell would. No shell runs them, since its start-up would be timed.
pub(super) fn users_program(name: &str, compress: &str, decompress: &str) -> Result<Program> {
    let split = |command: &str| {
        let words = shlex::split(command)
            .with_context(|| format!("`{command}` has a quote that is not closed"))?;
        ensure!(!words.is_empty(), "a command is empty");
        ensure!(which::which(&words[0]).is_ok(), "cannot find `{}`", words[0]);
        Ok(words)
    };
    let commands = [split(compress)?, split(decompress)?];
    Ok(Program { name: name.into(), class: Class::Peer, commands, is_users: true })
}

#[test]
fn every_target_names_a_known_peer() {
    for target in targets::ALL {
        let is_known = |peer| PEERS.iter().any(|(name, ..)| *name == peer);
        assert!(target.peers().all(is_known), "{}", target.peer);
    }
}
