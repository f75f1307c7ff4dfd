//! A match finder that gives every position a few candidates, with no search and no branches.
//!
//! There is one hash table for each of a few key lengths, such as 3 and 5 bytes. A table holds the newest
//! position of each hash value, so it yields the nearest earlier string that agrees for that many bytes.
//! A short key finds near matches, which are cheap, and a long key finds long ones without walking a chain.
//!
//! The finders of `presskit-matcher` serve windows of any size. This one relies on deflate's small window: it
//! works on a *view* of 64 KiB of the data, so positions have 16 bits. That keeps the tables in the
//! second-level cache, and a position can index the view without a bounds check.
//!
//! A candidate is only a hint, and its bytes still have to be compared. But it always lies before its
//! position and within the window, except at position 0, which has nothing before it.

use crate::alphabet::{MAX_MATCH, WINDOW};
use alloc::vec::Vec;
use presskit_core::{cpu, simd::u8x16};

/// The positions in a view: one window of history, and one of new data.
pub(super) const VIEW: usize = 2 * WINDOW;
/// The positions whose candidates are found at a time.
pub(super) const CHUNK: usize = 4 << 10;
/// The bytes that are compared in one step.
pub(super) const VECTOR: usize = 16;
/// The bytes after the last position that a comparison may read.
const MARGIN: usize = MAX_MATCH + VECTOR;
const HASH_BITS: u32 = 15;
const SLOTS: usize = 1 << HASH_BITS;
/// 2⁶⁴ divided by the golden ratio, for multiplicative hashing.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// The bytes of a view. Past the end of the data they are zeros.
pub(super) type Text = [u8; VIEW + MARGIN];

/// What the parser is given of one chunk.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub(super) text: &'a Text,
    /// The position of the chunk in the view.
    pub(super) first: usize,
    /// For each key, the candidate of each position.
    pub(super) candidates: &'a [[u16; CHUNK]],
    pub(super) chain: Chain<'a>,
}

/// The candidates of the longest key, for the whole view. Each leads to the next, as in a hash chain.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    links: &'a [u16; VIEW],
    window: usize,
    depth: usize,
}

impl Chain<'_> {
    /// The length and the source of the longest match at `at` that the chain holds beyond its first candidate, if
    /// that is longer than `len`.
    #[inline(never)]
    pub(super) fn improve(&self, text: &Text, at: u16, mut len: usize) -> Option<(usize, usize)> {
        let at = usize::from(at);
        let (mut source, mut best) = (usize::from(self.links[at]), None);
        for _ in 0..self.depth {
            let next = usize::from(self.links[source]);
            if len >= MAX_MATCH || next >= source || at - next > self.window {
                break;
            }
            source = next;
            // A longer match must agree on the bytes that end just past the best one, and few do.
            let end = len.max(7) - 7;
            if bytes::<8>(text, source + end) == bytes(text, at + end)
                && let found = match_len(text, source, at)
                && found > len
            {
                (len, best) = (found, Some((found, source)));
            }
        }
        best
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct CandidateFinder {
    text: Vec<u8>,
    /// For each key, the newest position of each hash value.
    tables: Vec<u16>,
    /// For each key, the candidate of each position in the last chunk.
    candidates: Vec<u16>,
    /// The links of the [`Chain`].
    links: Vec<u16>,
}

impl CandidateFinder {
    /// Forgets all positions, and starts with a view of the beginning of `data`.
    pub(super) fn reset(&mut self, keys: usize, data: &[u8]) {
        self.tables.clear();
        self.tables.resize(keys * SLOTS, 0);
        self.candidates.resize(keys * CHUNK, 0);
        self.links.resize(VIEW, 0);
        self.load(data);
    }

    /// Moves the view on by one window, to the beginning of `data`.
    pub(super) fn slide(&mut self, data: &[u8]) {
        self.tables.iter_mut().for_each(|entry| *entry = entry.saturating_sub(WINDOW as u16));
        let (old, new) = self.links.split_at_mut(WINDOW);
        old.iter_mut().zip(new).for_each(|(old, new)| *old = new.saturating_sub(WINDOW as u16));
        self.load(data);
    }

    fn load(&mut self, data: &[u8]) {
        self.text.clear();
        self.text.reserve_exact(size_of::<Text>());
        self.text.extend_from_slice(&data[..data.len().min(size_of::<Text>())]);
        self.text.resize(size_of::<Text>(), 0);
    }

    /// Adds the chunk that starts at position `first` to the tables. Its chain may be followed for `depth`
    /// steps.
    ///
    /// `keys` are the key lengths, of up to 16 bytes, for the last so many tables.
    pub(super) fn find(
        &mut self,
        first: usize,
        keys: &[usize],
        window: usize,
        depth: usize,
    ) -> Chunk<'_> {
        let text = self.text.first_chunk().expect("a view is loaded");
        let unused = self.tables.len() / SLOTS - keys.len();
        let tables = &mut self.tables.as_chunks_mut().0[unused..];
        let candidates = &mut self.candidates.as_chunks_mut().0[unused..];
        for ((table, candidates), &key) in tables.iter_mut().zip(&mut *candidates).zip(keys) {
            cpu::dispatch(
                #[inline(always)]
                move || {
                    let word = |at| u64::from_le_bytes(bytes(text, at));
                    if key <= 8 {
                        // The factor is shifted up so that the bytes beyond the key fall off the product.
                        let spare = 64 - 8 * key;
                        let factor = (HASH_FACTOR >> spare | 1) << spare;
                        insert(first, table, candidates, |at| word(at).wrapping_mul(factor));
                    } else {
                        let last_word = (key - 8) % VECTOR;
                        insert(first, table, candidates, |at| {
                            let mixed = word(at).wrapping_mul(HASH_FACTOR);
                            mixed.wrapping_add(word(at + last_word)).wrapping_mul(HASH_FACTOR)
                        });
                    }
                    keep_within(window as u16, first as u16, candidates);
                },
            );
        }
        self.links[first..][..CHUNK].copy_from_slice(&candidates[keys.len() - 1]);
        let links = self.links.first_chunk().expect("a view is loaded");
        Chunk { text, first, candidates, chain: Chain { links, window, depth } }
    }
}

/// Makes each position of a chunk the newest of its hash value, and the former newest its candidate.
#[inline(always)]
fn insert(
    first: usize,
    table: &mut [u16; SLOTS],
    candidates: &mut [u16; CHUNK],
    hash: impl Fn(usize) -> u64,
) {
    const UNROLL: usize = 8;
    let first = chunk_start(first);
    for (group, candidates) in candidates.as_chunks_mut::<UNROLL>().0.iter_mut().enumerate() {
        for (place, candidate) in candidates.iter_mut().enumerate() {
            let at = first + group * UNROLL + place;
            let newest = &mut table[(hash(at) >> (64 - HASH_BITS)) as usize];
            *candidate = core::mem::replace(newest, at as u16);
        }
    }
}

/// Replaces each candidate that is too far back with the farthest position allowed, which does as a hint.
#[inline(always)]
fn keep_within(window: u16, mut at: u16, candidates: &mut [u16; CHUNK]) {
    for candidate in candidates {
        *candidate = at.saturating_sub(window).max(*candidate);
        at = at.wrapping_add(1);
    }
}

/// Returns `first` unchanged, in a way that shows the compiler that the whole chunk lies inside the view.
#[inline(always)]
pub(super) fn chunk_start(first: usize) -> usize {
    first % VIEW / CHUNK * CHUNK
}

#[inline(always)]
fn bytes<const N: usize>(text: &Text, at: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&text[at..at + N]);
    bytes
}

/// How many bytes agree from two positions on, up to [`VECTOR`].
#[inline(always)]
pub(super) fn short_match_len(text: &Text, earlier: usize, at: usize) -> usize {
    let equal = u8x16::new(bytes(text, earlier)).cmp_eq(u8x16::new(bytes(text, at)));
    equal.move_mask().trailing_ones() as usize
}

/// How many bytes agree from two positions on, up to [`MAX_MATCH`].
#[inline(always)]
pub(super) fn match_len(text: &Text, earlier: usize, at: usize) -> usize {
    for done in (0..MAX_MATCH).step_by(VECTOR) {
        let more = short_match_len(text, earlier + done, at + done);
        if more < VECTOR {
            return MAX_MATCH.min(done + more);
        }
    }
    MAX_MATCH
}
