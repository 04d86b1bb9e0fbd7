//! `optimize` over the two keys of the ellipse, on two threads.

use std::ops::ControlFlow;

use dtnspeed::{Constraint, KeyRange, Optimization, OptimizeOptions, Scenario};

use crate::timing::{Row, fastest_of};

const TARGET_SECONDS: f64 = 20.0;

fn search(constraint: Option<Constraint>) -> Optimization {
    let ranges = ["semi_major=0.2:2", "eccentricity=0:0.95"];
    let ranges = ranges.map(|range| KeyRange::parse(range).expect("a range"));
    let mut options = OptimizeOptions::default();
    options.constraint = constraint;
    dtnspeed::optimize(&Scenario::default(), &ranges, &options, |_| ControlFlow::Continue(()))
        .expect("a search")
}

pub fn rows() -> Vec<Row> {
    let best = fastest_of(1, 2, || search(Some(Constraint::MinSpeed(1.433))));
    let front = fastest_of(1, 2, || search(None));
    let cost = best.result.front[0].metrics.cost.expect("headway").value;
    let verdict = if best.seconds < TARGET_SECONDS { "met" } else { "missed" };
    vec![
        Row::new(
            "the cheapest ellipse for a speed of 1.433",
            format!("{:.1} s", best.seconds),
            format!("cost {cost:.3}; target {TARGET_SECONDS} s: {verdict}"),
        ),
        Row::new(
            "the front of ellipses",
            format!("{:.1} s", front.seconds),
            format!("{} rules", front.result.front.len()),
        ),
    ]
}
