//! The tests of the parsers.

mod bad_input;
mod conformance;
mod examples;
mod memory;
mod policies;
mod reference;

use presskit_lz78::*;

/// Every parser by name, with its own defaults or with `bits`.
fn parsers(bits: Option<u32>) -> Vec<(&'static str, Box<dyn Transform>)> {
    macro_rules! parser {
        ($stage:ident, $options:ident) => {{
            let options = $options::default();
            let stage = $stage::new(bits.map_or(options, |bits| options.bits(bits))).unwrap();
            (stringify!($stage), Box::new(stage) as Box<dyn Transform>)
        }};
    }
    vec![
        parser!(Lz78, Lz78Options),
        parser!(Lzw, LzwOptions),
        parser!(Lzc, LzcOptions),
        parser!(Lzt, LztOptions),
        parser!(Lzmw, LzmwOptions),
        parser!(Lzap, LzapOptions),
        parser!(Lzj, LzjOptions),
    ]
}

fn packed(parser: Box<dyn Transform>) -> Chain {
    Chain::builder().boxed_transform(parser).coder(Plain).unwrap()
}
