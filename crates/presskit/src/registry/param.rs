//! The parameters of stages and formats: what they accept, and how they read and print.

use crate::pipeline::{Size, parse_size, unknown};
use crate::{Dictionary, Error, Result};
use presskit_core::check_range;
use presskit_core::setting::{Choice, Number};
use std::fmt;
use std::sync::Arc;

/// One `key=value` of a stage or a format. It prints as the key, the values it takes, and the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Param {
    key: &'static str,
    values: Values,
    /// A header leaves out a value that equals this, so it never changes.
    pub(crate) default: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Values {
    Number {
        min: u64,
        max: u64,
    },
    Size {
        min: u64,
        max: u64,
    },
    /// A header holds the place in this list, so new names go at its end.
    Choice(&'static [&'static str]),
}

const FLAG: &[&str] = Choice::flag("", false).names;

impl Param {
    /// A parameter that takes a number.
    pub const fn of_number<T>(setting: &Number<T>) -> Self {
        let Number { name, min, max, default, is_size, .. } = *setting;
        let values = if is_size { Values::Size { min, max } } else { Values::Number { min, max } };
        Self { key: name, values, default }
    }

    /// A parameter that takes one of a few names.
    pub const fn of_choice<T>(setting: &Choice<T>) -> Self {
        Self {
            key: setting.name,
            values: Values::Choice(setting.names),
            default: setting.default as u64,
        }
    }

    /// The name before the `=`.
    pub fn key(&self) -> &'static str {
        self.key
    }

    /// Both ends of a range, or every choice, as they are written after the `=`.
    pub fn extremes(&self) -> Vec<String> {
        match self.values {
            Values::Number { min, max } | Values::Size { min, max } => {
                vec![self.spell(min), self.spell(max)]
            }
            Values::Choice(names) => names.iter().map(|&name| name.into()).collect(),
        }
    }

    pub(crate) fn is_size(&self) -> bool {
        matches!(self.values, Values::Size { .. })
    }

    pub(crate) fn check(&self, value: u64) -> Result<u64> {
        match self.values {
            Values::Number { min, max } => check_range(self.key, value, min..=max),
            Values::Size { min, max } => {
                check_range(self.key, Size(value), Size(min)..=Size(max)).map(|size| size.0)
            }
            Values::Choice(names) => check_range(self.key, value, 0..=names.len() as u64 - 1),
        }
    }

    fn parse(&self, text: &str) -> Result<u64> {
        let value = match self.values {
            Values::Number { .. } | Values::Size { .. } => parse_size(text).ok(),
            Values::Choice(FLAG) if matches!(text, "false" | "no" | "0") => Some(0),
            Values::Choice(FLAG) if matches!(text, "true" | "yes" | "1") => Some(1),
            Values::Choice(names) => {
                let is_same_size =
                    |name| parse_size(name).is_ok_and(|size| parse_size(text) == Ok(size));
                names
                    .iter()
                    .position(|&name| name.eq_ignore_ascii_case(text) || is_same_size(name))
                    .map(|place| place as u64)
            }
        };
        let wrong = || {
            let allowed = match self.values {
                Values::Choice(names) => format!("one of {}", names.join(", ")),
                _ => format!("from {}", self.extremes().join(" to ")),
            };
            Error::parameter(format!(
                "{} must be {allowed}, not `{}`",
                self.key,
                text.escape_debug()
            ))
        };
        self.check(value.ok_or_else(wrong)?)
    }

    fn spell(&self, value: u64) -> String {
        match self.values {
            Values::Number { .. } => value.to_string(),
            Values::Size { .. } => Size(value).to_string(),
            Values::Choice(names) => names[value as usize].into(),
        }
    }
}

impl fmt::Display for Param {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let between = if matches!(self.values, Values::Choice(_)) { "|" } else { ".." };
        write!(
            f,
            "{}={} (default {})",
            self.key,
            self.extremes().join(between),
            self.spell(self.default)
        )
    }
}

/// A value for each parameter of a stage or format. It prints as `:key=value,…`, leaving out defaults.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Args {
    pub(crate) params: &'static [Param],
    pub(crate) values: Vec<u64>,
    /// The trained dictionary, while a stage is being built with one.
    pub(crate) dictionary: Option<Arc<Dictionary>>,
}

impl Args {
    pub(crate) fn defaults(params: &'static [Param]) -> Self {
        Self {
            params,
            values: params.iter().map(|param| param.default).collect(),
            dictionary: None,
        }
    }

    /// Reads `key=value,…`, the part after the colon if there was one.
    pub(crate) fn parse(params: &'static [Param], text: Option<&str>) -> Result<Self> {
        let mut args = Self::defaults(params);
        let mut seen = Vec::new();
        for setting in text.into_iter().flat_map(|text| text.split(',')) {
            if params.is_empty() {
                return Err(Error::parameter("it takes no parameters"));
            }
            let malformed = || {
                Error::parameter(format!("expected key=value, not `{}`", setting.escape_debug()))
            };
            let (key, value) = setting.split_once('=').ok_or_else(malformed)?;
            let keys: Vec<_> = params.iter().map(Param::key).collect();
            let otherwise = format!("it takes {}", keys.join(", "));
            let place =
                args.place(key).ok_or_else(|| unknown("parameter", key, keys, &otherwise))?;
            if seen.contains(&place) {
                return Err(Error::parameter(format!("{key} is given twice")));
            }
            seen.push(place);
            args.values[place] = params[place].parse(value)?;
        }
        Ok(args)
    }

    pub(crate) fn place(&self, key: &str) -> Option<usize> {
        self.params.iter().position(|param| param.key == key)
    }

    /// The place, parameter and value of each that is not at its default.
    pub(crate) fn changed(&self) -> impl Iterator<Item = (usize, &Param, u64)> {
        let all = self.params.iter().zip(&self.values).enumerate();
        all.filter(|(_, (param, value))| param.default != **value)
            .map(|(place, (param, &value))| (place, param, value))
    }

    /// The value given for a number.
    ///
    /// # Panics
    /// If the stage has no such parameter.
    pub fn number<T: TryFrom<u64>>(&self, setting: &Number<T>) -> T {
        let value = self.value(setting.name).try_into();
        value.unwrap_or_else(|_| panic!("the range of `{}` is too wide", setting.name))
    }

    /// The value given for a choice or a flag.
    ///
    /// # Panics
    /// If the stage has no such parameter.
    pub fn chosen<T: Copy>(&self, setting: &Choice<T>) -> T {
        setting.values[self.value(setting.name) as usize]
    }

    #[allow(dead_code, reason = "whether any stage needs one depends on the features")]
    pub(crate) fn required_dictionary(&self) -> Result<&Arc<Dictionary>> {
        let missing = || Error::new(crate::ErrorKind::Dictionary, "it needs a trained dictionary");
        self.dictionary.as_ref().ok_or_else(missing)
    }

    fn value(&self, key: &str) -> u64 {
        self.values[self.place(key).unwrap_or_else(|| panic!("the stage has no parameter `{key}`"))]
    }
}

impl fmt::Display for Args {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.changed().enumerate().try_for_each(|(nth, (_, param, value))| {
            write!(f, "{}{}={}", if nth == 0 { ':' } else { ',' }, param.key, param.spell(value))
        })
    }
}
