//! Undoing a transform or a parser, from streams that were typed or that the stage after it restored.

use super::{Trial, Work, fails_after, syntax};
use crate::stages::source_of;
use crate::streams::{RAW, TOKENS};
use presskit::{Error, Result};
use presskit_core::{ChainObserver, Observer, Stream, Streams, Transform, note, varint};

/// Streams do not say how long their text is. Unless that is given, every length up to this is tried.
const MOST_TRIED: usize = 2048;

impl Work<'_> {
    /// Reads the output of `stage` from `given`, and restores its input, which has `alphabet` symbols.
    pub(super) fn read(
        &mut self,
        stage: usize,
        transform: &mut dyn Transform,
        alphabet: usize,
        given: &[u8],
    ) -> Result<Stream> {
        let (part, alphabets) = (&self.stages.parts[stage], transform.alphabets(alphabet)?);
        let mut streams = Streams::new(&alphabets);
        let contents: Vec<_> = (alphabets.iter().enumerate())
            .map(|(stream, &size)| self.stages.contents((stage, stream), size))
            .collect();
        // Codes start at their narrowest, and that stream comes last.
        let first = contents.iter().rposition(|stream| stream.code_width.is_some()).unwrap_or(0);
        let has_tokens = matches!(part.name(), "lz77" | "lzss" | "lz78");
        let mut names: Vec<_> = contents.iter().map(|stream| &*stream.name).collect();
        names.extend([RAW].into_iter().chain(has_tokens.then_some(TOKENS)));

        let lines = syntax::lines(given, &names, if has_tokens { names.len() - 1 } else { first })?;
        if let Some(&(_, line)) = lines.iter().find(|&&(name, _)| names[name] == TOKENS) {
            let tokens = syntax::tokens(line)?;
            if part.name() != "lz78" {
                return self.copy_matches(stage, alphabet, &tokens);
            }
            self.split_pairs(stage, &tokens, &mut streams.streams[first..])?;
            return self.invert(stage, transform, alphabet, streams);
        }
        let mut raw = Stream::new(256);
        for (number, line) in lines {
            let stream = streams.streams.get_mut(number).unwrap_or(&mut raw);
            let symbols: Vec<_> = match contents.get(number).is_some_and(|stream| stream.is_text) {
                true => {
                    syntax::text(line)?.iter().map(|&byte| self.stages.symbol_of(byte)).collect()
                }
                false => syntax::numbers(line).collect(),
            };
            for (done, symbol) in symbols.into_iter().enumerate() {
                let (symbol, size) =
                    (symbol.map_err(|error| fails_after(done, error))?, stream.alphabet());
                if symbol >= size {
                    let cause =
                        format!("{} go up to {}, so {symbol} is none", names[number], size - 1);
                    return Err(fails_after(done, cause));
                }
                stream.push(symbol);
            }
        }
        streams.raw = std::mem::take(raw.bytes_mut());
        self.invert(stage, transform, alphabet, streams)
    }

    /// Restores the input of `stage`, which has `alphabet` symbols, from the `first` stream that it yielded.
    pub(super) fn invert_next(
        &mut self,
        stage: usize,
        transform: &mut dyn Transform,
        alphabet: usize,
        first: Stream,
    ) -> Result<Stream> {
        let mut streams = Streams::new(&transform.alphabets(alphabet)?);
        if streams.streams.len() > 1 {
            let name = self.stages.parts[stage].name();
            return Err(Error::parameter(format!(
                "`{name}` yields several streams, so end the pipeline with it, or with a coder"
            )));
        }
        streams.streams[0] = first;
        self.invert(stage, transform, alphabet, streams)
    }

    fn invert(
        &mut self,
        stage: usize,
        transform: &mut dyn Transform,
        alphabet: usize,
        mut streams: Streams,
    ) -> Result<Stream> {
        let part = &self.stages.parts[stage];
        let refuse = |what: &str| Error::parameter(what.to_owned()).within(part.name());
        if streams.streams.iter().all(|stream| stream.symbols().is_empty()) {
            return Err(refuse("nothing was given"));
        } else if part.sorts() {
            let row =
                self.options.row.ok_or_else(|| refuse("the row of the original is needed"))?;
            varint::write(row as u64, &mut streams.raw);
        } else if part.has("start=used") && streams.raw.is_empty() {
            return Err(refuse(
                "the list is not known; give it as the alphabet, without start=used",
            ));
        }

        let known = match part.sorts() || part.ranks() {
            true => Some(streams.streams[0].symbols().len()),
            false => self.options.length.filter(|_| stage == 0),
        };
        let lengths = known.map_or(1..=MOST_TRIED, |len| len..=len);
        let longest = *lengths.end();
        let restored = lengths.into_iter().find_map(|len| {
            let mut symbols = Stream::new(alphabet);
            let is_whole = transform.inverse(&streams, len, &mut symbols).is_ok()
                && symbols.symbols().len() == len
                && symbols.symbols().iter().all(|symbol| symbol < alphabet);
            is_whole.then_some(symbols)
        });
        // A stage that shows its own inverse can say where that fails, even on input that it lets pass unobserved.
        let (len, mut trial) =
            (restored.as_ref().map_or(longest, |text| text.symbols().len()), Trial::default());
        match transform.explain_inverse(&streams, len, &mut Stream::new(alphabet), &mut trial) {
            Err(error) if part.sends_codes() => {
                return Err(error.within(format_args!(
                    "{}: at step {}",
                    part.name(),
                    trial.steps + 1
                )));
            }
            outcome => outcome.map_err(|error| error.within(part.name()))?,
        }
        let restored = restored.ok_or_else(|| {
            Error::corrupt(format!("no text of up to {longest} symbols gives this"))
                .within(part.name())
        })?;

        // The other stages show what their encoder does with the text, which must then be what was given.
        let mut again = Streams::new(&transform.alphabets(alphabet)?);
        transform.forward(restored.symbols(), &mut again)?;
        let recorder = &mut self.recorder;
        recorder.begin(stage, source_of(stage), restored.symbols());
        if again == streams || part.sorts() || part.sends_codes() {
            transform.explain_inverse(&streams, len, &mut Stream::new(alphabet), recorder)?;
        } else {
            note!(
                recorder,
                "this is valid, but it is not what the encoder sends, so no steps are known"
            );
            recorder.step(len);
        }
        recorder.raw(&streams.raw);
        recorder.end(&streams.streams, streams.raw.len());
        Ok(restored)
    }
}
