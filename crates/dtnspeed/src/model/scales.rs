//! Limits on the ratios between a scenario's scales, which no choice of units can change.

use std::ops::RangeInclusive;

use super::key::{DENSITY, Key, SPEED, TURN_RATE};
use super::{Network, RoutingRule};
use crate::Error;
use crate::wording::rounded;

/// λ|F|, the mean number of nodes in the region.
const NEIGHBOURS: RangeInclusive<f64> = 1e-9..=1e5;
/// The turns that the fastest node makes while it covers the region's size.
const TURNS: RangeInclusive<f64> = 1e-6..=1e6;

/// `blame` picks the key that an error is about, among those that make up the ratio.
pub(super) fn check(
    network: &Network,
    rule: &RoutingRule,
    blame: impl Fn(&[Key]) -> Key,
) -> Result<(), Error> {
    let size_key = rule.region().size_key();
    let region =
        if rule.is_priced() { "the part of the region where hops pay" } else { "the region" };
    let within = |limits: RangeInclusive<f64>, ratio: f64, meaning: String, keys: &[Key]| {
        // The slack keeps a ratio that is meant to sit on a limit from failing by rounding.
        if (limits.start() * (1.0 - 1e-9)..=limits.end() * (1.0 + 1e-9)).contains(&ratio) {
            return Ok(());
        }
        let (low, high) = limits.into_inner();
        let problem =
            format!("{meaning} is {}, outside the limits of {low:e} to {high:e}", rounded(ratio));
        let change = if ratio > high { "lower" } else { "raise" };
        let remedy = format!(
            "{change} {} or {size_key}, and check that all keys use the same units",
            keys[0]
        );
        Err(blame(keys).refuse(problem, remedy))
    };
    let meaning = format!("the mean number of nodes in {region} ({DENSITY} * its area)");
    within(NEIGHBOURS, network.neighbours(), meaning, &[DENSITY, size_key])?;
    let meaning = format!("the number of turns across {region} ({TURN_RATE} * its size / {SPEED})");
    within(TURNS, network.turn_rate, meaning, &[TURN_RATE, SPEED, size_key])
}
