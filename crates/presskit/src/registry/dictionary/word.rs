//! The stages of `presskit-word`.

use crate::registry::{Param, Stage};
use presskit_word::{Digram, DigramOptions, Word, WordMtf, WordMtfOptions, WordOptions};

pub(crate) const STAGES: &[Stage] = &[
    Stage::parser(59, "digram", "the commonest pairs and triples as symbols", |args| {
        let options = DigramOptions::default()
            .symbols(args.number(&DigramOptions::SYMBOLS))
            .code(args.chosen(&DigramOptions::CODE));
        Ok(Box::new(Digram::new(options)?))
    })
    .with(&[Param::of_number(&DigramOptions::SYMBOLS), Param::of_choice(&DigramOptions::CODE)]),
    Stage::parser(60, "word-mtf", "move-to-front over words", |args| {
        let options = WordMtfOptions::default().words(args.number(&WordMtfOptions::WORDS));
        Ok(Box::new(WordMtf::new(options)?))
    })
    .with(&[Param::of_number(&WordMtfOptions::WORDS)]),
    Stage::model(
        61,
        "word",
        "words and the gaps between them, in the context of earlier words",
        |args, coder| {
            let options = WordOptions::default()
                .order(args.number(&WordOptions::ORDER))
                .place(args.chosen(&WordOptions::PLACE))
                .memory(args.number(&WordOptions::MEMORY));
            Ok(coder.pair(Word::new(options)?))
        },
    )
    .with(&[
        Param::of_number(&WordOptions::ORDER),
        Param::of_choice(&WordOptions::PLACE),
        Param::of_number(&WordOptions::MEMORY),
    ]),
];
