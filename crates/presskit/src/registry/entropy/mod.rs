//! The coders, in a file for each crate. Ids 1 to 15; `plain` is 1.

#[cfg(feature = "ans")]
pub(super) mod ans;
#[cfg(feature = "arith")]
pub(super) mod arith;
#[cfg(feature = "huffman")]
pub(super) mod huffman;
