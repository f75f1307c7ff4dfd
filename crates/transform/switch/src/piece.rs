//! Filtering a block's regions, and handing them out as pieces.

use crate::trial::Form;
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::Threads;
use presskit_filter_kit::{Buffers, Filter};
use presskit_repeats::Match;

/// A shorter piece, such as one between two repeats, is not worth the entry that a filter needs.
const MIN_PIECE: usize = 256;

/// A part of a block, ready to be written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece<'a> {
    /// Where it lies in the block.
    pub range: Range<usize>,
    /// If it repeats earlier bytes, how far back they start. It then has no stream.
    pub distance: Option<usize>,
    /// Its filter, with the filter's [id](crate::Entry::id).
    pub filter: Option<(u8, &'a dyn Filter)>,
    /// The branch that takes its stream, or `None` if that is to be stored.
    pub branch: Option<usize>,
    /// Its bytes after the filter, which are never more than before.
    pub stream: &'a [u8],
    /// The filter's side data.
    pub side: &'a [u8],
}

/// Hands out the pieces of a block in order.
pub(crate) struct Writer<'a> {
    block: &'a [u8],
    /// The latest bytes with no filter, and their branch. They are held back in case more follow.
    plain: (Range<usize>, Option<usize>),
    write: &'a mut dyn FnMut(Piece<'_>),
}

const EMPTY: Piece<'_> =
    Piece { range: 0..0, distance: None, filter: None, branch: None, stream: &[], side: &[] };

impl<'a> Writer<'a> {
    pub(crate) fn new(block: &'a [u8], write: &'a mut dyn FnMut(Piece<'_>)) -> Self {
        Self { block, plain: (0..0, None), write }
    }

    /// Gives `branch` the bytes up to `end` as they are.
    pub(crate) fn plain(&mut self, end: usize, branch: Option<usize>) {
        if end > self.plain.0.end {
            if branch != self.plain.1 {
                self.flush();
            }
            (self.plain.0.end, self.plain.1) = (end, branch);
        }
    }

    pub(crate) fn flush(&mut self) {
        let (range, branch) = self.plain.clone();
        self.plain.0.start = range.end;
        if !range.is_empty() {
            (self.write)(Piece { stream: &self.block[range.clone()], range, branch, ..EMPTY });
        }
    }

    fn piece(&mut self, piece: Piece<'_>) {
        self.flush();
        self.plain.0 = piece.range.end..piece.range.end;
        (self.write)(piece);
    }

    pub(crate) fn repeat(&mut self, repeat: &Match) {
        let (range, distance) = (repeat.start..repeat.end(), Some(repeat.distance));
        self.piece(Piece { range, distance, ..EMPTY });
    }

    /// Filters `range` in pieces, one for each of the `buffers` at a time. A piece that would grow is left as it is.
    pub(crate) fn filtered(
        &mut self,
        range: Range<usize>,
        form: &Form,
        branch: Option<usize>,
        buffers: &mut [Buffers],
        threads: Threads,
    ) {
        let (block, filter) = (self.block, &*form.filter);
        let mut start = form.align(range.start, filter.unit());
        let mut pieces = core::iter::from_fn(|| {
            let rest = block.get(start..range.end).filter(|rest| rest.len() >= MIN_PIECE)?;
            let piece = start..start + filter.piece_len(rest).clamp(1, rest.len());
            start = piece.end;
            Some(piece)
        });
        while let batch @ [_, ..] = &pieces.by_ref().take(buffers.len()).collect::<Vec<_>>()[..] {
            threads.for_each(buffers.iter_mut().zip(batch), |(buffers, piece)| {
                buffers.clear();
                filter.encode(&block[piece.clone()], piece.start, buffers);
            });
            for (Buffers { stream, side, .. }, piece) in buffers.iter().zip(batch) {
                if stream.len() <= piece.len()
                    && stream.len() + side.len() <= piece.len() + MIN_PIECE
                {
                    self.plain(piece.start, branch);
                    let (range, filter) = (piece.clone(), Some((form.id, filter)));
                    self.piece(Piece { range, filter, branch, stream, side, ..EMPTY });
                }
            }
        }
    }
}

impl core::fmt::Display for Piece<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "bytes {} to {}: ", self.range.start, self.range.end)?;
        match (self.distance, self.filter, self.branch) {
            (Some(distance), ..) => write!(f, "a repeat from {distance} bytes back"),
            (_, Some((_, filter)), _) => write!(f, "{filter}"),
            (.., None) => write!(f, "noise, stored as it is"),
            _ => write!(f, "no filter"),
        }
    }
}
