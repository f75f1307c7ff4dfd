//! Choosing the passages of the samples that LZ77 methods get as their preset dictionary.
//!
//! This is the covering method of Liao, Petri, Moffat and Wirth (2016). The samples are divided into as many
//! epochs as there is room for segments. Each epoch yields the segment whose k-mers (substrings of a fixed
//! length) are commonest in all the samples, and those k-mers then count for nothing, so that the next
//! segment brings something new.

use alloc::{vec, vec::Vec};
use presskit_core::{Memory, Result};

const KMER: usize = 6;
const SEGMENT: usize = 128;
/// The k-mers are counted by their hashes, in a table of at most this many bits.
const MAX_HASH_BITS: u32 = 22;

/// At most `size` bytes of passages. The most useful come last, where a match reaches them most cheaply.
///
/// It takes a copy of the samples, and at most a third of `memory` for its tables.
pub(super) fn choose(samples: &[&[u8]], size: usize, memory: u64) -> Result<Vec<u8>> {
    /// A count, and a count within the segment.
    const SLOT: u64 = 4 + 1;
    let len: usize = samples.iter().map(|sample| sample.len()).sum();
    if len <= size {
        return Ok(samples.concat());
    }
    let bits = (len.ilog2() + 2).min(MAX_HASH_BITS).min((memory / 3 / SLOT).ilog2());
    Memory::probe(len as u64 + (SLOT << bits))?;
    let text = samples.concat();
    let hash = |kmer: &[u8]| {
        let value = kmer.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        (value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize
    };
    let mut counts = vec![0u32; 1 << bits];
    text.windows(KMER).for_each(|kmer| counts[hash(kmer)] += 1);

    // How often each k-mer occurs in the sliding segment, in which it scores only once.
    let mut in_segment = vec![0u8; 1 << bits];
    let mut segments = Vec::new();
    for epoch in text.chunks_exact(text.len() / (size / SEGMENT)).take(size / SEGMENT) {
        let (mut score, mut best) = (0, (0, &epoch[..0]));
        let kmers = epoch.len() - KMER + 1;
        let per_segment = SEGMENT - KMER + 1;
        for end in 0..kmers + per_segment {
            if let Some(leaving) =
                end.checked_sub(per_segment).map(|start| hash(&epoch[start..][..KMER]))
            {
                in_segment[leaving] -= 1;
                score -= if in_segment[leaving] == 0 { u64::from(counts[leaving]) } else { 0 };
            }
            if end < kmers {
                let entering = hash(&epoch[end..][..KMER]);
                score += if in_segment[entering] == 0 { u64::from(counts[entering]) } else { 0 };
                in_segment[entering] += 1;
                if score > best.0 {
                    best = (score, &epoch[(end + 1).saturating_sub(per_segment)..end + KMER]);
                }
            }
        }
        best.1.windows(KMER).for_each(|kmer| counts[hash(kmer)] = 0);
        segments.push(best);
    }
    segments.sort_by_key(|&(score, _)| score);
    Ok(segments.into_iter().flat_map(|(_, segment)| segment).copied().collect())
}
