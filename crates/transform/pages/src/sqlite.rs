//! The pages of an SQLite database, taken apart into columns.
//!
//! Much of a [leaf page](page) follows from the rest: the cell pointers, the sizes, and row ids that count up.
//! Those are left out, and the values of each column are gathered in a part of their own, as in a column store.
//! Column 15 and all later ones share the last part. The side data is the size of a page and the lengths of the
//! 16 parts. Before the parts, the stream has the following for each page, with all numbers as varints:
//!
//! 1. The type of the page. A 0 is followed by the whole page as it is, and by nothing else. That is for every
//!    page that is not a leaf whose cells can all be read.
//! 2. The number of cells, and a mask with a bit for each column that is front-coded.
//! 3. The page with its type, its count, its pointers and its cells set to zero. That is written as a number of
//!    zeros, a number of other bytes and those bytes, over and over until the page is full.
//! 4. For each cell a byte of flags, and then a number for each flag that is set:
//!    [`OWN_COLUMNS`], [`OWN_ROW_ID`] and [`OWN_POINTER`], in that order.
//!
//! A value in a part is its serial type, then in a front-coded column the number of bytes that it shares with the
//! value in the cell before, and then its other bytes. Text without a zero byte has the type 13 whatever its
//! length, and ends with a zero. Bytes after the last whole page follow the last page.

mod decode;
mod encode;
mod page;

use alloc::vec::Vec;
use core::fmt;
use page::{MAX_PAGE, MIN_PAGE, leaf_size};
use presskit_core::{Result, check_range};
use presskit_filter_kit::chunk::CHUNK;
use presskit_filter_kit::{Buffers, Chunk, Filter, Span, Verdict};

/// Pages fill many buffers, so their pieces are short.
const PIECE: usize = 1 << 17;

/// The number of columns follows. Otherwise it is that of the cell before, or 0 at first.
const OWN_COLUMNS: u8 = 1;
/// The row id follows, as its difference from that of the cell before, modulo 2⁵⁶. Otherwise it is one more.
const OWN_ROW_ID: u8 = 2;
/// The pointer follows. Otherwise the cell ends where the one before starts, or the first with the page.
const OWN_POINTER: u8 = 4;

const ROW_ID_MASK: u64 = (1 << 56) - 1;
/// The serial type of empty text, which stands for any text that ends with a zero.
const TERMINATED_TEXT: u32 = 13;

/// Takes the leaf pages of an SQLite database apart into columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sqlite {
    page_size: usize,
}

impl Sqlite {
    /// The filter for pages of 512 to 65,536 bytes.
    pub fn new(page_size: usize) -> Result<Self> {
        Ok(Self { page_size: check_range("page_size", page_size, MIN_PAGE..=MAX_PAGE)? })
    }
}

impl Filter for Sqlite {
    /// The file's header is not needed, so a database is recognised in every block that it fills. Pages start at
    /// multiples of 512 bytes, in a file of their own and in a tar archive. The clue is their size plus their phase.
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let (block, start) = chunk.place();
        let clue = |page: usize, size: usize| (size + page % size) as u32;
        let leaf = |page: usize| Some((page, leaf_size(block.get(page..)?)?));
        let within = (start..start + CHUNK).step_by(MIN_PAGE).find_map(leaf);
        // A large page may have begun in an earlier chunk.
        let around = || {
            let mut leaves =
                (1..MAX_PAGE / CHUNK).filter_map(|back| leaf(start.checked_sub(back * CHUNK)?));
            leaves.next().filter(|(page, size)| page + size > start)
        };
        within.or_else(around).map(|(page, size)| clue(page, size)).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let size = 1 << (span.clue | 1).ilog2();
        let lead = (span.clue as usize).wrapping_sub(span.origin) % size;
        Self::new(size).into_iter().map(|form| (form, lead)).collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        encode::encode(input, self.page_size, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        decode::decode(stream, side, output)
    }

    fn unit(&self) -> usize {
        self.page_size
    }

    fn piece_len(&self, input: &[u8]) -> usize {
        input.len().min(PIECE)
    }
}

impl fmt::Display for Sqlite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "columns of {}-byte SQLite pages", self.page_size)
    }
}
