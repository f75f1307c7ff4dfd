//! File names: the endings that formats add, and how a name is shown.

use presskit::Format;
use std::path::{Path, PathBuf};

/// Endings that stand for `.tar` and a format's own.
const TAR_ENDINGS: [&str; 4] = ["tgz", "tbz", "tbz2", "taz"];

/// How the name of unfinished output starts and ends.
pub(crate) const UNFINISHED: [&str; 2] = [".presskit-", ".part"];

pub(crate) fn compressed(path: &Path, format: &Format) -> PathBuf {
    path.with_added_extension(format.extension())
}

/// The name without its format's ending, if it has one.
pub(crate) fn decompressed(path: &Path) -> Option<PathBuf> {
    let ending = path.extension()?;
    if TAR_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) {
        return Some(path.with_extension("tar"));
    }
    format_of(path).map(|_| path.with_extension(""))
}

/// The format whose ending the name has.
pub(crate) fn format_of(path: &Path) -> Option<Format> {
    Format::of_extension(path.extension()?.to_str()?)
}

/// Whether this is output that a killed run left unfinished.
pub(crate) fn is_unfinished(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(UNFINISHED[0]) && name.ends_with(UNFINISHED[1])
}

/// The name on one line, with control characters and bytes that are not UTF-8 escaped.
pub(crate) fn shown(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for c in chunk.valid().chars() {
            if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}
