//! The two coding directions, so that the model is written once and its two sides cannot drift apart.

use super::literal::LiteralTable;
use super::votes::Votes;
use presskit_core::{IntervalDecoder, IntervalEncoder, Observer};

/// The three things that are sent about a byte.
pub(super) trait Direction {
    /// Codes whether the phrase stops because the latest round of `votes` lacks the byte.
    fn stops(&mut self, votes: &Votes, p_stop: u32) -> bool;

    /// Codes the byte by its share of the latest round of `votes`, which has it.
    fn choose(&mut self, votes: &Votes) -> u8;

    /// Codes the byte by its share of `table`.
    fn literal(&mut self, table: &LiteralTable) -> u8;

    /// Where notes go, if any are wanted.
    #[inline(always)]
    fn observer(&mut self) -> Option<&mut dyn Observer> {
        None
    }
}

/// Encodes `byte`.
pub(super) struct Encode<'a, E> {
    pub(super) encoder: &'a mut E,
    pub(super) byte: u8,
}

impl<E: IntervalEncoder> Direction for Encode<'_, E> {
    #[inline(always)]
    fn stops(&mut self, votes: &Votes, p_stop: u32) -> bool {
        let stops = !votes.has(self.byte);
        self.encoder.encode_bit(stops, p_stop);
        stops
    }

    #[inline(always)]
    fn choose(&mut self, votes: &Votes) -> u8 {
        let (byte, start) = votes.find(|value, _| value == self.byte);
        self.encoder.encode_unchecked(start, votes.weight(byte), votes.total());
        byte
    }

    #[inline(always)]
    fn literal(&mut self, table: &LiteralTable) -> u8 {
        let byte = self.byte;
        self.encoder.encode_unchecked(
            table.start_of(byte),
            table.weights[usize::from(byte)],
            table.total,
        );
        byte
    }

    #[inline(always)]
    fn observer(&mut self) -> Option<&mut dyn Observer> {
        if self.encoder.wants_notes() { Some(self.encoder) } else { None }
    }
}

/// Decodes a byte.
pub(super) struct Decode<'a, D>(pub(super) &'a mut D);

impl<D: IntervalDecoder> Direction for Decode<'_, D> {
    #[inline(always)]
    fn stops(&mut self, _: &Votes, p_stop: u32) -> bool {
        self.0.decode_bit(p_stop)
    }

    #[inline(always)]
    fn choose(&mut self, votes: &Votes) -> u8 {
        let target = self.0.target_unchecked(votes.total());
        let (byte, start) = votes.find(|_, end| end > target);
        self.0.consume_unchecked(start, votes.weight(byte), votes.total());
        byte
    }

    #[inline(always)]
    fn literal(&mut self, table: &LiteralTable) -> u8 {
        let (byte, start) = table.find(self.0.target_unchecked(table.total));
        self.0.consume_unchecked(start, table.weights[usize::from(byte)], table.total);
        byte
    }
}
