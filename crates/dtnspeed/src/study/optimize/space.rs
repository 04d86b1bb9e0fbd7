//! The scenarios that a search may choose from, as the points of a unit cube.

use std::collections::BTreeMap;

use super::Family;
use crate::{Error, Scenario};

/// Points spread over the whole cube overshoot it by this much, so that some land on its faces.
const OVERSHOOT: f64 = 0.06;

/// One coordinate from 0 to 1 for each key.
pub(super) type Point = Vec<f64>;

/// What a point sets, by full key.
#[derive(Default)]
pub(super) struct Settings {
    pub choices: BTreeMap<String, String>,
    pub numbers: BTreeMap<String, f64>,
}

pub(super) trait Space: Sync {
    /// The scenario whose keys are set.
    fn base(&self) -> &Scenario;

    /// A point that is known to be valid.
    fn foothold(&self) -> Point;

    fn settings(&self, point: &[f64]) -> Settings;

    /// Warnings about the bounds of the space, given the rules that a finished search chose.
    /// `is_single` says that they answer a constraint, since a front always reaches its bounds.
    fn warnings(&self, chosen: &[&Point], is_single: bool) -> Vec<String>;

    fn keys(&self) -> usize;

    fn family(&self) -> Option<Family> {
        None
    }

    /// The speeds that a front should span, if the bounds of the space are no guide to that.
    fn speeds_of_interest(&self) -> Option<[f64; 2]> {
        None
    }

    fn scenario(&self, point: &[f64]) -> Result<Scenario, Error> {
        let Settings { choices, numbers } = self.settings(point);
        let choices = choices.iter().map(|(key, text)| format!("{key}={text}"));
        let numbers = numbers.iter().map(|(key, it)| format!("{key}={it:?}"));
        self.base().with(choices.chain(numbers)).map_err(Error::without_place)
    }

    /// The points of an endless sequence that covers the cube, its faces included.
    fn spread(&self, index: usize) -> Point {
        let stretch = |share: f64| (share + OVERSHOOT * (2.0 * share - 1.0)).clamp(0.0, 1.0);
        evenly_spread(self.keys(), index).map(stretch).collect()
    }
}

/// A Kronecker sequence: any run of it covers the unit cube evenly. It starts in the middle.
pub(in crate::study) fn evenly_spread(keys: usize, index: usize) -> impl Iterator<Item = f64> {
    // The root of x^(keys + 1) = x + 1, which for one key is the golden ratio.
    let ratio = (0..40).fold(2.0, |x: f64, _| (1.0 + x).powf(1.0 / (keys + 1) as f64));
    (1..=keys).map(move |key| (0.5 + index as f64 / ratio.powi(key as i32)).fract())
}
