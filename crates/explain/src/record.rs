//! Collecting what the stages report, and tracing each step to the bits that it cost in the end.

use crate::events::{self, MOST_DRAWN};
use crate::options::Options;
use crate::stages::{Source, Stages};
use crate::streams;
use crate::trace::{Pass, Step, Yielded};
use presskit_core::{ChainObserver, Event, Observer, Stream, Symbols};

/// This many symbols are kept of each stream that a stage yields.
pub(crate) const HEAD: usize = Options::SHORT;

/// The observer that collects a [`Pass`] for each stream that each stage works on.
#[derive(Debug)]
pub(crate) struct Recorder {
    stages: Stages,
    /// Whether every step is kept with its notes, and not only the first steps' costs.
    in_detail: bool,
    /// Without detail, steps are kept only for this many symbols of each input.
    most_kept: usize,
    passes: Vec<Pass>,
    pass: Pass,
    step: Step,
}

impl Recorder {
    pub(crate) fn new(stages: Stages, in_detail: bool) -> Self {
        let most_kept = if in_detail { usize::MAX } else { Options::MOST_SHOWN };
        let (passes, pass, step) = Default::default();
        Self { stages, in_detail, most_kept, passes, pass, step }
    }

    /// Starts a pass over `text` that is no stage's.
    pub(crate) fn begin_titled(&mut self, title: &str, text: &[u8]) {
        let input = text.iter().map(|&byte| byte.into()).collect();
        self.pass =
            Pass { title: title.into(), len: text.len(), input, is_text: true, ..Pass::default() };
    }

    /// The passes in order. In detail, a step's bits include what later stages spent on its symbols.
    pub(crate) fn into_passes(mut self) -> Vec<Pass> {
        let mut order: Vec<usize> = (0..self.passes.len()).filter(|_| self.in_detail).collect();
        order.sort_by_key(|&index| self.passes[index].stage);
        for index in order.into_iter().rev() {
            let (stage, streams) = (self.passes[index].stage, self.passes[index].yielded.len());
            let costs_of = |stream| {
                let takers = self.passes.iter().filter(|pass| pass.source == Some((stage, stream)));
                takers.flat_map(Pass::symbol_costs).collect::<Vec<_>>().into_iter()
            };
            let mut costs: Vec<_> = (0..streams).map(costs_of).collect();
            for step in &mut self.passes[index].steps {
                for &(stream, count) in &step.emitted {
                    step.bits += costs[stream].by_ref().take(count).sum::<f64>();
                }
            }
        }
        self.passes
    }
}

impl Observer for Recorder {
    fn wants_notes(&self) -> bool {
        self.in_detail
    }

    fn note(&mut self, text: std::fmt::Arguments<'_>) {
        if self.in_detail {
            self.step.notes.push(text.to_string());
        }
    }

    fn is_text(&self) -> bool {
        self.pass.is_text
    }

    fn byte_of(&self, symbol: u8) -> u8 {
        if self.pass.is_text { self.stages.byte_of(symbol.into()) } else { symbol }
    }

    fn event(&mut self, event: Event<'_>) {
        if let Event::Match { distance, len } = event {
            self.step.copy = Some((distance, len));
        }
        if self.in_detail && self.step.input.start < MOST_DRAWN {
            let event = events::to_json(event, |symbol| self.byte_of(symbol));
            self.step.events.extend(event);
        }
    }

    fn spend(&mut self, bits: f64) {
        self.step.bits += bits;
    }

    fn emit(&mut self, stream: usize, count: usize) {
        if self.in_detail && count > 0 {
            self.step.emitted.push((stream, count));
        }
    }

    fn step(&mut self, consumed: usize) {
        let (start, end) = (self.step.input.start, self.step.input.start + consumed);
        let step = std::mem::replace(&mut self.step, Step { input: end..end, ..Step::default() });
        if end <= self.most_kept {
            self.pass.steps.push(Step { input: start..end, ..step });
        }
    }
}

impl ChainObserver for Recorder {
    fn begin(&mut self, stage: usize, source: Option<Source>, symbols: Symbols<'_>) {
        let alphabet = symbols.alphabet();
        let is_text = source.is_none_or(|source| self.stages.contents(source, alphabet).is_text);
        self.pass = Pass {
            title: self.stages.title(stage, source, alphabet),
            stage,
            is_model: self.stages.is_model(stage),
            source,
            len: symbols.len(),
            input: self.stages.shown(symbols.iter().take(self.most_kept), is_text),
            is_text,
            ..Pass::default()
        };
        self.step = Step::default();
    }

    fn raw(&mut self, raw: &[u8]) {
        if !self.stages.parts[self.pass.stage].sorts() {
            self.pass.raw = raw.iter().take(HEAD).map(|&byte| byte.into()).collect();
        }
    }

    fn end(&mut self, streams: &[Stream], bytes: usize) {
        if !self.step.notes.is_empty() || !self.step.emitted.is_empty() {
            self.step(0);
        }
        let describe = |(number, stream): (usize, &Stream)| {
            let contents = self.stages.contents((self.pass.stage, number), stream.alphabet());
            let head = self.stages.shown(stream.symbols().iter().take(HEAD), contents.is_text);
            Yielded { contents, alphabet: stream.alphabet(), len: stream.symbols().len(), head }
        };
        let yielded = streams.iter().enumerate().map(describe).collect();
        let mut pass = Pass { yielded, bytes, ..std::mem::take(&mut self.pass) };
        if let Some(part) = self.stages.parts.get(pass.stage).filter(|_| self.in_detail) {
            pass.tokens = streams::tokens(part, &pass);
            pass.legend = if streams.is_empty() { "" } else { streams::legend(part) };
        }
        self.passes.push(pass);
    }
}
