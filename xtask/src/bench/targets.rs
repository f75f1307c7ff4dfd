//! What each preset must achieve beside its peer.

/// The corpus on which the presets' targets are set.
pub(super) const MODERN: &str = "modern";
/// The corpus on which the targets for `--long` are set.
pub(super) const VERSIONS: &str = "versions";

/// Bounds on the ratios of one of our methods to one peer. `None` leaves a ratio free.
#[derive(Debug)]
pub(super) struct Target {
    pub(super) corpus: &'static str,
    pub(super) ours: &'static str,
    /// One peer, or two joined by ` or `. Those count as the smaller on each file, at the speed of the first.
    pub(super) peer: &'static str,
    /// The most that our size may be, as the geometric mean over the files and on the worst file.
    pub(super) sizes: [Option<f64>; 2],
    /// The least that our speed may be, compressing and decompressing.
    pub(super) speeds: [Option<f64>; 2],
}

impl Target {
    pub(super) fn peers(&self) -> impl Iterator<Item = &'static str> {
        self.peer.split(" or ")
    }
}

/// The corpus whose targets say which peers take part in a race on the corpora that are `named`.
pub(super) fn corpus_of_race(named: &[String], is_long: bool) -> &'static str {
    let own = ALL.iter().find(|target| named == [target.corpus] && target.corpus != VERSIONS);
    if is_long { VERSIONS } else { own.map_or(MODERN, |target| target.corpus) }
}

/// A pair that is reported and has no target.
const fn beside(corpus: &'static str, ours: &'static str, peer: &'static str) -> Target {
    Target { corpus, ours, peer, sizes: [None; 2], speeds: [None; 2] }
}

const fn on(corpus: &'static str, target: Target) -> Target {
    Target { corpus, ..target }
}

const RIVALS: &str = "bsc -e1 or xz -9";

const fn preset(
    ours: &'static str,
    peer: &'static str,
    sizes: [f64; 2],
    speeds: [f64; 2],
) -> Target {
    let (sizes, speeds) = ([Some(sizes[0]), Some(sizes[1])], [Some(speeds[0]), Some(speeds[1])]);
    Target { corpus: MODERN, ours, peer, sizes, speeds }
}

pub(super) const ALL: &[Target] = &[
    preset("fastest", "zstd -3", [0.99, 1.04], [1.0, 1.0]),
    preset("dist", "zstd -19", [0.92, 1.01], [1.5, 0.7]),
    Target {
        corpus: MODERN,
        ours: "dist",
        peer: "xz -9",
        sizes: [Some(1.0), None],
        speeds: [None; 2],
    },
    preset("fast", "lbzip2 -9", [0.85, 0.99], [2.0, 1.5]),
    preset("default", "bsc -e1", [0.90, 1.00], [1.5, 1.6]),
    preset("strong", "bsc -e2", [0.89, 0.99], [1.3, 1.5]),
    preset("text", "7zz PPMd o16", [0.80, 1.00], [1.3, 1.3]),
    preset("max", "kanzi -l9", [0.87, 0.99], [1.1, 1.1]),
    on("assorted", preset("default", RIVALS, [0.94, 1.02], [1.0, 1.2])),
    on("assorted", preset("max", "kanzi -l9", [0.82, 1.00], [1.1, 1.1])),
    on("assorted", preset("dist", "xz -9", [0.94, 1.03], [1.0, 3.0])),
    on("records", preset("fast", RIVALS, [0.75, 1.15], [2.0, 2.0])),
    on("records", preset("default", RIVALS, [0.62, 0.95], [1.2, 1.2])),
    on("records", preset("max", "kanzi -l9", [0.60, 0.85], [1.1, 1.1])),
    beside("holdout", "fastest", "zstd -3"),
    beside("holdout", "dist", "xz -9"),
    beside("holdout", "fast", "lbzip2 -9"),
    beside("holdout", "default", "xz -9"),
    beside("holdout", "default", "7zz -mx9"),
    beside("holdout", "default", "bsc -e1"),
    beside("holdout", "default", RIVALS),
    beside("holdout", "strong", "bsc -e2"),
    beside("holdout", "text", "7zz PPMd o16"),
    beside("holdout", "max", "kanzi -l9"),
    Target {
        corpus: VERSIONS,
        ours: "fastest --long",
        peer: "zstd -3 --long=27",
        sizes: [Some(1.0), None],
        speeds: [Some(0.9), Some(0.9)],
    },
    Target {
        corpus: VERSIONS,
        ours: "default --long",
        peer: "zstd -19 --long=27",
        sizes: [Some(0.98), None],
        speeds: [Some(10.0), None],
    },
];
