//! `solve` at the defaults, and with a pull.

use dtnspeed::{Scenario, SolveOptions};

use crate::timing::{Row, fastest_of};

pub fn rows() -> Vec<Row> {
    let position_aware = ["potential.pull=0.5", "potential.merit=ln(pi-abs(theta))"];
    let with_pull = Scenario::default().with(position_aware).expect("a valid scenario");
    vec![
        row("the defaults, one thread", &Scenario::default()),
        row("a pull, one thread", &with_pull),
    ]
}

fn row(name: &str, scenario: &Scenario) -> Row {
    let options = SolveOptions::default();
    let solved = fastest_of(20, 1, || dtnspeed::solve(scenario, &options).expect("a solution"));
    let speed = solved.result.metrics.speed;
    Row::new(
        name,
        format!("{:.2} ms", solved.seconds * 1e3),
        format!("speed {:.5} ± {:.0e}", speed.value, speed.error),
    )
}
