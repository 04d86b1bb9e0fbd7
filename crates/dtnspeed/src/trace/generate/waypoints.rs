//! The formats that list each node's turning points, which are written at full precision.

use std::io::{self, Write};
use std::iter;

use super::output::{ProgressReporter, RecordCounts};
use super::settings::GenerateSettings;
use super::walker::RandomWalker;
use crate::model::Vector;

/// ns-2's movement commands: a start for each node, and a target for each of its legs.
pub(super) fn ns2(
    settings: &GenerateSettings,
    out: &mut impl Write,
    progress: &mut ProgressReporter,
) -> io::Result<RecordCounts> {
    let mut records = settings.population.count;
    for (id, walker) in settings.population.walkers().enumerate() {
        for (axis, value) in [('X', walker.place.x), ('Y', walker.place.y), ('Z', 0.0)] {
            writeln!(out, "$node_({id}) set {axis}_ {value}")?;
        }
        for WaypointLeg { start, speed, target: Vector { x, y }, .. } in legs(settings, walker) {
            writeln!(out, "$ns_ at {start} \"$node_({id}) setdest {x} {y} {speed}\"")?;
            progress.count(|| share_done(settings, id, start))?;
            records += 1;
        }
    }
    Ok(RecordCounts { nodes: settings.population.count, records })
}

/// BonnMotion's native form: a line of `time x y` for each node.
pub(super) fn bonn_motion(
    settings: &GenerateSettings,
    out: &mut impl Write,
    progress: &mut ProgressReporter,
) -> io::Result<RecordCounts> {
    let mut records = settings.population.count;
    for (id, walker) in settings.population.walkers().enumerate() {
        write!(out, "0 {} {}", walker.place.x, walker.place.y)?;
        for WaypointLeg { end, target: Vector { x, y }, .. } in legs(settings, walker) {
            write!(out, " {end} {x} {y}")?;
            progress.count(|| share_done(settings, id, end))?;
            records += 1;
        }
        writeln!(out)?;
    }
    Ok(RecordCounts { nodes: settings.population.count, records })
}

/// The share of the trace that comes before this time of this node.
fn share_done(settings: &GenerateSettings, id: usize, time: f64) -> f64 {
    (id as f64 + time / settings.duration) / settings.population.count as f64
}

struct WaypointLeg {
    start: f64,
    end: f64,
    speed: f64,
    target: Vector,
}

/// The legs of one node. The last is cut short at the end of the trace.
fn legs(
    settings: &GenerateSettings,
    mut walker: RandomWalker,
) -> impl Iterator<Item = WaypointLeg> {
    let mut goes_on = true;
    iter::from_fn(move || {
        goes_on.then(|| {
            let (start, speed) = (walker.time, walker.velocity.length());
            goes_on = walker.next_leg(&settings.population, settings.duration);
            let end = if goes_on { walker.time } else { settings.duration };
            WaypointLeg { start, end, speed, target: walker.on_leg(&settings.population, end) }
        })
    })
    .filter(|leg| leg.end > leg.start)
}
