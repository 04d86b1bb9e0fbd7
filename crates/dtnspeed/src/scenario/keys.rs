//! Finds a key by the name that a user wrote.

use crate::model::key::{
    ALL, CONCENTRATION, DENSITY, ECCENTRICITY, Key, SEMI_MAJOR, SPEED, TURN_RATE, WIDTH,
};
use crate::wording::{listed, nearest};

pub(super) const SECTIONS: [&str; 6] =
    ["nodes", "headings", "region", "potential", "cost", "radio"];

/// The two forms of the table that [`SPEED`] can be.
pub(super) const SPEED_FORMS: [[&str; 2]; 2] = [["min", "max"], ["values", "weights"]];

/// Other words for keys, among them the paper's symbols.
const SYNONYMS: [(&str, Key); 9] = [
    ("lambda", DENSITY),
    ("v0", SPEED),
    ("velocity", SPEED),
    ("r0", TURN_RATE),
    ("theta_w", WIDTH),
    ("kappa", CONCENTRATION),
    ("a", SEMI_MAJOR),
    ("eps", ECCENTRICITY),
    ("epsilon", ECCENTRICITY),
];

impl Key {
    /// The key with this path, or this last part.
    pub fn find(name: &str) -> Option<Self> {
        ALL.into_iter().find(|key| key.path == name || key.name() == name)
    }

    /// The key that a user who wrote `name` most likely meant.
    pub fn resembling(name: &str) -> Option<Self> {
        let last = name.rsplit('.').next().unwrap_or(name);
        let synonym = SYNONYMS.iter().find(|(word, _)| word.eq_ignore_ascii_case(last));
        synonym.map(|&(_, key)| key).or_else(|| Self::find(nearest(last, ALL.map(Self::name))?))
    }
}

/// The names of the keys in one section, or else in all, as a phrase.
pub(super) fn names_in(section: &str) -> String {
    let keys =
        ALL.into_iter().filter(|key| key.section() == section || !SECTIONS.contains(&section));
    listed(keys.map(Key::name), "and")
}
