//! Errors for text that names no key or is not TOML, with a guess at what was meant.

use std::ops::Range;

use super::keys::{self, SECTIONS, SPEED_FORMS};
use super::source::Source;
use crate::Error;
use crate::model::key::{Key, SPEED};
use crate::wording::{clipped, listed, nearest};

pub(super) fn unknown_key(source: &Source, span: Range<usize>, path: &str) -> Error {
    let section = path.split('.').next().unwrap_or_default();
    let speed_part = SPEED_FORMS
        .as_flattened()
        .iter()
        .find(|&&part| path == part || path.strip_prefix("nodes.") == Some(part));
    let remedy = match (speed_part, Key::resembling(path)) {
        (Some(part), _) => format!("did you mean `{SPEED}.{part}`?"),
        _ if SECTIONS.contains(&path) => {
            format!("that is a section; set a key in it: {}", keys::names_in(path))
        }
        (_, Some(key)) if !source.is_setting && key.section() != section => {
            format!("did you mean `{}`, under [{}]?", key.name(), key.section())
        }
        (_, Some(key)) => format!("did you mean `{key}`?"),
        (_, None) => format!("the keys are {}", keys::names_in(section)),
    };
    source.refuse(span, format!("unknown key `{}`", clipped(path)), remedy)
}

pub(super) fn not_a_section(name: &str, is_table: bool) -> (String, String) {
    let sections = || format!("the sections are {}", listed(SECTIONS, "and"));
    if SECTIONS.contains(&name) {
        let remedy =
            format!("write [{name}] on a line of its own, and under it {}", keys::names_in(name));
        (format!("`{name}` must be a section"), remedy)
    } else if is_table {
        let guess = nearest(name, SECTIONS).or_else(|| Key::resembling(name).map(Key::section));
        let remedy = guess.map_or_else(sections, |section| format!("did you mean [{section}]?"));
        (format!("unknown section [{}]", clipped(name)), remedy)
    } else {
        let remedy = Key::resembling(name)
            .map_or_else(sections, |key| format!("put `{}` under [{}]", key.name(), key.section()));
        (format!("the key `{}` is outside any section", clipped(name)), remedy)
    }
}

pub(super) fn not_toml(source: &Source, error: &toml::de::Error) -> Error {
    let span = error.span().unwrap_or_default();
    let line = source.place(span.clone()).excerpt;
    let code = line.split('#').next().unwrap_or_default();
    let (name, value) = code.split_once('=').unwrap_or_default();
    let key = Key::find(name.trim());
    let remedy = if error.message().contains("duplicate") {
        "give each section and each key once"
    } else if code.contains(['“', '”', '‘', '’']) {
        "use straight quotes"
    } else if value.contains(',') && !value.contains(['[', '{', '(']) {
        "write numbers with a decimal point and no separators, as in 1200.5"
    } else {
        "write `key = value` under a [section], with numbers like 0.5 and words and formulas in quotes"
    };
    let subject = key.map_or(String::new(), |key| format!(" for {key}"));
    Error::scenario(
        key.map(|key| key.path),
        format!("not valid TOML{subject}: {}", error.message()),
        remedy,
        Some(source.place(span)),
    )
}
