//! The tests of presskit-arith.

mod intervals;
mod streams;
mod weights;

#[global_allocator]
static ALLOCATOR: presskit_dev::heap::Counting = presskit_dev::heap::Counting;
