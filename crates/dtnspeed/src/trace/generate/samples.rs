//! The formats that list every node's place at a fixed interval.

use std::io::{self, Write};

use super::Counts;
use super::plan::Plan;
use crate::model::{Bounds, Vector};

/// A window on a torus. A node that wraps round comes back as a stranger, so none is seen to jump.
pub(super) fn table(plan: &Plan, out: &mut impl Write) -> io::Result<Counts> {
    let (crowd, Bounds { low, high }) = (&plan.crowd, plan.area);
    let period = crowd.home.high - crowd.home.low;
    let mut nodes: Vec<_> = crowd.walkers().map(|walker| (walker, None)).collect();
    let mut counts = Counts { nodes: 0, records: 0 };
    writeln!(out, "id,time,x,y")?;
    for time in (0..=plan.last_step()).map(|step| plan.time_of(step)) {
        let stamp = time.to_string();
        for (walker, id) in &mut nodes {
            let place = walker.walk_to(crowd, time);
            let offset = place - crowd.home.low;
            let laps = Vector::new((offset.x / period.x).floor(), (offset.y / period.y).floor());
            let shift = -laps.stretched(period);
            if laps != Vector::ZERO {
                walker.place += shift;
                *id = None;
            }
            let Vector { x, y } = plan.rounded(place + shift);
            if (low.x..=high.x).contains(&x) && (low.y..=high.y).contains(&y) {
                let id = id.get_or_insert_with(|| {
                    counts.nodes += 1;
                    counts.nodes - 1
                });
                writeln!(out, "{id},{stamp},{x},{y}")?;
                counts.records += 1;
            }
        }
    }
    Ok(counts)
}

/// The ONE's external movement: a line of bounds, and then every node at every time.
pub(super) fn one(plan: &Plan, out: &mut impl Write) -> io::Result<Counts> {
    let (crowd, Bounds { low, high }) = (&plan.crowd, plan.area);
    let mut walkers: Vec<_> = crowd.walkers().collect();
    let last = plan.last_step();
    writeln!(out, "0 {} {} {} {} {}", plan.time_of(last), low.x, high.x, low.y, high.y)?;
    for time in (0..=last).map(|step| plan.time_of(step)) {
        let stamp = time.to_string();
        for (id, walker) in walkers.iter_mut().enumerate() {
            let Vector { x, y } = plan.rounded(walker.walk_to(crowd, time));
            writeln!(out, "{stamp} {id} {} {}", x.clamp(low.x, high.x), y.clamp(low.y, high.y))?;
        }
    }
    Ok(Counts { nodes: crowd.count, records: crowd.count * (last + 1) })
}
