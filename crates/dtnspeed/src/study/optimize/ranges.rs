//! The space that a user spells out, as a range for each key.

use super::range::{KeyRange, refusal};
use super::space::{Point, Settings, Space};
use crate::{Error, Scenario};

/// A quadratic model of more keys than this needs too many runs.
const MOST_KEYS: usize = 6;
/// How many points are tried before the ranges are refused for holding no valid scenario.
const PROBES: usize = 500;
/// The valid points that together decide whether a value of one key is never valid.
const WITNESSES: usize = 8;
const BISECTIONS: usize = 16;
/// A share of a range that is too small to mention.
const SLIVER: f64 = 0.01;

pub(super) struct Ranges<'a> {
    base: &'a Scenario,
    ranges: &'a [KeyRange],
    /// The shares of each range between which there are valid scenarios.
    valid: Vec<[f64; 2]>,
    /// A point that is known to be valid.
    foothold: Point,
}

impl<'a> Ranges<'a> {
    pub fn new(base: &'a Scenario, ranges: &'a [KeyRange]) -> Result<Self, Error> {
        let keys = ranges.len();
        if !(1..=MOST_KEYS).contains(&keys) {
            let allowed = format!("given for 1 to {MOST_KEYS} keys, unless there is a --family");
            let value = format!("given {keys} times");
            return Err(Error::option("--over", value, allowed));
        }
        for (index, range) in ranges.iter().enumerate() {
            if ranges[..index].iter().any(|other| other.overlaps(range)) {
                return Err(refusal(range.key(), "a key that has no range already"));
            }
        }
        let whole = Self { base, ranges, valid: vec![[0.0, 1.0]; keys], foothold: vec![0.5; keys] };
        let probes = (0..PROBES).map(|index| whole.spread(index));
        let witnesses: Vec<Point> =
            probes.filter(|point| whole.scenario(point).is_ok()).take(WITNESSES).collect();
        if witnesses.is_empty() {
            // The first probe was the middle, and its fault is the most telling.
            return whole.scenario(&whole.foothold).map(|_| whole);
        }
        let valid: Vec<_> =
            (0..keys).map(|key| [0.0, 1.0].map(|end| whole.edge(&witnesses, key, end))).collect();
        if let Some(key) = valid.iter().position(|[from, to]| from == to) {
            let mut point = witnesses[0].clone();
            point[key] = 0.5;
            whole.scenario(&point)?;
            return Err(refusal(ranges[key].key(), "a key with more than one valid value"));
        }
        let within = |(share, [from, to]): (&f64, &[f64; 2])| (share - from) / (to - from);
        let foothold = witnesses[0].iter().zip(&valid).map(within).collect();
        Ok(Self { valid, foothold, ..whole })
    }

    /// A warning for each range of which a part holds no valid scenario.
    fn trimmings(&self) -> impl Iterator<Item = String> {
        let ranges = self.ranges.iter().zip(&self.valid);
        ranges.filter(|(_, [from, to])| to - from < 1.0 - SLIVER).map(|(range, ends)| {
            let [low, high] = ends.map(|share| range.at(share));
            format!("{} was searched only from {low} to {high}, where it is valid", range.key())
        })
    }

    /// The keys that are at an end of their range, and could validly go past it.
    fn hemmed_in(&self, point: &[f64]) -> impl Iterator<Item = &str> {
        let can_go_past = move |&key: &usize| {
            let mut past = point.to_vec();
            past[key] += SLIVER.copysign(point[key] - 0.5);
            [0.0, 1.0].contains(&point[key]) && self.scenario(&past).is_ok()
        };
        (0..self.keys()).filter(can_go_past).map(|key| self.ranges[key].key())
    }

    /// How near to `end` one key can go before it is invalid for every witness.
    fn edge(&self, witnesses: &[Point], key: usize, end: f64) -> f64 {
        let is_valid = |share: f64| {
            witnesses.iter().cloned().any(|mut point| {
                point[key] = share;
                self.scenario(&point).is_ok()
            })
        };
        if is_valid(end) {
            return end;
        }
        let (mut inside, mut outside) = (witnesses[0][key], end);
        for _ in 0..BISECTIONS {
            let middle = inside.midpoint(outside);
            *(if is_valid(middle) { &mut inside } else { &mut outside }) = middle;
        }
        inside
    }
}

impl Space for Ranges<'_> {
    fn base(&self) -> &Scenario {
        self.base
    }

    fn keys(&self) -> usize {
        self.ranges.len()
    }

    fn foothold(&self) -> Point {
        self.foothold.clone()
    }

    fn settings(&self, point: &[f64]) -> Settings {
        let keys = self.ranges.iter().zip(&self.valid).zip(point);
        let numbers = keys.map(|((range, [from, to]), share)| {
            (range.key().to_owned(), range.at(from + share * (to - from)))
        });
        Settings { numbers: numbers.collect(), ..Settings::default() }
    }

    fn warnings(&self, chosen: &[&Point], is_single: bool) -> Vec<String> {
        let hemmed = chosen.iter().filter(|_| is_single).flat_map(|point| self.hemmed_in(point));
        let hemmed = hemmed.map(|key| {
            format!("{key} is at an end of its range; a wider range may hold a better rule")
        });
        self.trimmings().chain(hemmed).collect()
    }
}
