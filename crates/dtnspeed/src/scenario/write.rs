//! The model's parts as keys, and keys as TOML or JSON.

use serde::{Serialize, Serializer};
use toml::{Table, Value};

use super::Settings;
use super::keys::SPEED_FORMS;
use crate::model::DEFAULT_BEARING;
use crate::model::key::{self, Key};
use crate::{Headings, Mobility, Radio, RoutingRule, Scenario, Shape, Speeds};

impl From<&Scenario> for Settings {
    fn from(scenario: &Scenario) -> Self {
        Self::of_values([mobility_keys(scenario.mobility()), rule_keys(scenario.rule())].concat())
            .with_radio(scenario.radio())
    }
}

impl From<&RoutingRule> for Settings {
    fn from(rule: &RoutingRule) -> Self {
        Self::of_values(rule_keys(rule))
    }
}

fn mobility_keys(mobility: &Mobility) -> Vec<(Key, Value)> {
    let table = |names: [&str; 2], values: [Value; 2]| {
        Table::from_iter(names.map(str::to_owned).into_iter().zip(values)).into()
    };
    let speed = match mobility.speeds().clone() {
        Speeds::Fixed(speed) => speed.into(),
        Speeds::Range { min, max } => table(SPEED_FORMS[0], [min.into(), max.into()]),
        Speeds::Weighted { values, weights } => {
            table(SPEED_FORMS[1], [values.into(), weights.into()])
        }
    };
    let (kind, mut keys) = match mobility.headings().clone() {
        Headings::Uniform => ("uniform", vec![]),
        Headings::Cross { width } => ("cross", vec![(key::WIDTH, width.into())]),
        Headings::VonMises { mean, concentration } => (
            "von-mises",
            vec![(key::MEAN, mean.into()), (key::CONCENTRATION, concentration.into())],
        ),
        Headings::Histogram { weights } => ("histogram", vec![(key::WEIGHTS, weights.into())]),
    };
    keys.extend([
        (key::DENSITY, mobility.density().into()),
        (key::SPEED, speed),
        (
            key::TURN_RATE,
            mobility.turn_rate_formula().map_or(mobility.turn_rate().into(), Into::into),
        ),
        (key::KIND, kind.into()),
    ]);
    // The default is not written, so that programs that know of no bearing can read the file.
    if mobility.bearing() != DEFAULT_BEARING {
        keys.push((key::BEARING, mobility.bearing().into()));
    }
    keys
}

fn rule_keys(rule: &RoutingRule) -> Vec<(Key, Value)> {
    let (shape, mut keys) = match rule.region().shape().clone() {
        Shape::Ellipse { semi_major: a, eccentricity: e } => {
            ("ellipse", vec![(key::SEMI_MAJOR, a.into()), (key::ECCENTRICITY, e.into())])
        }
        Shape::Disk { radius } => ("disk", vec![(key::RADIUS, radius.into())]),
        Shape::Sector { radius, half_angle } => {
            ("sector", vec![(key::RADIUS, radius.into()), (key::HALF_ANGLE, half_angle.into())])
        }
        Shape::Polygon { vertices } => {
            let pairs: Vec<_> = vertices.into_iter().map(Vec::from).collect();
            ("polygon", vec![(key::VERTICES, pairs.into())])
        }
        Shape::Polar { boundary } => ("polar", vec![(key::BOUNDARY, boundary.into())]),
    };
    let potential = rule.potential();
    keys.extend([
        (key::SHAPE, shape.into()),
        (key::MERIT, potential.merit().into()),
        (key::PULL, potential.pull().into()),
        (key::PRICE, potential.price().into()),
        (key::TOLL, potential.toll().into()),
        (key::COST, rule.cost().formula().into()),
    ]);
    keys
}

impl Settings {
    /// The same keys, with this radio in place of theirs. What it leaves ideal is not written, so
    /// that a scenario without a radio reads as it does to programs that know of none.
    #[must_use]
    pub fn with_radio(mut self, radio: &Radio) -> Self {
        self.remove_section(key::RANGE.section());
        if radio.beacon() > 0.0 {
            let (beacon, hop_time) = (radio.beacon().into(), radio.hop_time().into());
            self.assign_values([
                (key::BEACON, beacon),
                (key::HOP_TIME, hop_time),
                (key::LOSS, radio.loss().into()),
            ]);
        }
        self.assign_values(radio.range().map(|range| (key::RANGE, range.into())));
        self
    }

    /// The text of a scenario file with these keys.
    pub fn to_toml(&self) -> String {
        let sections = self.sections().map(|(name, Section(values))| {
            let lines = values.iter().map(|(name, value)| format!("{name} = {value}\n"));
            format!("[{name}]\n{}", lines.collect::<String>())
        });
        sections.collect::<Vec<_>>().join("\n")
    }

    /// The sections that have keys, in the manual's order.
    fn sections(&self) -> impl Iterator<Item = (&'static str, Section<'_>)> {
        let sections = key::ALL.chunk_by(|a, b| a.section() == b.section()).map(|keys| {
            let given = keys.iter().filter_map(|&key| Some((key.name(), &self.get(key)?.value)));
            (keys[0].section(), Section(given.collect()))
        });
        sections.filter(|(_, section)| !section.0.is_empty())
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.sections())
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Settings::from(self).serialize(serializer)
    }
}

struct Section<'a>(Vec<(&'static str, &'a Value)>);

impl Serialize for Section<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}
