//! The parser and the search effort of each level.

use super::near_optimal::Effort;
use crate::alphabet::{MAX_MATCH, MIN_MATCH};
use crate::options::DeflateOptions;
use presskit_matcher::{Finder, FinderOptions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parse {
    Store,
    Greedy,
    /// Looks this many bytes ahead for a better match.
    Lazy(usize),
    Optimal,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub(super) parse: Parse,
    pub(super) structure: Finder,
    pub(super) finder: FinderOptions,
    /// Blocks are made of spans of this many tokens. Shorter spans place the cuts better, but take time.
    pub(super) span: usize,
    /// If this is set, `parse` and `finder` are only for input that is too short for the near-optimal parser.
    pub(super) near_optimal: Option<Effort>,
}

impl Level {
    pub(super) fn of(options: DeflateOptions) -> Self {
        use {Finder::*, Parse::*};
        // A search visits up to `depth` candidates, and ends early at a match of the nice length.
        let (parse, structure, depth, nice_length, span) = match options.level {
            0 => (Store, Buckets, 1, MIN_MATCH, 0),
            1 => (Greedy, Buckets, 1, 32, 8192),
            2 => (Greedy, Buckets, 2, 32, 8192),
            3 => (Greedy, LongChains, 2, 32, 4096),
            4 => (Lazy(1), LongChains, 2, 32, 4096),
            5 => (Lazy(1), LongChains, 5, 48, 2048),
            6 => (Lazy(1), LongChains, 10, 64, 2048),
            7 => (Lazy(1), LongChains, 32, 128, 2048),
            8 => (Lazy(2), LongChains, 96, MAX_MATCH, 1024),
            9 => (Lazy(2), Chains, 256, MAX_MATCH, 1024),
            _ => (Optimal, Trees, 128, 160, 256),
        };
        let finder = FinderOptions::default()
            .finder(structure)
            .window(options.window)
            // The table of three-byte matches costs the fastest levels more than it gains.
            .min_match(if structure == Buckets { MIN_MATCH + 1 } else { MIN_MATCH })
            .max_match(MAX_MATCH)
            .depth(depth)
            .enough(nice_length);
        let keys: Option<&[usize]> = match options.level {
            4 => Some(&[5]),
            5 => Some(&[4]),
            6 => Some(&[3, 5]),
            7 => Some(&[3, 5, 8]),
            8 => Some(&[3, 4, 6, 10]),
            9 => Some(&[3, 4, 6, 9, 15]),
            _ => None,
        };
        let near_optimal = keys.map(|keys| Effort { keys, window: options.window, span });
        Self { parse, structure, finder, span, near_optimal }
    }
}
