//! Reading bits, texts, numbers and tokens, as an explanation prints them or as a reader would type them.

use presskit::{Error, Result};
use std::fmt;

/// The digits 0 and 1, with any white space among them.
pub(super) fn bits(given: &[u8]) -> Result<Vec<bool>> {
    let digits = given.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace());
    let bit = |(at, &byte): (usize, &u8)| match byte {
        b'0' | b'1' => Ok(byte == b'1'),
        _ => Err(Error::parameter(format!(
            "a coder yields bits, and '{}' is none; leave the coder out to give what it takes",
            byte.escape_ascii()
        ))
        .at(at as u64)),
    };
    digits.map(bit).collect()
}

/// Splits `given` into lines of the form `yields NAME: …`, each with the place of its name among `names`. If it is
/// not in that form, all of it is the line number `unnamed`.
pub(super) fn lines<'a>(
    given: &'a [u8],
    names: &[&str],
    unnamed: usize,
) -> Result<Vec<(usize, &'a [u8])>> {
    let named = |line: &'a [u8]| {
        let line = line.trim_ascii();
        let line = line.strip_prefix(b"yields ").or(line.strip_prefix(b"takes ")).unwrap_or(line);
        names.iter().enumerate().find_map(|(number, name)| {
            Some((number, line.strip_prefix(name.as_bytes())?.strip_prefix(b":")?.trim_ascii()))
        })
    };
    let lines = given.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    if lines.clone().next().and_then(named).is_none() {
        let line = given.strip_suffix(b"\r\n").or(given.strip_suffix(b"\n")).unwrap_or(given);
        return Ok(vec![(unnamed, line)]);
    }
    let unknown =
        || Error::parameter(format!("a line must start with one of: {}", names.join(", ")));
    lines.map(|line| named(line).ok_or_else(unknown)).collect()
}

/// The bytes of `line` as they are, or with their escapes undone if it is in double quotes.
pub(super) fn text(line: &[u8]) -> Result<Vec<u8>> {
    let [b'"', inner @ .., b'"'] = line else { return Ok(line.to_vec()) };
    let (mut rest, mut bytes) = (inner, Vec::new());
    while !rest.is_empty() {
        bytes.push(take_byte(&mut rest)?);
    }
    Ok(bytes)
}

/// Takes a byte, or an escape that stands for one.
fn take_byte(rest: &mut &[u8]) -> Result<u8> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16);
    let (byte, len) = match *rest {
        [b'\\', b'x', high, low, ..] if let (Some(high), Some(low)) = (hex(high), hex(low)) => {
            ((high << 4 | low) as u8, 4)
        }
        [b'\\', b'n', ..] => (b'\n', 2),
        [b'\\', b'r', ..] => (b'\r', 2),
        [b'\\', b't', ..] => (b'\t', 2),
        [b'\\', byte @ (b'\\' | b'\'' | b'"'), ..] => (*byte, 2),
        [] | [b'\\', ..] => {
            return Err(Error::parameter("a quoted symbol is cut short, or has an unknown escape"));
        }
        [byte, ..] => (*byte, 1),
    };
    *rest = &rest[len..];
    Ok(byte)
}

fn is_gap(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == b','
}

/// Numbers with white space or commas between them.
pub(super) fn numbers(line: &[u8]) -> impl Iterator<Item = Result<usize>> {
    let words = line.split(is_gap).filter(|word| !word.is_empty());
    words.map(|word| Field { bytes: word.to_vec() }.number())
}

/// A run of digits, or one other symbol.
pub(super) struct Field {
    pub(super) bytes: Vec<u8>,
}

impl Field {
    pub(super) fn number(&self) -> Result<usize> {
        let number = str::from_utf8(&self.bytes).ok().and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| Error::parameter(format!("`{self}` is not a number")))
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes.escape_ascii().fmt(f)
    }
}

/// The fields between a pair of brackets, or one that stands alone.
pub(super) type Token = Vec<Field>;

/// Tokens such as `a`, `' '` and `(4,3,'b')`.
pub(super) fn tokens(mut rest: &[u8]) -> Result<Vec<Token>> {
    let (mut tokens, mut open) = (Vec::new(), None::<Token>);
    let fault = |done: usize, cause: &str| super::fails_after(done, cause);
    while let Some(&byte) = rest.split_off_first() {
        let mut bytes = vec![byte];
        match byte {
            _ if is_gap(&byte) => continue,
            b'(' if open.is_none() => {
                open = Some(Token::new());
                continue;
            }
            b')' if open.is_some() => {
                tokens.extend(open.take());
                continue;
            }
            b'(' | b')' => return Err(fault(tokens.len(), "the brackets do not match")),
            b'\'' => {
                bytes[0] = take_byte(&mut rest)?;
                rest = rest
                    .strip_prefix(b"'")
                    .ok_or_else(|| fault(tokens.len(), "a quote is not closed"))?;
            }
            b'0'..=b'9' => {
                let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                bytes.extend(rest.split_off(..digits).unwrap_or_default());
            }
            _ => {}
        }
        match &mut open {
            Some(token) => token.push(Field { bytes }),
            None => tokens.push(vec![Field { bytes }]),
        }
    }
    if open.is_some() { Err(fault(tokens.len(), "the brackets do not match")) } else { Ok(tokens) }
}
