//! The header that stands before each block, and the order in which blocks must come.

use super::long::MIN_PIECE;
use crate::pipeline::Size;
use crate::pipeline::wire::{self, Prefix};
use crate::{DecodeOptions, Error, ErrorKind, Limit, Pipeline, Result};
use presskit_core::varint;
use std::ops::Range;

pub(crate) const MAGIC: [u8; 3] = [0xb7, b'p', b'k'];
const VERSION: u8 = 1;

/// Half of what a stage may be given, which leaves room for one that expands its input.
pub(super) const MAX_BLOCK_SIZE: usize = presskit_core::MAX_BLOCK / 2;

const LAST: u64 = 1;
const CONTINUES: u64 = 2;
/// The checksum and the check byte.
const TRAILER: usize = 5;

/// Where a block belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    /// The checksum of the first block of its stream.
    pub(super) stream: u32,
    /// The checksum of the block before it, so that files which begin alike cannot be spliced.
    pub(super) previous: u32,
    /// The original bytes of that stream before it.
    pub(super) offset: u64,
}

/// A block's header: its bytes, and what they say.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub(super) bytes: Vec<u8>,
    /// Where the stages lie in `bytes`.
    pipeline: Range<usize>,
    stages: usize,
    pub(super) block_size: usize,
    pub(super) prefix: Prefix,
    /// The length of the original bytes.
    pub(super) len: usize,
    /// `None` in the first block of a stream.
    pub(super) continues: Option<Place>,
    pub(super) last: bool,
    /// The size of the coded form, or `None` if the block is stored.
    pub(super) coded: Option<usize>,
    pub(super) checksum: u32,
}

impl Header {
    /// The part that all headers of a stream share.
    pub(super) fn start(pipeline: &Pipeline, block_size: usize, prefix: Prefix) -> Self {
        let mut bytes = [&MAGIC[..], &[VERSION]].concat();
        prefix.write(&mut bytes);
        let start = bytes.len();
        wire::write(pipeline, &mut bytes);
        Self { pipeline: start..bytes.len(), bytes, block_size, prefix, ..Self::default() }
    }

    /// The most bytes that a header of this stream can take.
    pub(super) fn max_len(&self) -> usize {
        // The block size, the tag and the payload's size are varints below 2³². A place is two checksums
        // and a varint of 64 bits.
        self.pipeline.end + 3 * 5 + (2 * 4 + 10) + TRAILER
    }

    /// Writes the fields after the pipeline, for a block whose original bytes have the CRC-32 `crc`.
    pub(super) fn seal(&mut self, crc: u32) {
        let bytes = &mut self.bytes;
        bytes.truncate(self.pipeline.end);
        varint::write(Size(self.block_size as u64).pack(), bytes);
        let flags = if self.last { LAST } else { 0 } | self.continues.map_or(0, |_| CONTINUES);
        varint::write((self.len as u64) << 2 | flags, bytes);
        if let Some(place) = self.continues {
            bytes.extend_from_slice(&place.stream.to_le_bytes());
            bytes.extend_from_slice(&place.previous.to_le_bytes());
            varint::write(place.offset, bytes);
        }
        varint::write(self.coded.unwrap_or(0) as u64, bytes);
        self.checksum = extend_crc(crc, bytes);
        bytes.extend_from_slice(&self.checksum.to_le_bytes());
        bytes.push(!sum(bytes));
    }

    /// The header that `input` begins with.
    pub(super) fn at_front(input: &[u8]) -> Result<Self> {
        /// No header is longer than this, even with 255 stages that have every setting.
        const MAX_HEADER: usize = 64 << 10;
        let mut header =
            Self { bytes: input[..input.len().min(MAX_HEADER)].to_vec(), ..Self::default() };
        header.parse().map(|()| header)
    }

    /// Reads the header at the front of `self.bytes`, and cuts them to its length. The error is
    /// `Truncated` if more bytes are needed.
    pub(super) fn parse(&mut self) -> Result<()> {
        let truncated = || Error::truncated("a block header");
        let fields = self
            .parse_fields()
            .map_err(|e| if e.kind() == ErrorKind::Truncated { truncated() } else { e })?;
        self.bytes.truncate(fields);
        if sum(&self.bytes) != 0xff {
            return Err(Error::corrupt("a block header does not match its check byte"));
        }
        if self.block_size > MAX_BLOCK_SIZE
            || self.len > self.block_size
            || self
                .prefix
                .piece_size
                .is_some_and(|size| !(MIN_PIECE..=MAX_BLOCK_SIZE).contains(&size))
            || self.coded.is_some_and(|size| size >= self.len)
        {
            return Err(Error::corrupt("a block header has impossible sizes"));
        }
        Ok(())
    }

    /// Returns the header's length.
    fn parse_fields(&mut self) -> Result<usize> {
        let input = &mut &self.bytes[..];
        if input.iter().zip(MAGIC).any(|(&found, wanted)| found != wanted) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "not in .pkit format: the magic number is missing",
            ));
        }
        let [_, _, _, version] = take(input)?;
        if version != VERSION {
            let message = format!(
                "the file is in version {version} of the .pkit format, and this build reads {VERSION}"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        self.prefix = Prefix::read(input)?;
        self.pipeline.start = self.bytes.len() - input.len();
        self.stages = wire::skip(input)?;
        self.pipeline.end = self.bytes.len() - input.len();
        self.block_size = Size::unpack(varint::read(input)?).0.try_into().unwrap_or(usize::MAX);
        let tag = varint::read(input)?;
        (self.len, self.last) = ((tag >> 2).try_into().unwrap_or(usize::MAX), tag & LAST != 0);
        self.continues = match tag & CONTINUES {
            0 => None,
            _ => Some(Place {
                stream: u32::from_le_bytes(take(input)?),
                previous: u32::from_le_bytes(take(input)?),
                offset: varint::read(input)?,
            }),
        };
        self.coded = Some(varint::read_len(input)?).filter(|&size| size != 0);
        let [checksum @ .., _] = take::<TRAILER>(input)?;
        self.checksum = u32::from_le_bytes(checksum);
        Ok(self.bytes.len() - input.len())
    }

    /// Refuses a header that asks for more than `options` allow.
    pub(super) fn check_limits(&self, options: &DecodeOptions) -> Result<()> {
        // A long block takes little memory for its size, so its window may be twice the limit.
        let block_size = self
            .prefix
            .piece_size
            .map_or(self.block_size, |piece| piece.max(self.block_size.div_ceil(2)));
        if block_size > options.max_block {
            let [size, limit] = [block_size, options.max_block].map(|bytes| Size(bytes as u64));
            let message = format!("the block size of {size} is above the limit of {limit}");
            return Err(Error::over_limit(Limit::BlockSize, size.0, message));
        }
        if self.stages > options.max_stages {
            let (stages, limit) = (self.stages, options.max_stages);
            let message = format!("the pipeline has {stages} stages, above the limit of {limit}");
            return Err(Error::over_limit(Limit::Stages, stages as u64, message));
        }
        Ok(())
    }

    /// Fails unless `original` is what the block held.
    pub(super) fn verify(&self, original: &[u8]) -> Result<()> {
        let computed =
            extend_crc(crc32fast::hash(original), &self.bytes[..self.bytes.len() - TRAILER]);
        if computed == self.checksum {
            Ok(())
        } else {
            Err(Error::checksum("the block's CRC-32", self.checksum, computed))
        }
    }

    /// The CRC-32 of the original bytes alone, found by running the checksum backward over the header.
    pub(super) fn original_crc(&self) -> u32 {
        const POLYNOMIAL: u32 = 0xedb8_8320;
        // A forward step shifts right, and adds the polynomial if a 1 fell out. That is what sets the top bit.
        let undo_bit =
            |crc: u32, _| if crc >> 31 == 1 { (crc ^ POLYNOMIAL) << 1 | 1 } else { crc << 1 };
        let covered = &self.bytes[..self.bytes.len() - TRAILER];
        !covered
            .iter()
            .rfold(!self.checksum, |crc, &byte| (0..8).fold(crc, undo_bit) ^ u32::from(byte))
    }

    pub(super) fn is_long(&self) -> bool {
        self.prefix.piece_size.is_some()
    }

    pub(super) fn pipeline(&self) -> &[u8] {
        &self.bytes[self.pipeline.clone()]
    }

    /// The size of what follows the header.
    pub(super) fn payload(&self) -> usize {
        self.coded.unwrap_or(self.len)
    }

    pub(super) fn place(&self) -> Place {
        self.continues.unwrap_or(Place { stream: self.checksum, previous: 0, offset: 0 })
    }

    /// What the next block must say in `continues`.
    pub(super) fn next(&self) -> Option<Place> {
        let place = self.place();
        (!self.last).then_some(Place {
            previous: self.checksum,
            offset: place.offset.saturating_add(self.len as u64),
            ..place
        })
    }

    /// Fails unless this block is the one that [`next`](Self::next) of the block before it named.
    pub(super) fn check_follows(&self, expected: Option<Place>) -> Result<()> {
        Err(Error::corrupt(match (expected, self.continues) {
            _ if expected == self.continues => return Ok(()),
            (Some(wanted), Some(found))
                if wanted.stream == found.stream && wanted.offset != found.offset =>
            {
                format!(
                    "blocks are missing or out of order: the one for byte {} comes where the one for byte {} belongs",
                    found.offset, wanted.offset
                )
            }
            (Some(_), Some(_)) => "a block belongs to another file".into(),
            (Some(_), None) => "a new stream starts before the end mark of the last one".into(),
            (None, _) => "the first block of a stream is missing".into(),
        }))
    }
}

/// The checksum runs on over the header, so that a block cannot pass in another place or with other flags.
fn extend_crc(crc: u32, header: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc);
    hasher.update(header);
    hasher.finalize()
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

fn take<const N: usize>(input: &mut &[u8]) -> Result<[u8; N]> {
    let (bytes, rest) = input.split_first_chunk().ok_or_else(|| Error::truncated("a field"))?;
    *input = rest;
    Ok(*bytes)
}
