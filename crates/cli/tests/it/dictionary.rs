//! `--train` and `-D`.

use crate::folder::Folder;
use presskit::Dictionary;
use presskit_core::conformance::samples;

fn line(number: u32) -> String {
    format!(
        "GET /items/{} HTTP/1.1 200 {}ms from the shop's front page\n",
        number * 37 % 500,
        number % 9
    )
}

/// A folder with the dictionary `d`, trained on the lines of `log`, and the file `record`.
fn trained() -> (Folder, String) {
    let folder = Folder::new();
    folder.write("log", (0..1000).map(line).collect::<String>().as_bytes());
    folder.write("record", line(1234).as_bytes());
    folder.run("--train --lines log -o d").says(0, "from 1000 samples");
    let id = format!("{:08x}", Dictionary::from_bytes(&folder.read("d")).unwrap().id());
    (folder, id)
}

#[test]
fn a_record_shrinks_and_comes_back_with_every_method_that_takes_a_dictionary() {
    let (folder, id) = trained();
    folder.ok("-D d record");
    assert!(folder.read("record.pkit").len() < 28);
    assert_eq!(folder.ok("-dc -D d record.pkit"), folder.read("record"));
    assert!(
        folder.run("-l record.pkit").text().contains(&format!("trained+range, dictionary {id}"))
    );
    for (method, format) in
        [("-1", ""), ("-p dist", ""), ("-p markov:mode=fixed+range", ""), ("", "--format zlib")]
    {
        let code = folder.ok(&format!("-c -D d {method} {format} record"));
        assert!(code.len() < folder.ok(&format!("-c {format} record")).len(), "{method}{format}");
        assert_eq!(folder.pipe(&code, &format!("-d -D d {format}")).ok(), folder.read("record"));
    }
    folder.run("-D d -9 -c record").says(2, "takes a dictionary");
    folder.run("-D d --format gzip -c record").says(2, "takes no dictionary");
    folder.run("-p trained+range -c record").says(2, "-D names it");
}

#[test]
fn a_missing_wrong_or_damaged_dictionary_is_an_error_that_says_so() {
    let (folder, id) = trained();
    folder.ok("-D d record");
    folder
        .run("-dc record.pkit")
        .says(1, &format!("dictionary {id}, but none was given (at byte 0); -D names it"));
    folder.ok("-q --train a -o other");
    folder.run("-dc -D other record.pkit").says(1, &format!("dictionary {id}, but dictionary"));
    folder.run("-dc -D nowhere record.pkit").says(1, "nowhere");
    folder.run("-dc -D a record.pkit").says(1, "not a presskit dictionary");
    folder.write("cut", &folder.read("d")[..500]);
    folder.run("-dc -D cut record.pkit").says(1, "the dictionary's CRC-32");
    folder.run("-c --format zlib -D cut record").says(1, "the dictionary's CRC-32");
}

#[test]
fn zlib_takes_any_file_as_its_preset_dictionary() {
    let folder = Folder::new();
    folder.write("words", b"Wikipedia");
    let code = folder.pipe(b"Wikipedia, Wikipedia", "--format zlib -D words").ok();
    // The header holds the Adler-32 of the dictionary, which for this word is well known.
    assert_eq!(code[2..6], [0x11, 0xe6, 0x03, 0x98]);
    assert_eq!(folder.pipe(&code, "-d --format zlib -D words").ok(), b"Wikipedia, Wikipedia");
}

#[test]
fn training_takes_folders_and_keeps_its_budget() {
    let folder = Folder::new();
    (0..40).for_each(|number| folder.write(format!("s/{number}"), line(number).as_bytes()));
    folder.write("s/empty", b"");
    folder.run("--train -r s -o d --max-dict 2k").says(0, "from 41 samples");
    assert!(folder.read("d").len() <= 2048);
    folder.run("--train -r s -o d").says(1, "d exists");
    folder.run("--train s/empty -o e").says(1, "at least one sample that is not empty");
    folder.run("--train a missing -o e").says(1, "missing");
    folder.run("--train a").says(2, "--train needs -o");
    assert!(folder.run("--train a -o e").stderr.contains("--lines makes each line a sample"));
}

#[test]
fn the_dictionary_is_never_replaced_or_deleted_by_a_run_that_uses_it() {
    let (folder, _) = trained();
    folder.run("-f -D d record -o d").says(1, "is the dictionary");
    folder.run("--rm -D d d").says(0, "is the dictionary");
    assert!(Dictionary::from_bytes(&folder.read("d")).is_ok());
}

#[test]
fn a_format_that_is_known_by_its_ending_takes_any_file_too() {
    let folder = Folder::new();
    folder.write("raw", b"the words of some protocol");
    for (format, ending) in [("zlib", "zz"), ("deflate", "deflate")] {
        folder.ok(&format!("--format {format} -D raw a -o b.{ending}"));
        assert!(folder.ok(&format!("-dc -D raw b.{ending}")) == folder.read("a"));
    }
    folder.ok("-tr -D raw .");
}

#[test]
fn a_dictionary_that_does_harm_to_a_large_input_gets_a_warning() {
    let (folder, _) = trained();
    folder.write("prose", &samples::text(70_000, 1));
    folder.run("-D d prose").says(0, "times as large as without -D");
    folder.ok("-qf -D d prose");
    folder.ok("-f -1 -D d prose");
}

#[test]
fn training_says_when_its_samples_are_compressed_or_too_many() {
    let folder = Folder::new();
    folder.ok("--format gzip a");
    folder.write("b", b"\x28\xb5\x2f\xfd and so on");
    let ran = folder.run("--train a a.gz b -o d");
    assert!(
        ran.status.success() && ran.stderr.contains("a.gz (and 1 more): looks compressed"),
        "{ran:?}"
    );

    folder.write("letters", &b"a\nb\n".repeat(20_000));
    let line = "--train --lines letters -fo d --max-memory";
    folder.run(&format!("{line} 8m")).says(0, "of 40000 samples; it left data out to save memory");
    folder.run(&format!("{line} 1m")).says(1, "--max-memory 8m allows it");
}

#[test]
fn recovery_names_the_dictionary_that_a_later_stream_needs() {
    let (folder, id) = trained();
    folder.write("both.pkit", &[folder.ok("-1c a"), folder.ok("-c -D d record")].concat());
    let ran = folder.run("--recover both.pkit");
    let is_named = ran.stderr.contains(&format!("need dictionary {id}; -D names it"));
    assert!(ran.status.code() == Some(1) && is_named && !ran.stderr.contains("damage"), "{ran:?}");
    assert!(folder.read("both") == folder.read("a"));
}
