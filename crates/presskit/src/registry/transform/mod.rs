//! The transforms, in a file for each crate. Ids 16 to 47. `switch` ends a pipeline, and so has a coder's id.

#[cfg(feature = "bwt")]
pub(super) mod bwt;
#[cfg(feature = "filter")]
pub(super) mod filter;
#[cfg(feature = "lzp")]
pub(super) mod lzp;
#[cfg(feature = "mtf")]
pub(super) mod mtf;
#[cfg(feature = "rle")]
pub(super) mod rle;
#[cfg(feature = "switch")]
pub(super) mod switch;
