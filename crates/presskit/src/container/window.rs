//! The front of a long-range encoder: it gathers a window of input, and decides what becomes of it.
//!
//! A window with enough far repeats becomes one [long block](super::long). Any other window is passed on
//! to be cut into ordinary blocks, so data without such repeats comes out exactly as it would have anyway.

use super::block_writer::{BlockWriter, fill, lengths};
use super::header::Header;
use super::job::Job;
use super::long;
use crate::pipeline::wire::Prefix;
use crate::{Flush, Pipeline, Result, Status};

pub(super) const MIN_WINDOW: usize = 64 << 10;

#[derive(Debug)]
pub(super) struct Window {
    /// The part of the header that every long block has. Its block size is the size of the window.
    pub(super) template: Header,
    /// The span within which the pipeline finds long repeats without help.
    reach: usize,
    bytes: Vec<u8>,
    state: State,
}

#[derive(Debug)]
enum State {
    Filling,
    /// The bytes are going into ordinary blocks, and this many have gone.
    PassingOn(usize),
    /// The bytes become a long block with this match table, once the blocks before it are written.
    Matched(Vec<u8>),
}

impl Window {
    pub(super) fn new(pipeline: &Pipeline, prefix: Prefix, size: usize, block_size: usize) -> Self {
        let piece_size = Some(block_size.max(long::MIN_PIECE));
        Self {
            template: Header::start(
                pipeline,
                size,
                Prefix { piece_size, has_piece_checksums: true, ..prefix },
            ),
            // Every preset finds the long repeats within a block. Nothing is known of other pipelines.
            reach: if pipeline.is_preset() { block_size } else { 1 },
            bytes: Vec::new(),
            state: State::Filling,
        }
    }

    /// Moves as much as it can from `input`, through `blocks`, to `output[*written..]`.
    pub(super) fn advance(
        &mut self,
        blocks: &mut BlockWriter,
        input: &mut &[u8],
        output: &mut [u8],
        written: &mut usize,
        flush: Flush,
    ) -> Result<Status> {
        while !blocks.ended {
            let (mut passed_on, inner_flush) = match self.state {
                // A long block is written out before the window fills again, which bounds the memory.
                State::Filling => (&[][..], Flush::None),
                State::PassingOn(gone) => (&self.bytes[gone..], Flush::None),
                State::Matched(_) => (&[][..], Flush::Sync),
            };
            let status = blocks.advance(&mut passed_on, output, written, inner_flush)?;
            if let State::PassingOn(gone) = &mut self.state {
                *gone = self.bytes.len() - passed_on.len();
            }
            if status == Status::NeedsOutput {
                return Ok(status);
            }
            match std::mem::replace(&mut self.state, State::Filling) {
                State::Filling => {
                    self.fill(blocks, input, flush)?;
                    if input.is_empty() && (flush == Flush::None || self.bytes.is_empty()) {
                        break;
                    }
                    let matches = long::match_table(&self.bytes, self.reach)?;
                    self.state = matches.map_or(State::PassingOn(0), State::Matched);
                }
                State::PassingOn(_) => self.bytes.clear(),
                State::Matched(matches) => {
                    let mut header = self.template.clone();
                    header.len = self.bytes.len();
                    header.last = input.is_empty() && flush == Flush::Finish;
                    let original = std::mem::take(&mut self.bytes);
                    blocks.submit(Job { header, original, matches, ..Job::default() })?;
                }
            }
        }
        blocks.advance(input, output, written, flush)
    }

    /// Takes input into the window, unless it is plain already that the memory limit would refuse the result.
    fn fill(&mut self, blocks: &mut BlockWriter, input: &mut &[u8], flush: Flush) -> Result<()> {
        if input.is_empty() {
            return Ok(());
        }
        let (len, most) = lengths(&self.bytes, self.template.block_size, input, flush);
        let BlockWriter { scheduler, template: ordinary, .. } = blocks;
        scheduler.reserved = len as u64;
        // Ordinary blocks need the least. The error names what a long one needs, which is enough for either.
        if scheduler.will_refuse(ordinary, len.min(ordinary.block_size)) {
            scheduler.admit_len(&self.template, most)?;
        }
        fill(&mut self.bytes, self.template.block_size, input)
    }

    pub(super) fn reset(&mut self) {
        self.bytes.clear();
        self.state = State::Filling;
    }
}
