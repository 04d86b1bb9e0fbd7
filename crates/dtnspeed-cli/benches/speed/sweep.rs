//! How a sweep of `solve` over density and turn rate grows with its points and threads.

use crate::command::{Run, run};
use crate::row::{Row, target};

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for (side, threads) in [(10, 1), (32, 1), (100, 1), (100, 2)] {
        let (step, points) = (5.0 / f64::from(side), side * side);
        let axes = format!("--vary density={step}:5:{step} --vary turn_rate={step}:5:{step}");
        let Run { seconds, megabytes, .. } =
            run(&format!("sweep {axes} --engine analysis --threads {threads} --out table.csv"));
        let pace = seconds / f64::from(points);
        let memory = megabytes.map_or(String::new(), |peak| format!("{peak:.1} MB in all; "));
        let remark = format!("a point; {memory}{}", target("1 ms", pace <= 1e-3));
        rows.push(Row::time(format!("{points} points, --threads {threads}"), pace, remark));
    }
    rows
}
