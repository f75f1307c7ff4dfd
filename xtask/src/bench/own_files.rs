//! Reading a user's own files and folders, which may be huge, and may hold what cannot be read.

use anyhow::{Context, Result};
use presskit_dev::data::File;
use std::collections::HashSet;
use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// These folders hold history, most of it compressed already, and not the user's data.
const VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".jj", ".svn"];
/// A sample cuts no file to less than its own size divided by this, since short pieces compress badly.
const MOST_PIECES: u64 = 16;
/// A piece starts at a multiple of this, which keeps pages and arrays of numbers aligned.
const ALIGNMENT: u64 = 4096;

/// The files at or under `paths`, or a sample of about `budget` bytes of them. `note` is told what is left out.
pub(super) fn read(
    paths: &[PathBuf],
    budget: u64,
    note: &mut dyn FnMut(String),
) -> Result<Vec<File>> {
    let found = list(paths, note)?;
    let lengths: Vec<_> = found.iter().map(|(_, len)| *len).collect();
    let mut files: Vec<File> = Vec::new();
    for (index, range) in sample(&lengths, budget) {
        let path = &found[index].0;
        match read_range(path, range) {
            Ok(bytes) => files.push((path.display().to_string(), bytes)),
            Err(error) => note(format!("Skipped {path:?}: {error}")),
        }
    }
    let total: u64 = lengths.iter().sum();
    if total > budget {
        note(format!(
            "Sampled {} of {total} bytes, from {} of {} files. `--sample {}` would take them all.",
            files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>(),
            files.len(),
            found.len(),
            total.div_ceil(1_000_000)
        ));
    }
    Ok(files)
}

/// Each readable file once, with its length. Its name does not depend on how its folder was spelt.
fn list(paths: &[PathBuf], note: &mut dyn FnMut(String)) -> Result<Vec<(PathBuf, u64)>> {
    let here = std::env::current_dir()?.canonicalize()?;
    let short = |path: &Path| path.strip_prefix(&here).unwrap_or(path).to_owned();
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for path in paths {
        let top = path.canonicalize().with_context(|| format!("cannot read {}", path.display()))?;
        let mut entries = WalkDir::new(&top).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let (path, length) = match entry {
                Err(error) => (short(error.path().unwrap_or(&top)), Err(error.into())),
                Ok(entry) if !entry.file_type().is_dir() => {
                    (short(entry.path()), readable_length(entry.path()))
                }
                Ok(it)
                    if it.depth() > 0
                        && VERSION_CONTROL.iter().any(|name| it.file_name() == *name) =>
                {
                    entries.skip_current_dir();
                    (short(it.path()), Err(io::Error::other("it is version control's")))
                }
                Ok(_) => continue,
            };
            match length {
                _ if !seen.insert(path.clone()) => {}
                Ok(length) => found.push((path, length)),
                Err(error) => note(format!("Skipped {path:?}: {error}")),
            }
        }
    }
    Ok(found)
}

fn readable_length(path: &Path) -> io::Result<u64> {
    // Opening a pipe would wait for a writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    Ok(fs::File::open(path)?.metadata()?.len())
}

fn read_range(path: &Path, range: Range<u64>) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (fs::File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(range.start))?;
    file.take(range.end - range.start).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Which bytes to take of which files, so that every byte has the same chance to be among `budget` of them.
///
/// A large file gives its share as one piece from its middle. Of smaller files only every so many is taken.
fn sample(lengths: &[u64], budget: u64) -> Vec<(usize, Range<u64>)> {
    let fraction = (budget as f64 / lengths.iter().sum::<u64>() as f64).min(1.0);
    let (mut chosen, mut due) = (Vec::new(), 0.5);
    for (index, &len) in lengths.iter().enumerate() {
        let share = len as f64 * fraction;
        let piece = (share as u64).max(budget / MOST_PIECES).min(len);
        due += if piece == len { fraction } else { share / piece as f64 };
        if due >= 1.0 {
            due -= 1.0;
            let start = (len - piece) / 2 / ALIGNMENT * ALIGNMENT;
            chosen.push((index, start..start + piece));
        }
    }
    chosen
}

#[test]
fn a_sample_is_even_and_near_its_budget() {
    assert_eq!(sample(&[5, 0, 7], 12), [(0, 0..5), (1, 0..0), (2, 0..7)]);
    assert_eq!(sample(&[1 << 40], 1 << 20), [(0, (1 << 39) - (1 << 19)..(1 << 39) + (1 << 19))]);
    // A third of the bytes lie in tiny files, a third in middling ones, and a third in one file.
    let lengths = [vec![1000; 100_000], vec![1_000_000; 100], vec![100_000_000]].concat();
    for kind in [1000, 1_000_000, 100_000_000] {
        let pieces = sample(&lengths, 3_000_000).into_iter().filter(|it| lengths[it.0] == kind);
        let taken: u64 = pieces.map(|(_, range)| range.end - range.start).sum();
        assert!(taken.abs_diff(1_000_000) <= 3_000_000 / MOST_PIECES, "{taken} of {kind}");
    }
}

#[cfg(unix)]
#[test]
fn history_and_unreadable_files_are_reported_and_spelling_does_not_matter() {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("data");
    fs::create_dir_all(data.join(".git")).unwrap();
    [".git/pack", "kept"].iter().for_each(|name| fs::write(data.join(name), name).unwrap());
    std::os::unix::fs::symlink("nowhere", data.join("dangling")).unwrap();
    std::os::unix::fs::symlink(".", data.join("loop")).unwrap();

    let mut notes = Vec::new();
    let files = read(std::slice::from_ref(&data), 100, &mut |note| notes.push(note)).unwrap();
    assert!(
        matches!(&files[..], [(name, bytes)] if name.ends_with("data/kept") && bytes == b"kept")
    );
    assert_eq!(notes.len(), 3);
    assert!(notes.iter().zip([".git", "dangling", "loop"]).all(|(note, name)| note.contains(name)));
    let spellings = ["./data/", "data/../data"].map(|name| folder.path().join(name));
    assert_eq!(read(&spellings, 100, &mut drop).unwrap(), files);
    assert!(read(&[data.join("absent")], 100, &mut drop).is_err());
}
