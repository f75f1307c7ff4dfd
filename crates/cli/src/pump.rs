//! Moving one input through an encoder or decoder.

use crate::input::Input;
use crate::names;
use crate::settings::Settings;
use anyhow::{Result, anyhow, bail};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use presskit::{ErrorKind, Flush, Format, Incremental, Status};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read, Write};

/// Large enough that system calls cost little, and small enough to stay in the cache.
const BUFFER: usize = 256 << 10;

/// An input whose first bytes can be looked at before it is read.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) head: Vec<u8>,
    pub(crate) file: File,
}

/// What [`Source::pump`] moved.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moved {
    pub(crate) read: u64,
    pub(crate) written: u64,
    /// The first bytes after the compressed stream, unless there are none or all are zeros.
    pub(crate) trailer: Option<[u8; Format::MAGIC_LEN]>,
}

impl Source {
    pub(crate) fn new(file: File) -> Self {
        Self { head: Vec::new(), file }
    }

    /// Reads ahead until `head` has `len` bytes or the input ends.
    pub(crate) fn look_ahead(&mut self, len: usize) -> io::Result<&[u8]> {
        (&self.file)
            .take(len.saturating_sub(self.head.len()) as u64)
            .read_to_end(&mut self.head)?;
        Ok(&self.head)
    }

    /// The format that was asked for, or else the one that the input starts like, or else its name's.
    pub(crate) fn format(&mut self, input: &Input, settings: &Settings) -> Result<Format> {
        let head = self.look_ahead(Format::MAGIC_LEN)?;
        let by_name = || input.path().and_then(names::format_of);
        settings.format.clone().or_else(|| Format::detect(head)).or_else(by_name).ok_or_else(|| match head.len() {
            0 => anyhow!("truncated data: the input is empty"),
            1..Format::MAGIC_LEN => anyhow!("truncated data, or not compressed: the input is too short for any format"),
            _ => anyhow!("not in .pkit, gzip, bzip2 or .Z format; --format names one that has no magic number"),
        })
    }

    pub(crate) fn decode(
        self,
        format: &Format,
        sink: &mut impl Write,
        settings: &Settings,
    ) -> Result<Moved> {
        let moved = self.pump(&mut format.decoder(&settings.decode)?, sink, settings)?;
        // They may be a concatenated file whose first bytes are damaged.
        if moved.trailer.is_some() && *format == Format::default() {
            bail!(
                "damaged data: other bytes follow the end mark (at byte {}); --recover saves the blocks",
                moved.read
            );
        }
        Ok(moved)
    }

    pub(crate) fn pump(
        self,
        codec: &mut impl Incremental,
        sink: &mut impl Write,
        settings: &Settings,
    ) -> Result<Moved> {
        let progress_bar = progress_bar(&self.file, settings);
        let mut source = BufReader::with_capacity(BUFFER, Cursor::new(self.head).chain(self.file));
        let (mut buffer, mut moved) = (vec![0; BUFFER], Moved::default());
        let (mut status, mut flush) = (Status::NeedsInput, Flush::None);
        while status != Status::Done {
            if status == Status::NeedsInput && source.fill_buf()?.is_empty() {
                flush = Flush::Finish;
            }
            let progress =
                codec.process(source.buffer(), &mut buffer, flush).map_err(with_remedy)?;
            source.consume(progress.consumed);
            sink.write_all(&buffer[..progress.written])?;
            moved.read += progress.consumed as u64;
            moved.written += progress.written as u64;
            progress_bar.set_position(moved.read);
            status = progress.status;
        }
        if flush != Flush::Finish {
            moved.trailer = trailer(&mut source)?;
        }
        Ok(moved)
    }
}

fn trailer(source: &mut impl BufRead) -> io::Result<Option<[u8; Format::MAGIC_LEN]>> {
    let mut start = [0; Format::MAGIC_LEN];
    io::copy(&mut source.take(Format::MAGIC_LEN as u64), &mut &mut start[..])?;
    let other = start.into_iter().map(Ok).chain(source.bytes()).find(|byte| !matches!(byte, Ok(0)));
    Ok(other.transpose()?.map(|_| start))
}

/// Names the flag that lifts a limit, unless the message already does.
fn with_remedy(error: presskit::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::OutputLimit => anyhow!("{error}; raise --max-output to allow it"),
        ErrorKind::MemoryLimit if !error.to_string().contains("--max-memory") => {
            anyhow!("{error}; raise --max-memory to allow it")
        }
        _ => error.into(),
    }
}

fn progress_bar(file: &File, settings: &Settings) -> ProgressBar {
    let draws_over_output =
        settings.args.output.is_none() && settings.args.stdout && io::stdout().is_terminal();
    let len =
        file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
    // Behind a pipe the terminal is some other program's, such as tar's.
    let Some(len) =
        len.filter(|_| io::stderr().is_terminal() && !settings.args.quiet && !draws_over_output)
    else {
        return ProgressBar::hidden();
    };
    let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes} {bytes_per_sec}");
    ProgressBar::new(len)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}
