//! Where the result goes. A file is written under a hidden name, and gets its own only when it is complete.

use crate::attributes::{self, Identity};
use crate::settings::Settings;
use crate::{names, signals};
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The files that may not be written to, and what each is: the inputs, and the outputs made so far.
pub(crate) type Protected = HashMap<Identity, &'static str>;

#[derive(Debug)]
pub(crate) enum Output {
    Nowhere,
    /// Standard output, a pipe or a device.
    Stream(File),
    File {
        unfinished: NamedTempFile,
        path: PathBuf,
        replaces: bool,
    },
}

impl Output {
    pub(crate) fn stdout(settings: &Settings, protected: &Protected) -> Result<Self> {
        Self::stream(attributes::duplicate(io::stdout())?, settings, protected)
    }

    fn stream(file: File, settings: &Settings, protected: &Protected) -> Result<Self> {
        let args = &settings.args;
        ensure!(
            args.decodes() || args.force || !file.is_terminal(),
            "compressed data is not written to a terminal without -f"
        );
        if let Some(role) = Identity::of_open(&file).and_then(|id| protected.get(&id)) {
            bail!("the output is {role}");
        }
        Ok(Self::Stream(file))
    }

    /// Starts the file `path`. If `private`, only its owner can read it until it is given other attributes.
    pub(crate) fn create(
        path: &Path,
        private: bool,
        settings: &Settings,
        protected: &Protected,
    ) -> Result<Self> {
        let name = names::shown(path);
        let identity = Identity::of_path(path);
        if let Some(role) = identity.as_ref().and_then(|id| protected.get(id)) {
            bail!("the output {name} is {role}");
        }
        // `/dev/stdout` is a link, which a rename would replace.
        if path.is_symlink()
            && identity.is_some()
            && identity == Identity::of_open(&attributes::duplicate(io::stdout())?)
        {
            return Self::stdout(settings, protected);
        }
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => bail!("the output {name} is a directory"),
            Ok(found)
                if !found.is_file()
                    && settings.args.output.is_some()
                    && (identity.is_none() || settings.args.force) =>
            {
                let file = File::options()
                    .write(true)
                    .open(path)
                    .with_context(|| format!("cannot open {name}"))?;
                return Self::stream(file, settings, protected);
            }
            _ => {}
        }
        let replaces = fs::symlink_metadata(path).is_ok();
        ensure!(!replaces || settings.args.force, "{name} exists; -f replaces it");

        let mut builder = tempfile::Builder::new();
        builder.prefix(names::UNFINISHED[0]).suffix(names::UNFINISHED[1]);
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
        let mut watched = signals::unfinished();
        let unfinished = builder.make_in(folder_of(path), |name| options.open(name));
        let unfinished = unfinished.with_context(|| format!("cannot create {name}"))?;
        *watched = Some(unfinished.path().into());
        Ok(Self::File { unfinished, path: path.into(), replaces })
    }

    /// The file being written, if this is a regular one of ours.
    pub(crate) fn file(&self) -> Option<&File> {
        if let Self::File { unfinished, .. } = self { Some(unfinished.as_file()) } else { None }
    }

    /// Gives the file its name. If `durable`, both it and its name are on disk on return.
    pub(crate) fn commit(self, durable: bool) -> Result<()> {
        let Self::File { unfinished, path, replaces } = self else { return Ok(()) };
        let commit = || -> io::Result<()> {
            if durable || replaces {
                unfinished.as_file().sync_all()?;
            }
            if replaces {
                unfinished.persist(&path)?
            } else {
                unfinished.persist_noclobber(&path)?
            };
            *signals::unfinished() = None;
            if durable && cfg!(unix) {
                File::open(folder_of(&path))?.sync_all()?;
            }
            Ok(())
        };
        commit().with_context(|| format!("cannot finish {}", names::shown(&path)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (written, name) = match self {
            Self::Nowhere => return Ok(bytes.len()),
            Self::Stream(file) => (file.write(bytes), Path::new("the output")),
            Self::File { unfinished, path, .. } => {
                (unfinished.as_file_mut().write(bytes), path.as_path())
            }
        };
        written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", names::shown(name)))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
