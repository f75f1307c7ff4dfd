//! Random access to a `.pkit`.

use super::frames::Frames;
use super::header::Header;
use crate::pipeline::wire;
use crate::{DecodeOptions, Error, ErrorKind, Pipeline, Result};
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

/// Where one block of a `.pkit` lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The original bytes that it holds.
    pub original: Range<u64>,
    /// Its bytes in the source, header included.
    pub compressed: Range<u64>,
    /// Whether it holds the original bytes as they are.
    pub stored: bool,
    /// The [id](crate::Dictionary::id) of the trained dictionary that it needs, if any.
    pub dictionary: Option<u32>,
    /// The checksum in its header, which covers its original bytes and its place in the stream.
    pub checksum: u32,
}

impl Block {
    /// The block whose header `start` begins with. The payload need not follow, and is not checked.
    ///
    /// `compressed` counts from the front of `start`, and `original` from the start of the block's stream.
    pub fn from_header(start: &[u8]) -> Result<Self> {
        Header::at_front(start).map(|header| Self::new(&header, header.place().offset, 0))
    }

    fn new(header: &Header, offset: u64, position: u64) -> Self {
        Self {
            original: offset..offset.saturating_add(header.len as u64),
            compressed: position..position + (header.bytes.len() + header.payload()) as u64,
            stored: header.coded.is_none(),
            dictionary: header.prefix.dictionary,
            checksum: header.checksum,
        }
    }
}

/// Reads and seeks in the original bytes of a `.pkit`, decoding only the blocks that are read.
#[derive(Debug)]
pub struct SeekReader<R> {
    frames: Frames<R>,
    blocks: Vec<Block>,
    position: u64,
    /// The original bytes that are decoded and at hand.
    decoded: Range<u64>,
}

impl<R: Read + Seek> SeekReader<R> {
    /// Opens the `.pkit` that runs from the position of `source` to its end. Every header is read, so a
    /// file that is cut short or has blocks out of order fails here.
    pub fn new(source: R, options: &DecodeOptions) -> io::Result<Self> {
        let mut frames = Frames::new(source, options)?;
        let (mut blocks, mut position, mut offset, mut expected) =
            (Vec::new(), frames.start, 0, None);
        while blocks.is_empty() || !frames.is_finished(position)? {
            let header =
                frames.header(position)?.map_err(|error| match (error.kind(), expected) {
                    (ErrorKind::Unsupported, Some(_)) => {
                        Error::corrupt("a block header lacks its magic number").at(position)
                    }
                    (ErrorKind::Unsupported, None) if !blocks.is_empty() => {
                        super::trailing_bytes(position)
                    }
                    _ => error,
                })?;
            header.check_follows(expected).map_err(|error| error.at(position))?;
            expected = header.next();
            let block = Block::new(&header, offset, position);
            (offset, position) = (block.original.end, block.compressed.end);
            blocks.try_reserve(1)?;
            blocks.push(block);
        }
        if position > frames.end || expected.is_some() {
            return Err(Error::truncated("the stream, before its end mark").at(frames.end).into());
        }
        options.limits.check_output(offset)?;
        Ok(Self { frames, blocks, position: 0, decoded: 0..0 })
    }

    /// The length of the original.
    pub fn original_len(&self) -> u64 {
        self.blocks.last().map_or(0, |block| block.original.end)
    }

    /// Every block, in order.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The pipeline of one of the [`blocks`](Self::blocks). Blocks may differ in it.
    pub fn pipeline(&mut self, block: &Block) -> io::Result<Pipeline> {
        let header = self.frames.header(block.compressed.start)??;
        Ok(wire::read(header.pipeline(), &self.frames.options.registry)?)
    }

    /// What `switch` chose for one of the [`blocks`](Self::blocks): each of its [branches](Pipeline::branches) that
    /// has a part of the block, with the bytes that it was given. There are none if the block is stored or long, or
    /// if its pipeline is more than a `switch`.
    #[cfg(feature = "switch")]
    pub fn branches(&mut self, block: &Block) -> io::Result<Vec<(&'static str, usize)>> {
        let (header, pipeline) =
            (self.frames.header(block.compressed.start)??, self.pipeline(block)?);
        let names = pipeline.branches();
        if names.is_empty() || pipeline.stages().count() > 1 || block.stored || header.is_long() {
            return Ok(Vec::new());
        }
        let start = self.frames.bytes(block.compressed.start + header.bytes.len() as u64, 256)?;
        let parts = presskit_switch::parts(&start, header.len)?.into_iter();
        Ok(parts.filter_map(|part| Some((*names.get(part.branch)?, part.len))).collect())
    }

    /// The source, at no position in particular.
    pub fn into_inner(self) -> R {
        self.frames.into_inner()
    }
}

impl<R: Read + Seek> BufRead for SeekReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.decoded.contains(&self.position) {
            let index = self.blocks.partition_point(|block| block.original.end <= self.position);
            let Some(block) = self.blocks.get(index) else { return Ok(&[]) };
            self.decoded = 0..0;
            self.frames.decode(block.compressed.start)??;
            let found = Block::new(
                self.frames.decoded_header(),
                block.original.start,
                block.compressed.start,
            );
            if found != *block {
                return Err(Error::corrupt("the file changed while it was open").into());
            }
            self.decoded = block.original.clone();
        }
        Ok(&self.frames.decoded()[(self.position - self.decoded.start) as usize..])
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read + Seek> Seek for SeekReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.original_len().checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| Error::parameter("cannot seek before the start"))?;
        Ok(self.position)
    }
}
