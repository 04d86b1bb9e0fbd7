//! The formats that list each node's turning points, here with every digit.

use std::io::{self, Write};
use std::iter;

use super::Counts;
use super::plan::Plan;
use super::walker::Walker;
use crate::model::Vector;

/// ns-2's movement commands: a start for each node, and a target for each of its legs.
pub(super) fn ns2(plan: &Plan, out: &mut impl Write) -> io::Result<Counts> {
    let mut records = plan.crowd.count;
    for (id, walker) in plan.crowd.walkers().enumerate() {
        for (axis, value) in [('X', walker.place.x), ('Y', walker.place.y), ('Z', 0.0)] {
            writeln!(out, "$node_({id}) set {axis}_ {value}")?;
        }
        for Leg { start, speed, target: Vector { x, y }, .. } in legs(plan, walker) {
            writeln!(out, "$ns_ at {start} \"$node_({id}) setdest {x} {y} {speed}\"")?;
            records += 1;
        }
    }
    Ok(Counts { nodes: plan.crowd.count, records })
}

/// BonnMotion's native form: a line of `time x y` for each node.
pub(super) fn bonn_motion(plan: &Plan, out: &mut impl Write) -> io::Result<Counts> {
    let mut records = plan.crowd.count;
    for walker in plan.crowd.walkers() {
        write!(out, "0 {} {}", walker.place.x, walker.place.y)?;
        for Leg { end, target: Vector { x, y }, .. } in legs(plan, walker) {
            write!(out, " {end} {x} {y}")?;
            records += 1;
        }
        writeln!(out)?;
    }
    Ok(Counts { nodes: plan.crowd.count, records })
}

struct Leg {
    start: f64,
    end: f64,
    speed: f64,
    target: Vector,
}

/// The legs of one node. The last is cut short at the end of the trace.
fn legs(plan: &Plan, mut walker: Walker) -> impl Iterator<Item = Leg> {
    let mut goes_on = true;
    iter::from_fn(move || {
        goes_on.then(|| {
            let (start, speed) = (walker.time, walker.velocity.length());
            goes_on = walker.next_leg(&plan.crowd, plan.duration);
            let end = if goes_on { walker.time } else { plan.duration };
            Leg { start, end, speed, target: walker.on_leg(&plan.crowd, end) }
        })
    })
    .filter(|leg| leg.end > leg.start)
}
