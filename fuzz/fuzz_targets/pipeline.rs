//! The parsers of pipelines and formats: whatever is accepted prints in a form that parses back.
#![no_main]

use presskit::{Format, Pipeline};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match presskit_fuzz::in_proportion(text, |_| text.len(), || text.parse::<Pipeline>()) {
        Ok(pipeline) => assert_eq!(pipeline.to_string().parse(), Ok(pipeline)),
        Err(error) => assert!(!error.to_string().contains('\n')),
    }
    if let Ok(format) = text.parse::<Format>() {
        assert_eq!(format.to_string().parse(), Ok(format));
    }
});
