//! The whole state of the stages after a text: contexts and their counts, states, dictionaries.

use crate::record::Recorder;
use crate::stages::{Stages, source_of};
use crate::trace::Table;
use presskit::{Chain, Error, Result};
use presskit_core::{ChainObserver, Streams};

/// The tables of each stage of `chain` that has any, after `text`. The coder takes only the first stream.
pub(crate) fn after(chain: &mut Chain, stages: &Stages, text: &[u8]) -> Result<Vec<Table>> {
    let (transforms, coder) = chain.stages_mut();
    let mut recorder = Recorder::new(stages.clone(), true);
    let (mut input, depth) = (stages.symbols_of(text)?, transforms.len());
    for (stage, transform) in transforms.into_iter().enumerate() {
        recorder.begin(stage, source_of(stage), input.symbols());
        transform.explain_tables(input.symbols(), &mut recorder)?;
        recorder.end(&[], 0);
        let mut yielded = Streams::new(&transform.alphabets(input.alphabet())?);
        if !input.symbols().is_empty() {
            transform.forward(input.symbols(), &mut yielded)?;
        }
        input = yielded.streams.swap_remove(0);
    }
    recorder.begin(depth, source_of(depth), input.symbols());
    coder.explain_tables(input.symbols(), &mut recorder)?;
    recorder.end(&[], 0);

    let tables: Vec<_> = (recorder.into_passes().into_iter())
        .filter_map(|mut pass| Some(Table { lines: pass.steps.pop()?.notes, title: pass.title }))
        .collect();
    if tables.is_empty() {
        return Err(Error::parameter(
            "no stage has tables to show; `ppm`, `ppm-star`, `markov`, `dmc`, the adaptive coders and the LZ78 methods do",
        ));
    }
    Ok(tables)
}
