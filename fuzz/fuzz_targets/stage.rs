//! Each stage's decoder, with no container and so no checksum in the way.
#![no_main]

use presskit::registry::{self, Kind};
use presskit::{Dictionary, Limits, Pipeline};
use presskit_fuzz::{choose, damage, in_proportion, settings};
use std::sync::Arc;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[which, partner, low, high, len], rest)) = data.split_first_chunk() else { return };
    let Some((changes, body)) = rest.split_at_checked(9) else { return };
    let stage = choose(registry::stages(), |stage| stage.name(), which);
    let this =
        format!("{}{}", stage.name(), settings(stage.params(), u16::from_le_bytes([low, high])));
    let text = match stage.kind() {
        Kind::Coder => format!("{}{this}", ["", "zrle+", "lzc+"][usize::from(partner % 3)]),
        Kind::Model => format!("{this}+{}", ["range", "arith", "rans"][usize::from(partner % 3)]),
        _ => format!("{this}+plain"),
    };
    let Ok(pipeline) = text.parse::<Pipeline>() else { return };
    // A stage that can take a dictionary gets the start of the input as one, every second time.
    let dictionary = (pipeline.needs_dictionary() || len % 2 == 1)
        .then(|| Dictionary::from_content(&body[..body.len() / 3]).ok().map(Arc::new))
        .flatten();
    let chain = dictionary.and_then(|dictionary| pipeline.chain_with(&dictionary).ok());
    let Some(mut chain) = chain.or_else(|| pipeline.chain().ok()) else { return };

    let (input, mut code, mut output) =
        (body.repeat(1 + usize::from(partner / 64)), Vec::new(), Vec::new());
    chain.encode_block(&input, &mut code).expect("any bytes compress");
    chain.decode_block(&code, input.len(), &mut output, Limits::NONE).expect("the code is sound");
    assert!(output == input, "{text} changed the data");

    damage(&mut code, changes);
    for (code, len) in [(&code[..], input.len()), (body, usize::from(len) * 4)] {
        let outcome = in_proportion(
            &text,
            |_| code.len() + len,
            || {
                output.clear();
                chain.decode_block(code, len, &mut output, Limits::default())
            },
        );
        assert_eq!(output.len(), if outcome.is_ok() { len } else { 0 }, "{text}");
    }
});
