//! `simulate` at the defaults, against a time-stepped torus and against itself on two threads.

use std::ops::ControlFlow;

use dtnspeed::{Estimate, Scenario, SimulateOptions};

use crate::stepped_torus::{self, NODES, STEP, Search};
use crate::timing::{Row, fastest_of};

const RUNS: u32 = 3;
const SIMULATED_TIME: f64 = 2e6;
/// Long enough to show a bias of 1%.
const STEPPED_TIME: f64 = 1e5;
const LINKED_TIME: f64 = 2e3;

/// The warm-up counts towards the seconds, but not towards the packet time.
fn simulated_speed() -> Estimate {
    let mut options = SimulateOptions::default();
    options.time = Some(SIMULATED_TIME);
    options.seed = 1;
    let run = dtnspeed::simulate(&Scenario::default(), &options, |_| ControlFlow::Continue(()));
    run.expect("a simulation").metrics.speed
}

pub fn rows() -> Vec<Row> {
    let stepped = fastest_of(RUNS, 1, || stepped_torus::speed(STEPPED_TIME, Search::CarrierOnly));
    let linked = fastest_of(RUNS, 1, || stepped_torus::speed(LINKED_TIME, Search::AllLinks));
    let linked_pace = linked.seconds / LINKED_TIME;
    let one_thread = fastest_of(RUNS, 1, simulated_speed);
    let two_threads = fastest_of(RUNS, 2, simulated_speed);
    let stepped_pace = stepped.seconds / STEPPED_TIME;
    let pace = one_thread.seconds / SIMULATED_TIME;
    let row = |label: &str, pace: f64, (speed, error): (f64, f64)| {
        let remark = format!("per unit of packet time; speed {speed:.4} ± {error:.4}");
        Row::new(label, format!("{:.2} µs", pace * 1e6), remark)
    };
    let speed = one_thread.result;
    vec![
        row(&format!("torus of {NODES} nodes, step {STEP}, all links"), linked_pace, linked.result),
        row("the same, the carrier's links only", stepped_pace, stepped.result),
        row("the defaults, one thread", pace, (speed.value, speed.error)),
        Row::ratio("against the torus with all links", linked_pace / pace, 300.0),
        Row::ratio("against the torus with the carrier's links only", stepped_pace / pace, 300.0),
        Row::ratio("two threads against one", one_thread.seconds / two_threads.seconds, 1.7),
    ]
}
