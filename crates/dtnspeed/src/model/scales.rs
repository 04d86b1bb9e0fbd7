//! Limits on the ratios between a scenario's scales, which no choice of units can change.

use std::ops::RangeInclusive;

use super::key::{BEACON, DENSITY, Key, SPEED, TURN_RATE};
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

/// Rounds must be far enough apart to be told from each other on the engines' clock, and near enough
/// for a run to see some.
pub(super) fn check_beacon(network: &Network) -> Result<(), Error> {
    const LEAST_TIME: f64 = 1e-7;
    const MOST_TURNS: f64 = 1e5;
    let Some(beacon) = network.rounds.as_ref().map(|rounds| rounds.beacon) else { return Ok(()) };
    let (problem, remedy) = if beacon < LEAST_TIME * (1.0 / network.turn_rate).max(1.0) {
        let problem = "of the time between turns, or in which a node crosses the region";
        (format!("under {LEAST_TIME:e} {problem}"), "set it to 0 for the ideal radio, or raise it")
    } else if beacon * network.turn_rate > MOST_TURNS {
        let problem = format!("over {MOST_TURNS:e} times the time between turns");
        (problem, "lower it, and check that all keys use the same units")
    } else {
        return Ok(());
    };
    Err(BEACON.refuse(format!("{BEACON} is {problem}"), remedy))
}
