//! `--train`: making a dictionary.

use crate::input::Input;
use crate::os::Blocking;
use crate::output::{Output, Protected, Turn};
use crate::settings::{Settings, saturate};
use crate::{detect, messages, names};
use anyhow::{Context, Result, ensure};
use presskit::{TrainOptions, TrainReport, Trainer};
use std::io::{BufRead, BufReader, Read, Write};

const FEW_SAMPLES: u64 = 20;

/// Trains a dictionary on `inputs`, and writes it to the file that `-o` names.
pub(crate) fn run(inputs: &[Input], settings: &Settings) -> Result<()> {
    let (args, mut protected) = (&settings.args, Protected::new(inputs, settings));
    let options = TrainOptions::default();
    let options = args.max_dict.map_or(options, |size| options.max_size(saturate(size)));
    let options = args.max_memory.map_or(options, |bytes| options.max_memory(bytes));
    let mut trainer = Trainer::new(options)?;
    let mut output = match args.output.clone().filter(|_| !settings.asks_for_stdout()) {
        // A dictionary holds passages of its samples, so it is no more public than they are.
        Some(path) => Output::create(
            path,
            inputs.iter().any(Input::is_private),
            Turn::Now(&protected),
            settings,
        )?,
        None => Output::stdout(Turn::Now(&protected), settings)?,
    };
    let mut compressed = Vec::new();
    for input in inputs {
        if add(input, &mut trainer, settings).with_context(|| input.to_string())? {
            compressed.push(input);
        }
    }
    ensure!(!messages::has_failed(), "no dictionary was written, since samples are missing");
    if let [first, others @ ..] = &compressed[..] {
        let others = match others.len() {
            0 => String::new(),
            count => format!(" (and {count} more)"),
        };
        let message = "looks compressed, and so teaches nothing; train on the data as it was";
        settings.warn(&format_args!("{first}{others}"), message);
    }

    let (dictionary, report) = trainer.finish()?;
    output.write_all(dictionary.as_bytes())?;
    output.close(args.synchronous)?.commit(&mut protected, settings)?;

    let name = args.output.as_deref().map_or("standard output".into(), names::shown);
    let (id, size, order) = (dictionary.id(), dictionary.as_bytes().len(), dictionary.order());
    let samples = samples_used(report);
    settings
        .warn(&name, format_args!("dictionary {id:08x}, {size} bytes, order {order}, {samples}"));
    if report.samples_seen < FEW_SAMPLES {
        let hint = if args.lines { "" } else { "; --lines makes each line a sample" };
        settings.warn(
            &name,
            format_args!("that is few, and a few hundred would make a better one{hint}"),
        );
    }
    Ok(())
}

/// Gives `trainer` the samples of `input`, and returns whether it starts like a compressed file.
fn add(input: &Input, trainer: &mut Trainer, settings: &Settings) -> Result<bool> {
    let (mut file, mut head) = (Blocking(input.open(settings)?), Vec::new());
    (&mut file).take(detect::HEAD_LEN as u64).read_to_end(&mut head)?;
    // A terminal would wait for more input if it were read again after its end.
    let rest = file.take(if head.len() < detect::HEAD_LEN { 0 } else { u64::MAX });
    let (mut source, mut sample) = (BufReader::new(head.chain(rest)), Vec::new());
    loop {
        sample.clear();
        let mut start = source.by_ref().take(TrainOptions::MAX_SAMPLE as u64);
        if !settings.args.lines {
            start.read_to_end(&mut sample)?;
            trainer.add(&sample)?;
            break;
        }
        if start.read_until(b'\n', &mut sample)? == 0 {
            break;
        }
        if sample.pop_if(|last| *last == b'\n').is_none() {
            source.skip_until(b'\n')?;
        }
        trainer.add(&sample)?;
    }
    Ok(detect::is_compressed(&head))
}

fn samples_used(report: TrainReport) -> String {
    let TrainReport { samples_seen: seen, samples_used: used, was_short_of_memory, .. } = report;
    let count = if used < seen { format!("{used} of {seen}") } else { seen.to_string() };
    let reason = "; it left data out to save memory, and a larger --max-memory would use more";
    format!("from {count} samples{}", if was_short_of_memory { reason } else { "" })
}
