//! The endings of compressed files' names.
//!
//! One table decides which files `-r` takes, which are compressed already, what a decompressed file is
//! called, and which format a file is in when its content does not say.

use crate::{names, os};
use presskit::{Format, registry};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

#[derive(Debug)]
struct Ending {
    text: String,
    format: Format,
    /// What takes its place in the decompressed file's name.
    replacement: &'static str,
}

/// The endings that gzip, bzip2 and tar know, beside the one that the registry gives each format.
const OTHER_ENDINGS: [(&str, &str, &str); 12] = [
    ("-gz", "gzip", ""),
    (".z", "gzip", ""),
    ("-z", "gzip", ""),
    ("_z", "gzip", ""),
    (".tgz", "gzip", ".tar"),
    (".taz", "gzip", ".tar"),
    (".z", "z", ""),
    (".taz", "z", ".tar"),
    (".bz", "bzip2", ""),
    (".tbz", "bzip2", ".tar"),
    (".tbz2", "bzip2", ".tar"),
    (".tz2", "bzip2", ".tar"),
];

static TABLE: LazyLock<Vec<Ending>> = LazyLock::new(|| {
    let usual = registry::formats().map(|format| Ending {
        text: format!(".{}", format.extension()),
        format,
        replacement: "",
    });
    let others = OTHER_ENDINGS.iter().filter_map(|&(text, name, replacement)| {
        Some(Ending { text: text.into(), format: name.parse().ok()?, replacement })
    });
    usual.chain(others).collect()
});

/// The last bytes of the file's name, if something stands before them.
fn last_bytes(path: &Path, len: usize) -> Option<&[u8]> {
    let name = path.file_name()?.as_encoded_bytes();
    (name.len() > len).then(|| &name[name.len() - len..])
}

/// The rows of the table that the name ends in. Case is ignored only if no row matches exactly, which keeps
/// `.Z` apart from gzip's `.z`.
fn rows_for(path: &Path) -> Vec<&'static Ending> {
    let rows = |is_same: fn(&[u8], &[u8]) -> bool| -> Vec<_> {
        let ends_in = |text: &[u8]| last_bytes(path, text.len()).is_some_and(|e| is_same(e, text));
        TABLE.iter().filter(|row| ends_in(row.text.as_bytes())).collect()
    };
    let exact = rows(|a, b| a == b);
    if exact.is_empty() { rows(<[u8]>::eq_ignore_ascii_case) } else { exact }
}

fn ends_in_suffix(path: &Path, suffix: &str) -> bool {
    last_bytes(path, suffix.len()).is_some_and(|end| end.eq_ignore_ascii_case(suffix.as_bytes()))
}

/// Whether the name ends in the `suffix` of `-S`, or in an ending of `format`. `None` is any format.
pub(crate) fn is_compressed(path: &Path, format: Option<&Format>, suffix: Option<&str>) -> bool {
    suffix.is_some_and(|suffix| ends_in_suffix(path, suffix))
        || rows_for(path).iter().any(|row| format.is_none_or(|f| f.name() == row.format.name()))
}

/// The format that the name's ending stands for.
pub(crate) fn format_of(path: &Path) -> Option<Format> {
    rows_for(path).first().map(|row| row.format.clone())
}

/// A warning, if the name of a file in `format` says that it is in another.
pub(crate) fn misleads(path: &Path, format: &Format) -> Option<String> {
    /// The endings of common formats that are neither read nor written here.
    const FOREIGN: [&str; 9] = ["xz", "txz", "zst", "lz4", "lzma", "lz", "br", "zip", "7z"];
    let (name, written) = (names::shown(path), format.name());
    let ending = path.extension()?.to_str()?;
    // An ending such as `_z` is too easily part of an ordinary name.
    let remedy = match rows_for(path).iter().find(|row| row.text.starts_with('.')) {
        _ if is_compressed(path, Some(format), None) => return None,
        Some(row) if row.format.is_writable() => {
            format!("--format {} writes that", row.format.name())
        }
        None if !FOREIGN.iter().any(|known| known.eq_ignore_ascii_case(ending)) => return None,
        _ => "presskit cannot write that".into(),
    };
    Some(format!("{name} is in the {written} format, not what .{ending} stands for; {remedy}"))
}

/// The name of the compressed file.
pub(crate) fn compressed(path: &Path, format: &Format, suffix: Option<&str>) -> PathBuf {
    match suffix {
        Some(suffix) => OsString::from_iter([path.as_os_str(), suffix.as_ref()]).into(),
        None => path.with_added_extension(format.extension()),
    }
}

/// The name of the decompressed file, if the compressed one's has a known ending.
pub(crate) fn decompressed(path: &Path, suffix: Option<&str>) -> Option<PathBuf> {
    let (ending, replacement) = match suffix.filter(|suffix| ends_in_suffix(path, suffix)) {
        Some(suffix) => (suffix, ""),
        None => rows_for(path).first().map(|row| (row.text.as_str(), row.replacement))?,
    };
    let mut name = os::without_ending(path.file_name()?, ending);
    name.push(replacement);
    Some(path.with_file_name(name))
}
