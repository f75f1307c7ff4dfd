//! Other compressors, and what each preset must do beside one.

use super::Method;
use super::process::Program;
use super::report::{Class, Direction, Report};
use anyhow::Result;
use std::io::{self, Write};

/// A name, and the commands that compress and decompress on one thread. See [`Program`] for the braces.
const PEERS: [(&str, &str, &str); 20] = [
    ("compress", "compress -f -c", "compress -d -c"),
    ("lz4 -1", "lz4 -q -1 -c", "lz4 -q -d -c"),
    ("gzip -6", "gzip -n -6 -c", "gzip -d -c"),
    ("libdeflate -1", "libdeflate-gzip -1 -c", "libdeflate-gzip -d -c"),
    ("libdeflate -6", "libdeflate-gzip -6 -c", "libdeflate-gzip -d -c"),
    ("libdeflate -12", "libdeflate-gzip -12 -c", "libdeflate-gzip -d -c"),
    ("zstd -3", "zstd -q --single-thread --no-asyncio -3 -c", "zstd -q --no-asyncio -d -c"),
    ("zstd -19", "zstd -q --single-thread --no-asyncio -19 -c", "zstd -q --no-asyncio -d -c"),
    ("xz -9", "xz -T1 -9 -c", "xz -T1 -d -c"),
    ("bzip2 -9", "bzip2 -9 -c", "bzip2 -d -c"),
    ("lbzip2 -9", "lbzip2 -n1 -9 -c", "lbzip2 -n1 -d -c"),
    ("bzip3", "bzip3 -e -c", "bzip3 -d -c"),
    ("bsc -e1", "bsc e {in} {out} -e1 -T", "bsc d {in} {out} -T"),
    ("bsc -e2", "bsc e {in} {out} -e2 -T", "bsc d {in} {out} -T"),
    ("bsc -m4 -e0", "bsc e {in} {out} -m4 -e0 -T", "bsc d {in} {out} -T"),
    (
        "kanzi -l7",
        "kanzi -c -v 0 -j 1 -l 7 -i {in} -o {out}",
        "kanzi -d -v 0 -j 1 -i {in} -o {out}",
    ),
    (
        "kanzi -l9",
        "kanzi -c -v 0 -j 1 -l 9 -i {in} -o {out}",
        "kanzi -d -v 0 -j 1 -i {in} -o {out}",
    ),
    ("7zz PPMd o6", "7zz a -t7z -mmt=1 -m0=PPMd:o=6:mem=256m {out} {in}", "7zz e -mmt=1 -so {in}"),
    (
        "7zz PPMd o16",
        "7zz a -t7z -mmt=1 -m0=PPMd:o=16:mem=256m {out} {in}",
        "7zz e -mmt=1 -so {in}",
    ),
    ("zpaq -m5", "zpaq a {out} {in} -m5 -t1", "zpaq x {in} original -to {out} -t1"),
];

/// One row of the presets' targets. Sizes are upper bounds, and speeds are least ratios to the peer's.
#[derive(Debug)]
pub(crate) struct PresetTarget {
    pub(crate) preset: &'static str,
    peer: &'static str,
    pub(crate) silesia_bytes: usize,
    pub(crate) calgary_bpc: f64,
    speeds: [f64; 2],
}

const fn target(
    preset: &'static str,
    peer: &'static str,
    silesia_bytes: usize,
    calgary_bpc: f64,
    speeds: [f64; 2],
) -> PresetTarget {
    PresetTarget { preset, peer, silesia_bytes, calgary_bpc, speeds }
}

pub(crate) const PRESET_TARGETS: [PresetTarget; 6] = [
    target("fastest", "libdeflate -6", 11_200_000, 2.80, [1.5, 1.0]),
    target("fast", "lbzip2 -9", 8_000_000, 2.37, [1.6, 1.0]),
    target("default", "bzip3", 7_450_000, 2.25, [1.7, 3.0]),
    target("strong", "bzip3", 7_250_000, 2.20, [1.1, 1.4]),
    target("text", "7zz PPMd o6", 7_450_000, 2.09, [0.8, 0.8]),
    target("max", "zpaq -m5", 6_350_000, 1.95, [3.0, 3.0]),
];

/// The `presskit` command for each of `ours`, then the installed peers that are wanted or stand beside one of ours.
pub(super) fn programs(ours: &[Method], is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Program>> {
    let presskit = crate::cargo::build_command()?;
    let words = |text: &str| text.split(' ').map(Into::into).collect::<Vec<_>>();
    let mut programs = Vec::new();
    for Method { name, class, .. } in ours {
        let flag = if *class == Class::Format { "--format" } else { "-p" };
        let command =
            |rest| [vec![presskit.clone().into(), flag.into(), name.into()], words(rest)].concat();
        programs.push(Program {
            name: name.clone(),
            class: *class,
            commands: [command("-q -T1 -c"), command("-q -T1 -d -c")],
        });
    }
    let is_rival = |peer| {
        PRESET_TARGETS
            .iter()
            .any(|row| row.peer == peer && ours.iter().any(|method| method.name == row.preset))
    };
    let mut missing = Vec::new();
    for (name, compress, decompress) in
        PEERS.into_iter().filter(|(name, ..)| is_wanted(name) || is_rival(*name))
    {
        let commands = [words(compress), words(decompress)];
        match which::which(&commands[0][0]) {
            Ok(_) => programs.push(Program { name: name.into(), class: Class::Peer, commands }),
            Err(_) => missing.push(name),
        }
    }
    if !missing.is_empty() {
        eprintln!("Peers not found on PATH: {}", missing.join(", "));
    }
    Ok(programs)
}

/// Prints each preset's ratios to its peer, if both ran.
pub(super) fn write_ratios(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let pairs = PRESET_TARGETS
        .iter()
        .filter_map(|target| Some((target, report.row(target.preset)?, report.row(target.peer)?)));
    for (nth, (target, ours, peer)) in pairs.enumerate() {
        if nth == 0 {
            writeln!(out, "\nSpeed targets are set on --corpus silesia.")?;
            writeln!(
                out,
                "preset   beside           size   compress (target)       decompress (target)"
            )?;
        }
        let [compress, decompress] =
            [(Direction::Compress, target.speeds[0]), (Direction::Decompress, target.speeds[1])]
                .map(|(direction, least)| {
                    let ratio = ours.speed(direction) / peer.speed(direction);
                    format!(
                        "{ratio:.2}x ({least:.1}x){}",
                        if ratio < least { " short" } else { "" }
                    )
                });
        let size = ours.compressed() as f64 / peer.compressed() as f64;
        writeln!(
            out,
            "{:<8} {:<14} {size:.3}x   {compress:<23} {decompress}",
            target.preset, target.peer
        )?;
    }
    Ok(())
}
