//! The space that a user spells out: one axis for each key, over that key's range.
//!
//! Where the end of a range holds no valid scenario, bisection finds the last valid value, and the
//! axis spans only what is left.

use super::{KeyValue, SearchSpace};
use crate::numerics::bisect;
use crate::study::optimize::key_range::{KeyRange, check_set, refusal};
use crate::study::optimize::trust_region::CubePoint;
use crate::{Error, Scenario, Settings, Warning};

/// How many points are tried before the ranges are refused for holding no valid scenario.
const PROBES: usize = 500;
/// A value of one key counts as invalid if it is so at each of this many otherwise valid points.
const REFERENCE_POINTS: usize = 8;
const BISECTIONS: usize = 16;
/// A share of a range that is too small to warn about.
const NEGLIGIBLE_SHARE: f64 = 0.01;

pub(in crate::study::optimize) struct RangeSpace<'a> {
    settings: &'a Settings,
    ranges: &'a [KeyRange],
    /// The shares of each range between which there are valid scenarios.
    valid: Vec<[f64; 2]>,
    valid_point: CubePoint,
}

impl<'a> RangeSpace<'a> {
    pub fn new(settings: &'a Settings, ranges: &'a [KeyRange]) -> Result<Self, Error> {
        let keys = ranges.len();
        check_set(ranges)?;
        let whole =
            Self { settings, ranges, valid: vec![[0.0, 1.0]; keys], valid_point: vec![0.5; keys] };
        let probes = (0..PROBES).map(|index| whole.design_point(index));
        let references: Vec<CubePoint> =
            probes.filter(|point| whole.scenario(point).is_ok()).take(REFERENCE_POINTS).collect();
        if references.is_empty() {
            // The first probe was the centre, whose error says the most about the ranges.
            return whole.scenario(&whole.valid_point).map(|_| whole);
        }
        let valid: Vec<_> = (0..keys)
            .map(|key| [0.0, 1.0].map(|end| whole.last_valid_share(&references, key, end)))
            .collect();
        if let Some(key) = valid.iter().position(|[from, to]| from == to) {
            let mut point = references[0].clone();
            point[key] = 0.5;
            whole.scenario(&point)?;
            return Err(refusal(ranges[key].key(), "a key with more than one valid value"));
        }
        let within = |(share, [from, to]): (&f64, &[f64; 2])| (share - from) / (to - from);
        let valid_point = references[0].iter().zip(&valid).map(within).collect();
        Ok(Self { valid, valid_point, ..whole })
    }

    fn numbers(&self, point: &[f64]) -> impl Iterator<Item = (&'a str, f64)> {
        let axes = self.ranges.iter().zip(&self.valid).zip(point);
        axes.map(|((range, [from, to]), x)| (range.key(), range.at(from + x * (to - from))))
    }

    /// A warning for each range of which a part holds no valid scenario.
    fn trimmed_ranges(&self) -> impl Iterator<Item = Warning> {
        let ranges = self.ranges.iter().zip(&self.valid);
        ranges.filter(|(_, [from, to])| to - from < 1.0 - NEGLIGIBLE_SHARE).map(|(range, ends)| {
            let (key, [low, high]) = (range.key(), ends.map(|share| range.at(share)));
            let text = format!("{key} was searched only from {low} to {high}, where it is valid");
            Warning::new("range-trimmed", text)
        })
    }

    /// The keys that are at an end of their range, and could validly go past it.
    fn active_bounds(&self, point: &[f64]) -> impl Iterator<Item = &str> {
        let can_go_past = move |&key: &usize| {
            let mut past = point.to_vec();
            past[key] += NEGLIGIBLE_SHARE.copysign(point[key] - 0.5);
            [0.0, 1.0].contains(&point[key]) && self.scenario(&past).is_ok()
        };
        (0..self.dimensions()).filter(can_go_past).map(|key| self.ranges[key].key())
    }

    /// How near to `end` one key can go before it is invalid at every reference point.
    fn last_valid_share(&self, references: &[CubePoint], key: usize, end: f64) -> f64 {
        let is_valid = |share: f64| {
            references.iter().cloned().any(|mut point| {
                point[key] = share;
                self.scenario(&point).is_ok()
            })
        };
        if is_valid(end) {
            return end;
        }
        bisect([references[0][key], end], BISECTIONS, f64::midpoint, is_valid)[0]
    }
}

impl SearchSpace for RangeSpace<'_> {
    fn dimensions(&self) -> usize {
        self.ranges.len()
    }

    fn scenario(&self, point: &[f64]) -> Result<Scenario, Error> {
        let set = |settings: Settings, (key, number)| settings.with_number(key, number);
        self.numbers(point).try_fold(self.settings.clone(), set)?.scenario()
    }

    fn key_values(&self, point: &[f64]) -> Vec<(&str, KeyValue)> {
        self.numbers(point).map(|(key, number)| (key, KeyValue::Number(number))).collect()
    }

    fn valid_point(&self) -> CubePoint {
        self.valid_point.clone()
    }

    fn warnings(&self, chosen: &[&CubePoint], is_constrained: bool) -> Vec<Warning> {
        let chosen = chosen.iter().filter(|_| is_constrained);
        let at_an_end = chosen.flat_map(|point| self.active_bounds(point)).map(at_an_end);
        self.trimmed_ranges().chain(at_an_end).collect()
    }
}

pub(in crate::study::optimize) fn at_an_end(key: &str) -> Warning {
    let text = format!("{key} is at an end of its range; a wider range may hold a better rule");
    Warning::new("end-of-range", text)
}
