//! `--baseline`: compares the sizes with those of a saved run, and fails if any has grown.

use super::report::{Class, Report};
use anyhow::{Result, ensure};

pub(super) fn compare(baseline: &Report, report: &Report) -> Result<()> {
    let (mut compared, mut shrunk, mut grown) = (0, 0, Vec::new());
    for row in report.results.iter().filter(|row| row.class != Class::Peer) {
        let Some(before) = baseline.row(&row.name) else { continue };
        for now in &row.files {
            // A saved run may have kept the `./` that its folder was named with.
            let mut same_file =
                before.files.iter().filter(|then| then.file.trim_start_matches("./") == now.file);
            let Some(then) = same_file.find(|then| then.original_bytes == now.original_bytes)
            else {
                continue;
            };
            compared += 1;
            shrunk += usize::from(now.compressed_bytes < then.compressed_bytes);
            if now.compressed_bytes > then.compressed_bytes {
                grown.push(format!(
                    "{} on {} grew from {} to {} bytes",
                    row.name, now.file, then.compressed_bytes, now.compressed_bytes
                ));
            }
        }
    }
    ensure!(compared > 0, "the baseline has no method and file in common with this run");
    let total: usize = report.results.iter().map(|row| row.files.len()).sum();
    eprintln!(
        "Against the baseline: {compared} of {total} sizes compared, {shrunk} smaller, {} larger.",
        grown.len()
    );
    ensure!(grown.is_empty(), "{}", grown.join("\nerror: "));
    Ok(())
}

#[test]
fn only_growth_or_nothing_to_compare_fails() {
    use super::report::example;
    let baseline = example(&[("a", 100, 50), ("./b", 100, 50)]);
    assert!(compare(&baseline, &example(&[("a", 100, 50), ("b", 100, 49), ("c", 9, 9)])).is_ok());
    let error = compare(&baseline, &example(&[("a", 100, 10), ("b", 100, 51)])).unwrap_err();
    assert_eq!(error.to_string(), "lzw+plain on b grew from 50 to 51 bytes");
    assert!(compare(&baseline, &example(&[("c", 100, 50)])).is_err());
}
