//! The candidates of a search on a trace, each as a point of a unit cube.
//!
//! The first coordinates are the user's ranges of keys. Those of a family follow, measured against
//! the range R and the nodes' speed v. They span more than a search of the model does, since real
//! nodes cluster and follow roads. The priced family's gain, in metres, is
//!
//! ```text
//! (d − d') + τ (v' cos θ' − v cos θ) − price · C − toll.
//! ```

use super::TraceSearch;
use super::engine::MotionScales;
use crate::message::{message, option};
use crate::model::Vector;
use crate::model::key::{ECCENTRICITY, MERIT, PRICE, PULL, RANGE, SEMI_MAJOR, SHAPE, TOLL};
use crate::study::optimize::key_range::{self, refusal};
use crate::study::optimize::kronecker::kronecker_point;
use crate::study::optimize::space::{KeyValue, log_interpolate, shortened};
use crate::study::optimize::{Family, KeyRange};
use crate::{Error, Potential, Settings};

/// The ends of v τ / R, where τ is the inverse of the pull.
const MERIT_LENGTHS: [f64; 2] = [0.1, 100.0];
/// The ends of the price of a hop over the whole range, as a share of its usual gain R + v τ.
const PRICES: [f64; 2] = [0.01, 100.0];
/// The highest toll, as a share of that gain.
const HIGHEST_TOLL: f64 = 1.0;
/// The ends of an ellipse's reach, as a share of the range.
const REACHES: [f64; 2] = [0.1, 0.9999];
const MOST_ECCENTRIC: f64 = 0.9;
/// How many points are tried before the ranges are refused for holding no valid candidate.
const PROBES: usize = 100;

pub(super) struct TraceSpace<'a> {
    pub family: Option<Family>,
    settings: &'a Settings,
    ranges: &'a [KeyRange],
    scales: MotionScales,
}

/// Keys in full, with their values.
pub(super) type KeyValues<'a> = Vec<(&'a str, KeyValue)>;

impl<'a> TraceSpace<'a> {
    /// One for each family, or one for the ranges alone.
    pub fn all(settings: &'a Settings, search: &'a TraceSearch, scales: MotionScales) -> Vec<Self> {
        let (families, ranges) = (&search.families, &search.ranges[..]);
        let distinct = families.iter().enumerate().filter(|&(at, it)| !families[..at].contains(it));
        let families =
            distinct.map(|(_, &family)| Some(family)).chain(families.is_empty().then_some(None));
        families.map(|family| Self { family, settings, ranges, scales }).collect()
    }

    pub fn dimensions(&self) -> usize {
        self.ranges.len() + self.family.map_or(0, |family| 3 - usize::from(family == Family::Paper))
    }

    /// The keys that a point sets, and the settings with them.
    pub fn candidate(&self, point: &[f64]) -> Result<(KeyValues<'a>, Settings), Error> {
        let (of_ranges, of_family) = point.split_at(self.ranges.len());
        let (mut values, mut settings) = with_ranges(self.settings, self.ranges, of_ranges)?;
        let Some(family) = self.family else {
            let is_open = settings.range()?.is_none() && !settings.has_region();
            let range = is_open.then(|| settings.with_number(RANGE.path, self.scales.range));
            return Ok((values, range.transpose()?.unwrap_or(settings)));
        };
        let range = settings.range()?.unwrap_or(self.scales.range);
        if family != Family::Priced || self.ranges.iter().any(|it| it.key() == RANGE.path) {
            settings.remove_section(SHAPE.section());
        }
        settings = settings.with_number(RANGE.path, range)?;
        let own = match family {
            Family::Priced => self.priced(of_family, range, &settings)?,
            _ => self.ellipse(of_family, range),
        };
        for &(key, value) in &own {
            settings = match value {
                KeyValue::Number(number) => settings.with_number(key, number)?,
                KeyValue::Text(text) => settings.with([format!("{key}={text}")])?,
            };
        }
        values.extend(own);
        Ok((values, settings))
    }

    /// The user's keys that are at an end of their range.
    pub fn keys_at_an_end(&self, point: &[f64]) -> impl Iterator<Item = &str> {
        let ends = self.ranges.iter().zip(point);
        ends.filter(|&(range, &x)| x == 1.0 || (x == 0.0 && range.at(0.0) != 0.0))
            .map(|it| it.0.key())
    }

    fn priced(
        &self,
        point: &[f64],
        range: f64,
        settings: &Settings,
    ) -> Result<KeyValues<'a>, Error> {
        let merit_length = range * log_interpolate(MERIT_LENGTHS, point[0]);
        let (pull, gain) = (self.scales.speed / merit_length, range + merit_length);
        let cost = settings.cost_within(range)?.at(Vector::new(range, 0.0));
        let price = if cost > 0.0 { log_interpolate(PRICES, point[1]) * gain / cost } else { 0.0 };
        // Most good tolls are small.
        let toll = HIGHEST_TOLL * point[2].powi(2) * gain;
        let [pull, price, toll] =
            [1.0, price, toll].map(|it| KeyValue::Number(shortened(pull * it)));
        let merit = KeyValue::Text(Potential::VELOCITY_MERIT);
        Ok(vec![(MERIT.path, merit), (PULL.path, pull), (PRICE.path, price), (TOLL.path, toll)])
    }

    /// A third coordinate is the pull.
    fn ellipse(&self, point: &[f64], range: f64) -> KeyValues<'a> {
        let eccentricity = (1e4 * MOST_ECCENTRIC * point[1]).round() / 1e4;
        let semi_major = range * log_interpolate(REACHES, point[0]) / (1.0 + eccentricity);
        let pull = |&x: &f64| self.scales.speed / (range * log_interpolate(MERIT_LENGTHS, x));
        let merit = if point.len() > 2 { Potential::VELOCITY_MERIT } else { "-abs(theta)" };
        vec![
            (SHAPE.path, KeyValue::Text("ellipse")),
            (SEMI_MAJOR.path, KeyValue::Number(shortened(semi_major))),
            (ECCENTRICITY.path, KeyValue::Number(eccentricity)),
            (MERIT.path, KeyValue::Text(merit)),
            (PULL.path, KeyValue::Number(shortened(point.get(2).map_or(0.0, pull)))),
            (PRICE.path, KeyValue::Number(0.0)),
            (TOLL.path, KeyValue::Number(0.0)),
        ]
    }
}

fn with_ranges<'a>(
    settings: &Settings,
    ranges: &'a [KeyRange],
    point: &[f64],
) -> Result<(KeyValues<'a>, Settings), Error> {
    let numbers = || ranges.iter().zip(point).map(|(range, &x)| (range.key(), range.at(x)));
    let set = |settings: Settings, (key, number)| settings.with_number(key, number);
    let values = numbers().map(|(key, number)| (key, KeyValue::Number(number))).collect();
    Ok((values, numbers().try_fold(settings.clone(), set)?))
}

/// The settings with each key at the top of its range, whose links hold those of most candidates. If
/// that is not valid, they are those of some point that is.
pub(super) fn widest_candidate(
    settings: &Settings,
    search: &TraceSearch,
) -> Result<Settings, Error> {
    let (ranges, has_family) = (&search.ranges, !search.families.is_empty());
    if !(has_family && ranges.is_empty()) {
        key_range::check_set(ranges)?;
    }
    for key in ranges.iter().map(KeyRange::key) {
        if ["nodes.", "headings."].iter().any(|section| key.starts_with(section)) {
            return Err(refusal(
                key,
                "a key of the rule or the radio, since the nodes are the trace's",
            ));
        } else if has_family && !key.starts_with(RANGE.section()) {
            let allowed = "a key of the radio, such as range, since the rule is set by ";
            return Err(refusal(key, message![allowed, option("family")]));
        }
    }
    let valid_at = |point: Vec<f64>| {
        let (_, mut settings) = with_ranges(settings, ranges, &point)?;
        if has_family && ranges.iter().any(|it| it.key() == RANGE.path) {
            settings.remove_section(SHAPE.section());
        }
        match &search.delivery {
            Some(packets) => packets.validate(&settings)?,
            None => drop((
                settings.radio()?,
                settings.or_disk(Some(1.0)).region()?,
                settings.potential()?,
            )),
        }
        Ok(settings)
    };
    let others = (0..PROBES).map(|index| kronecker_point(ranges.len(), index).collect());
    valid_at(vec![1.0; ranges.len()]).or_else(|error| others.flat_map(valid_at).next().ok_or(error))
}
