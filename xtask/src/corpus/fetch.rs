//! Downloading a corpus. Some corpora circulate in more than one archive, so it is the files that are
//! checked against the manifest, and not the archive.

use super::manifest::Manifest;
use super::unpack::{MAX_ARCHIVE, decode};
use crate::cargo;
use anyhow::{Context, Result, bail, ensure};
use std::io::{Cursor, Read};
use std::path::Path;
use std::process::Command;

/// A mirror holds the archives under their official names.
pub(super) fn mirrored(url: &str, mirror: Option<&str>) -> String {
    match mirror.filter(|mirror| !mirror.is_empty()).zip(url.rsplit('/').next()) {
        Some((mirror, archive)) => format!("{}/{archive}", mirror.trim_end_matches('/')),
        None => url.into(),
    }
}

/// Makes `folder`, which appears only once every file in it has been checked.
pub(super) fn fetch(url: &str, manifest: &Manifest, folder: &Path) -> Result<()> {
    let archive = download(url)?;
    let tar = if archive.starts_with(b"PK") { None } else { Some(decode("gzip", &archive)?) };
    manifest.write(folder, |entry| {
        let bytes = tar
            .as_ref()
            .map_or_else(|| from_zip(&archive, &entry.name), |tar| from_tar(tar, &entry.name))?;
        entry.check(&bytes).with_context(|| format!("the archive's {} is altered", entry.name))?;
        Ok(bytes)
    })
}

pub(super) fn download(url: &str) -> Result<Vec<u8>> {
    eprintln!("Downloading {url}");
    // A client in Rust, with its TLS, would add a good part to the build of every other chore.
    let mut curl = Command::new(cargo::find("curl")?);
    curl.args(["--fail", "--location", "--no-progress-meter", "--connect-timeout", "20"]);
    curl.args(["--max-time", "1800", "--max-filesize", &MAX_ARCHIVE.to_string(), "--url", url]);
    let output = curl.output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(output.stdout)
}

/// Members are found by their last name, and no path in an archive is ever written to.
fn is_named(path: &Path, wanted: &str) -> bool {
    path.file_name().is_some_and(|name| *name == *wanted)
}

pub(super) fn from_tar(tar: &[u8], name: &str) -> Result<Vec<u8>> {
    for member in tar::Archive::new(tar).entries()? {
        let (member, mut bytes) = (member?, Vec::new());
        if member.header().entry_type().is_file() && is_named(&member.path()?, name) {
            member.take(MAX_ARCHIVE).read_to_end(&mut bytes)?;
            return Ok(bytes);
        }
    }
    bail!("the archive has no {name}")
}

pub(super) fn from_zip(zip: &[u8], name: &str) -> Result<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(zip))?;
    for index in 0..archive.len() {
        let (mut member, mut code) = (archive.by_index_raw(index)?, Vec::new());
        if member.is_file() && is_named(Path::new(member.name()), name) {
            member.read_to_end(&mut code)?;
            return if member.compression() == zip::CompressionMethod::Stored {
                Ok(code)
            } else {
                decode("deflate", &code)
            };
        }
    }
    bail!("the archive has no {name}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::manifest::Entry;
    use presskit::{EncodeOptions, Format, Incremental};
    use std::fs;
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    /// Fetches a one-file corpus from a loopback server that answers once with `status` and `body`.
    fn fetch_from(status: &'static str, body: Vec<u8>) -> Result<Vec<u8>> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = mirrored(
            "https://origin.invalid/files/toy.tar.gz",
            Some(&format!("http://{}/", listener.local_addr().unwrap())),
        );
        let server = std::thread::spawn(move || {
            let (mut socket, _) = listener.accept().unwrap();
            let request: Vec<_> = BufReader::new(&socket)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            assert_eq!(request[0], "GET /toy.tar.gz HTTP/1.1");
            write!(socket, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
            socket.write_all(&body).unwrap();
        });
        let entry = Entry {
            name: "poem".into(),
            size: 6,
            sha256: presskit_dev::data::sha256(b"a\r\nb\r\n"),
            ..Default::default()
        };
        let manifest = Manifest { files: vec![entry], ..Default::default() };
        let place = tempfile::tempdir().unwrap();
        let outcome = fetch(&url, &manifest, &place.path().join("toy"));
        server.join().unwrap();
        assert_eq!(fs::read_dir(place.path()).unwrap().count(), usize::from(outcome.is_ok()));
        outcome.and_then(|()| Ok(manifest.read(&place.path().join("toy"), &manifest)?.remove(0).1))
    }

    fn tar_gz(name: &str, bytes: &[u8]) -> Vec<u8> {
        let (mut tar, mut header, mut code) =
            (tar::Builder::new(Vec::new()), tar::Header::new_gnu(), Vec::new());
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, name, bytes).unwrap();
        let mut gzip =
            "gzip".parse::<Format>().unwrap().encoder(&EncodeOptions::default()).unwrap();
        gzip.process_all(&tar.into_inner().unwrap(), &mut code).unwrap();
        code
    }

    #[test]
    #[ignore = "needs curl; run by `cargo xtask conformance`"]
    fn files_come_out_of_either_kind_of_archive() {
        assert_eq!(fetch_from("200 OK", tar_gz("toy/poem", b"a\r\nb\r\n")).unwrap(), b"a\r\nb\r\n");
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file("poem", zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(b"a\r\nb\r\n").unwrap();
        assert_eq!(
            fetch_from("200 OK", zip.finish().unwrap().into_inner()).unwrap(),
            b"a\r\nb\r\n"
        );
    }

    #[test]
    #[ignore = "needs curl; run by `cargo xtask conformance`"]
    fn a_bad_download_names_its_fault_and_leaves_nothing() {
        for (status, body, fault) in [
            (
                "200 OK",
                tar_gz("poem", b"a\nb\n"),
                "poem is altered: it has 4 bytes, not 6 (its line ends were converted)",
            ),
            ("200 OK", tar_gz("poem", b"a\r\nc\r\n"), "poem is altered: its SHA-256"),
            ("200 OK", tar_gz("prose", b""), "has no poem"),
            ("200 OK", b"<html>".to_vec(), "cannot be read"),
            ("404 Not Found", Vec::new(), "404"),
        ] {
            let message = format!("{:#}", fetch_from(status, body).unwrap_err());
            assert!(message.contains(fault), "{message}");
        }
    }
}
