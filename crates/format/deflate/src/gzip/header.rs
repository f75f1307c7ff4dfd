//! A member's header: ten bytes, and then the optional fields that its flags announce.

use crate::decoder::{Field, unsupported};
use crate::halt::{Halt, Step};
use crate::inflate::MEMORY;
use crate::{Error, Limits, Result};
use alloc::{format, vec::Vec};
use presskit_core::{Limit, check_range};

pub(super) const MAGIC: [u8; 2] = [0x1f, 0x8b];
const DEFLATE_METHOD: u8 = 8;
const UNKNOWN_OS: u8 = 255;

const IS_TEXT: u8 = 1;
const HAS_CRC: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;
const RESERVED_FLAGS: u8 = !0 << 5;

/// The format sets no bound on a name or a comment, and they yield no output that a limit would catch. So they
/// may take this much together, which is far more than tools write.
const USUAL_STRINGS: u64 = 128 << 10;
/// Longer ones need a memory limit of this many times their length, which allows 2 MiB by default.
const MEMORY_PER_STRING_BYTE: u64 = 1024;

/// What a member says of its contents. The default says nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// The file's name. The standard asks for Latin-1, but tools store whatever bytes the name had. A
    /// name from a stranger may hold any path, so do not create a file under it unchecked.
    pub name: Option<Vec<u8>>,
    /// A comment for people.
    pub comment: Option<Vec<u8>>,
    /// The extra field: subfields that each have two bytes of id and two of length.
    pub extra: Option<Vec<u8>>,
    /// When the file was last changed, in seconds since 1970, or 0 if that is not known.
    pub modified: u32,
    /// The kind of file system: 0 for FAT, 3 for Unix, 255 if it is not known.
    pub os: u8,
    /// Whether the contents are probably text.
    pub is_text: bool,
    /// Whether the header ends in a checksum of its own.
    pub has_crc: bool,
}

impl Default for Header {
    fn default() -> Self {
        let (name, comment, extra) = (None, None, None);
        Self { name, comment, extra, modified: 0, os: UNKNOWN_OS, is_text: false, has_crc: false }
    }
}

impl Header {
    pub(super) fn check(&self) -> Result<()> {
        if self.strings().any(|string| string.contains(&0)) {
            return Err(Error::parameter("a gzip name or comment cannot hold a zero byte"));
        }
        let extra = self.extra.as_ref().map_or(0, Vec::len);
        check_range("the length of the extra field", extra, 0..=u16::MAX.into()).map(drop)
    }

    pub(super) fn write(&self, level: u32, output: &mut Vec<u8>) {
        let start = output.len();
        let flags = (IS_TEXT * u8::from(self.is_text))
            | (HAS_CRC * u8::from(self.has_crc))
            | (HAS_EXTRA * u8::from(self.extra.is_some()))
            | (HAS_NAME * u8::from(self.name.is_some()))
            | (HAS_COMMENT * u8::from(self.comment.is_some()));
        let effort = match level {
            0..=1 => 4,
            2..=8 => 0,
            _ => 2,
        };
        output.extend([MAGIC[0], MAGIC[1], DEFLATE_METHOD, flags]);
        output.extend(self.modified.to_le_bytes());
        output.extend([effort, self.os]);
        if let Some(extra) = &self.extra {
            output.extend((extra.len() as u16).to_le_bytes().iter().chain(extra));
        }
        self.strings().for_each(|string| output.extend(string.iter().chain(&[0])));
        if self.has_crc {
            output.extend((crc32fast::hash(&output[start..]) as u16).to_le_bytes());
        }
    }

    /// The number of bytes that [`write`](Self::write) appends.
    pub(super) fn size(&self) -> usize {
        let extra = self.extra.as_ref().map_or(0, |extra| 2 + extra.len());
        let strings: usize = self.strings().map(|string| string.len() + 1).sum();
        10 + extra + strings + 2 * usize::from(self.has_crc)
    }

    fn strings(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.name.iter().chain(&self.comment)
    }
}

/// What is to be read next.
#[derive(Clone, Copy, Debug, Default)]
enum Part {
    #[default]
    FirstByte,
    SecondByte,
    Fixed,
    ExtraLength,
    /// So many more bytes of the extra field.
    Extra(usize),
    Name,
    Comment,
    Crc,
}

#[derive(Clone, Debug, Default)]
pub(super) struct HeaderReader {
    header: Header,
    part: Part,
    field: Field,
    crc: crc32fast::Hasher,
    /// The bytes of the optional fields that were kept.
    kept_len: u64,
    /// The bytes of the name and the comment so far.
    strings_len: u64,
}

impl HeaderReader {
    /// A reader for a header whose first byte has been consumed already.
    pub(super) fn after_first_byte() -> Self {
        let mut reader = Self { part: Part::SecondByte, ..Self::default() };
        reader.crc.update(&MAGIC[..1]);
        reader
    }

    /// Returns the header once it is complete, and is then ready for another. Unless it `is_kept`, the
    /// optional fields are passed over and come back empty.
    pub(super) fn read(
        &mut self,
        input: &mut &[u8],
        limits: Limits,
        is_kept: bool,
    ) -> Step<Header> {
        while !matches!(self.part, Part::Crc) {
            let before = *input;
            let outcome = self.read_part(input, limits, is_kept);
            self.crc.update(&before[..before.len() - input.len()]);
            self.part = outcome?;
        }
        if self.header.has_crc {
            let stored = u16::from_le_bytes(self.field.read(input)?).into();
            let computed = self.crc.clone().finalize() & 0xffff;
            if stored != computed {
                return Err(Error::checksum("the header's CRC", stored, computed).into());
            }
        }
        Ok(core::mem::take(self).header)
    }

    fn read_part(&mut self, input: &mut &[u8], limits: Limits, is_kept: bool) -> Step<Part> {
        let Self { header, field, kept_len, strings_len, .. } = self;
        let mut keep = |target: &mut Vec<u8>, bytes: &[u8]| {
            if is_kept {
                *kept_len += bytes.len() as u64;
                limits.check_memory(MEMORY + *kept_len)?;
                target.try_reserve(bytes.len())?;
                target.extend_from_slice(bytes);
            }
            Ok(())
        };
        Ok(match (self.part, &mut header.extra, &mut header.name, &mut header.comment) {
            (Part::FirstByte, ..) if field.read(input)? == [MAGIC[0]] => Part::SecondByte,
            (Part::SecondByte, ..) if field.read(input)? == [MAGIC[1]] => Part::Fixed,
            (Part::FirstByte | Part::SecondByte, ..) => {
                return Err(unsupported("the input is not in this format").into());
            }
            (Part::Fixed, ..) => {
                *header = parse_fixed(field.read(input)?)?;
                if header.extra.is_some() { Part::ExtraLength } else { Part::Name }
            }
            (Part::ExtraLength, ..) => Part::Extra(u16::from_le_bytes(field.read(input)?).into()),
            (Part::Extra(left @ 1..), Some(extra), ..) => {
                let count = left.min(input.len()).max(1);
                keep(extra, input.split_off(..count).ok_or(Halt::Input)?)?;
                Part::Extra(left - count)
            }
            (Part::Extra(_), ..) => Part::Name,
            (Part::Name, _, name, _) => {
                read_string(input, name, strings_len, limits, keep).map(|()| Part::Comment)?
            }
            (Part::Comment, .., comment) => {
                read_string(input, comment, strings_len, limits, keep).map(|()| Part::Crc)?
            }
            (Part::Crc, ..) => Part::Crc,
        })
    }
}

/// Parses the eight bytes after the magic. The optional fields that they announce are left empty.
fn parse_fixed([method, flags, modified @ .., _effort, os]: [u8; 8]) -> Result<Header> {
    if method != DEFLATE_METHOD {
        return Err(unsupported(format!("compression method {method} is not deflate")));
    }
    if flags & RESERVED_FLAGS != 0 {
        return Err(unsupported(format!("the header's flags {flags:#04x} include reserved ones")));
    }
    let has = |flag: u8| flags & flag != 0;
    Ok(Header {
        name: has(HAS_NAME).then(Vec::new),
        comment: has(HAS_COMMENT).then(Vec::new),
        extra: has(HAS_EXTRA).then(Vec::new),
        modified: u32::from_le_bytes(modified),
        os,
        is_text: has(IS_TEXT),
        has_crc: has(HAS_CRC),
    })
}

/// Reads up to a zero byte, if the header has this string, and adds its length to `total`.
fn read_string(
    input: &mut &[u8],
    string: &mut Option<Vec<u8>>,
    total: &mut u64,
    limits: Limits,
    mut keep: impl FnMut(&mut Vec<u8>, &[u8]) -> Result<()>,
) -> Step {
    let Some(string) = string else { return Ok(()) };
    let allowed = USUAL_STRINGS.max(limits.memory() / MEMORY_PER_STRING_BYTE);
    let most = usize::try_from(allowed - *total + 1).unwrap_or(usize::MAX);
    let (text, rest) =
        input.split_at(input.iter().take(most).take_while(|&&byte| byte != 0).count());
    *total += text.len() as u64;
    if *total > allowed {
        let message = format!(
            "the name and comment are longer than the {allowed} bytes that the memory limit allows"
        );
        // The true length is not known, so the advice is to double.
        return Err(Error::over_limit(
            Limit::Memory,
            2 * allowed * MEMORY_PER_STRING_BYTE,
            message,
        )
        .into());
    }
    keep(string, text)?;
    *input = rest;
    input.split_off_first().map(drop).ok_or(Halt::Input)
}
