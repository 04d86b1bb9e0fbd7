//! A scenario before validation: known keys with raw values, and where each was written.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use serde::Deserialize;
use toml::de::{DeTable, DeValue, ValueDeserializer};
use toml::{Table, Value};

use super::keys::{self, Key, SECTIONS, SPEED, SPEED_FORMS};
use super::misspelling::{not_a_section, not_toml, unknown_key};
use super::source::Source;
use crate::Error;
use crate::wording::clipped;

#[derive(Clone, Default)]
pub(super) struct Draft {
    entries: BTreeMap<Key, Entry>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub value: Value,
    /// `None` for a value taken over from a valid scenario.
    pub origin: Option<Origin>,
}

#[derive(Clone)]
pub(super) struct Origin {
    pub source: Arc<Source>,
    /// The bytes of the value.
    pub span: Range<usize>,
}

impl Entry {
    pub fn is_setting(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.source.is_setting)
    }
}

impl Draft {
    pub fn inherit(values: &[(Key, Value)]) -> Self {
        let entry = |value: &Value| Entry { value: value.clone(), origin: None };
        Self { entries: values.iter().map(|(key, value)| (*key, entry(value))).collect() }
    }

    pub fn parse(source: Source) -> Result<Self, Error> {
        let source = Arc::new(source);
        let document = DeTable::parse(&source.text).map_err(|error| not_toml(&source, &error))?;
        let mut draft = Self::default();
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
                let origin = Origin { source: source.clone(), span: value.span() };
                let value = Value::deserialize(ValueDeserializer::from(value))
                    .map_err(|error| not_toml(&source, &error))?;
                draft.entries.insert(key, Entry { value, origin: Some(origin) });
            }
        }
        Ok(draft)
    }

    pub fn with(
        mut self,
        settings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        for setting in settings {
            self.set(Arc::new(Source::setting(setting.as_ref())?))?;
        }
        Ok(self)
    }

    /// Takes the nodes and headings from `values`, and what the region needs. A radius alone is that
    /// of their shape.
    pub fn on_mobility_of(mut self, values: &[(Key, Value)]) -> Self {
        let has_shape =
            self.entries.keys().any(|&key| key.section() == "region" && key != keys::RADIUS);
        self.entries.retain(|key, _| !is_mobility(key));
        for (key, entry) in Self::inherit(values).entries {
            if is_mobility(&key) || (key.section() == "region" && !has_shape) {
                self.entries.entry(key).or_insert(entry);
            }
        }
        self
    }

    /// The keys of the nodes and headings that settings gave.
    pub fn mobility_settings(&self) -> Vec<&'static str> {
        let set = self.entries.iter().filter(|(key, entry)| is_mobility(key) && entry.is_setting());
        set.map(|(key, _)| key.path).collect()
    }

    pub fn has_region(&self) -> bool {
        self.entries.keys().any(|key| key.section() == "region")
    }

    pub fn get(&self, key: Key) -> Option<&Entry> {
        self.entries.get(&key)
    }

    fn set(&mut self, source: Arc<Source>) -> Result<(), Error> {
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
        let (key, value) = match (Key::find(name), name.rsplit_once('.')) {
            (Some(key), _) => (key, value),
            (None, Some((parent, part))) if Key::find(parent) == Some(SPEED) => {
                (SPEED, self.speed_with(part, value))
            }
            _ => return Err(unknown_key(&source, 0..name.len(), name)),
        };
        self.entries.insert(key, Entry { value, origin: Some(Origin { source, span }) });
        Ok(())
    }

    /// The speed table with one part set, and without the parts of the other form.
    fn speed_with(&self, part: &str, value: Value) -> Value {
        let current = self.get(SPEED).and_then(|entry| entry.value.as_table());
        let mut table = current.cloned().unwrap_or_else(Table::new);
        for other_form in SPEED_FORMS.iter().filter(|form| !form.contains(&part)) {
            table.retain(|name, _| !other_form.contains(&name));
        }
        table.insert(part.to_owned(), value);
        table.into()
    }
}

fn is_mobility(key: &Key) -> bool {
    matches!(key.section(), "nodes" | "headings")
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
