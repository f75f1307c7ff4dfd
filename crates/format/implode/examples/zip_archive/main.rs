//! ZIP method 6 inside its container.
//!
//! ```text
//! cargo run --example zip_archive -- create FILE > out.zip    # `unzip -t out.zip` accepts it
//! cargo run --example zip_archive -- read ARCHIVE > contents  # every imploded member, joined
//! ```

mod archive;

use presskit_implode::zip::ZipOptions;
use std::io::{Write, stdout};
use std::{env, error::Error, fs, path::Path, process::ExitCode};

fn main() -> ExitCode {
    let args: Vec<_> = env::args_os().skip(1).collect();
    let outcome = match &args[..] {
        [action, path] if action == "create" => create(Path::new(path)),
        [action, path] if action == "read" => read(Path::new(path)),
        _ => Err("usage: zip_archive create FILE | read ARCHIVE".into()),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn create(path: &Path) -> Result<(), Box<dyn Error>> {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    Ok(stdout().write_all(&archive::create(name, &fs::read(path)?, ZipOptions::default())?)?)
}

fn read(path: &Path) -> Result<(), Box<dyn Error>> {
    for member in archive::imploded_members(&fs::read(path)?)? {
        let contents = member.extract()?;
        eprintln!(
            "{}: {} bytes from {}",
            member.name.escape_ascii(),
            contents.len(),
            member.stream.len()
        );
        stdout().write_all(&contents)?;
    }
    Ok(())
}
