//! Timing whole programs, in turn, so that a change in the machine's speed falls on all alike.

use super::progress::Progress;
use super::report::{Class, FileResult, Row, Timing};
use anyhow::{Context, Result, ensure};
use presskit_dev::data::File;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A compressor on the command line. `{in}` and `{out}` stand for file names; without them a command
/// reads standard input and writes standard output.
#[derive(Debug)]
pub(super) struct Program {
    pub(super) name: String,
    pub(super) class: Class,
    /// To compress and to decompress.
    pub(super) commands: [Vec<OsString>; 2],
}

const ROUNDS: usize = 5;
/// A program that has had this many seconds on a file gets no further round.
const ENOUGH: f64 = 2.5;

/// Some programs insist on a name with an ending.
const FILES: [&str; 3] = ["original", "packed.x", "unpacked"];

#[derive(Default)]
struct Laps {
    seconds: [Vec<f64>; 2],
    size: usize,
    peak: Option<usize>,
}

/// The outcome for each of `programs`.
pub(super) fn race(programs: &[Program], files: &[File]) -> Result<Vec<Result<Row>>> {
    let (folder, gnu_time) = (tempfile::tempdir()?, gnu_time());
    let row = |program: &Program| Row {
        name: program.name.clone(),
        class: program.class,
        whole_process: true,
        files: Vec::new(),
        stages: Vec::new(),
    };
    let mut rows: Vec<_> = programs.iter().map(|program| Ok(row(program))).collect();
    let progress = Progress::new(files.len());
    for (name, input) in files {
        progress.start(name);
        fs::write(folder.path().join(FILES[0]), input)?;
        let mut laps: Vec<_> = programs.iter().map(|_| Laps::default()).collect();
        for round in 0..ROUNDS {
            for ((program, laps), row) in programs.iter().zip(&mut laps).zip(&mut rows) {
                if row.is_ok()
                    && laps.seconds.iter().flatten().sum::<f64>() < ENOUGH
                    && let Err(error) = lap(
                        program,
                        input,
                        folder.path(),
                        gnu_time.as_deref().filter(|_| round == 0),
                        laps,
                    )
                {
                    *row =
                        Err(error
                            .context(format!("{} failed its round trip on {name}", program.name)));
                }
            }
        }
        for (laps, row) in laps.into_iter().zip(&mut rows) {
            if let Ok(row) = row {
                let [compress, decompress] = laps.seconds.map(Timing::of);
                let (file, original_bytes) = (name.clone(), input.len());
                row.files.push(FileResult {
                    file,
                    original_bytes,
                    compressed_bytes: laps.size,
                    compress,
                    decompress,
                    peak_memory_bytes: laps.peak,
                });
            }
        }
    }
    Ok(rows)
}

/// GNU `time`, which tells a program's peak memory. A child of this process would report ours.
fn gnu_time() -> Option<PathBuf> {
    let path = which::which("time").ok()?;
    Command::new(&path).arg("--version").output().ok()?.status.success().then_some(path)
}

fn lap(
    program: &Program,
    input: &[u8],
    folder: &Path,
    gnu_time: Option<&Path>,
    laps: &mut Laps,
) -> Result<()> {
    for (direction, words) in program.commands.iter().enumerate() {
        let (from, to) = (FILES[direction], FILES[direction + 1]);
        let _ = fs::remove_file(folder.join(to));
        let wrapper = gnu_time
            .into_iter()
            .flat_map(|time| [time.into(), "--format=%M".into(), "--output=peak".into()]);
        let named = |word: &OsString| {
            if word == "{in}" {
                from.into()
            } else if word == "{out}" {
                to.into()
            } else {
                word.clone()
            }
        };
        let line: Vec<OsString> = wrapper.chain(words.iter().map(named)).collect();
        let stdout = if words.iter().any(|word| word == "{out}") {
            Stdio::null()
        } else {
            fs::File::create(folder.join(to))?.into()
        };
        let mut command = Command::new(&line[0]);
        command
            .args(&line[1..])
            .current_dir(folder)
            .stdin(fs::File::open(folder.join(from))?)
            .stdout(stdout);

        let start = Instant::now();
        let output = command.output().context("it cannot be run")?;
        laps.seconds[direction].push(start.elapsed().as_secs_f64());
        ensure!(
            output.status.success(),
            "{}: {}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        if gnu_time.is_some() {
            let kilobytes = fs::read_to_string(folder.join("peak"))?.trim().parse::<usize>().ok();
            laps.peak = laps.peak.max(kilobytes.map(|kilobytes| kilobytes << 10));
        }
    }
    laps.size = fs::metadata(folder.join(FILES[1]))?.len() as usize;
    ensure!(
        fs::read(folder.join(FILES[2]))? == input,
        "the bytes that came back are not the original"
    );
    Ok(())
}
