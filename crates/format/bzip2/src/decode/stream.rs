//! Reading the frame around the blocks: headers, end marks, and one stream after another.

use super::bits::{Bits, Halt};
use crate::crc;
use crate::format::{BLOCK_MAGIC, BLOCK_UNIT, END_MAGIC, SIGNATURE};
use presskit_core::{Error, ErrorKind};

/// What the reader has found next.
pub(super) enum Found {
    /// A block with this checksum, whose other fields follow.
    Block { checksum: u32 },
    /// The end of the last stream that is to be read.
    End,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Field {
    #[default]
    FirstHeader,
    NextHeader,
    Magic,
    BlockChecksum,
    StreamChecksum,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StreamReader {
    next: Field,
    block_size: usize,
    checksum: u32,
}

impl StreamReader {
    /// The most bytes that a block of the current stream may hold.
    pub(super) fn block_size(&self) -> usize {
        self.block_size
    }

    /// Whether a stream has just ended.
    pub(super) fn may_end(&self) -> bool {
        self.next == Field::NextHeader
    }

    /// The name of the field that is being read, for the error if the input ends here.
    pub(super) fn place(&self) -> &'static str {
        match self.next {
            Field::FirstHeader | Field::NextHeader => "a bzip2 header",
            Field::Magic => "a bzip2 stream, before its end mark",
            Field::BlockChecksum => "a block's checksum",
            Field::StreamChecksum => "the stream's checksum",
        }
    }

    /// Reads on to the next block or the end. If `is_single`, no second stream is looked for.
    pub(super) fn read(&mut self, bits: &mut Bits<'_>, is_single: bool) -> Result<Found, Halt> {
        loop {
            self.next = match self.next {
                Field::NextHeader if is_single => return Ok(Found::End),
                Field::FirstHeader | Field::NextHeader => match read_header(bits)? {
                    Some(level) => {
                        (self.block_size, self.checksum) = (level * BLOCK_UNIT, 0);
                        Field::Magic
                    }
                    None if self.may_end() => return Ok(Found::End),
                    None => {
                        let message = "not a bzip2 stream: it does not start with BZh1 to BZh9";
                        return Err(Error::new(ErrorKind::Unsupported, message).into());
                    }
                },
                Field::Magic => match bits.read(48)? {
                    BLOCK_MAGIC => Field::BlockChecksum,
                    END_MAGIC => Field::StreamChecksum,
                    _ => {
                        return Err(
                            Error::corrupt("neither a block nor the end mark follows").into()
                        );
                    }
                },
                Field::BlockChecksum => {
                    let checksum = bits.read(32)? as u32;
                    (self.checksum, self.next) =
                        (crc::combine(self.checksum, checksum), Field::Magic);
                    return Ok(Found::Block { checksum });
                }
                Field::StreamChecksum => {
                    let stored = bits.read(32)? as u32;
                    if stored != self.checksum {
                        return Err(
                            Error::checksum("the stream's CRC", stored, self.checksum).into()
                        );
                    }
                    bits.skip(bits.count() % 8)?;
                    Field::NextHeader
                }
            };
        }
    }
}

/// Reads a header and returns its level. Reads nothing if the bytes at hand cannot start one.
fn read_header(bits: &mut Bits<'_>) -> Result<Option<usize>, Halt> {
    bits.refill();
    let (header, known) = (bits.window().to_be_bytes(), bits.count() as usize / 8);
    let fits =
        |i: usize| SIGNATURE.get(i).map_or(matches!(header[i], b'1'..=b'9'), |&s| s == header[i]);
    if !(0..known.min(header.len())).all(fits) {
        return Ok(None);
    }
    bits.skip(32)?;
    Ok(Some(usize::from(header[3] - b'0')))
}
