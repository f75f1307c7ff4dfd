//! The tests of presskit-huffman.

mod coders;

#[global_allocator]
static ALLOCATOR: presskit_dev::heap::Counting = presskit_dev::heap::Counting;
