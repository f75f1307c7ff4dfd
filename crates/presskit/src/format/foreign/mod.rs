//! The formats of other programs, in a file for each crate.
#![cfg_attr(not(feature = "format"), allow(dead_code, reason = "some formats are left out"))]

#[cfg(feature = "format-bzip2")]
mod bzip2;
#[cfg(any(
    feature = "format-gzip",
    feature = "format-zlib",
    feature = "format-deflate",
    feature = "format-deflate64"
))]
mod deflate;
#[cfg(any(feature = "format-dcl", feature = "format-zip-implode"))]
mod implode;
#[cfg(any(
    feature = "format-z",
    feature = "format-gif-lzw",
    feature = "format-tiff-lzw",
    feature = "format-v42bis",
    feature = "format-pdf-lzw"
))]
mod lzw;

use super::entry::Entry;
use crate::registry::Args;
use crate::{EncodeOptions, Threads};
use presskit_core::setting::Number;

macro_rules! behind {
    ($feature:literal, $entry:path) => {
        ($feature, cfg_select! { feature = $feature => Some(&$entry), _ => None })
    };
}

/// Each format's Cargo feature, which is its name after `format-`, and its entry if this build has the feature.
pub(super) const FORMATS: &[(&str, Option<&Entry>)] = &[
    behind!("format-gzip", deflate::GZIP),
    behind!("format-zlib", deflate::ZLIB),
    behind!("format-deflate", deflate::DEFLATE),
    behind!("format-bzip2", bzip2::BZIP2),
    behind!("format-z", lzw::Z),
    behind!("format-gif-lzw", lzw::GIF_LZW),
    behind!("format-tiff-lzw", lzw::TIFF_LZW),
    behind!("format-dcl", implode::DCL),
    behind!("format-zip-implode", implode::ZIP_IMPLODE),
    behind!("format-v42bis", lzw::V42BIS),
    behind!("format-pdf-lzw", lzw::PDF_LZW),
    behind!("format-deflate64", deflate::DEFLATE64),
];

/// The value of a format's `level` parameter for each of the nine common levels.
const ONE_TO_NINE: [u64; 9] = [1, 2, 3, 4, 5, 6, 7, 8, 9];
/// The decoded size, for formats whose container holds it. 0 stands for "not known".
const SIZE: Number<u64> = Number::size("size", 0, u32::MAX as u64, 0);

/// More than any of these encoders needs for one thread, at any level.
const MEMORY_PER_THREAD: u64 = 32 << 20;

fn threads(options: &EncodeOptions) -> Threads {
    let fitting = options.max_memory.map_or(u64::MAX, |bytes| (bytes / MEMORY_PER_THREAD).max(1));
    Threads::new(fitting.min(options.threads.count() as u64) as usize)
}

fn size(args: &Args) -> Option<u64> {
    Some(args.number(&SIZE)).filter(|&size| size > 0)
}
