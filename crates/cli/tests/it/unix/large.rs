//! Checks that take long, or that need a cap on memory.

use crate::folder::{Folder, writable_formats};
use presskit::registry::{self, Kind};
use presskit_core::conformance::samples;

#[test]
#[ignore = "slow; run by `cargo xtask conformance`"]
fn five_gibibytes_go_through_a_pipe_in_bounded_memory() {
    let folder = Folder::new();
    let source = "yes 'the same line, over and over' | head -c 5368709120";
    let capped = |flags: &str| format!("(ulimit -v 524288; presskit {flags})");
    let line = format!("{source} | {} | tee code | {} | cksum", capped("-1 -T2"), capped("-d -T2"));
    assert_eq!(folder.sh(&line).text(), folder.sh(&format!("{source} | cksum")).text());
    folder.sh(&format!("{source} | {} | cmp - code", capped("-1 -T1"))).ok();
    assert!(folder.sh("presskit -l code").text().contains(" 5368709120 "));
}

#[test]
#[ignore = "slow; run by `cargo xtask conformance`"]
fn every_cut_and_change_is_survived_within_one_gibibyte() {
    let input = [samples::text(60, 1).repeat(3), vec![b' '; 200]].concat();
    let stages = registry::stages().map(|stage| match stage.kind() {
        _ if stage.name() == "switch" => "-p switch".into(),
        Kind::Coder => format!("-p lzss+{}", stage.name()),
        _ if stage.name() == "trained" => "-p trained+range -D dict".into(),
        _ => format!("-p {}+range", stage.name()),
    });
    for flags in stages.chain(writable_formats().map(|format| format!("--format {format}"))) {
        let folder = Folder::new();
        folder.write("a", &input);
        let code = folder
            .sh(&format!("mkdir bad; presskit -q --train a -o dict; presskit {flags} <a"))
            .ok();
        for at in 0..code.len() {
            folder.write(format!("bad/cut{at}.pkit"), &code[..at]);
            for change in [1 << (at % 8), 0xff] {
                folder.write(
                    format!("bad/{at}-{change}.pkit"),
                    &[&code[..at], &[code[at] ^ change], &code[at + 1..]].concat(),
                );
            }
        }
        let ran = folder.sh(&format!(
            "ulimit -v 1048576; timeout 120 presskit -d {flags} --max-output 1m bad/*; echo $?"
        ));
        assert!(
            matches!(&ran.stdout[..], b"0\n" | b"1\n") && !ran.stderr.contains("panicked"),
            "{flags}: {ran:?}"
        );
        if flags.starts_with("-p")
            || ["gzip", "zlib", "bzip2"].iter().any(|name| flags.ends_with(name))
        {
            let decoded =
                std::fs::read_dir(folder.path("bad")).unwrap().map(|entry| entry.unwrap().path());
            assert!(
                decoded
                    .filter(|path| path.extension().is_none())
                    .all(|path| folder.read(path) == input),
                "{flags}"
            );
        }
    }
}
