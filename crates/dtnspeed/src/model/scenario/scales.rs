//! Limits on the ratios between a scenario's scales, which no choice of units can change.

use std::ops::RangeInclusive;

use super::keys::{
    BOUNDARY, DENSITY, ECCENTRICITY, HALF_ANGLE, Key, RADIUS, SEMI_MAJOR, SPEED, TURN_RATE,
    VERTICES,
};
use super::reader::{Allowed, Reader};
use crate::Error;
use crate::model::{ConvexSet, Network};
use crate::wording::rounded;

/// λ|F|, the mean number of nodes in the region.
const NEIGHBOURS: RangeInclusive<f64> = 1e-9..=1e5;
/// The turns that the fastest node makes while it covers the region's size.
const TURNS: RangeInclusive<f64> = 1e-6..=1e6;
/// The least area of a region, in units of its size squared.
const THINNEST: f64 = 1e-4;

const SIZE_KEYS: [Key; 4] = [SEMI_MAJOR, RADIUS, VERTICES, BOUNDARY];

pub(super) fn check_region(reader: &Reader, region: &ConvexSet) -> Result<(), Error> {
    let (size, area) = (region.size(), region.area());
    let size_key = reader.culprit(&SIZE_KEYS);
    if !Allowed::SCALE.holds(size) {
        let problem = format!("{size_key} gives the region a size of {}", rounded(size));
        return Err(reader.refuse(
            size_key,
            problem,
            format!("it must be {}", Allowed::SCALE.phrase),
        ));
    }
    if area < THINNEST * size * size {
        let key = reader.culprit(&[ECCENTRICITY, HALF_ANGLE, VERTICES, BOUNDARY]);
        let remedy = format!("widen it until its area is {THINNEST:e} of its size squared or more");
        return Err(reader.refuse(key, format!("{key} makes the region too thin"), remedy));
    }
    Ok(())
}

pub(super) fn check_ratios(reader: &Reader, network: &Network) -> Result<(), Error> {
    let size_key = reader.culprit(&SIZE_KEYS);
    let region = if network.offset_gain.is_some() {
        "the part of the region where hops pay"
    } else {
        "the region"
    };
    let within = |limits: RangeInclusive<f64>, ratio: f64, meaning: String, suspects: &[Key]| {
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
            suspects[0]
        );
        Err(reader.refuse(reader.culprit(suspects), problem, remedy))
    };
    let meaning = format!("the mean number of nodes in {region} ({DENSITY} * its area)");
    within(NEIGHBOURS, network.neighbours(), meaning, &[DENSITY, size_key])?;
    let meaning = format!("the number of turns across {region} ({TURN_RATE} * its size / {SPEED})");
    within(TURNS, network.turn_rate, meaning, &[TURN_RATE, SPEED, size_key])
}
