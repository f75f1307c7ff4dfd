//! The payload of a long block: its match table and its literals, coded in pieces on threads.

use super::super::engine::{Direction, Engines, Sharing, as_damage};
use super::super::header::Header;
use super::super::job::{self, Job};
use super::table;
use crate::{Error, ErrorKind, Result, Threads, verify};
use presskit_core::varint;
use std::ops::Range;

/// A shorter stretch between two losses is given up too, so that listing them takes less memory than the block.
const MIN_SAVED: usize = 64;

/// A piece as the payload holds it.
struct Piece<'a> {
    /// The code, or the bytes as they are.
    bytes: &'a [u8],
    is_coded: bool,
    checksum: Option<u32>,
}

impl<'a> Piece<'a> {
    /// Takes the piece for `len` bytes off the front of `input`.
    fn read(input: &mut &'a [u8], len: usize, header: &Header) -> Result<Self> {
        let truncated = || Error::truncated("a piece");
        let (size, mut checksum) = (varint::read_len(input)?, None);
        if header.prefix.has_piece_checksums {
            let (bytes, rest) = input.split_first_chunk().ok_or_else(truncated)?;
            (checksum, *input) = (Some(u32::from_le_bytes(*bytes)), rest);
        }
        let bytes = input.split_off(..if size == 0 { len } else { size }).ok_or_else(truncated)?;
        Ok(Self { bytes, is_coded: size > 0, checksum })
    }
}

/// A long block whose pieces have been decoded, and whose matches have not.
struct Literals {
    /// Where the literals start. They lie at the end of the block.
    start: usize,
    /// The places in the block of the pieces that failed, and why they did.
    failures: Vec<(Range<usize>, Error)>,
}

/// Codes the pieces of one long block.
pub(in crate::container) struct PieceCoder<'a> {
    pub(in crate::container) engines: &'a Engines,
    pub(in crate::container) piece_size: usize,
    pub(in crate::container) threads: Sharing,
}

impl PieceCoder<'_> {
    /// Codes `job.original`, with the match table `job.matches`, into `job.code`. The original is used up.
    pub(in crate::container) fn compress(&self, job: &mut Job) -> Result<()> {
        table::remove_matches(&job.matches, &mut job.original)?;
        let parts = [&job.matches, &job.original];
        let mut pieces: Vec<_> = parts
            .into_iter()
            .flat_map(|part| part.chunks(self.even_size(part.len())))
            .map(|piece| (piece, Ok(None)))
            .collect();
        let (at_once, stage_threads) = self.share_threads(job.original.len());
        at_once.for_each(&mut pieces, |(piece, outcome)| {
            let mut code = Vec::new();
            let is_coded = self.engines.encode(&job.header, piece, &mut code, stage_threads);
            code.shrink_to_fit();
            *outcome = is_coded.map(|is_coded| is_coded.then_some(code));
        });

        job.code.clear();
        parts.iter().for_each(|part| varint::write(part.len() as u64, &mut job.code));
        for (piece, outcome) in pieces {
            /// A size and a checksum.
            const MAX_FIELDS: usize = 5 + 4;
            let code = outcome?;
            let bytes = code.as_deref().unwrap_or(piece);
            job.code.try_reserve(MAX_FIELDS + bytes.len())?;
            varint::write(code.as_ref().map_or(0, Vec::len) as u64, &mut job.code);
            job.code.extend_from_slice(&crc32fast::hash(piece).to_le_bytes());
            job.code.extend_from_slice(bytes);
        }
        if self.engines.direction == Direction::Verify {
            // The engines have verified the pieces, which leaves the matches.
            let (len, literals_len) = (job.header.len, job.original.len());
            job.original.resize(len, 0);
            job.original.copy_within(..literals_len, len - literals_len);
            let outcome =
                table::restore_matches(&job.matches, &mut job.original, len - literals_len);
            verify::judge(outcome.map(|()| crc32fast::hash(&job.original) == job.crc))?;
        }
        Ok(())
    }

    /// Decodes `job.code` into `job.original`.
    pub(in crate::container) fn decompress(&self, job: &mut Job) -> Result<()> {
        let Literals { start, failures } = self.decode_pieces(job, false)?;
        failures.into_iter().next().map_or(Ok(()), |(_, error)| Err(error))?;
        table::restore_matches(&job.matches, &mut job.original, start).map_err(as_damage)
    }

    /// Decodes what it can of a `job.code` that is damaged or cut short, and returns the ranges of `job.original`
    /// that are right. Without a checksum for each piece there is no telling, so there are none.
    pub(in crate::container) fn salvage(&self, job: &mut Job) -> Result<Vec<Range<usize>>> {
        if !job.header.prefix.has_piece_checksums {
            return Ok(Vec::new());
        }
        let Literals { start, failures } = self.decode_pieces(job, true)?;
        // The block's own checksum has failed. If no piece explains that, its header cannot be trusted.
        if failures.is_empty() {
            return Ok(Vec::new());
        }
        table::restore_matches(&job.matches, &mut job.original, start).map_err(as_damage)?;
        // The same matches are carried out on a map of the damage, which spreads it to whatever copies from it.
        let is_lost = &mut job.code;
        is_lost.clear();
        job::reserve(is_lost, job.header.len)?;
        is_lost.resize(job.header.len, 0);
        for (range, error) in failures {
            if matches!(error.kind(), ErrorKind::OutOfMemory | ErrorKind::HeaderLimit) {
                return Err(error);
            }
            is_lost[range].fill(1);
        }
        table::restore_matches(&job.matches, is_lost, start)?;
        let (mut saved, mut at) = (Vec::new(), 0);
        for run in is_lost.chunk_by(|a, b| a == b) {
            if run[0] == 0 && run.len() >= MIN_SAVED {
                saved.try_reserve(1)?;
                saved.push(at..at + run.len());
            }
            at += run.len();
        }
        Ok(saved)
    }

    /// Fills `job.matches`, and the end of `job.original` with the literals. A piece of the table must decode.
    /// Unless it `is_salvaging`, the payload must also be exactly its pieces.
    fn decode_pieces(&self, job: &mut Job, is_salvaging: bool) -> Result<Literals> {
        let (mut input, len) = (&job.code[..], job.header.len);
        let table_len = varint::read_len(&mut input).map_err(as_damage)?;
        let literals_len = varint::read_len(&mut input).map_err(as_damage)?;
        if table_len > table::max_size(len) || literals_len > len {
            return Err(Error::corrupt("a long block has impossible sizes"));
        }
        for (buffer, len) in [(&mut job.matches, table_len), (&mut job.original, len)] {
            buffer.clear();
            job::reserve(buffer, len)?;
            buffer.resize(len, 0);
        }

        let (start, mut pieces) = (len - literals_len, Vec::new());
        for (part, place) in
            [(&mut job.matches[..], None), (&mut job.original[start..], Some(start))]
        {
            let size = self.even_size(part.len());
            for (index, target) in part.chunks_mut(size).enumerate() {
                let piece = Piece::read(&mut input, target.len(), &job.header).map_err(as_damage);
                let piece = if is_salvaging { piece } else { Ok(piece?) };
                pieces.push((piece, target, place.map(|start| start + index * size)));
            }
        }
        if !is_salvaging && !input.is_empty() {
            return Err(Error::corrupt("bytes follow the last piece of a long block"));
        }
        let (at_once, threads) = self.share_threads(literals_len);
        at_once.for_each(&mut pieces, |(outcome, target, _)| {
            if let Ok(piece) = outcome
                && let Err(error) = self.decode_piece(&job.header, piece, target, threads)
            {
                *outcome = Err(error);
            }
        });
        let mut failures = Vec::new();
        for (outcome, target, place) in pieces {
            match (outcome, place) {
                (Ok(_), _) => {}
                (Err(error), Some(at)) => failures.push((at..at + target.len(), error)),
                (Err(error), None) => return Err(error),
            }
        }
        Ok(Literals { start, failures })
    }

    fn decode_piece(
        &self,
        header: &Header,
        piece: &Piece<'_>,
        target: &mut [u8],
        threads: Threads,
    ) -> Result<()> {
        let mut decoded = Vec::new();
        if piece.is_coded {
            self.engines.decode(header, piece.bytes, target.len(), &mut decoded, threads)?;
        }
        target.copy_from_slice(if piece.is_coded { &decoded } else { piece.bytes });
        match piece.checksum.map(|stored| (stored, crc32fast::hash(target))) {
            Some((stored, computed)) if stored != computed => {
                Err(Error::checksum("a piece's CRC-32", stored, computed))
            }
            _ => Ok(()),
        }
    }

    /// The size of the fewest equal pieces that hold `len` bytes. The last may be a little shorter.
    fn even_size(&self, len: usize) -> usize {
        len.div_ceil(len.div_ceil(self.piece_size).max(1)).max(1)
    }

    /// How many pieces run at once, and how many threads the stages of each get.
    fn share_threads(&self, literals_len: usize) -> (Threads, Threads) {
        if literals_len > self.piece_size {
            (self.threads.pieces, Threads::ONE)
        } else {
            (Threads::ONE, self.threads.stages)
        }
    }
}
