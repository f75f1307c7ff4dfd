//! Tests of every model through the public API.

mod classic;
mod every_model;
mod ppmii;
mod reference;
mod scm;
mod support;
mod unbounded;

#[global_allocator]
static ALLOCATOR: presskit_dev::heap::Counting = presskit_dev::heap::Counting;
