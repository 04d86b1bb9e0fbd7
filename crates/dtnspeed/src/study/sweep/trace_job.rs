//! Checks a request for a sweep on a trace, and settles what the user left open.
//!
//! A single run chooses its beacon to suit its range, and its packets to suit its beacon. Were each
//! point to do so, the rows would differ in more than the varied keys, so the sweep chooses once.

use std::sync::Arc;

use serde_json::{Value, json};

use super::axis::{Axis, AxisValue, refusal};
use super::grid::{SweepGrid, check_axes, sample};
use super::job::SweepJob;
use super::point::PointEvaluator;
use super::trace_point::{SweptEngine, TraceEvaluator};
use crate::delivery::choices::DeliveryChoices;
use crate::message::{message, setting};
use crate::model::key::{self, BEACON, BEARING, RADIUS, RANGE, SHAPE};
use crate::study::evaluator::Engine;
use crate::trace::fit::suggested_radius;
use crate::wording::exact;
use crate::{DeliverOptions, Error, Message, Settings, Trace, View};

/// How many points are set up on the trace before the request itself is held to be at fault.
const MOST_SETUPS: usize = 16;

pub(super) fn new(
    trace: Arc<Trace>,
    settings: &Settings,
    axes: Vec<Axis>,
    mut engine: SweptEngine,
) -> Result<SweepJob, Error> {
    check_axes(&axes)?;
    axes.iter().try_for_each(|axis| check_key(axis, engine.name()))?;
    let bearing = (engine.name() == Engine::Replay).then(|| settings.bearing()).transpose()?;
    let used = if bearing.is_some() { settings.without(BEARING) } else { settings.clone() };
    let warnings = Vec::from_iter(used.needless_on_a_trace());
    let mut base = portable(settings, &axes)?;
    if let Some(bearing) = bearing {
        base = base.with_number(BEARING.path, bearing)?;
    }
    let mut request = Request { trace: &trace, base, axes: &axes, notes: Vec::new() };
    let points = request.valid_points(&engine)?;
    let protocols = match &mut engine {
        SweptEngine::Replay { .. } => request.settle_replay(&points[0]).map(|()| Vec::new())?,
        SweptEngine::Delivery(options) => request.settle_delivery(points, options)?,
    };
    let Request { base, notes, .. } = request;
    let grid = SweepGrid { base: base.clone(), axes, engines: vec![engine.name()], protocols };
    let (hash, rows_per_run) = (trace.content_hash(), grid.rows_per_run());
    let evaluator = TraceEvaluator { trace, hash, base, engine, rows_per_run };
    Ok(SweepJob { grid, points: PointEvaluator::Trace(Box::new(evaluator)), notes, warnings })
}

/// Adds what decides a table on a trace to the description of its `job`.
pub(super) fn describe(job: &mut Value, evaluator: &TraceEvaluator, grid: &SweepGrid) {
    let (trace, record) = (&evaluator.trace, evaluator.engine.record());
    job["trace"] = json!({"hash": format!("{:016x}", evaluator.hash), "nodes": trace.nodes()});
    job["seed"] = json!(record.seed);
    if let SweptEngine::Delivery(options) = &evaluator.engine {
        job["delivery"] = json!(record.delivery);
        job["delivery"]["protocols"] = json!(grid.protocols);
        job["delivery"]["rules"] = json!(options.rules);
        as_floats(&mut job["delivery"]["rules"]);
    }
    as_floats(&mut job["scenario"]);
}

/// A range of 150 and one of 150.0 are the same job.
fn as_floats(value: &mut Value) {
    match value {
        Value::Number(number) => *value = json!(number.as_f64()),
        Value::Array(parts) => parts.iter_mut().for_each(as_floats),
        Value::Object(parts) => parts.values_mut().for_each(as_floats),
        _ => {}
    }
}

fn check_key(axis: &Axis, engine: Engine) -> Result<(), Error> {
    let (key, is_delivery) = (axis.key(), engine == Engine::Delivery);
    let is_of_nodes = key.starts_with("nodes.") || key.starts_with("headings.");
    if is_of_nodes && (is_delivery || key != BEARING.path) {
        let allowed =
            "a key of the rule or the radio, such as range, since the nodes are the trace's";
        return Err(refusal(key, allowed));
    } else if is_delivery && key == BEACON.path && axis.values().contains(&AxisValue::Number(0.0)) {
        return Err(refusal("beacon=0", "a positive beacon, since a delivery works in rounds"));
    }
    Ok(())
}

/// The rule and the radio, in a form that means the same once it is written as TOML and read again.
/// A shape that is set overrides the keys of a file's other shape, but TOML forgets which was set.
fn portable(settings: &Settings, axes: &[Axis]) -> Result<Settings, Error> {
    let mut kept = settings.clone();
    ["nodes", "headings"].into_iter().for_each(|section| kept.remove_section(section));
    let is_overridden = axes.iter().all(|axis| axis.key() != SHAPE.path)
        && sample(settings, axes).flatten().any(|it| it.or_disk(None).region().is_ok());
    if let Some(shape) = json!(settings)["region"]["shape"].as_str().filter(|_| is_overridden) {
        let others =
            key::ALL.iter().filter(|it| !it.choices.is_empty() && !it.choices.contains(&shape));
        kept = others.fold(kept, |kept, &key| kept.without(key));
    }
    Settings::from_toml(&kept.to_toml())
}

struct Request<'a> {
    trace: &'a Trace,
    base: Settings,
    axes: &'a [Axis],
    notes: Vec<Message>,
}

impl Request<'_> {
    /// Those of a sample of the points. If there are none, the request itself is at fault.
    fn valid_points(&self, engine: &SweptEngine) -> Result<Vec<Settings>, Error> {
        let checked = |point: Result<Settings, Error>| {
            point.and_then(|it| engine.check(&it).map(|()| it)).map_err(Error::without_place)
        };
        let points: Vec<_> = sample(&self.base, self.axes).flat_map(checked).collect();
        if points.is_empty() {
            sample(&self.base, self.axes).next().map(checked).transpose()?;
        }
        Ok(points)
    }

    fn settle_replay(&mut self, point: &Settings) -> Result<(), Error> {
        if !point.or_disk(None).has_region() {
            let radius = suggested_radius(self.trace, View { bearing: self.base.bearing()? })?;
            self.base = self.base.with_number(RADIUS.path, radius)?;
            let choice = format!("the region is a disk of radius {} m", exact(radius));
            self.note(choice, "which suits this trace", setting("radius", "R"));
        }
        self.notes.extend_from_slice(self.trace.note_values());
        Ok(())
    }

    /// Returns the names of the protocols.
    fn settle_delivery(
        &mut self,
        mut points: Vec<Settings>,
        options: &mut DeliverOptions,
    ) -> Result<Vec<String>, Error> {
        for (_, rule) in &mut options.rules {
            *rule = portable(rule, &[])?;
        }
        let varies = |start: &str| self.axes.iter().any(|axis| axis.key().starts_with(start));
        let (varies_region, mut has_beacon) = (varies("region."), true);
        points[0].radio_or(|hop_time| {
            has_beacon = false;
            hop_time.max(1.0)
        })?;
        if points[0].range()?.is_none() && (varies_region || !points[0].has_region()) {
            let (range, why) = match largest(&points, reach) {
                Some(reach) => (reach, "the longest reach among them"),
                None => (self.choices(&points, options)?.range, "which suits this trace"),
            };
            self.fix(&mut points, RANGE.path, range)?;
            self.note(format!("the range is {} m", exact(range)), why, setting("range", "R"));
        }
        if !has_beacon {
            // The shortest range needs the most frequent rounds, and a round must hold any hop.
            sort_by(&mut points, reach);
            let hop_time =
                largest(&points, |it| Some(it.radio_or(|it| it.max(1.0)).ok()?.hop_time()));
            let beacon = self.choices(&points, options)?.beacon.max(hop_time.unwrap_or(0.0));
            self.fix(&mut points, BEACON.path, beacon)?;
            let choice = format!("the beacon is {} s", exact(beacon));
            self.note(choice, "which suits this trace", setting("beacon", "T"));
        }
        // The longest beacon needs the longest deadline.
        sort_by(&mut points, |it| Some(-it.radio().ok()?.beacon()));
        let choices = self.choices(&points, options)?;
        (options.deadline, options.every) = (Some(choices.deadline), Some(choices.every));
        self.notes.extend(choices.notes);
        Ok(choices.protocols)
    }

    /// Those of the first point that can run on the trace, or else the first point's error.
    fn choices(
        &self,
        points: &[Settings],
        options: &DeliverOptions,
    ) -> Result<DeliveryChoices, Error> {
        let at = |point| DeliveryChoices::new(self.trace, point, options);
        let others = points.iter().step_by(points.len().div_ceil(MOST_SETUPS)).skip(1);
        at(&points[0]).or_else(|error| others.flat_map(at).next().ok_or(error.without_place()))
    }

    fn fix(&mut self, points: &mut [Settings], key: &str, value: f64) -> Result<(), Error> {
        for settings in points.iter_mut().chain([&mut self.base]) {
            *settings = settings.with_number(key, value)?;
        }
        Ok(())
    }

    fn note(&mut self, choice: String, why: &str, how_to_change: Message) {
        let choice = format!("{choice} at every point, {why}; ");
        self.notes.push(message![choice, how_to_change, " changes it"]);
    }
}

/// How far a point's radio reaches, if its keys say.
fn reach(point: &Settings) -> Option<f64> {
    let of_region =
        || Some(point.or_disk(None).region().ok()?.reach()).filter(|_| point.has_region());
    point.range().ok()?.or_else(of_region)
}

fn largest(points: &[Settings], measure: fn(&Settings) -> Option<f64>) -> Option<f64> {
    points.iter().filter_map(measure).reduce(f64::max)
}

fn sort_by(points: &mut Vec<Settings>, measure: fn(&Settings) -> Option<f64>) {
    let mut measured: Vec<_> =
        points.drain(..).map(|it| (measure(&it).unwrap_or(0.0), it)).collect();
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.extend(measured.into_iter().map(|(_, point)| point));
}
