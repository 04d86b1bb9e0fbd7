//! The keys of a scenario.

use crate::wording::{listed, nearest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    /// The section and the name, joined by a dot.
    pub path: &'static str,
    /// The shapes or kinds that take this key. Empty if it always applies.
    pub choices: &'static [&'static str],
}

const fn key(path: &'static str, choices: &'static [&'static str]) -> Key {
    Key { path, choices }
}

pub(super) const DENSITY: Key = key("nodes.density", &[]);
pub(super) const SPEED: Key = key("nodes.speed", &[]);
pub(super) const TURN_RATE: Key = key("nodes.turn_rate", &[]);
pub(super) const KIND: Key = key("headings.kind", &[]);
pub(super) const WIDTH: Key = key("headings.width", &["cross"]);
pub(super) const MEAN: Key = key("headings.mean", &["von-mises"]);
pub(super) const CONCENTRATION: Key = key("headings.concentration", &["von-mises"]);
pub(super) const WEIGHTS: Key = key("headings.weights", &["histogram"]);
pub(super) const SHAPE: Key = key("region.shape", &[]);
pub(super) const SEMI_MAJOR: Key = key("region.semi_major", &["ellipse"]);
pub(super) const ECCENTRICITY: Key = key("region.eccentricity", &["ellipse"]);
pub(super) const RADIUS: Key = key("region.radius", &["disk", "sector"]);
pub(super) const HALF_ANGLE: Key = key("region.half_angle", &["sector"]);
pub(super) const VERTICES: Key = key("region.vertices", &["polygon"]);
pub(super) const BOUNDARY: Key = key("region.boundary", &["polar"]);
pub(super) const MERIT: Key = key("potential.merit", &[]);
pub(super) const PULL: Key = key("potential.pull", &[]);
pub(super) const PRICE: Key = key("potential.price", &[]);
pub(super) const TOLL: Key = key("potential.toll", &[]);
pub(super) const COST: Key = key("cost.formula", &[]);

#[rustfmt::skip]
pub(super) const ALL: [Key; 20] = [
    DENSITY, SPEED, TURN_RATE,
    KIND, WIDTH, MEAN, CONCENTRATION, WEIGHTS,
    SHAPE, SEMI_MAJOR, ECCENTRICITY, RADIUS, HALF_ANGLE, VERTICES, BOUNDARY,
    MERIT, PULL, PRICE, TOLL,
    COST,
];

pub(super) const SECTIONS: [&str; 5] = ["nodes", "headings", "region", "potential", "cost"];

/// The two forms of the table that [`SPEED`] can be.
pub(super) const SPEED_FORMS: [[&str; 2]; 2] = [["min", "max"], ["values", "weights"]];

/// Other words for keys, among them the paper's symbols.
const SYNONYMS: [(&str, Key); 10] = [
    ("lambda", DENSITY),
    ("v0", SPEED),
    ("velocity", SPEED),
    ("r0", TURN_RATE),
    ("theta_w", WIDTH),
    ("kappa", CONCENTRATION),
    ("a", SEMI_MAJOR),
    ("eps", ECCENTRICITY),
    ("epsilon", ECCENTRICITY),
    ("range", RADIUS),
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

    pub fn section(self) -> &'static str {
        self.path.split_once('.').map_or("", |(section, _)| section)
    }

    pub fn name(self) -> &'static str {
        self.path.split_once('.').map_or(self.path, |(_, name)| name)
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.path)
    }
}

/// The names of the keys in one section, or else in all, as a phrase.
pub(super) fn names_in(section: &str) -> String {
    let keys =
        ALL.into_iter().filter(|key| key.section() == section || !SECTIONS.contains(&section));
    listed(keys.map(Key::name), "and")
}
