//! The match table of a long block, and taking the matches out of a block and putting them back.
//!
//! The table is three columns of varints, after the sizes of the first two. For each match they hold the
//! number of literals before it, its length, and the change in distance from the match before (zigzag
//! coded, so that a small change either way is a small number). Columns compress better than rows, because
//! their statistics differ.

use crate::{Error, Result};
use presskit_core::varint;
use presskit_repeats::Match;

/// The largest table that a block of `len` bytes may have.
pub(super) fn max_size(len: usize) -> usize {
    len / 16 + 64
}

pub(super) struct Writer {
    columns: [Vec<u8>; 3],
    last: Match,
    max_size: usize,
}

impl Writer {
    pub(super) fn new(block_len: usize) -> Self {
        let last = Match { start: 0, len: 0, distance: 0 };
        Self { columns: Default::default(), last, max_size: max_size(block_len) }
    }

    /// Adds a match that follows the last one, unless the table is full. Returns whether it did.
    pub(super) fn push(&mut self, next: Match) -> bool {
        // A row is three varints and the table starts with two, each of at most five bytes.
        if self.columns.iter().map(Vec::len).sum::<usize>() + 5 * 5 > self.max_size {
            return false;
        }
        let change = next.distance as i64 - self.last.distance as i64;
        let row = [
            (next.start - self.last.end()) as u64,
            next.len as u64,
            (change << 1 ^ change >> 63) as u64,
        ];
        self.columns.iter_mut().zip(row).for_each(|(column, value)| varint::write(value, column));
        self.last = next;
        true
    }

    pub(super) fn finish(self) -> Vec<u8> {
        let mut table = Vec::new();
        self.columns[..2].iter().for_each(|column| varint::write(column.len() as u64, &mut table));
        self.columns.iter().for_each(|column| table.extend_from_slice(column));
        table
    }
}

/// Calls `visit` with each match of `table`. Each lies within a block of `block_len` bytes, after the one
/// before it, and has its source within the block too.
fn for_each(
    mut table: &[u8],
    block_len: usize,
    mut visit: impl FnMut(Match) -> Result<()>,
) -> Result<()> {
    let sizes = [varint::read_len(&mut table)?, varint::read_len(&mut table)?];
    let [Some(mut gaps), Some(mut lens)] = sizes.map(|size| table.split_off(..size)) else {
        return Err(Error::truncated("the match table"));
    };
    let mut last = Match { start: 0, len: 0, distance: 0 };
    while [gaps, lens, table].iter().any(|column| !column.is_empty()) {
        let start = last.end().saturating_add(varint::read_len(&mut gaps)?);
        let len = varint::read_len(&mut lens)?;
        let zigzag = varint::read(&mut table)?;
        let distance =
            (last.distance as i64).saturating_add((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64));
        if start.saturating_add(len) > block_len || !(1..=start as i64).contains(&distance) {
            return Err(Error::corrupt("a long-range match lies outside its block"));
        }
        last = Match { start, len, distance: distance as usize };
        visit(last)?;
    }
    Ok(())
}

/// Removes the bytes that the matches of `table` cover, so that `block` is left with its literals.
pub(super) fn remove_matches(table: &[u8], block: &mut Vec<u8>) -> Result<()> {
    let (mut read, mut kept) = (0, 0);
    for_each(table, block.len(), |found| {
        block.copy_within(read..found.start, kept);
        (read, kept) = (found.end(), kept + found.start - read);
        Ok(())
    })?;
    block.drain(kept..read);
    Ok(())
}

/// Undoes [`remove_matches`] in place, when the literals lie at the end of `block`, from `read` on.
///
/// Restored bytes grow from the front, and reach the unread literals exactly when the last match is done.
pub(super) fn restore_matches(table: &[u8], block: &mut [u8], mut read: usize) -> Result<()> {
    let mismatch =
        || Error::corrupt("the matches and literals of a long block do not add up to its length");
    let mut restored = 0;
    for_each(table, block.len(), |found| {
        let literals = read..read + (found.start - restored);
        if literals.end > block.len() || found.end() > literals.end {
            return Err(mismatch());
        }
        read = literals.end;
        block.copy_within(literals, restored);
        // A match may overlap its source. Each copy then doubles the number of whole periods at hand.
        let source = found.start - found.distance;
        restored = found.start;
        while restored < found.end() {
            let count = (restored - source).min(found.end() - restored);
            block.copy_within(source..source + count, restored);
            restored += count;
        }
        Ok(())
    })?;
    if restored == read { Ok(()) } else { Err(mismatch()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worked_example() {
        let original = b"abcabcabcab-abca!";
        let mut writer = Writer::new(original.len());
        assert!(writer.push(Match { start: 3, len: 8, distance: 3 }));
        assert!(writer.push(Match { start: 12, len: 4, distance: 12 }));
        let table = writer.finish();
        assert_eq!(table, [2, 2, 3, 1, 8, 4, 6, 18]);

        let mut literals = original.to_vec();
        remove_matches(&table, &mut literals).unwrap();
        assert_eq!(literals, b"abc-!");
        let mut block = [&[0; 12][..], &literals].concat();
        restore_matches(&table, &mut block, 12).unwrap();
        assert_eq!(block, original);

        for at in 0..table.len() {
            for value in 0..=255 {
                let mut damaged = table.clone();
                damaged[at] = value;
                let outcome = restore_matches(&damaged, &mut block.clone(), 12);
                // Only a change of length is sure to be noticed here; the checksum notices the rest.
                assert!(outcome.is_err() || !(4..6).contains(&at) || damaged == table);
            }
        }
    }
}
