//! Working on one `.pkit` in several places at once: decoding a block alone, and joining parts that were
//! compressed apart.

use super::header::{Header, Place};
use super::job::{self, Job};
use super::scheduler::Scheduler;
use crate::{DecodeOptions, Error, Result};

/// Decompresses the one block that fills `block`, wherever in its stream it stood.
///
/// [`SeekReader::blocks`](crate::SeekReader::blocks) says where each block lies, and has checked that none is
/// missing or out of order. This checks the block's own checksum.
pub fn decompress_block(mut block: &[u8], options: &DecodeOptions) -> Result<Vec<u8>> {
    let (header, payload) = split_block(&mut block)?;
    if !block.is_empty() {
        return Err(Error::corrupt("other bytes follow the block"));
    }
    let scheduler = Scheduler::for_decoding(options);
    header.check_limits(options)?;
    options.limits.check_output(header.len as u64)?;
    scheduler.admit(&header)?;
    let mut job = Job { header, ..Job::default() };
    job::append(job.payload(), payload)?;
    scheduler.run_alone(&mut job).map(|()| job.original)
}

/// Joins `.pkit` files into one stream, by rewriting their headers and copying their payloads.
///
/// Files that are merely concatenated can be read too, but then the loss of a whole one goes unnoticed. If
/// each part but the last holds a whole number of blocks, the result is exactly what one encoder would have
/// written, so parts can be compressed on different machines.
///
/// ```
/// use presskit::{EncodeOptions, Joiner, compress};
///
/// let (text, options) = (b"to be or not to be. ".repeat(100), EncodeOptions::default().block_size(500));
/// let (mut joiner, mut joined) = (Joiner::default(), Vec::new());
/// joiner.push(&compress(&text[..1500], &options)?, false, &mut joined)?;
/// joiner.push(&compress(&text[1500..], &options)?, true, &mut joined)?;
/// assert_eq!(joined, compress(&text, &options)?);
/// # Ok::<(), presskit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Joiner {
    next_place: Option<Place>,
}

impl Joiner {
    /// Appends the blocks of the whole file `part` to `output`. The last part gets the end mark, and a part
    /// after that starts another stream.
    ///
    /// Payloads are not decoded. One that is damaged still fails its checksum when the result is read.
    pub fn push(&mut self, mut part: &[u8], is_last: bool, output: &mut Vec<u8>) -> Result<()> {
        let mut expected = None;
        loop {
            let (mut header, payload) = split_block(&mut part)?;
            header.check_follows(expected)?;
            expected = header.next();
            let (crc, ends_part) = (header.original_crc(), header.last && part.is_empty());
            (header.continues, header.last) = (self.next_place, is_last && ends_part);
            header.seal(crc);
            self.next_place = header.next();
            job::append(output, &header.bytes)?;
            job::append(output, payload)?;
            if ends_part {
                return Ok(());
            }
        }
    }
}

/// Takes a header and its payload off the front of `input`.
fn split_block<'a>(input: &mut &'a [u8]) -> Result<(Header, &'a [u8])> {
    let header = Header::at_front(input)?;
    let block = input.split_off(..header.bytes.len() + header.payload());
    let payload = &block.ok_or_else(|| Error::truncated("a block"))?[header.bytes.len()..];
    Ok((header, payload))
}
