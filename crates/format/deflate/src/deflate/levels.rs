//! The parser and the search effort of each level.
//!
//! A level names its code by function pointers, and the options name their level. So a program that asks for a
//! fixed level, or for none, is linked with the parsers of that level alone.

use super::lazy::{ParseSpan, parse_span};
use super::near_optimal::{Effort, choose};
use super::segment::{Compressor, Job};
use crate::alphabet::{MAX_MATCH, MIN_MATCH};
use presskit_matcher::parts::{Buckets, Chains, LongChains};
use presskit_matcher::{Finder, FinderOptions};

#[derive(Debug)]
pub(crate) struct Level {
    /// `None` for the level that only stores.
    pub(super) parse: Option<fn(&mut Compressor, Job<'_>)>,
    structure: Finder,
    /// A search visits up to this many candidates,
    depth: usize,
    /// and ends early at a match of this length.
    nice_length: usize,
    /// Blocks are made of spans of this many tokens. Shorter spans place the cuts better, but take time.
    pub(super) span: usize,
    /// The lazy parser for the `structure`, and how many bytes it looks ahead. With 0 it is greedy.
    pub(super) lazy: Option<(ParseSpan, usize)>,
    /// If this is set, the lazy parser is only for input that is too short for the near-optimal one.
    pub(super) near_optimal: Option<Effort>,
}

/// A level that parses lazily, and near-optimally where that suits if it is given `keys`.
macro_rules! level {
    ($structure:ident, $lookahead:expr, $depth:expr, $nice_length:expr, $span:expr) => {
        Level {
            parse: Some(Compressor::parse_lazily),
            structure: Finder::$structure,
            depth: $depth,
            nice_length: $nice_length,
            span: $span,
            lazy: Some((parse_span::<$structure>, $lookahead)),
            near_optimal: None,
        }
    };
    ($structure:ident, $lookahead:expr, $depth:expr, $nice_length:expr, $span:expr, $keys:expr, $least_percent:expr) => {
        Level {
            parse: Some(Compressor::parse_near_optimally),
            near_optimal: Some(Effort {
                keys: &$keys,
                least_percent: $least_percent,
                depth: $depth,
                choose: choose::<{ $keys.len() }>,
                choose_without_shortest: choose::<{ $keys.len() - 1 }>,
            }),
            ..level!($structure, $lookahead, $depth, $nice_length, $span)
        }
    };
}

static LEVEL_0: Level = Level { parse: None, lazy: None, ..level!(Buckets, 0, 1, MIN_MATCH, 0) };
// The structure, the lookahead, the depth, the nice length, the span, and for the near-optimal parser the keys and
// the least percentage.
static LEVEL_1: Level = level!(Buckets, 0, 1, 32, 8192);
static LEVEL_2: Level = level!(Buckets, 0, 2, 32, 8192);
static LEVEL_3: Level = level!(LongChains, 0, 2, 32, 4096);
static LEVEL_4: Level = level!(LongChains, 1, 2, 32, 4096, [3, 5], 6);
static LEVEL_5: Level = level!(LongChains, 1, 5, 48, 2048, [3, 5], 3);
static LEVEL_6: Level = level!(LongChains, 1, 10, 64, 2048, [3, 5], 0);
static LEVEL_7: Level = level!(LongChains, 1, 32, 128, 2048, [3, 5, 8], 0);
static LEVEL_8: Level = level!(LongChains, 2, 96, MAX_MATCH, 1024, [3, 4, 6, 10], 0);
static LEVEL_9: Level = level!(Chains, 2, 256, MAX_MATCH, 1024, [3, 4, 6, 9, 15], 0);
static LEVEL_10: Level = Level {
    parse: Some(Compressor::parse_optimally),
    structure: Finder::Trees,
    depth: 128,
    nice_length: 160,
    span: 256,
    lazy: None,
    near_optimal: None,
};

impl Level {
    #[inline(always)]
    pub(crate) fn of(number: u32) -> &'static Self {
        match number {
            0 => &LEVEL_0,
            1 => &LEVEL_1,
            2 => &LEVEL_2,
            3 => &LEVEL_3,
            4 => &LEVEL_4,
            5 => &LEVEL_5,
            6 => &LEVEL_6,
            7 => &LEVEL_7,
            8 => &LEVEL_8,
            9 => &LEVEL_9,
            _ => &LEVEL_10,
        }
    }

    /// About the most memory that the parser takes for each byte, with its output.
    pub(super) fn memory_per_byte(&self) -> u64 {
        // The optimal parser keeps every match, at about 30 bytes a position in vectors that grow by doubling.
        if self.structure == Finder::Trees { 96 } else { 16 }
    }

    pub(super) fn finder(&self, window: usize) -> FinderOptions {
        FinderOptions::default()
            .finder(self.structure)
            .window(window)
            // The table of three-byte matches costs the fastest levels more than it gains.
            .min_match(if self.structure == Finder::Buckets { MIN_MATCH + 1 } else { MIN_MATCH })
            .max_match(MAX_MATCH)
            .depth(self.depth)
            .enough(self.nice_length)
    }
}
