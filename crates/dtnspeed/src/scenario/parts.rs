//! Builds the model's parts from settings, with a default for each key that is missing.

use std::f64::consts::FRAC_PI_4;

use toml::{Table, Value};

use super::Settings;
use super::keys::SPEED_FORMS;
use super::reader::{Reader, constant, list_in, mismatch, number_in, numbers_in};
use crate::model::DEFAULT_BEARING;
use crate::model::key::{
    BEACON, BEARING, BOUNDARY, CONCENTRATION, COST, DENSITY, ECCENTRICITY, HALF_ANGLE, HOP_TIME,
    KIND, LOSS, MEAN, MERIT, PRICE, PULL, RADIUS, SEMI_MAJOR, SHAPE, SPEED, TOLL, TURN_RATE,
    VERTICES, WEIGHTS, WIDTH,
};
use crate::wording::{clipped, nearest};
use crate::{
    Cost, Error, Headings, Mobility, Potential, Radio, Region, RoutingRule, Scenario, Shape, Speeds,
};

const SPEED_EXAMPLES: &str =
    "a number, { min = 0.5, max = 1.5 } or { values = [0, 8], weights = [1, 3] }";

/// The name of a choice, and how its keys are read.
type Choice<T> = (&'static str, fn(Reader) -> Result<T, Error>);

const HEADING_LAWS: [Choice<Headings>; 4] = [
    ("uniform", |_| Ok(Headings::Uniform)),
    ("cross", |keys| Ok(Headings::Cross { width: keys.acute_angle(WIDTH, 0.0)? })),
    ("von-mises", |keys| {
        let (mean, concentration) = (keys.angle(MEAN, 0.0)?, keys.number(CONCENTRATION, 1.0)?);
        Ok(Headings::VonMises { mean, concentration })
    }),
    ("histogram", |keys| {
        let list = keys.required(WEIGHTS, KIND, "[1, 3, 3, 1]")?;
        Ok(Headings::Histogram { weights: numbers_in(WEIGHTS, WEIGHTS.path, list)? })
    }),
];

const SHAPES: [Choice<Shape>; 5] = [
    ("ellipse", |keys| {
        let semi_major = keys.number(SEMI_MAJOR, 1.0)?;
        Ok(Shape::Ellipse { semi_major, eccentricity: keys.number(ECCENTRICITY, 0.7)? })
    }),
    ("disk", |keys| Ok(Shape::Disk { radius: keys.number(RADIUS, 1.0)? })),
    ("sector", |keys| {
        let radius = keys.number(RADIUS, 1.0)?;
        Ok(Shape::Sector { radius, half_angle: keys.acute_angle(HALF_ANGLE, FRAC_PI_4)? })
    }),
    ("polygon", |keys| {
        const EXAMPLE: &str = "[[0, 0], [1, -1], [1, 1]]";
        let list = keys.required(VERTICES, SHAPE, EXAMPLE)?;
        let items = list_in(VERTICES, VERTICES.path, list, EXAMPLE)?.iter().zip(1..);
        Ok(Shape::Polygon { vertices: items.map(vertex).collect::<Result<_, _>>()? })
    }),
    ("polar", |keys| {
        const EXAMPLE: &str = "1 + 0.3*cos(phi)";
        keys.required(BOUNDARY, SHAPE, &format!("{EXAMPLE:?}"))?;
        Ok(Shape::Polar { boundary: keys.formula(BOUNDARY, EXAMPLE)? })
    }),
];

impl Settings {
    /// The scenario that these keys describe.
    pub fn scenario(&self) -> Result<Scenario, Error> {
        self.scenario_of(self.mobility()?, self.rule()?)
    }

    /// The `[nodes]` and `[headings]` sections.
    pub fn mobility(&self) -> Result<Mobility, Error> {
        self.build(|keys| {
            let (density, speeds) = (keys.number(DENSITY, 1.0)?, speeds(keys)?);
            let formula =
                keys.given(TURN_RATE).and_then(Value::as_str).filter(|it| constant(it).is_none());
            let turn_rate = if formula.is_some() { 1.0 } else { keys.number(TURN_RATE, 1.0)? };
            let headings = keys.choice(KIND, &HEADING_LAWS)?(keys)?;
            let mobility = Mobility::new(density, speeds, turn_rate, headings)?;
            (formula.into_iter().try_fold(mobility, Mobility::with_turn_rate)?)
                .with_bearing(keys.number(BEARING, DEFAULT_BEARING)?)
        })
    }

    /// The bearing alone, for a trace that has its own nodes.
    pub(crate) fn bearing(&self) -> Result<f64, Error> {
        self.build(|keys| {
            Ok(Mobility::default().with_bearing(keys.number(BEARING, DEFAULT_BEARING)?)?.bearing())
        })
    }

    /// The `[region]`, `[potential]` and `[cost]` sections together.
    pub fn rule(&self) -> Result<RoutingRule, Error> {
        let (region, potential, cost) = (self.region()?, self.potential()?, self.cost()?);
        RoutingRule::new(region, potential, cost).map_err(|error| self.locate(error))
    }

    /// The `[region]` section.
    pub fn region(&self) -> Result<Region, Error> {
        self.build(|keys| Region::new(keys.choice(SHAPE, &SHAPES)?(keys)?))
    }

    /// The `[potential]` section.
    pub fn potential(&self) -> Result<Potential, Error> {
        self.build(|keys| {
            Potential::new(&keys.formula(MERIT, "-abs(theta)")?)?
                .with_pull(keys.number(PULL, 0.0)?)?
                .with_price(keys.number(PRICE, 0.0)?)?
                .with_toll(keys.number(TOLL, 0.0)?)
        })
    }

    /// The `[cost]` section.
    pub fn cost(&self) -> Result<Cost, Error> {
        self.build(|keys| Cost::new(&keys.formula(COST, "r^2")?))
    }

    /// The `[radio]` section.
    pub fn radio(&self) -> Result<Radio, Error> {
        let range = self.range()?;
        self.build(|keys| {
            let radio = Radio::new(keys.number(BEACON, 0.0)?)?
                .with_hop_time(keys.number(HOP_TIME, 0.0)?)?
                .with_loss(&keys.formula(LOSS, "0")?)?;
            range.into_iter().try_fold(radio, Radio::with_range)
        })
    }

    /// Joins two parts, of which at least one came from these keys, so that an error points there.
    pub(crate) fn scenario_of(
        &self,
        mobility: Mobility,
        rule: RoutingRule,
    ) -> Result<Scenario, Error> {
        let radio = self.radio()?;
        rule.check_cost_for(&radio)
            .and_then(|()| Scenario::blaming(mobility, rule, |keys| self.latest(keys)))
            .and_then(|it| it.with_radio(radio))
            .map_err(|error| self.locate(error))
    }

    pub(super) fn build<T>(
        &self,
        part: impl FnOnce(Reader) -> Result<T, Error>,
    ) -> Result<T, Error> {
        part(Reader(self)).map_err(|error| self.locate(error))
    }
}

fn speeds(keys: Reader) -> Result<Speeds, Error> {
    match keys.given(SPEED) {
        Some(Value::Table(table)) => mixed_speeds(table),
        Some(list @ Value::Array(_)) => Err(mismatch(SPEED, SPEED.path, list, SPEED_EXAMPLES)),
        _ => keys.number(SPEED, 1.0).map(Speeds::Fixed),
    }
}

fn mixed_speeds(table: &Table) -> Result<Speeds, Error> {
    let parts = SPEED_FORMS.as_flattened();
    if let Some(unknown) = table.keys().find(|name| !parts.contains(&name.as_str())) {
        let remedy = nearest(unknown, parts.iter().copied())
            .map_or(format!("{SPEED} must be {SPEED_EXAMPLES}"), |it| {
                format!("did you mean `{it}`?")
            });
        return Err(SPEED.refuse(format!("unknown key `{SPEED}.{}`", clipped(unknown)), remedy));
    }
    match SPEED_FORMS.map(|form| form.map(|part| table.get(part))) {
        [[Some(min), Some(max)], [None, None]] => Ok(Speeds::Range {
            min: number_in(SPEED, "nodes.speed.min", min)?,
            max: number_in(SPEED, "nodes.speed.max", max)?,
        }),
        [[None, None], [Some(values), weights]] => {
            let values = numbers_in(SPEED, "nodes.speed.values", values)?;
            let weights = match weights {
                Some(weights) => numbers_in(SPEED, "nodes.speed.weights", weights)?,
                None => vec![1.0; values.len()],
            };
            Ok(Speeds::Weighted { values, weights })
        }
        _ => Err(mismatch(SPEED, SPEED.path, &table.clone().into(), SPEED_EXAMPLES)),
    }
}

fn vertex((item, number): (&Value, usize)) -> Result<[f64; 2], Error> {
    let label = format!("vertex {number} of {VERTICES}");
    let Some([x, y]) = item.as_array().map(Vec::as_slice) else {
        return Err(mismatch(VERTICES, &label, item, "a pair [x, y]"));
    };
    let label = format!("a coordinate of {label}");
    Ok([number_in(VERTICES, &label, x)?, number_in(VERTICES, &label, y)?])
}
