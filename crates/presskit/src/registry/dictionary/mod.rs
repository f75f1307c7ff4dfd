//! The dictionary methods, in a file for each crate. Ids 48 to 79.

#[cfg(feature = "lz77")]
pub(super) mod lz77;
#[cfg(feature = "lz78")]
pub(super) mod lz78;
#[cfg(feature = "word")]
pub(super) mod word;
