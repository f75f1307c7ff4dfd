//! The gzip wrapper: each member's header and trailer, and what may lie between two members.

use super::header::{Header, HeaderReader, MAGIC};
use crate::decoder::{Field, ReadWrapper};
use crate::encoder::WriteWrapper;
use crate::halt::{Halt, Step};
use crate::{DeflateOptions, Error, ErrorKind, Limits};
use alloc::{format, vec::Vec};

/// The two fields of a trailer: the CRC-32 of the original, and its length modulo 2³².
#[derive(Clone, Debug, Default)]
struct Summary {
    crc: crc32fast::Hasher,
    len: u32,
}

impl Summary {
    fn update(&mut self, data: &[u8]) {
        self.crc.update(data);
        self.len = self.len.wrapping_add(data.len() as u32);
    }

    fn crc(&self) -> u32 {
        self.crc.clone().finalize()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct MemberWriter {
    header: Header,
    summary: Summary,
}

impl MemberWriter {
    pub(super) fn new(header: Header) -> Self {
        Self { header, summary: Summary::default() }
    }
}

impl WriteWrapper for MemberWriter {
    fn write_header(&mut self, options: DeflateOptions, output: &mut Vec<u8>) {
        self.header.write(options.level, output);
        self.summary = Summary::default();
    }

    fn update(&mut self, data: &[u8]) {
        self.summary.update(data);
    }

    fn write_trailer(&self, output: &mut Vec<u8>) {
        output.extend(self.summary.crc().to_le_bytes());
        output.extend(self.summary.len.to_le_bytes());
    }

    fn overhead(&self) -> usize {
        self.header.size() + 2 * size_of::<u32>()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct MemberReader {
    pub(super) first_header: Option<Header>,
    is_single: bool,
    leaves_padding: bool,
    header: HeaderReader,
    summary: Summary,
    trailer: Field,
    /// Whether the input was cut after what may be the first byte of another member.
    has_half_magic: bool,
}

impl MemberReader {
    pub(super) fn single() -> Self {
        Self { is_single: true, ..Self::default() }
    }
}

impl ReadWrapper for MemberReader {
    const NAME: &str = "gzip";

    fn read_header(&mut self, input: &mut &[u8], limits: Limits) -> Step<&[u8]> {
        let header = self.header.read(input, limits, self.first_header.is_none())?;
        self.first_header.get_or_insert(header);
        self.summary = Summary::default();
        Ok(&[])
    }

    fn update(&mut self, data: &[u8]) {
        self.summary.update(data);
    }

    fn read_trailer(&mut self, input: &mut &[u8], _: bool) -> Step {
        let trailer = u64::from_le_bytes(self.trailer.read(input)?);
        let (crc, len, found) = (trailer as u32, (trailer >> 32) as u32, self.summary.len);
        if crc != self.summary.crc() {
            return Err(Error::checksum("the CRC-32", crc, self.summary.crc()).into());
        }
        if len != found {
            let message = format!("the length is stored as {len}, but the data gives {found}");
            return Err(Error::new(ErrorKind::Checksum, message).into());
        }
        Ok(())
    }

    fn continues(&mut self, input: &mut &[u8], is_all: bool) -> Step<bool> {
        if self.is_single {
            return Ok(false);
        }
        if !self.has_half_magic {
            if !self.leaves_padding {
                *input = &input[input.iter().take_while(|&&byte| byte == 0).count()..];
            }
            match *input {
                [] if !is_all => return Err(Halt::Input),
                [first] if *first == MAGIC[0] => (*input, self.has_half_magic) = (&[], true),
                _ => return Ok(input.starts_with(&MAGIC)),
            }
        }
        let is_member = *input.first().ok_or(Halt::Input)? == MAGIC[1];
        self.header = HeaderReader::after_first_byte();
        self.has_half_magic = !is_member;
        Ok(is_member)
    }

    fn overread(&self) -> &[u8] {
        &MAGIC[..usize::from(self.has_half_magic)]
    }

    fn leave_padding(&mut self) {
        self.leaves_padding = true;
    }

    fn reset(&mut self) {
        *self = Self { is_single: self.is_single, ..Self::default() };
    }
}
