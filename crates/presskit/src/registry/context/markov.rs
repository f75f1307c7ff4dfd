//! The stages of `presskit-markov`.

use crate::registry::{Args, DictionaryUse, Param, Stage};
use presskit_markov::{Markov, MarkovOptions, Mode};

fn is_fixed(args: &Args) -> bool {
    args.chosen(&MarkovOptions::MODE) == Mode::Fixed
}

pub(crate) const STAGES: &[Stage] =
    &[Stage::model(82, "markov", "a pure order-k model", |args, coder| {
        let options = MarkovOptions::default()
            .order(args.number(&MarkovOptions::ORDER))
            .mode(args.chosen(&MarkovOptions::MODE))
            .memory(args.number(&MarkovOptions::MEMORY));
        let mut model = Markov::new(options)?;
        if is_fixed(args) {
            model.train(args.required_dictionary()?.content())?;
        }
        Ok(coder.pair(model))
    })
    .with(&[
        Param::of_number(&MarkovOptions::ORDER),
        Param::of_choice(&MarkovOptions::MODE),
        Param::of_number(&MarkovOptions::MEMORY),
    ])
    .dictionary(|args| if is_fixed(args) { DictionaryUse::Required } else { DictionaryUse::None })];
