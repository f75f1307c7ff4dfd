//! File names: the endings that formats add, and how a name is shown.

use presskit::{Format, registry};
use std::path::{Path, PathBuf};

/// Endings that stand for `.tar` and a format's own.
const TAR_ENDINGS: [&str; 4] = ["tgz", "tbz", "tbz2", "taz"];

pub(crate) fn compressed(path: &Path, format: &Format) -> PathBuf {
    path.with_added_extension(format.extension())
}

/// The name without its format's ending, if it has one.
pub(crate) fn decompressed(path: &Path) -> Option<PathBuf> {
    let ending = path.extension()?;
    if TAR_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)) {
        return Some(path.with_extension("tar"));
    }
    registry::formats()
        .any(|format| ending.eq_ignore_ascii_case(format.extension()))
        .then(|| path.with_extension(""))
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
