//! `-D`: loading the dictionary, and noticing when it does harm.

use crate::settings::Settings;
use crate::{endings, names};
use anyhow::{Context, Result};
use presskit::{Dictionary, EncodeOptions, ErrorKind, Format};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Loads the dictionary that `-D` names, if any.
pub(crate) fn load(settings: &Settings) -> Result<Option<Dictionary>> {
    let load = |path| read(path, takes_any_file(settings)).with_context(|| names::shown(path));
    settings.args.dictionary.as_deref().map(load).transpose()
}

/// Whether the run may meet a format whose dictionary is plain bytes, which often come from another program.
fn takes_any_file(settings: &Settings) -> bool {
    let args = &settings.args;
    let is_such = |format: &Format| ["zlib", "deflate"].contains(&format.name());
    let is_named_so = |path: &PathBuf| endings::format_of(path).as_ref().is_some_and(is_such);
    match &settings.format {
        Some(format) => is_such(format),
        None => args.decodes() && (args.recursive || args.files.iter().any(is_named_so)),
    }
}

fn read(path: &Path, takes_any_file: bool) -> Result<Dictionary> {
    let mut file = Vec::new();
    // One byte more than a dictionary can have is enough to refuse a larger file.
    File::open(path)?.take(Dictionary::MAX_SIZE as u64 + 1).read_to_end(&mut file)?;
    Ok(match Dictionary::from_bytes(&file) {
        Err(error)
            if takes_any_file
                && error.kind() == ErrorKind::Unsupported
                && !file.starts_with(&Dictionary::MAGIC) =>
        {
            Dictionary::from_content(&file)?
        }
        outcome => outcome?,
    })
}

/// Pieces from all over an input, on which to try how it would have fared with no dictionary.
#[derive(Debug, Default)]
pub(crate) struct Comparison {
    /// The start of each span of `PIECE << doublings` bytes.
    sample: Vec<u8>,
    doublings: u32,
    seen: u64,
}

const PIECE: usize = 32 << 10;
const MAX_PIECES: usize = 8;
/// A shorter input is what dictionaries are for, and would take as long again to compare.
const MIN_COMPARED: u64 = 64 << 10;

impl Comparison {
    /// Takes note of the next `bytes` of the input.
    pub(crate) fn watch(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (index, filled) = (self.seen / PIECE as u64, (self.seen % PIECE as u64) as usize);
            let part;
            (part, bytes) = bytes.split_at(bytes.len().min(PIECE - filled));
            self.seen += part.len() as u64;
            if index.trailing_zeros() < self.doublings {
                continue;
            }
            if self.sample.len() == MAX_PIECES * PIECE {
                self.sample = self.sample.chunks(PIECE).step_by(2).collect::<Vec<_>>().concat();
                self.doublings += 1;
            }
            self.sample.extend_from_slice(part);
        }
    }

    /// A warning, if the `written` bytes are plainly more than the default preset would have made of the input.
    /// That does worse on a sample than on the whole, so the warning errs toward silence.
    pub(crate) fn warning(&self, written: u64, max_memory: u64) -> Option<String> {
        if self.seen < MIN_COMPARED {
            return None;
        }
        let options = EncodeOptions::default().max_memory(max_memory);
        let size = presskit::compress(&self.sample, &options).ok()?.len();
        let without = size as f64 * self.seen as f64 / self.sample.len() as f64;
        let factor = written as f64 / without;
        (factor >= 1.2).then(|| {
            format!("about {factor:.1} times as large as without -D; a dictionary suits short records like its samples")
        })
    }
}
