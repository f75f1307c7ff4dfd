//! The context methods, in a file for each crate. Ids 80 to 99.

#[cfg(feature = "acb")]
pub(super) mod acb;
#[cfg(feature = "dmc")]
pub(super) mod dmc;
#[cfg(feature = "markov")]
pub(super) mod markov;
#[cfg(feature = "mix")]
pub(super) mod mix;
#[cfg(feature = "ppm")]
pub(super) mod ppm;
#[cfg(feature = "quickmix")]
pub(super) mod quickmix;
#[cfg(feature = "runs")]
pub(super) mod runs;
#[cfg(feature = "symrank")]
pub(super) mod symrank;
#[cfg(feature = "trained")]
pub(super) mod trained;
