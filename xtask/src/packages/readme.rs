//! A README is both the crate's documentation and its page on the registry, which knows nothing of rustdoc.

use anyhow::{Result, bail, ensure};
use cargo_metadata::Package;
use cargo_metadata::semver::VersionReq;

/// Checks the README of `package`, which is one of `packages`.
pub(super) fn check(package: &Package, packages: &[Package]) -> Result<()> {
    let text = std::fs::read_to_string(package.manifest_path.with_file_name("README.md"))?;
    if let Some(line) = rustdoc_only(&text) {
        bail!("only rustdoc can show this line of its README: {line}");
    }
    let is_library = package.targets.iter().any(|target| target.is_lib());
    for other in packages {
        let start = format!("{} = \"", other.name);
        match text.lines().find_map(|line| line.strip_prefix(&start)?.split('"').next()) {
            Some(requirement) => ensure!(
                VersionReq::parse(requirement)?.matches(&other.version),
                "its README asks for {} {requirement}, which is now {}",
                other.name,
                other.version
            ),
            None => ensure!(
                !(is_library && other.id == package.id
                    || text.contains(&format!("use {}::", other.name.replace('-', "_")))),
                "its README needs the line `{start}{}\"`",
                other.version
            ),
        }
    }
    Ok(())
}

/// The first line that is hidden in an example, or that links to an item or a file by its path.
fn rustdoc_only(text: &str) -> Option<&str> {
    let mut language = None;
    text.lines().find(|line| {
        if let Some(name) = line.strip_prefix("```") {
            language = language.xor(Some(name));
        }
        match language {
            Some(name) => name.starts_with("rust") && line.split_whitespace().next() == Some("#"),
            None => {
                let prose = line.split('`').step_by(2).collect::<Vec<_>>().join("`");
                let is_local =
                    |target: &str| !target.starts_with("http") && !target.starts_with('#');
                prose.split("`]").skip(1).any(|rest| !rest.starts_with('('))
                    || prose.split("](").skip(1).any(is_local)
            }
        }
    })
}

#[test]
fn hidden_lines_and_links_by_path_are_found() {
    let good =
        "# Title\n[`a`](https://a.example) `x[0](1)`\n```sh\n# note\n```\n```rust\n#[test]\n```\n";
    assert_eq!(rustdoc_only(good), None);
    for bad in ["See [`Model`].", "See [it](Model::cost).", "```rust\n    # Ok(())"] {
        assert_eq!(rustdoc_only(&format!("{good}{bad}")), bad.lines().last());
    }
}
