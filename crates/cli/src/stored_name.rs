//! `-N`: the original's name and time in a gzip header (RFC 1952).

use crate::os;
use crate::source::Source;
use presskit::{Flush, Incremental, Limits};
use presskit_deflate::gzip;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Component, Path};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// The length of a header with no optional fields, and the places of two of its fixed fields.
const FIXED_LEN: usize = 10;
const FLAGS_AT: usize = 3;
const TIME_AT: usize = 4;
/// The flag that says that a name follows the fixed fields.
const HAS_NAME: u8 = 1 << 3;

/// What a gzip header says of the original file.
#[derive(Debug, Default)]
pub(crate) struct Original {
    /// A name within a folder. It is never a path.
    pub(crate) name: Option<OsString>,
    /// Seconds since 1970, or 0 if the time is not known.
    seconds: u32,
}

impl Original {
    /// What a header can hold of a file. If that is not all, it adds to `warnings`.
    pub(crate) fn new(
        name: Option<OsString>,
        modified: Option<SystemTime>,
        warnings: &mut Vec<String>,
    ) -> Self {
        let since_epoch = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let seconds = since_epoch.and_then(|time| time.as_secs().try_into().ok()).unwrap_or(0);
        if modified.is_some() && seconds == 0 {
            let range = "from 1970-01-01 00:00:01 to 2106-02-07";
            warnings.push(format!("its time is not stored, since gzip holds only those {range}"));
        }
        Self { name, seconds }
    }

    /// Reads the first header of `source` without consuming it, and adds to `warnings` if its name is of no use.
    ///
    /// If there is no good gzip header within `limits`, the result says nothing. It is then left to the decoder
    /// to complain, which has the same limits.
    pub(crate) fn read(
        source: &mut Source,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> io::Result<Self> {
        let mut decoder = gzip::Decoder::new(limits);
        let mut seen = 0;
        while decoder.header().is_none() {
            // Small steps keep the decoder from inflating much of the data after the header.
            let step = source.look_ahead(seen + 1)?[seen..].chunks(64).next().unwrap_or_default();
            if step.is_empty() || decoder.process(step, &mut [], Flush::None).is_err() {
                break;
            }
            seen += step.len();
        }
        let Some(header) = decoder.header() else { return Ok(Self::default()) };
        let name = header.name.as_deref().and_then(plain_name);
        if let (Some(stored), None) = (&header.name, &name) {
            let start = stored[..stored.len().min(64)].escape_ascii();
            warnings
                .push(format!("the stored name \"{start}\" cannot be a file's, so it is ignored"));
        }
        Ok(Self { name, seconds: header.modified })
    }

    pub(crate) fn modified(&self) -> Option<SystemTime> {
        (self.seconds != 0).then(|| UNIX_EPOCH + Duration::from_secs(self.seconds.into()))
    }
}

/// The last part of a stored name, unless even that cannot be the name of a file in the folder.
fn plain_name(stored: &[u8]) -> Option<OsString> {
    /// The most characters that common file systems allow.
    const MAX_NAME: usize = 255;
    let last = stored.rsplit(|&byte| std::path::is_separator(byte.into())).next()?;
    let name = os::name_from_bytes(last)?;
    let is_plain = Path::new(&name).components().eq([Component::Normal(&name)]);
    (is_plain && name.to_string_lossy().chars().count() <= MAX_NAME).then_some(name)
}

/// Adds a name and a time to the bare gzip header at the start of what is written to it.
///
/// The encoder comes from the registry, which has the format's parameters but no way to give it a header.
#[derive(Debug)]
pub(crate) struct HeaderWriter<W> {
    output: W,
    original: Original,
    /// The fixed fields, as far as they have been written.
    header: Vec<u8>,
}

impl<W> HeaderWriter<W> {
    pub(crate) fn new(output: W, original: Original) -> Self {
        Self { output, original, header: Vec::new() }
    }

    /// The number of bytes that are added to the stream.
    pub(crate) fn added_len(&self) -> u64 {
        self.header.len().saturating_sub(FIXED_LEN) as u64
    }

    fn complete_header(&mut self) {
        self.header[TIME_AT..][..4].copy_from_slice(&self.original.seconds.to_le_bytes());
        if let Some(name) = &self.original.name {
            self.header[FLAGS_AT] |= HAS_NAME;
            self.header.extend(name.as_encoded_bytes().iter().chain(&[0]));
        }
    }
}

impl<W: Write> Write for HeaderWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.header.len() >= FIXED_LEN {
            return self.output.write(bytes);
        }
        let count = bytes.len().min(FIXED_LEN - self.header.len());
        self.header.extend_from_slice(&bytes[..count]);
        if self.header.len() == FIXED_LEN {
            self.complete_header();
            self.output.write_all(&self.header)?;
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
