//! Just enough of the ZIP container to put method 6 in and take it out: no ZIP64, and no encryption.

use presskit_implode::zip::{self, ZipOptions};
use presskit_implode::{Error, Incremental, Limits, Result};

const LOCAL_HEADER: &[u8; 4] = b"PK\x03\x04";
const DIRECTORY_ENTRY: &[u8; 4] = b"PK\x01\x02";
const DIRECTORY_END: &[u8; 4] = b"PK\x05\x06";
const IMPLODED: u16 = 6;
/// ZIP 1.0, on MS-DOS.
const VERSION: u16 = 10;
/// 1 January 1980.
const DATE: u16 = 1 << 5 | 1;

/// An imploded member, as the archive's directory describes it.
#[derive(Debug)]
pub(crate) struct Member<'a> {
    pub(crate) name: &'a [u8],
    pub(crate) flags: u16,
    pub(crate) stream: &'a [u8],
    size: u64,
    crc: u32,
}

impl Member<'_> {
    /// Decodes the member. Only the CRC can tell whether PKZIP 1.01 wrote it, so that is tried second.
    pub(crate) fn extract(&self) -> Result<Vec<u8>> {
        let options = ZipOptions::from_flags(self.flags).expected_size(self.size);
        let attempt = |options| {
            let mut contents = Vec::new();
            zip::Decoder::new(options, Limits::default())?
                .process_all(self.stream, &mut contents)?;
            match crc32fast::hash(&contents) {
                crc if crc == self.crc => Ok(contents),
                crc => Err(Error::checksum("the member's CRC-32", self.crc, crc)),
            }
        };
        attempt(options).or_else(|error| attempt(options.pkzip101(true)).map_err(|_| error))
    }
}

/// The members of `archive` that use method 6.
pub(crate) fn imploded_members(archive: &[u8]) -> Result<Vec<Member<'_>>> {
    let bytes = |at: usize, len: usize| {
        archive
            .get(at..)
            .and_then(|rest| rest.get(..len))
            .ok_or_else(|| Error::truncated("the archive"))
    };
    let number = |at, len| -> Result<usize> {
        Ok(bytes(at, len)?.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
    };
    let end = archive.windows(4).rposition(|window| window == DIRECTORY_END);
    let end = end.ok_or_else(|| Error::corrupt("the archive has no directory"))?;
    let (mut members, mut entry) = (Vec::new(), number(end + 16, 4)?);
    while bytes(entry, 4)? == DIRECTORY_ENTRY {
        let (name_len, local) = (number(entry + 28, 2)?, number(entry + 42, 4)?);
        if number(entry + 10, 2)? == usize::from(IMPLODED) {
            let start = local + 30 + number(local + 26, 2)? + number(local + 28, 2)?;
            members.push(Member {
                name: bytes(entry + 46, name_len)?,
                flags: number(entry + 8, 2)? as u16,
                stream: bytes(start, number(entry + 20, 4)?)?,
                size: number(entry + 24, 4)? as u64,
                crc: number(entry + 16, 4)? as u32,
            });
        }
        entry += 46 + name_len + number(entry + 30, 2)? + number(entry + 32, 2)?;
    }
    Ok(members)
}

/// An archive of one imploded member.
pub(crate) fn create(name: &[u8], contents: &[u8], options: ZipOptions) -> Result<Vec<u8>> {
    let stream = zip::compress(contents, options)?;
    let too_long = |_| Error::parameter("the member is too large for a ZIP 1.0 archive");
    let long = |value: usize| u32::try_from(value).map(u32::to_le_bytes).map_err(too_long);
    // The local header and the directory entry both hold these fields.
    let description = [
        [VERSION, options.flags(), IMPLODED, 0, DATE].map(u16::to_le_bytes).as_flattened(),
        &crc32fast::hash(contents).to_le_bytes(),
        &long(stream.len())?,
        &long(contents.len())?,
        &u16::try_from(name.len()).map_err(too_long)?.to_le_bytes(),
        &[0; 2],
    ]
    .concat();
    let member = [LOCAL_HEADER, &description[..], name, &stream].concat();
    // The zeros say: no comment, no attributes, and a local header at offset 0.
    let entry =
        [DIRECTORY_ENTRY, &VERSION.to_le_bytes()[..], &description, &[0; 14], name].concat();
    let disks_and_counts = [0, 0, 1, 1].map(u16::to_le_bytes).concat();
    let (size, offset) = (long(entry.len())?, long(member.len())?);
    Ok([&member[..], &entry, DIRECTORY_END, &disks_and_counts, &size, &offset, &[0; 2]].concat())
}
