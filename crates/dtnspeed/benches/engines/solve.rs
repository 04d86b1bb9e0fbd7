//! `solve` at the defaults.

use dtnspeed::{Scenario, SolveOptions};

use crate::timing::{Row, fastest_of};

pub fn rows() -> Vec<Row> {
    let (scenario, options) = (Scenario::default(), SolveOptions::default());
    let solved = fastest_of(20, 1, || dtnspeed::solve(&scenario, &options).expect("a solution"));
    let speed = solved.result.metrics.speed;
    vec![Row::new(
        "the defaults, one thread",
        format!("{:.2} ms", solved.seconds * 1e3),
        format!("speed {:.5} ± {:.0e}", speed.value, speed.error),
    )]
}
