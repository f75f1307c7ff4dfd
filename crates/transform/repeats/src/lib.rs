#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::vec::Vec;
use presskit_core::{common_prefix, cpu};

/// An anchor is known by the hash of this many bytes.
const KEY_LEN: usize = 32;
/// Anchors are computed in batches, so that their slots of the hash table can be prefetched.
const BATCH: usize = 32;

/// The shortest match that is taken as the continuation of an edited copy.
const MIN_CONTINUATION: usize = 64;
/// A match continues a copy if its distance is within this of the distance of the match before.
const MAX_DRIFT: usize = 4 << 10;
/// After a match, this many bytes are searched for the place where the copy resumes at the same distance.
const MAX_EDIT: usize = 64;
/// The shortest match that is taken there. Its distance costs next to nothing.
const MIN_RESUMED: usize = 32;

/// `len` bytes at `start` that equal those `distance` bytes before them. The two may overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// Where the later copy starts.
    pub start: usize,
    /// The length of either copy.
    pub len: usize,
    /// How far back the earlier copy starts.
    pub distance: usize,
}

impl Match {
    /// Where the later copy ends.
    pub fn end(self) -> usize {
        self.start + self.len
    }
}

/// Calls `found` with matches in `window`, in order and without overlap. Each has `min_len` bytes or more, unless it
/// continues an edited copy.
///
/// `GROUP` is a power of two from 4 on. With a larger one the search is faster, and misses more of the matches that
/// are not several times as long. It takes eight bytes of memory for each group.
pub fn find<const GROUP: usize>(window: &[u8], min_len: usize, mut found: impl FnMut(Match)) {
    const { assert!(GROUP.is_power_of_two() && GROUP >= 4 && GROUP <= 1 << 16) };
    let groups = window.len().min(u32::MAX as usize).saturating_sub(KEY_LEN) / GROUP;
    // A slot holds an anchor's position in its low half, and the low half of its hash in its high half.
    let mut slots = Vec::<u64>::new();
    cpu::reserve(&mut slots, groups);
    slots.resize(groups, 0);
    let slot_of = |hash: u64| (((hash >> 32) * groups as u64) >> 32) as usize;

    let mut last = Match { start: 0, len: 0, distance: 0 };
    let mut anchors = [(0, 0); BATCH];
    let mut group = 0;
    while group < groups {
        let anchors = &mut anchors[..BATCH.min(groups - group)];
        cpu::dispatch(
            #[inline(always)]
            || {
                for (index, anchor) in anchors.iter_mut().enumerate() {
                    let position = minimizer::<GROUP>(window, (group + index) * GROUP);
                    *anchor = (position, key_hash(&window[position..][..KEY_LEN]));
                    cpu::prefetch(&slots, slot_of(anchor.1));
                }
            },
        );
        for &(position, hash) in anchors.iter() {
            // The bytes inside a match are in the table already, under their earlier position.
            if position < last.end() {
                continue;
            }
            let seen = core::mem::replace(&mut slots[slot_of(hash)], hash << 32 | position as u64);
            if seen >> 32 != hash & 0xffff_ffff || seen as u32 as usize >= position {
                continue;
            }
            let candidate = extend(window, position, position - seen as u32 as usize, last.end());
            let continues = last.len > 0 && candidate.distance.abs_diff(last.distance) <= MAX_DRIFT;
            let mut next = Some(candidate).filter(|_| {
                candidate.len >= if continues { MIN_CONTINUATION.min(min_len) } else { min_len }
            });
            while let Some(taken) = next {
                found(taken);
                (last, next) = (taken, resume(window, taken));
            }
        }
        group = (group + anchors.len()).max(last.end() / GROUP);
    }
}

/// The position in the group at `start` whose four bytes have the smallest hash.
#[inline(always)]
fn minimizer<const GROUP: usize>(window: &[u8], start: usize) -> usize {
    let bytes = &window[start..][..GROUP + 3];
    // The position rides in the hash's low bits, so that the loop is a plain minimum and is vectorised.
    let mut least = u32::MAX;
    for offset in 0..4 {
        // Hiding the slice's origin stops the compiler from merging the four passes into gathers.
        let words = core::hint::black_box(&bytes[offset..])[..GROUP].as_chunks::<4>().0;
        for (index, word) in words.iter().enumerate() {
            let hash = (u32::from_le_bytes(*word) ^ 0x5bd1_e995).wrapping_mul(0x9e37_79b1);
            least = least.min(hash & !(GROUP as u32 - 1) | (4 * index + offset) as u32);
        }
    }
    start + least as usize % GROUP
}

#[inline(always)]
fn key_hash(key: &[u8]) -> u64 {
    key.as_chunks().0.iter().fold(0, |hash: u64, word| {
        (hash.rotate_left(29) ^ u64::from_le_bytes(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// The longest match at `distance` that includes `position` and starts no earlier than `earliest`.
fn extend(window: &[u8], position: usize, distance: usize, earliest: usize) -> Match {
    let earlier = (earliest.max(distance)..position).rev();
    let before = earlier.take_while(|&at| window[at] == window[at - distance]).count();
    let after = common_prefix(&window[position..], &window[position - distance..]);
    Match { start: position - before, len: before + after, distance }
}

/// The next match at the distance of `last`, if one starts soon after it, as when a few bytes were replaced.
fn resume(window: &[u8], last: Match) -> Option<Match> {
    let mut start = last.end() + 1;
    while start < window.len().min(last.end() + MAX_EDIT) {
        let len = common_prefix(&window[start..], &window[start - last.distance..]);
        if len >= MIN_RESUMED {
            return Some(Match { start, len, ..last });
        }
        start += len + 1;
    }
    None
}
