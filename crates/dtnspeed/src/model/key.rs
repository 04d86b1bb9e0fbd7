//! The names of the model's parameters, as errors and scenario files spell them.

use crate::{Error, Message};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    /// The section and the name, joined by a dot.
    pub path: &'static str,
    /// The shapes or kinds that take this key. Empty if it always applies.
    pub choices: &'static [&'static str],
}

const fn key(path: &'static str, choices: &'static [&'static str]) -> Key {
    Key { path, choices }
}

pub(crate) const DENSITY: Key = key("nodes.density", &[]);
pub(crate) const SPEED: Key = key("nodes.speed", &[]);
pub(crate) const TURN_RATE: Key = key("nodes.turn_rate", &[]);
pub(crate) const KIND: Key = key("headings.kind", &[]);
pub(crate) const WIDTH: Key = key("headings.width", &["cross"]);
pub(crate) const MEAN: Key = key("headings.mean", &["von-mises"]);
pub(crate) const CONCENTRATION: Key = key("headings.concentration", &["von-mises"]);
pub(crate) const WEIGHTS: Key = key("headings.weights", &["histogram"]);
pub(crate) const BEARING: Key = key("headings.bearing", &[]);
pub(crate) const SHAPE: Key = key("region.shape", &[]);
pub(crate) const SEMI_MAJOR: Key = key("region.semi_major", &["ellipse"]);
pub(crate) const ECCENTRICITY: Key = key("region.eccentricity", &["ellipse"]);
pub(crate) const RADIUS: Key = key("region.radius", &["disk", "sector"]);
pub(crate) const HALF_ANGLE: Key = key("region.half_angle", &["sector"]);
pub(crate) const VERTICES: Key = key("region.vertices", &["polygon"]);
pub(crate) const BOUNDARY: Key = key("region.boundary", &["polar"]);
pub(crate) const MERIT: Key = key("potential.merit", &[]);
pub(crate) const PULL: Key = key("potential.pull", &[]);
pub(crate) const PRICE: Key = key("potential.price", &[]);
pub(crate) const TOLL: Key = key("potential.toll", &[]);
pub(crate) const COST: Key = key("cost.formula", &[]);
pub(crate) const BEACON: Key = key("radio.beacon", &[]);
pub(crate) const HOP_TIME: Key = key("radio.hop_time", &[]);
pub(crate) const LOSS: Key = key("radio.loss", &[]);
pub(crate) const RANGE: Key = key("radio.range", &[]);

#[rustfmt::skip]
pub(crate) const ALL: [Key; 25] = [
    DENSITY, SPEED, TURN_RATE,
    KIND, WIDTH, MEAN, CONCENTRATION, WEIGHTS, BEARING,
    SHAPE, SEMI_MAJOR, ECCENTRICITY, RADIUS, HALF_ANGLE, VERTICES, BOUNDARY,
    MERIT, PULL, PRICE, TOLL,
    COST,
    BEACON, HOP_TIME, LOSS, RANGE,
];

impl Key {
    /// An error about this key's value.
    pub fn refuse(self, problem: impl Into<Message>, remedy: impl Into<Message>) -> Error {
        Error::scenario(Some(self.path), problem, remedy, None)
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
