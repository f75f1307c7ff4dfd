//! One crate must be enough: whatever a crate's public signatures name, its users can name through it.
//!
//! The signatures are read from rustdoc's JSON. An item that a crate re-exports counts as its own, so the
//! types in that item's signatures must be reachable too. Only the workspace's types are asked for.

use crate::cargo::{self, cargo};
use anyhow::{Context, Result};
use cargo_metadata::Package;
use presskit_dev::data::root;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

/// The path at which an item is defined, such as `presskit_core::model::Model`.
type Path = String;

/// A message for each of `packages` that names a type and does not export it.
pub(super) fn faults(packages: &[Package]) -> Result<Vec<String>> {
    let libraries = packages.iter().filter(|it| it.targets.iter().any(|target| target.is_lib()));
    let names: Vec<_> = libraries.map(|package| package.name.as_str()).collect();
    // The JSON is unstable, and the variable that allows it would spoil the builds in a shared folder.
    let folder = root().join("target/signatures");
    let mut doc = cargo(&["doc", "--quiet", "--locked", "--no-deps", "--lib", "--all-features"]);
    doc.args(names.iter().flat_map(|name| ["-p", name])).arg("--target-dir").arg(&folder);
    doc.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", "-Zunstable-options --output-format=json");
    cargo::run(doc.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0"))?;

    let mut crates = BTreeMap::new();
    for name in names.iter().map(|name| name.replace('-', "_")) {
        let json = std::fs::read(folder.join(format!("doc/{name}.json")))?;
        let interface = Interface::read(&serde_json::from_slice(&json)?);
        crates.insert(name, interface.context("rustdoc's JSON has changed its form")?);
    }
    let fault = |name: &String| {
        let missing = Vec::from_iter(unreachable(name, &crates)).join(", ");
        (!missing.is_empty()).then(|| format!("{name} needs a `pub use` of {missing}"))
    };
    Ok(crates.keys().filter_map(fault).collect())
}

/// What one crate offers.
#[derive(Debug, Default)]
struct Interface {
    /// Each public item that it defines, with the items that its signatures name.
    defined: BTreeMap<Path, BTreeSet<Path>>,
    /// The items and modules that it re-exports, or gives another name with `type`.
    borrowed: BTreeSet<Path>,
}

impl Interface {
    fn read(json: &Value) -> Option<Self> {
        let mut interface = Self::default();
        for item in json["index"].as_object()?.values().filter(|item| item["crate_id"] == 0) {
            let inner = &item["inner"];
            let targets = [&inner["use"], &inner["type_alias"]["type"]["resolved_path"]];
            interface.borrowed.extend(targets.into_iter().filter_map(|it| path(json, &it["id"])));
            if let Some(defined) = path(json, &item["id"]) {
                collect(json, inner, interface.defined.entry(defined).or_default());
            }
        }
        interface.defined.values().any(|named| !named.is_empty()).then_some(interface)
    }
}

fn path(json: &Value, id: &Value) -> Option<Path> {
    let parts = json["paths"][id.to_string()]["path"].as_array()?;
    Some(parts.iter().filter_map(Value::as_str).collect::<Vec<_>>().join("::"))
}

/// Adds what `value` names to `named`, following an item into its fields, variants, methods and impls.
fn collect(json: &Value, value: &Value, named: &mut BTreeSet<Path>) {
    match value {
        Value::Array(values) => values.iter().for_each(|value| collect(json, value, named)),
        // A blanket impl belongs to its trait, and a module's items are visited by themselves.
        Value::Object(_) if value["blanket_impl"].is_object() || value["module"].is_object() => {}
        Value::Object(fields) => {
            if value["path"].is_string() {
                named.extend(path(json, &value["id"]));
            }
            for (key, field) in fields {
                if ["fields", "tuple", "variants", "items", "impls"].contains(&key.as_str()) {
                    for id in field.as_array().into_iter().flatten().filter(|id| id.is_number()) {
                        collect(json, &json["index"][id.to_string()]["inner"], named);
                    }
                }
                collect(json, field, named);
            }
        }
        _ => {}
    }
}

/// The items of other `crates` that the crate `name` must export and does not.
fn unreachable<'a>(name: &str, crates: &'a BTreeMap<String, Interface>) -> BTreeSet<&'a str> {
    let is_within = |path: &str, outer: &str| {
        path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
    };
    // To re-export a whole crate is to re-export what that crate does.
    let whole = crates[name].borrowed.iter().filter_map(|path| crates.get(path));
    let borrowed: Vec<_> = whole.chain([&crates[name]]).flat_map(|it| &it.borrowed).collect();
    let is_exported =
        |path: &str| is_within(path, name) || borrowed.iter().any(|outer| is_within(path, outer));
    let defined: BTreeMap<_, _> = crates.values().flat_map(|it| &it.defined).collect();
    let mut pending: Vec<_> = defined.keys().copied().filter(|path| is_exported(path)).collect();
    let mut missing = BTreeSet::new();
    while let Some(item) = pending.pop() {
        for named in defined[item].iter().filter(|named| defined.contains_key(named)) {
            // A trait is sealed by a supertrait that nobody can name.
            if !is_exported(named) && !named.ends_with("::Sealed") && missing.insert(named.as_str())
            {
                pending.push(named);
            }
        }
    }
    missing
}

#[test]
fn a_type_is_missed_in_a_method_and_behind_a_re_export() {
    use serde_json::json;
    let paths = json!({
        "1": {"path": ["base", "Model"]}, "2": {"path": ["base", "Memory"]},
        "3": {"path": ["base", "bits", "Reader"]}, "4": {"path": ["base", "bits"]},
        "5": {"path": ["leaf", "Coder"]}, "6": {"path": ["std", "Vec"]},
    });
    let naming = |ids: &[u32]| Vec::from_iter(ids.iter().map(|id| json!({"path": "", "id": id})));
    let read = |items: &[(u32, Value)]| {
        let item = |(id, inner): &(u32, Value)| {
            (id.to_string(), json!({"id": id, "crate_id": 0, "inner": inner}))
        };
        let index = serde_json::Map::from_iter(items.iter().map(item));
        Interface::read(&json!({"index": index, "paths": paths})).unwrap()
    };
    let missing_with = |exports: &[u32]| {
        let base = [(1, json!({"trait": naming(&[2])})), (2, json!({})), (3, json!({}))];
        let mut leaf = vec![
            (5, json!({"struct": {"impls": [7]}})),
            (7, json!({"impl": {"items": [8], "blanket_impl": null}})),
            (8, json!({"function": naming(&[1, 3, 6])})),
        ];
        leaf.extend(exports.iter().map(|id| (10 + id, json!({"use": {"id": id}}))));
        let crates = [("base".into(), read(&base)), ("leaf".into(), read(&leaf))].into();
        Vec::from_iter(unreachable("leaf", &crates)).join(" ")
    };
    assert_eq!(missing_with(&[]), "base::Memory base::Model base::bits::Reader");
    assert_eq!(missing_with(&[1, 4]), "base::Memory");
    assert_eq!(missing_with(&[1, 2, 4]), "");
}
