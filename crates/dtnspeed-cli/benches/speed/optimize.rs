//! `optimize` over the two keys of the ellipse and over families, on two threads.

use std::ops::ControlFlow;

use dtnspeed::{Constraint, Family, KeyRange, Optimization, OptimizeOptions, Scenario};

use crate::row::{Row, target};
use crate::scenario;
use crate::timing::fastest_of;

const TARGET_SECONDS: f64 = 20.0;
const FAMILY_TARGET_SECONDS: f64 = 30.0;
/// A density, a speed, and the least costs of paper and priced rules that coarse scans found.
const SCANS: [(f64, f64, [f64; 2]); 3] =
    [(1.0, 0.8, [0.390, 0.312]), (1.0, 1.433, [0.723, 0.652]), (5.0, 2.5, [0.711, 0.435])];
const SCAN_TOLERANCE: f64 = 1.02;

fn search(constraint: Option<Constraint>) -> Optimization {
    let ranges = ["semi_major=0.2:2", "eccentricity=0:0.95"];
    let ranges = ranges.map(|range| KeyRange::parse(range).expect("a range"));
    let mut options = OptimizeOptions::default();
    options.constraint = constraint;
    dtnspeed::optimize(&Scenario::default(), &ranges, &options, |_| ControlFlow::Continue(()))
        .expect("a search")
}

fn family_row(family: Family, density: f64, speed: f64, scanned: f64) -> Row {
    let radio = scenario(&["shape=disk", "radius=5", &format!("density={density}")]);
    let mut options = OptimizeOptions::default();
    options.constraint = Some(Constraint::MinSpeed(speed));
    let best = fastest_of(1, 2, || {
        dtnspeed::optimize_families(&radio, &[family], &options, |_| ControlFlow::Continue(()))
            .expect("a search")
    });
    let cost = best.result.front[0].metrics.cost.expect("headway").value;
    let is_met = best.result.constraint_met == Some(true)
        && cost <= SCAN_TOLERANCE * scanned
        && best.seconds < FAMILY_TARGET_SECONDS;
    let verdict = target(&format!("{scanned:.3} + 2% in {FAMILY_TARGET_SECONDS} s"), is_met);
    Row::time(
        format!("the cheapest {family} rule for a speed of {speed} at density {density}"),
        best.seconds,
        format!("cost {cost:.3}; {verdict}"),
    )
}

pub fn rows() -> Vec<Row> {
    let best = fastest_of(1, 2, || search(Some(Constraint::MinSpeed(1.433))));
    let front = fastest_of(1, 2, || search(None));
    let cost = best.result.front[0].metrics.cost.expect("headway").value;
    let verdict = target(&format!("{TARGET_SECONDS} s"), best.seconds < TARGET_SECONDS);
    let mut rows = vec![
        Row::time(
            "the cheapest ellipse for a speed of 1.433",
            best.seconds,
            format!("cost {cost:.3}; {verdict}"),
        ),
        Row::time(
            "the front of ellipses",
            front.seconds,
            format!("{} rules", front.result.front.len()),
        ),
    ];
    for (density, speed, costs) in SCANS {
        let families = [Family::Paper, Family::Priced].into_iter().zip(costs);
        rows.extend(families.map(|(family, cost)| family_row(family, density, speed, cost)));
    }
    rows
}
