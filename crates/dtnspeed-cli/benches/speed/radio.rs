//! `simulate` with a radio that works in rounds: the whole process, on one thread.

use std::process::Command;
use std::time::Instant;

use crate::command::run;
use crate::row::{Row, target};

const TIME: f64 = 2e6;
/// Names a program that plays every round, and takes `beacon=`, `loss=` and the packet time `T=`.
const BASELINE: &str = "DTNSPEED_ROUNDS_BASELINE";

pub fn pace() -> Vec<Row> {
    let timed = |beacon: f64| {
        let radio = format!("--set beacon={beacon} --set loss=min(1,0.3*r^2)");
        let runs = (0..3).map(|_| run(&format!("simulate --threads 1 --time {TIME} {radio}")));
        runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there are runs")
    };
    let (usual, frequent) = (timed(0.1), timed(0.01));
    let dearer = frequent.seconds / usual.seconds;
    let memory = usual.megabytes.map_or(String::new(), |it| format!("; {it:.0} MB"));
    let mut rows = vec![
        Row::time("a beacon of 0.1, with losses", usual.seconds / TIME, format!("a unit{memory}")),
        Row::ratio("a beacon of 0.01 against it", dearer, target("4×", dearer <= 4.0)),
    ];
    if let Some(program) = std::env::var_os(BASELINE) {
        let start = Instant::now();
        let output = Command::new(program).args(["beacon=0.1", "loss=0.3", "T=5e5"]).output();
        assert!(output.is_ok_and(|it| it.status.success()), "{BASELINE} must name a program");
        let gain = start.elapsed().as_secs_f64() / 5e5 / (usual.seconds / TIME);
        rows.push(Row::ratio("the gain over playing every round", gain, target("4×", gain >= 4.0)));
    }
    rows
}
