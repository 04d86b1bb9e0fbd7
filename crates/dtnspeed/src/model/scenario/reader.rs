//! Turns a draft's raw values into numbers, choices and formulas, or into errors that point at them.

use std::f64::consts::{FRAC_PI_2, TAU};

use toml::Value;

use super::draft::{Draft, Entry};
use super::keys::{self, Key};
use crate::Error;
use crate::model::formula::{Formula, FormulaError};
use crate::wording::{clipped, exact, listed, nearest};

/// The numbers that a key can take.
#[derive(Clone, Copy)]
pub(super) struct Allowed {
    pub low: f64,
    pub high: f64,
    /// Completes "must be".
    pub phrase: &'static str,
}

impl Allowed {
    pub const POSITIVE: Self = Self::new(f64::MIN_POSITIVE, f64::MAX, "positive and finite");
    /// Lengths and speeds are bounded so that no product of a few of them can overflow.
    pub const SCALE: Self = Self::new(1e-30, 1e30, "positive, from 1e-30 to 1e30");
    pub const WEIGHT: Self = Self::new(0.0, 1e100, "from 0 to 1e100");
    pub const DIRECTION: Self = Self::new(-TAU, TAU, "from -2*pi to 2*pi");

    pub const fn new(low: f64, high: f64, phrase: &'static str) -> Self {
        Self { low, high, phrase }
    }

    pub fn holds(self, number: f64) -> bool {
        (self.low..=self.high).contains(&number)
    }
}

pub(super) struct Reader {
    draft: Draft,
    /// What has been read so far, in its plainest form.
    values: Vec<(Key, Value)>,
}

impl Reader {
    pub fn new(draft: Draft) -> Self {
        Self { draft, values: Vec::new() }
    }

    pub fn take_values(&mut self) -> Vec<(Key, Value)> {
        std::mem::take(&mut self.values)
    }

    pub fn given(&self, key: Key) -> Option<&Value> {
        self.draft.get(key).map(|entry| &entry.value)
    }

    /// The value of a key that has no default.
    pub fn required(&self, key: Key, example: &str) -> Result<&Value, Error> {
        self.given(key).ok_or_else(|| {
            let chooser = self.values.last().map_or(key, |(chooser, _)| *chooser);
            let remedy = format!("add it, as in {} = {example}", key.name());
            self.refuse(chooser, format!("{key} is missing"), remedy)
        })
    }

    pub fn record(&mut self, key: Key, value: impl Into<Value>) {
        self.values.push((key, value.into()));
    }

    pub fn number(&mut self, key: Key, default: f64, allowed: Allowed) -> Result<f64, Error> {
        let given = self.given(key).map(|value| self.number_in(key, key.path, value, allowed));
        let number = given.unwrap_or(Ok(default))?;
        self.record(key, number);
        Ok(number)
    }

    /// A number within the value of `key`, which messages call `label`. A string is a formula
    /// without variables.
    pub fn number_in(
        &self,
        key: Key,
        label: &str,
        value: &Value,
        allowed: Allowed,
    ) -> Result<f64, Error> {
        let number = match value {
            Value::Float(number) => Some(*number),
            Value::Integer(number) => Some(*number as f64),
            Value::String(text) => constant(text).ok(),
            _ => None,
        };
        match number {
            // Adding zero turns −0 into 0.
            Some(number) if allowed.holds(number) => Ok(number + 0.0),
            Some(number) => {
                let remedy = format!("it must be {}", allowed.phrase);
                Err(self.refuse(key, format!("{label} is {}", exact(number)), remedy))
            }
            None => Err(self.mismatch(key, label, value, "a number, such as 2, 0.5 or 1e-3")),
        }
    }

    /// A list of one to `limit` numbers within the value of `key`.
    pub fn numbers_in(
        &self,
        key: Key,
        label: &str,
        value: &Value,
        (allowed, limit): (Allowed, usize),
    ) -> Result<Vec<f64>, Error> {
        let items = self.list_in(key, label, value, (1, limit), "[1, 3, 2]")?;
        let number = |(item, place): (&Value, usize)| {
            self.number_in(key, &format!("item {place} of {label}"), item, allowed)
        };
        items.iter().zip(1..).map(number).collect()
    }

    pub fn list_in<'a>(
        &self,
        key: Key,
        label: &str,
        value: &'a Value,
        (fewest, most): (usize, usize),
        example: &str,
    ) -> Result<&'a [Value], Error> {
        match value.as_array() {
            Some(items) if (fewest..=most).contains(&items.len()) => Ok(items),
            Some(items) => {
                let problem = format!("{label} has a length of {}", items.len());
                Err(self.refuse(key, problem, format!("give from {fewest} to {most} items")))
            }
            None => Err(self.mismatch(key, label, value, &format!("a list, such as {example}"))),
        }
    }

    pub fn angle(&mut self, key: Key, default: f64, allowed: Allowed) -> Result<f64, Error> {
        const FORMS: &str = r#"an angle: radians, or a string such as "pi/8" or "22.5deg""#;
        let angle = match self.given(key) {
            None => default,
            Some(Value::Float(radians)) => *radians,
            Some(Value::Integer(radians)) => *radians as f64,
            Some(value) => (value.as_str().and_then(|text| radians(text).ok()))
                .ok_or_else(|| self.mismatch(key, key.path, value, FORMS))?,
        };
        // A right angle written as 1.5708 is a shade too large.
        let rounded_up = allowed.high == FRAC_PI_2 && (0.0..1e-5).contains(&(angle - FRAC_PI_2));
        let angle = if rounded_up { FRAC_PI_2 } else { angle + 0.0 };
        if !allowed.holds(angle) {
            let remedy = format!(r#"it must be {}; write degrees as "22.5deg""#, allowed.phrase);
            return Err(self.refuse(key, format!("{key} is {} radians", exact(angle)), remedy));
        }
        self.record(key, angle);
        Ok(angle)
    }

    /// One of `options`, the first by default. The section's other keys must go with it.
    pub fn choice<T: Copy>(&mut self, key: Key, options: &[(&str, T)]) -> Result<T, Error> {
        let names = || options.iter().map(|option| option.0);
        let &(name, choice) = match self.given(key) {
            None => &options[0],
            Some(value) => {
                let word = value.as_str().unwrap_or_default();
                options.iter().find(|option| option.0 == word).ok_or_else(|| {
                    let guess = nearest(word, names())
                        .map_or(String::new(), |name| format!(r#" (did you mean "{name}"?)"#));
                    self.mismatch(key, key.path, value, &(listed(names(), "or") + &guess))
                })?
            }
        };
        self.refuse_strays(key, name)?;
        self.record(key, name);
        Ok(choice)
    }

    /// A setting that makes a choice leaves the earlier choice's keys unread. Any other key that
    /// the choice does not take is a mistake.
    fn refuse_strays(&self, chooser: Key, chosen: &str) -> Result<(), Error> {
        let overridden = self.draft.get(chooser).is_some_and(Entry::is_setting);
        let is_stray = |key: &Key| {
            key.section() == chooser.section()
                && *key != chooser
                && !key.choices.contains(&chosen)
                && self.draft.get(*key).is_some_and(|entry| entry.is_setting() || !overridden)
        };
        let Some(stray) = keys::ALL.into_iter().find(is_stray) else { return Ok(()) };
        let (name, takers) = (chooser.name(), listed(stray.choices.iter().copied(), "or"));
        let problem = format!("{stray} does not go with the {name} {chosen}");
        Err(self.refuse(stray, problem, format!("remove it, or set {chooser} to {takers}")))
    }

    /// The text of a formula. A bare number will do.
    pub fn formula_text(&mut self, key: Key, default: &str) -> Result<String, Error> {
        let text = match self.given(key) {
            None => default.to_owned(),
            Some(Value::String(text)) => text.clone(),
            Some(Value::Integer(number)) => number.to_string(),
            Some(Value::Float(number)) if number.is_finite() => exact(*number),
            Some(value) => {
                let expected = format!(r#"a formula, such as "{default}""#);
                return Err(self.mismatch(key, key.path, value, &expected));
            }
        };
        self.record(key, text.as_str());
        Ok(text)
    }

    pub fn formula(&mut self, key: Key, default: &str, names: &[&str]) -> Result<Formula, Error> {
        let text = self.formula_text(key, default)?;
        Formula::parse(&text, names).map_err(|error| self.refuse_formula(key, &text, error))
    }

    /// Points at the very character, unless escapes in the TOML string have moved it.
    pub fn refuse_formula(&self, key: Key, text: &str, error: FormulaError) -> Error {
        let origin = self.draft.get(key).and_then(|entry| entry.origin.as_ref());
        let place = origin.map(|origin| {
            let within = text.char_indices().nth(error.position).map_or(text.len(), |(at, _)| at);
            let start = origin.source.text[origin.span.clone()].find(text);
            let start = start.map(|start| origin.span.start + start + within);
            let length = error.unknown_name().map_or(1, str::len);
            origin.source.place(start.map_or(origin.span.clone(), |start| start..start + length))
        });
        let problem = format!("{key}: {error}");
        Error::scenario(Some(key.path), problem, error.suggestion, place)
    }

    pub fn mismatch(&self, key: Key, label: &str, value: &Value, expected: &str) -> Error {
        let problem = format!("{label} is {}", clipped(&value.to_string()));
        self.refuse(key, problem, format!("it must be {expected}"))
    }

    pub fn refuse(&self, key: Key, problem: String, remedy: impl Into<crate::Message>) -> Error {
        let origin = self.draft.get(key).and_then(|entry| entry.origin.as_ref());
        let place = origin.map(|origin| origin.source.place(origin.span.clone()));
        Error::scenario(Some(key.path), problem, remedy, place)
    }

    /// Of several keys that share a fault, the one to point at: the first that was read from a
    /// setting, or else from the file.
    pub fn culprit(&self, suspects: &[Key]) -> Key {
        let was_read = |key: &&Key| self.values.iter().any(|(read, _)| read == *key);
        let recency = |key: &&Key| {
            self.draft.get(**key).map(|entry| (entry.is_setting(), entry.origin.is_some()))
        };
        *suspects.iter().rev().filter(was_read).max_by_key(recency).unwrap_or(&suspects[0])
    }
}

fn constant(text: &str) -> Result<f64, FormulaError> {
    Ok(Formula::parse(text, &[])?.eval(&[]))
}

pub(super) fn radians(text: &str) -> Result<f64, FormulaError> {
    let text = text.trim();
    match ["deg", "degrees", "°"].iter().find_map(|unit| text.strip_suffix(unit)) {
        Some(degrees) => constant(degrees).map(f64::to_radians),
        None => constant(text.strip_suffix("rad").unwrap_or(text)),
    }
}
