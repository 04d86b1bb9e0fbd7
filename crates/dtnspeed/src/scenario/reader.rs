//! Turns the raw values of settings into numbers, choices and formulas.
//!
//! It checks only their types. Their ranges are for the model's constructors to check.

use std::f64::consts::FRAC_PI_2;

use toml::Value;

use super::Settings;
use super::settings::Assignment;
use crate::Error;
use crate::model::formula::Formula;
use crate::model::key::{self, Key};
use crate::wording::{clipped, exact, listed, nearest};

#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub &'a Settings);

impl<'a> Reader<'a> {
    pub fn given(self, key: Key) -> Option<&'a Value> {
        self.0.get(key).map(|assignment| &assignment.value)
    }

    /// The value of a key that has no default, and that the choice of `chooser` needs.
    pub fn required(self, key: Key, chooser: Key, example: &str) -> Result<&'a Value, Error> {
        self.given(key).ok_or_else(|| {
            let remedy = format!("add it, as in {} = {example}", key.name());
            chooser.refuse(format!("{key} is missing"), remedy)
        })
    }

    pub fn number(self, key: Key, default: f64) -> Result<f64, Error> {
        self.given(key).map_or(Ok(default), |value| number_in(key, key.path, value))
    }

    pub fn angle(self, key: Key, default: f64) -> Result<f64, Error> {
        const FORMS: &str = r#"an angle: radians, or a string such as "pi/8" or "22.5deg""#;
        let angle = match self.given(key) {
            None => default,
            Some(Value::Float(radians)) => *radians,
            Some(Value::Integer(radians)) => *radians as f64,
            Some(value) => (value.as_str().and_then(radians))
                .ok_or_else(|| mismatch(key, key.path, value, FORMS))?,
        };
        Ok(angle + 0.0)
    }

    /// An angle of at most π/2, for which the slightly larger 1.5708 will do.
    pub fn acute_angle(self, key: Key, default: f64) -> Result<f64, Error> {
        let angle = self.angle(key, default)?;
        Ok(if (0.0..1e-5).contains(&(angle - FRAC_PI_2)) { FRAC_PI_2 } else { angle })
    }

    /// One of `options`, the first by default. The section's other keys must go with it.
    pub fn choice<T: Copy>(self, key: Key, options: &[(&str, T)]) -> Result<T, Error> {
        let names = || options.iter().map(|option| option.0);
        let &(name, choice) = match self.given(key) {
            None => &options[0],
            Some(value) => {
                let word = value.as_str().unwrap_or_default();
                options.iter().find(|option| option.0 == word).ok_or_else(|| {
                    let guess = nearest(word, names())
                        .map_or(String::new(), |name| format!(r#" (did you mean "{name}"?)"#));
                    mismatch(key, key.path, value, &(listed(names(), "or") + &guess))
                })?
            }
        };
        self.refuse_unused_keys(key, name)?;
        Ok(choice)
    }

    /// A setting that makes a choice leaves the earlier choice's keys unread. Any other key that
    /// the choice does not take is a mistake.
    fn refuse_unused_keys(self, chooser: Key, chosen: &str) -> Result<(), Error> {
        let overridden = self.0.get(chooser).is_some_and(Assignment::is_setting);
        let is_unused = |key: &Key| {
            key.section() == chooser.section()
                // The chooser and the bearing go with every choice.
                && !key.choices.is_empty()
                && !key.choices.contains(&chosen)
                && self.0.get(*key).is_some_and(|given| given.is_setting() || !overridden)
        };
        let Some(unused) = key::ALL.into_iter().find(is_unused) else { return Ok(()) };
        let (name, takers) = (chooser.name(), listed(unused.choices.iter().copied(), "or"));
        let problem = format!("{unused} does not go with the {name} {chosen}");
        Err(unused.refuse(problem, format!("remove it, or set {chooser} to {takers}")))
    }

    /// The text of a formula. A bare number will do.
    pub fn formula(self, key: Key, default: &str) -> Result<String, Error> {
        Ok(match self.given(key) {
            None => default.to_owned(),
            Some(Value::String(text)) => text.clone(),
            Some(Value::Integer(number)) => number.to_string(),
            Some(Value::Float(number)) if number.is_finite() => exact(*number),
            Some(value) => {
                let expected = format!(r#"a formula, such as "{default}""#);
                return Err(mismatch(key, key.path, value, &expected));
            }
        })
    }
}

/// A number within the value of `key`, which messages call `label`. A string is a formula without
/// variables.
pub(super) fn number_in(key: Key, label: &str, value: &Value) -> Result<f64, Error> {
    let number = match value {
        Value::Float(number) => Some(*number),
        Value::Integer(number) => Some(*number as f64),
        Value::String(text) => constant(text),
        _ => None,
    };
    // Adding zero turns −0 into 0.
    (number.map(|number| number + 0.0))
        .ok_or_else(|| mismatch(key, label, value, "a number, such as 2, 0.5 or 1e-3"))
}

pub(super) fn numbers_in(key: Key, label: &str, value: &Value) -> Result<Vec<f64>, Error> {
    let number =
        |(item, place): (_, usize)| number_in(key, &format!("item {place} of {label}"), item);
    list_in(key, label, value, "[1, 3, 2]")?.iter().zip(1..).map(number).collect()
}

pub(super) fn list_in<'a>(
    key: Key,
    label: &str,
    value: &'a Value,
    example: &str,
) -> Result<&'a [Value], Error> {
    let items = value.as_array().map(Vec::as_slice);
    items.ok_or_else(|| mismatch(key, label, value, &format!("a list, such as {example}")))
}

pub(super) fn mismatch(key: Key, label: &str, value: &Value, expected: &str) -> Error {
    let problem = format!("{label} is {}", clipped(&value.to_string()));
    key.refuse(problem, format!("it must be {expected}"))
}

pub(super) fn constant(text: &str) -> Option<f64> {
    Some(Formula::parse(text, &[]).ok()?.eval(&[]))
}

pub(super) fn radians(text: &str) -> Option<f64> {
    let text = text.trim();
    match ["deg", "degrees", "°"].iter().find_map(|unit| text.strip_suffix(unit)) {
        Some(degrees) => constant(degrees).map(f64::to_radians),
        None => constant(text.strip_suffix("rad").unwrap_or(text)),
    }
}
