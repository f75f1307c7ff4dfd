//! The forms into which a file is put before it is cut to its size.
//!
//! | form | meaning |
//! |---|---|
//! | `utf16` | the text as little-endian UTF-16, with a byte-order mark |
//! | `ndjson` | a compact JSON object for each row of a CSV, keyed by the header; numbers are bare |
//! | `tensors T` | the 32-bit float tensors of a `.safetensors` file in order, as T; `bf16` keeps the upper halves |
//! | `columns T NAME…` | those columns of a CSV as T, one after another |
//! | `rows T NUMBER…` | those columns of a CSV with no header, counted from 0, as T and interleaved |
//!
//! Numbers are little-endian. A missing cell is NaN or 0, and a time is nanoseconds since 1970.

use super::manifest::Entry;
use anyhow::{Context, Result, bail};
use csv::StringRecord;
use serde_json::Value;

/// Gives `bytes` the form and the size that `entry` names.
pub(super) fn apply(entry: &Entry, bytes: Vec<u8>) -> Result<Vec<u8>> {
    let mut bytes = convert(&entry.form, bytes)?;
    bytes.truncate(entry.size);
    Ok(bytes)
}

fn convert(form: &str, bytes: Vec<u8>) -> Result<Vec<u8>> {
    let rows = || -> csv::Result<Vec<StringRecord>> {
        csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(&bytes[..])
            .into_records()
            .collect()
    };
    let mut output = Vec::new();
    match form.split_whitespace().collect::<Vec<_>>()[..] {
        [] => return Ok(bytes),
        ["utf16"] => {
            let units = [0xfeff].into_iter().chain(str::from_utf8(&bytes)?.encode_utf16());
            output.extend(units.flat_map(u16::to_le_bytes));
        }
        ["ndjson"] => {
            let rows = rows()?;
            for row in rows.iter().skip(1) {
                let members = rows[0].iter().zip(row).map(|(key, cell)| {
                    let value = cell.parse().map_or_else(|_| cell.into(), Value::Number);
                    (key.to_owned(), value)
                });
                output.extend(format!("{}\n", Value::Object(members.collect())).bytes());
            }
        }
        ["tensors", kind] => tensors(&bytes, kind, &mut output)?,
        ["columns", kind, ref names @ ..] => {
            let rows = rows()?;
            for name in names {
                let column =
                    rows.first().and_then(|header| header.iter().position(|it| it == *name));
                let column = column.with_context(|| format!("there is no column `{name}`"))?;
                rows[1..].iter().try_for_each(|row| put(kind, &row[column], &mut output))?;
            }
        }
        ["rows", kind, ref numbers @ ..] => {
            for row in rows()? {
                for number in numbers {
                    put(kind, row.get(number.parse()?).unwrap_or_default(), &mut output)?;
                }
            }
        }
        _ => bail!("there is no form `{form}`"),
    }
    Ok(output)
}

fn put(kind: &str, cell: &str, output: &mut Vec<u8>) -> Result<()> {
    match kind {
        "f64" => output.extend(cell.parse().unwrap_or(f64::NAN).to_le_bytes()),
        "i32" => output.extend(cell.parse().unwrap_or(0i32).to_le_bytes()),
        "i64" => output.extend(cell.parse().ok().or(nanoseconds(cell)).unwrap_or(0).to_le_bytes()),
        _ => bail!("a column cannot be written as `{kind}`"),
    }
    Ok(())
}

fn nanoseconds(time: &str) -> Option<i64> {
    let since = humantime::parse_rfc3339(time).ok()?.duration_since(std::time::UNIX_EPOCH).ok()?;
    since.as_nanos().try_into().ok()
}

fn tensors(file: &[u8], kind: &str, output: &mut Vec<u8>) -> Result<()> {
    let (len, rest) = file.split_first_chunk().context("the file has no header")?;
    let (header, data) = rest
        .split_at_checked(u64::from_le_bytes(*len) as usize)
        .context("the header is cut short")?;
    let header: serde_json::Map<String, Value> = serde_json::from_slice(header)?;
    let floats = header.values().filter(|tensor| tensor["dtype"] == "F32");
    let places = floats.map(|tensor| serde_json::from_value(tensor["data_offsets"].clone()));
    let mut places: Vec<[usize; 2]> = places.collect::<Result<_, _>>()?;
    places.sort_unstable();
    for [start, end] in places {
        for &float in data.get(start..end).context("a tensor is cut short")?.as_chunks().0 {
            match kind {
                "f32" => output.extend(float),
                "bf16" => output.extend(&float[2..]),
                "f16" => {
                    output.extend(half::f16::from_f32(f32::from_le_bytes(float)).to_le_bytes())
                }
                _ => bail!("a tensor cannot be written as `{kind}`"),
            }
        }
    }
    Ok(())
}

#[test]
fn each_form_of_a_small_file() {
    let formed = |form, bytes: &[u8]| convert(form, bytes.into()).unwrap();
    let table = b"n,when\n-2,1970-01-01T00:00:01Z\nNA,x\n";
    assert_eq!(formed("utf16", "aж".as_bytes()), b"\xff\xfea\0\x36\x04");
    assert_eq!(
        formed("ndjson", table),
        b"{\"n\":-2,\"when\":\"1970-01-01T00:00:01Z\"}\n{\"n\":\"NA\",\"when\":\"x\"}\n"
    );
    assert_eq!(
        formed("columns i64 when n", table),
        [1_000_000_000, 0, -2, 0].map(i64::to_le_bytes).concat()
    );
    assert_eq!(formed("rows f64 1 0", b"1,+02.5\n"), [2.5, 1.0].map(f64::to_le_bytes).concat());
    let header =
        br#"{"b":{"dtype":"F32","data_offsets":[1,5]},"a":{"dtype":"U8","data_offsets":[0,1]}}"#;
    let file =
        [&(header.len() as u64).to_le_bytes()[..], header, &[7], &1.5f32.to_le_bytes()].concat();
    assert_eq!(
        (formed("tensors bf16", &file), formed("tensors f16", &file)),
        (vec![0xc0, 0x3f], vec![0, 0x3e])
    );
    assert!(convert("columns i32 other", table.into()).is_err());
}
