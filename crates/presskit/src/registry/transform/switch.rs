//! The coder `switch`, and the sets of pipelines among which it chooses.

use crate::registry::{Args, DictionaryUse, Number, Param, Stage};
use crate::{Error, ErrorKind, Pipeline, Result};
use presskit_core::StreamCoder;
use presskit_filter::FILTERS;
use presskit_switch::{Branch, Switch};

/// The branches of one preset.
struct Set {
    /// Each has a pipeline, a [toll](Branch::toll) and a [surcharge](Branch::surcharge).
    branches: &'static [(&'static str, u16, u16)],
    /// Whether the branches are LZ, whose decoders outrun the slower filters and which take a dictionary.
    is_lz: bool,
    block_size: usize,
}

const LIGHT_SORT: &str =
    "lzp:min-match=96,order=32,lengths=inline,spacing=32+bwt:reorder=on+runs:grade=ranks+range";
const SORT: &str =
    "lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=weighted+range";
const STRONG_SORT: &str =
    "lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=aged,segment=4m+range";
const QUICKMIX: &str = "quickmix+range";
const PPM: &str = "ppmii:memory=144m,text-divisor=4+range";
const MIX: &str = "mix:memory=144m,shortcut=likely+range";

/// Files name a set by its number here, from 1, and a branch by its place in the set. So sets and branches are only
/// ever added at the end. No branch is a `switch`. The prices steer only the encoder, and may change.
///
/// A sample flatters PPM, which learns quickly but misses much of what recurs in a long input. So its toll allows for
/// that as well as for time. The blocks are the largest with which a thread needs under 256 MiB.
const SETS: [Set; 6] = [
    Set { branches: &[(LIGHT_SORT, 30, 0)], is_lz: false, block_size: 3 << 20 },
    Set { branches: &[(SORT, 30, 0), (QUICKMIX, 45, 17)], is_lz: false, block_size: 20 << 20 },
    Set {
        branches: &[(STRONG_SORT, 30, 0), (QUICKMIX, 31, 8)],
        is_lz: false,
        block_size: 20 << 20,
    },
    Set {
        branches: &[(PPM, 100, 0), (STRONG_SORT, 30, 0), (QUICKMIX, 15, 10)],
        is_lz: false,
        block_size: 20 << 20,
    },
    Set { branches: &[(MIX, 45, 0), (STRONG_SORT, 30, 0)], is_lz: false, block_size: 20 << 20 },
    Set { branches: &[("lz-rep:window=8m+rans", 30, 0)], is_lz: true, block_size: 12 << 20 },
];

const SET: Number<usize> = Number::new("set", 1, SETS.len() as u64, 2);

fn set(args: &Args) -> &'static Set {
    &SETS[args.number(&SET) - 1]
}

fn switch(args: &Args) -> Result<Box<dyn StreamCoder>> {
    let branches = set(args).branches.iter().map(|&(name, toll, surcharge)| {
        let pipeline: Pipeline = name
            .parse()
            .map_err(|error: Error| Error::new(ErrorKind::Unsupported, error.to_string()))?;
        let dictionary = args.dictionary.clone().filter(|_| set(args).is_lz);
        let make = move || match &dictionary {
            Some(dictionary) => pipeline.chain_with(dictionary),
            None => pipeline.chain(),
        };
        Ok(Branch::new(name, make)?.toll(toll).surcharge(surcharge))
    });
    let switch = Switch::new(FILTERS, branches.collect::<Result<_>>()?)?;
    Ok(Box::new(if set(args).is_lz { switch.quick_filters_only() } else { switch }))
}

pub(crate) const STAGES: &[Stage] = &[Stage::coder(
    9,
    "switch",
    "gives each region the filter and the pipeline that do best on a sample",
    switch,
    None,
)
.with(&[Param::of_number(&SET)])
.block(|args| set(args).block_size)
.branches(|args| set(args).branches.iter().map(|&(name, ..)| name).collect())
.dictionary(|args| if set(args).is_lz { DictionaryUse::Optional } else { DictionaryUse::None })];
