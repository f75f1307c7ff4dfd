//! A dictionary in memory.

use crate::automaton::Automaton;
use crate::cursor::Cursor;
use crate::file::{self, Fields};
use crate::match_model::Boosts;
use alloc::vec::Vec;
use core::{fmt, ops::Range};
use presskit_core::{Memory, Result};

/// A model of short messages that was trained on samples. It is read-only, so threads can share one.
///
/// In memory it takes up to five times the size of its file.
#[derive(Clone)]
pub struct Dictionary {
    file: Vec<u8>,
    id: u32,
    order: u8,
    content: Range<usize>,
    /// Whether the samples were lines, with no line feed among them.
    pub(crate) is_lines: bool,
    automaton: Automaton,
    boosts: Boosts,
}

impl Dictionary {
    /// The bytes that a dictionary's file starts with.
    pub const MAGIC: [u8; 3] = file::MAGIC;
    /// The largest file that a dictionary can have: 32 MiB.
    pub const MAX_SIZE: usize = file::MAX_SIZE;

    /// Loads what [`as_bytes`](Self::as_bytes) gave. A file that is damaged, cut short or too large is an error.
    pub fn from_bytes(file: &[u8]) -> Result<Self> {
        let (id, Fields { is_lines, order, boosts, content, contexts }) = Fields::read(file)?;
        Memory::probe(file.len() as u64 + 5 * contexts.len() as u64)?;
        let automaton =
            Automaton::read(contexts).map_err(|error| error.within("the dictionary"))?;
        let content_end = file.len() - contexts.len();
        let content = content_end - content.len()..content_end;
        Ok(Self { file: file.to_vec(), id, order, content, is_lines, automaton, boosts })
    }

    /// The dictionary as a file, which is the same on every processor.
    pub fn as_bytes(&self) -> &[u8] {
        &self.file
    }

    /// The number that tells this dictionary from others. It is the checksum of the file.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// The length of the longest contexts, which training chose.
    pub fn order(&self) -> usize {
        self.order.into()
    }

    /// The commonest passages of the samples, the most useful last. LZ77 methods, zlib among them, take
    /// these bytes as their preset dictionary.
    pub fn content(&self) -> &[u8] {
        &self.file[self.content.clone()]
    }

    /// The state at the start of a message.
    pub(crate) fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.automaton, &self.boosts)
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.file == other.file
    }
}

impl Eq for Dictionary {}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Dictionary");
        fields.field("id", &format_args!("{:08x}", self.id)).field("size", &self.file.len());
        fields.field("order", &self.order).finish_non_exhaustive()
    }
}
