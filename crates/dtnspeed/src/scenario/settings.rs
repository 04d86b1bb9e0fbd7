//! A scenario before validation: known keys with raw values, and where each was written.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use toml::{Table, Value};

use super::keys::{SECTIONS, SPEED_FORMS};
use super::misspelling::{not_a_section, not_toml, unknown_key};
use super::source::Source;
use crate::Error;
use crate::model::key::{Key, SPEED};
use crate::wording::clipped;

/// The keys of a scenario as a user wrote them, in a file and in `KEY=VALUE` settings.
///
/// Their values are checked only when a part is built from them. So settings can hold a rule alone,
/// for a trace that supplies the nodes, or leave out the keys that a sweep varies.
///
/// ```
/// use dtnspeed::{Settings, Shape};
///
/// let radio = Settings::from_toml("[region]\nshape = 'disk'")?.with_number("radius", 500.0)?;
/// assert_eq!(radio.rule()?.region().shape(), &Shape::Disk { radius: 500.0 });
/// // At the default density, that disk would hold too many nodes.
/// assert!(radio.scenario().is_err());
/// assert!(radio.with(["density=1e-5"])?.scenario().is_ok());
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Settings {
    assignments: BTreeMap<Key, Assignment>,
}

#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub value: Value,
    origin: Origin,
}

#[derive(Clone, Debug)]
enum Origin {
    /// Taken over from a valid part.
    Part,
    /// Set by [`Settings::with_number`].
    Number,
    /// These bytes of a file or of a setting.
    Text(Arc<Source>, Range<usize>),
}

impl Assignment {
    /// Whether it was set on top of a file or a part.
    pub fn is_setting(&self) -> bool {
        match &self.origin {
            Origin::Part => false,
            Origin::Number => true,
            Origin::Text(source, _) => source.is_setting,
        }
    }
}

impl Settings {
    /// The keys of a scenario file, if any, and then of `KEY=VALUE` settings.
    pub fn read(
        file: Option<&Path>,
        settings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let from_file = file.map(|path| Self::parse(Source::load(path)?)).transpose()?;
        from_file.unwrap_or_default().with(settings)
    }

    /// The keys in the text of a scenario file.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::parse(Source::document(text)?)
    }

    /// A copy under further `KEY=VALUE` settings, written as for [`Scenario::with`](crate::Scenario::with).
    pub fn with(&self, settings: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut changed = self.clone();
        for setting in settings {
            changed.apply(Arc::new(Source::setting(setting.as_ref())?))?;
        }
        Ok(changed)
    }

    /// A copy in which one key has this number.
    pub fn with_number(&self, key: &str, number: f64) -> Result<Self, Error> {
        let mut changed = self.clone();
        changed.assign(
            &full_key(key.trim()).map_err(Error::without_place)?,
            number.into(),
            Origin::Number,
        );
        Ok(changed)
    }

    pub(super) fn of_values(values: Vec<(Key, Value)>) -> Self {
        let mut settings = Self::default();
        settings.assign_values(values);
        settings
    }

    fn parse(source: Source) -> Result<Self, Error> {
        let source = Arc::new(source);
        let document = DeTable::parse(&source.text).map_err(|error| not_toml(&source, &error))?;
        let mut settings = Self::default();
        for (section, body) in document.into_inner() {
            let table = match body.into_inner() {
                DeValue::Table(table) if SECTIONS.contains(&section.get_ref().as_ref()) => table,
                other => {
                    let (problem, remedy) = not_a_section(section.get_ref(), other.is_table());
                    return Err(source.refuse(section.span(), problem, remedy));
                }
            };
            for (name, value) in table {
                let path = format!("{}.{}", section.get_ref(), name.get_ref());
                let key =
                    Key::find(&path).ok_or_else(|| unknown_key(&source, name.span(), &path))?;
                let origin = Origin::Text(source.clone(), value.span());
                let value = Value::deserialize(ValueDeserializer::from(value))
                    .map_err(|error| not_toml(&source, &error))?;
                settings.assignments.insert(key, Assignment { value, origin });
            }
        }
        Ok(settings)
    }

    /// Sets keys to values that come from a valid part.
    pub(super) fn assign_values(&mut self, values: impl IntoIterator<Item = (Key, Value)>) {
        let assign = |(key, value)| (key, Assignment { value, origin: Origin::Part });
        self.assignments.extend(values.into_iter().map(assign));
    }

    pub(crate) fn remove_section(&mut self, section: &str) {
        self.assignments.retain(|key, _| key.section() != section);
    }

    pub(crate) fn without(&self, key: Key) -> Self {
        let mut changed = self.clone();
        changed.assignments.remove(&key);
        changed
    }

    /// Those of a section that are given.
    pub(super) fn keys_of(&self, section: &str) -> impl Iterator<Item = Key> {
        self.assignments.keys().copied().filter(move |key| key.section() == section)
    }

    pub(crate) fn has_section(&self, section: &str) -> bool {
        self.keys_of(section).next().is_some()
    }

    pub(super) fn get(&self, key: Key) -> Option<&Assignment> {
        self.assignments.get(&key)
    }

    /// Of several keys that share a fault, the one to point at: the first that came from a setting,
    /// or else from the file.
    pub(super) fn latest(&self, keys: &[Key]) -> Key {
        let recency = |key: &&Key| {
            self.get(**key).map(|given| (given.is_setting(), !matches!(given.origin, Origin::Part)))
        };
        *keys.iter().rev().max_by_key(recency).unwrap_or(&keys[0])
    }

    /// Points an error about a key at the place where that key was written.
    pub(crate) fn locate(&self, mut error: Error) -> Error {
        let Error::Scenario { key: Some(path), place, .. } = &mut error else { return error };
        let origin = Key::find(path).and_then(|key| self.get(key)).map(|given| &given.origin);
        *place = match origin {
            Some(Origin::Text(source, span)) => {
                let in_formula =
                    place.as_deref().and_then(|place| source.find(place, span.clone()));
                Some(source.place(in_formula.unwrap_or(span.clone())))
            }
            _ => None,
        };
        error
    }

    fn apply(&mut self, source: Arc<Source>) -> Result<(), Error> {
        let whole = 0..source.text.len();
        let halves = source.text.split_once('=').filter(|(_, text)| !text.is_empty());
        let Some((name, text)) = halves.map(|(name, text)| (name.trim(), text.trim())) else {
            let problem = format!("the setting `{}` has no value", clipped(&source.text));
            return Err(source.refuse(whole, problem, "write KEY=VALUE, as in density=2"));
        };
        let span = whole.end - text.len()..whole.end;
        let value = match text.parse::<Value>() {
            Ok(value) => value,
            Err(error) if text.starts_with(['[', '{', '"', '\'']) => {
                let problem =
                    format!("the value of {} is not TOML: {}", clipped(name), error.message());
                let remedy = "write a list as [1, 2] and a table as {min=1, max=2}, \
                              in quotes so that the shell leaves it whole";
                return Err(source.refuse(span, problem, remedy));
            }
            Err(_) => Value::from(text),
        };
        if self.assign(name, value, Origin::Text(source.clone(), span)) {
            return Ok(());
        }
        Err(unknown_key(&source, 0..name.len(), name))
    }

    /// Returns whether `name` is a key, or a part of the speed.
    fn assign(&mut self, name: &str, value: Value, origin: Origin) -> bool {
        let (key, value) = match (Key::find(name), name.rsplit_once('.')) {
            (Some(key), _) => (key, value),
            (None, Some((parent, part))) if Key::find(parent) == Some(SPEED) => {
                (SPEED, self.speed_with(part, value))
            }
            _ => return false,
        };
        self.assignments.insert(key, Assignment { value, origin });
        true
    }

    /// The speed table with one part set, and without the parts of the other form.
    fn speed_with(&self, part: &str, value: Value) -> Value {
        let current = self.get(SPEED).and_then(|given| given.value.as_table());
        let mut table = current.cloned().unwrap_or_else(Table::new);
        for other_form in SPEED_FORMS.iter().filter(|form| !form.contains(&part)) {
            table.retain(|name, _| !other_form.contains(&name));
        }
        table.insert(part.to_owned(), value);
        table.into()
    }
}

/// The dotted path of a key, or of a part of the speed.
pub(super) fn full_key(name: &str) -> Result<String, Error> {
    let is_speed = |parent, part| {
        Key::find(parent) == Some(SPEED) && SPEED_FORMS.as_flattened().contains(&part)
    };
    match (Key::find(name), name.rsplit_once('.')) {
        (Some(key), _) => Ok(key.path.to_owned()),
        (None, Some((parent, part))) if is_speed(parent, part) => Ok(format!("{SPEED}.{part}")),
        _ => {
            let source = Source::setting(name)?;
            Err(unknown_key(&source, 0..source.text.len(), name))
        }
    }
}
