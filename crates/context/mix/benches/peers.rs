//! The `max` preset beside `zpaq -m5`.
//!
//! zpaq takes two minutes over Silesia-4, so both sides get a slice from the middle of each file.
//! `cargo xtask bench --peers` times the whole files.

use presskit_arith::Range;
use presskit_core::{Chain, Limits, Modelled};
use presskit_dev::duel::{Arena, Duel};
use presskit_dev::{data, tool};
use presskit_filter::{Filter, FilterOptions, Next};
use presskit_mix::Mix;
use std::fs;

const SLICE: usize = 256 << 10;

fn main() {
    let mut arena = Arena::from_args();
    let middle = |(_, file): data::File| file[file.len() / 2..][..SLICE].to_vec();
    let slices: Vec<_> = data::silesia4().into_iter().map(middle).collect();
    let duel = |ours| Duel { ours, peer: "zpaq -m5", target: 3.0, bytes: SLICE * slices.len() };

    let folder = tempfile::tempdir().unwrap();
    let path = |name: String| folder.path().join(name).to_str().unwrap().to_owned();
    let paths: Vec<_> =
        (0..slices.len()).map(|i| (path(format!("{i}")), path(format!("{i}.zpaq")))).collect();
    paths.iter().zip(&slices).for_each(|((file, _), slice)| fs::write(file, slice).unwrap());
    let add = || {
        for (file, archive) in &paths {
            fs::remove_file(archive).ok();
            tool::filter("zpaq", &["add", archive, file, "-m5", "-t1"], &[]);
        }
    };

    let filter = Filter::new(FilterOptions::default().next(Next::Mix)).unwrap();
    let coder = Modelled::new(Mix::default(), Range::default());
    let mut chain = Chain::builder().transform(filter).coder(coder).unwrap();
    let mut compress = || -> Vec<Vec<u8>> {
        let code = |slice: &Vec<u8>| {
            let mut code = Vec::new();
            chain.compress(slice, &mut code).unwrap();
            code
        };
        slices.iter().map(code).collect()
    };
    arena.run(duel("max compress"), &mut compress, add);

    if arena.wants("max decompress") {
        let codes = compress();
        add();
        arena.run(
            duel("max decompress"),
            || {
                for code in &codes {
                    chain.decompress(code, &mut Vec::new(), Limits::default()).unwrap();
                }
            },
            || {
                for (_, archive) in &paths {
                    tool::filter("zpaq", &["extract", archive, "-test", "-force", "-t1"], &[]);
                }
            },
        );
    }
}
