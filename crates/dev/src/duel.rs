//! Timing one of our kernels beside its peer, on the same data in the same run.
//!
//! Such a comparison is called a duel, and each crate's `benches/peers.rs` lists its own. Under
//! `cargo bench -- [FILTER]` the two sides run in turn, and each duel prints one line, which `cargo xtask ratios`
//! collects: the kernel, the peer, the ratio of their speeds, its target, and both speeds in MB/s.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// One comparison, with the ratio of speeds that it should reach.
#[derive(Clone, Copy, Debug)]
pub struct Duel<'a> {
    /// Our kernel, such as "inverse BWT".
    pub ours: &'a str,
    /// What it is measured beside.
    pub peer: &'a str,
    /// The least ratio of our speed to the peer's that meets the target.
    pub target: f64,
    /// The uncompressed bytes that one call of either side handles.
    pub bytes: usize,
}

/// Runs duels in the way that the command line asks.
#[derive(Debug)]
pub struct Arena {
    filter: String,
}

/// Rounds stop once there have been this many and they have taken [`ENOUGH_TIME`].
const ENOUGH_ROUNDS: usize = 3;
const ENOUGH_TIME: Duration = Duration::from_millis(1500);

impl Arena {
    /// Reads the command line.
    pub fn from_args() -> Self {
        Self {
            filter: std::env::args().skip(1).find(|arg| !arg.starts_with('-')).unwrap_or_default(),
        }
    }

    /// Whether a duel of this kernel would run, so that costly set-up can be left out.
    pub fn wants(&self, ours: &str) -> bool {
        ours.contains(&self.filter)
    }

    /// Times the two sides.
    pub fn run<A, B>(
        &mut self,
        duel: Duel<'_>,
        mut ours: impl FnMut() -> A,
        mut peer: impl FnMut() -> B,
    ) {
        if self.wants(duel.ours) {
            let (start, mut rounds) = (Instant::now(), 0);
            let (mut our_best, mut peer_best) = (Duration::MAX, Duration::MAX);
            while rounds < ENOUGH_ROUNDS || start.elapsed() < ENOUGH_TIME {
                our_best = our_best.min(time(&mut ours));
                peer_best = peer_best.min(time(&mut peer));
                rounds += 1;
            }
            duel.report(our_best, peer_best);
        }
    }
}

impl Duel<'_> {
    /// Prints the duel's line, given each side's time.
    pub fn report(&self, ours: Duration, peer: Duration) {
        let [our_speed, peer_speed] =
            [ours, peer].map(|time| self.bytes as f64 / time.as_secs_f64() / 1e6);
        let Self { ours, peer, target, .. } = self;
        println!(
            "ratio\t{ours}\t{peer}\t{:.3}\t{target}\t{our_speed:.1}\t{peer_speed:.1}",
            our_speed / peer_speed
        );
    }
}

/// How long one call of `work` takes.
pub fn time<R>(work: &mut impl FnMut() -> R) -> Duration {
    let start = Instant::now();
    black_box(work());
    start.elapsed()
}
