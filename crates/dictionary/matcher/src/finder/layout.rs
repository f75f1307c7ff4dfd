//! The sizes of a match finder's tables, and how far into the data they have been filled.

use super::batch::BATCH;
use super::options::{Finder, FinderOptions, KEY};

/// How many positions the buckets test for a candidate at once.
pub(super) const SCAN_WIDTH: usize = 8;
/// The entries that buckets need for their candidates: a batch, and room to scan past its end.
pub(super) const BUCKET_LINKS: usize = BATCH + SCAN_WIDTH;

/// How far into the data a finder has got.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    /// The stamp of position 0.
    pub(super) origin: u32,
    /// The first position that has not been inserted in the hash tables.
    pub(super) inserted: usize,
    /// The first position that is not in the trees.
    pub(super) searched: usize,
}

impl Progress {
    /// The origin is 1, so that the stamp 0 of an empty entry lies before position 0.
    pub(super) const START: Self = Self { origin: 1, inserted: 0, searched: 0 };
}

/// The sizes of the tables, in stamps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    /// The greatest distance that the tables serve.
    pub(super) window: usize,
    /// The index bits of a main hash table.
    pub(super) hash_bits: u32,
    pub(super) heads: usize,
    pub(super) links: usize,
    /// How many of the match lengths below the key have a hash table, and the index bits of each.
    pub(super) shorts: usize,
    pub(super) short_bits: u32,
}

impl Layout {
    pub(super) fn new(options: &FinderOptions, len: usize) -> Self {
        let ring = len.clamp(256, options.window).next_power_of_two();
        let (window, bits) = (options.window.min(ring), ring.ilog2());
        // Small windows can afford sparse tables, which spare the search its false candidates.
        let sparse = (bits + 3).min(len.max(256).ilog2() + 2).min(16);
        // Inserting a batch ahead of the search overwrites the oldest links of the ring. A small
        // window gets a larger ring to make up for that; a large one can do without its oldest
        // batch.
        let chain_ring = if bits <= 16 { (window + BATCH).next_power_of_two() } else { ring };
        let (hash_bits, keys, links) = match options.finder {
            Finder::Buckets => {
                let hash_bits = bits.clamp(sparse - 1, 16).max(bits - 4).min(18);
                (hash_bits, options.depth.min(2), BUCKET_LINKS)
            }
            Finder::Chains => (bits.clamp(sparse, 22), 1, chain_ring),
            Finder::LongChains => {
                let spares_batch = window >= 64 * BATCH;
                (
                    bits.clamp(sparse, 22),
                    2,
                    BUCKET_LINKS + if spares_batch { ring } else { chain_ring },
                )
            }
            Finder::Trees => ((bits - 2).clamp(sparse, 22), 1, 2 * ring),
        };
        let shorts = match options.finder {
            Finder::LongChains => 0,
            _ => options.key.saturating_sub(options.min_match),
        };
        // Matches of four bytes and more pay from further back, so their tables are larger.
        let short_bits =
            if options.key > KEY { (bits - 4).clamp(sparse - 1, 17) } else { sparse - 1 };
        Self { window, hash_bits, heads: keys << hash_bits, links, shorts, short_bits }
    }

    pub(super) fn total(&self) -> usize {
        self.heads + self.links + self.shorts * ((1 << self.short_bits) + BATCH)
    }
}
