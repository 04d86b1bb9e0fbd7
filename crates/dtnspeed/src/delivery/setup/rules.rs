//! The user's rules and the radio that they share, with a range that suits the trace for want of one.

use super::SetupRemarks;
use super::scales::TraceScales;
use crate::message::{message, setting};
use crate::model::key::{COST, RANGE, SHAPE};
use crate::trace::fit::suggested_radius;
use crate::wording::{exact, quoted, rounded};
use crate::{DeliverOptions, Error, Radio, Region, RoutingRule, Settings, Trace, View, Warning};

/// A rule whose hops reach less than this share of the range draws a warning.
const LEAST_REACH: f64 = 0.05;

/// The main rule, and the radio with its range and its beacon.
pub(super) fn rule_and_radio(
    trace: &Trace,
    scales: &TraceScales,
    settings: &Settings,
    options: &DeliverOptions,
    remarks: &mut SetupRemarks,
) -> Result<(RoutingRule, Radio), Error> {
    let given_range = settings.range()?;
    let is_open = given_range.is_none() && !settings.has_region();
    let chosen_range = is_open.then(|| choose_range(trace, options, remarks)).transpose()?;
    let rule = rule_within(settings, given_range.or(chosen_range), "the rule", remarks)?;
    let range = given_range.unwrap_or(rule.region().reach());
    let radio = settings.radio_or(|hop_time| {
        let beacon = scales.beacon(trace, range, options.deadline).max(hop_time);
        remarks.chose(format!("the beacon is {} s", exact(beacon)), setting("beacon", "T"));
        beacon
    })?;
    settings.check_radio(&radio, &rule)?;
    remarks.warnings.extend(
        settings.needless_on_a_trace().into_iter().chain(short_reach("the rule", &rule, range)),
    );
    Ok((rule, radio.with_range(range)?))
}

/// Refuses the settings that would be refused whatever range and beacon the trace suggests.
pub(in crate::delivery) fn check_without_trace(settings: &Settings) -> Result<(), Error> {
    let (range, radio) = (settings.range()?, settings.radio_or(|hop_time| hop_time.max(1.0))?);
    if range.is_none() && !settings.has_region() {
        return settings.potential().and(settings.cost()).map(drop);
    }
    settings.check_radio(&radio, &rule_within(settings, range, "", &mut SetupRemarks::default())?)
}

/// The farthest that the further rules reach, or else the radius that `fit` would suggest.
fn choose_range(
    trace: &Trace,
    options: &DeliverOptions,
    remarks: &mut SetupRemarks,
) -> Result<f64, Error> {
    let mut reaches = Vec::new();
    for (_, rule) in &options.rules {
        let region = rule.has_region().then(|| rule.or_disk(None).region()).transpose()?;
        reaches.extend(rule.range()?.or(region.map(|region| region.reach())));
    }
    if let Some(range) = reaches.into_iter().reduce(f64::max) {
        let chosen = format!("the range is {} m, the longest among the rules; ", exact(range));
        remarks.notes.push(message![chosen, setting("range", "R"), " changes it"]);
        return Ok(range);
    }
    let range = suggested_radius(trace, View::default()).map_err(|cause| {
        if trace.area.is_some() {
            return cause;
        }
        let remedy = message!["give your radio's, in metres, as in ", setting("range", 100)];
        RANGE.refuse(format!("{RANGE} is missing, and this trace suggests none"), remedy)
    })?;
    remarks.chose(format!("the range is {} m", exact(range)), setting("range", "R"));
    Ok(range)
}

/// One of the further rules, on the main rule's radio and cost.
pub(super) fn further_rule(
    (name, settings): &(String, Settings),
    main: &RoutingRule,
    radio: &Radio,
    range: f64,
    remarks: &mut SetupRemarks,
) -> Result<RoutingRule, Error> {
    let name = format!("the rule {}", quoted(name));
    let of_rule = |error: Error| {
        error.rephrased(|problem, _| *problem = message![format!("in {name}, "), problem.clone()])
    };
    let own_range = settings.range().map_err(of_rule)?.unwrap_or(range);
    let rule = rule_within(settings, Some(own_range), &name, remarks).map_err(of_rule)?;
    radio.range_for(rule.region()).map_err(of_rule)?;
    let has_own_cost = settings.has_section(COST.section()) && rule.cost() != main.cost();
    let own_radio = settings.radio_or(|_| radio.beacon()).and_then(|own| own.with_range(range));
    if has_own_cost
        || (settings.has_section(RANGE.section()) && own_radio.map_err(of_rule)? != *radio)
    {
        let sentence = format!(
            "{name} has a radio or a cost of its own, but all protocols share those of the main \
             scenario; set them there"
        );
        remarks.warnings.push(Warning::new("radio-not-used", sentence));
    }
    remarks.warnings.extend(short_reach(&name, &rule, range));
    Ok(rule)
}

/// The rule, whose region takes its radius from the range for want of one.
fn rule_within(
    settings: &Settings,
    range: Option<f64>,
    name: &str,
    remarks: &mut SetupRemarks,
) -> Result<RoutingRule, Error> {
    let Some(range) = range else { return settings.or_disk(None).rule_for_any_heading() };
    let mut settings = settings.with_number(RANGE.path, range)?;
    // A whole scenario has the paper's ellipse filled in, which is no choice of its author's.
    let default = Region::default();
    if settings.has_region()
        && default.reach() < LEAST_REACH * range
        && settings.region().is_ok_and(|it| it == default)
    {
        settings.remove_section(SHAPE.section());
        remarks.notes.push(format!("{name} has the default ellipse of about a metre, so it takes the whole range instead").into());
    }
    settings.or_disk(None).rule_for_any_heading()
}

/// The usual cause is a size that was left at the default of 1.
fn short_reach(name: &str, rule: &RoutingRule, range: f64) -> Option<Warning> {
    let (reach, key) = (rule.region().reach(), rule.region().size_key());
    (reach < LEAST_REACH * range).then(|| {
        let [reach, range] = [reach, range].map(rounded);
        let sentence =
            format!("{name} hops at most {reach} m, though the range is {range} m; check {key}");
        Warning::new("small-region", sentence)
    })
}
