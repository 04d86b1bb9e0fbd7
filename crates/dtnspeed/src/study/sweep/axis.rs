//! One key of a sweep, and the values that it takes.

use std::collections::HashSet;
use std::fmt;

use serde::Serialize;

use crate::wording::quoted;
use crate::{Error, Scenario};

/// The most points in a grid, and so the most values of one key.
pub(super) const MOST_POINTS: usize = 1_000_000;
/// A range includes its end if a step lands within this share of a step from it.
const END_TOLERANCE: f64 = 1e-9;

/// A scenario key, and the values that a sweep gives it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Axis {
    key: String,
    values: Vec<AxisValue>,
}

/// One value of an [`Axis`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AxisValue {
    /// A finite number. Angles are in radians.
    Number(f64),
    /// Anything else, as `--set` would take it: a word, a formula, a list or a table.
    Text(String),
}

impl Axis {
    /// Reads `KEY=FROM:TO:STEP`, which includes `TO`, or `KEY=A,B,C`.
    ///
    /// ```
    /// use dtnspeed::{Axis, AxisValue};
    ///
    /// let axis = Axis::parse("density=0.1:0.3:0.1")?;
    /// assert_eq!(axis.key(), "nodes.density");
    /// assert_eq!(axis.values(), [0.1, 0.2, 0.3].map(AxisValue::Number));
    /// # Ok::<(), dtnspeed::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        let Some((key, values)) = text.split_once('=') else {
            return Err(refusal(text, "KEY=FROM:TO:STEP or KEY=A,B,C"));
        };
        if !values.contains(':') {
            return Self::new(key, split_list(values));
        }
        let key = Scenario::full_key(key)?;
        let numbers = range(values).map_err(|allowed| refusal(text, &allowed))?;
        Self::checked(key, numbers.into_iter().map(AxisValue::Number).collect())
    }

    /// A key, in full or by its last part, with each value written as `--set` would take it.
    pub fn new(
        key: &str,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let key = Scenario::full_key(key)?;
        let values = values.into_iter().take(MOST_POINTS + 1);
        Self::checked(
            key.clone(),
            values.map(|text| AxisValue::read(&key, text.as_ref())).collect(),
        )
    }

    /// The key in full, such as `nodes.density`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The values, in the order of the table.
    pub fn values(&self) -> &[AxisValue] {
        &self.values
    }

    /// The protocols of a delivery, which a figure treats as one more key.
    pub(super) fn of_protocols(names: &[String]) -> Self {
        Self {
            key: "protocol".into(),
            values: names.iter().cloned().map(AxisValue::Text).collect(),
        }
    }

    fn checked(key: String, values: Vec<AxisValue>) -> Result<Self, Error> {
        let refuse = |value: &str, allowed| Err(refusal(&format!("{key}={value}"), allowed));
        if values.is_empty() {
            return refuse("", "a list of one value or more");
        }
        let mut seen = HashSet::new();
        for text in values.iter().map(AxisValue::to_string) {
            if text.is_empty() || text.contains(char::is_control) {
                return refuse(
                    &text.escape_default().to_string(),
                    "a list of values, each on one line and none empty",
                );
            } else if let Some(twice) = seen.replace(text) {
                return refuse(&format!("{twice},{twice}"), "a list with no value in it twice");
            }
        }
        Ok(Self { key, values })
    }
}

impl AxisValue {
    fn read(key: &str, text: &str) -> Self {
        let text = text.trim();
        let is_quoted = |quote| text.len() > 1 && text.starts_with(quote) && text.ends_with(quote);
        let text = if is_quoted('"') || is_quoted('\'') { &text[1..text.len() - 1] } else { text };
        // For a key that takes a formula, `2*pi` stays as it was written.
        let number =
            if Scenario::takes_formula(key) { text.parse().ok() } else { Scenario::number(text) };
        match number.filter(|number: &f64| number.is_finite()) {
            Some(number) => Self::Number(number + 0.0),
            None => {
                let value = text.parse().ok().filter(|_| text.starts_with(['[', '{']));
                Self::Text(value.as_ref().and_then(canonical).unwrap_or_else(|| text.to_owned()))
            }
        }
    }
}

/// One spelling for a list or table of numbers, so that a point has one seed and one line in the
/// file, whether it was typed for the command or handed over by Python.
fn canonical(value: &toml::Value) -> Option<String> {
    let joined = |parts: Option<Vec<String>>| Some(parts?.join(","));
    Some(match value {
        toml::Value::Integer(number) => number.to_string(),
        toml::Value::Float(number) if number.is_finite() => {
            format!("{number:?}").trim_end_matches(".0").to_owned()
        }
        toml::Value::Array(parts) => {
            format!("[{}]", joined(parts.iter().map(canonical).collect())?)
        }
        toml::Value::Table(table)
            if table.keys().all(|key| key.chars().all(char::is_lowercase)) =>
        {
            let mut parts: Vec<_> = table.iter().collect();
            parts.sort_by_key(|&(key, _)| (key != "min", key));
            let parts =
                parts.into_iter().map(|(key, part)| Some(format!("{key}={}", canonical(part)?)));
            format!("{{{}}}", joined(parts.collect())?)
        }
        _ => return None,
    })
}

/// Numbers are written exactly.
impl fmt::Display for AxisValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

pub(super) fn refusal(value: &str, allowed: &str) -> Error {
    Error::option("--vary", quoted(value), allowed)
}

/// The values of `FROM:TO:STEP`, or what the text must be instead.
fn range(text: &str) -> Result<Vec<f64>, String> {
    let parts: Option<Vec<f64>> = text.split(':').map(Scenario::number).collect();
    let Some(&[from, to, step]) = parts.as_deref() else {
        return Err("KEY=FROM:TO:STEP, with three finite numbers".to_owned());
    };
    if step <= 0.0 {
        return Err("a range whose STEP is above zero".to_owned());
    } else if to < from {
        return Err("a range that runs upwards, as FROM:TO:STEP".to_owned());
    }
    let steps = ((to - from) / step + END_TOLERANCE).floor();
    if steps >= MOST_POINTS as f64 {
        return Err(format!("a range of at most {MOST_POINTS} values; take a larger STEP"));
    }
    // Rounded to the decimals that were written, 0.1 + 0.2 is exactly 0.3. The point then has the
    // same seed as when a list gives it.
    let places = decimals(from).zip(decimals(step)).map(|(from, step)| from.max(step));
    let value = |index: usize| match from + index as f64 * step {
        value if (value - to).abs() <= END_TOLERANCE * step && index > 0 => to,
        value => {
            places.and_then(|places| format!("{value:.places$}").parse().ok()).unwrap_or(value)
        }
    };
    Ok((0..=steps as usize).map(|index| value(index) + 0.0).collect())
}

/// The decimal places of a number, unless it has so many digits that it was not written as one.
fn decimals(number: f64) -> Option<usize> {
    let text = number.abs().to_string();
    let digits = text.replace('.', "").trim_matches('0').len();
    (digits <= 12).then(|| text.split_once('.').map_or(0, |(_, decimals)| decimals.len()))
}

/// Splits at the commas that are outside brackets and quotes.
fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0usize, None);
    text.split(move |character| {
        match (quote, character) {
            (Some(open), _) => quote = (open != character).then_some(open),
            (None, '"' | '\'') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return character == ',' && depth == 0,
        }
        false
    })
}
