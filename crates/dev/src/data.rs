//! Public corpora, and files that other tools wrote.

use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// A file's name and contents.
pub type File = (String, Vec<u8>);

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .expect("this crate lies two levels down")
}

/// The folder in `variable`. Cargo runs tests in each crate's folder, so a relative one is taken from the root.
fn folder_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(|path| root().join(path))
}

/// The SHA-256 of `bytes` in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The files of a corpus in order of name, from `$PRESSKIT_CORPUS_DIR/NAME` or else `corpus/NAME`.
pub fn corpus(name: &str) -> Vec<File> {
    let mut places = folder_in("PRESSKIT_CORPUS_DIR").into_iter().chain([root().join("corpus")]);
    let folder = places.find_map(|place| Some(place.join(name)).filter(|folder| folder.is_dir()));
    let folder = folder.unwrap_or_else(|| {
        panic!("the corpus `{name}` is missing: set PRESSKIT_CORPUS_DIR, or run `cargo xtask corpus fetch {name}`")
    });
    read_folder(&folder).into_iter().filter(|(name, _)| name != "SHA256SUMS").collect()
}

/// One file of the sample set, which is part of the checkout.
pub fn sample(name: &str) -> Vec<u8> {
    let path = root().join("corpus/sample").join(name);
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The 14 Calgary files that the literature uses.
pub fn calgary14() -> Vec<File> {
    let left_out = ["paper3", "paper4", "paper5", "paper6"];
    corpus("calgary").into_iter().filter(|(name, _)| !left_out.contains(&name.as_str())).collect()
}

/// The four Silesia files on which speeds are measured.
pub fn silesia4() -> Vec<File> {
    let chosen = ["dickens", "mr", "ooffice", "xml"];
    corpus("silesia").into_iter().filter(|(name, _)| chosen.contains(&name.as_str())).collect()
}

/// Calgary, Canterbury and the artificial set. The tests of each format exchange these files with other tools.
pub fn exchange_set() -> Vec<File> {
    ["calgary", "canterbury", "artificial"].into_iter().flat_map(corpus).collect()
}

/// The unweighted mean of bits per byte over `files`, where `size` gives a file's compressed size.
pub fn mean_bpc(files: &[File], mut size: impl FnMut(&[u8]) -> usize) -> f64 {
    files.iter().map(|(_, bytes)| 8.0 * size(bytes) as f64 / bytes.len() as f64).sum::<f64>()
        / files.len() as f64
}

/// `$PRESSKIT_FORMATS_DIR`, or else `formats` beside `$PRESSKIT_CORPUS_DIR`.
fn chosen_formats_dir() -> Option<PathBuf> {
    let beside = || folder_in("PRESSKIT_CORPUS_DIR").map(|corpus| corpus.join("../formats"));
    folder_in("PRESSKIT_FORMATS_DIR").or_else(beside)
}

fn formats_dir() -> PathBuf {
    chosen_formats_dir().expect("set PRESSKIT_FORMATS_DIR to the files of other tools")
}

/// Whether the files that other tools wrote are present.
pub fn has_foreign_files() -> bool {
    chosen_formats_dir().is_some_and(|folder| folder.is_dir())
}

/// The files that other tools wrote in one format's `folder`, such as `gzip`.
pub fn foreign_files(folder: &str) -> Vec<File> {
    read_folder(&formats_dir().join(folder))
}

/// Asserts that `decode` gives each file in `folder` the size and SHA-256 listed in `expected.tsv`.
pub fn check_foreign_files(folder: &str, mut decode: impl FnMut(&[u8]) -> Vec<u8>) {
    let table =
        fs::read_to_string(formats_dir().join("expected.tsv")).expect("expected.tsv is missing");
    for (name, code) in foreign_files(folder) {
        let output = decode(&code);
        let row = format!("{folder}/{name}\t{}\t{}", output.len(), sha256(&output));
        assert!(
            table.lines().any(|line| line == row),
            "{folder}/{name} decodes to the wrong bytes"
        );
    }
}

fn read_folder(folder: &Path) -> Vec<File> {
    let read = || -> std::io::Result<Vec<File>> {
        let entries = fs::read_dir(folder)?;
        entries
            .map(|entry| {
                entry
                    .and_then(|e| Ok((e.file_name().to_string_lossy().into(), fs::read(e.path())?)))
            })
            .collect()
    };
    let mut files = read().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files.sort();
    files
}
