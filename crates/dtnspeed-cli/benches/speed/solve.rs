//! `solve` on one thread: against the paper's grid, and as the network gets denser.

use dtnspeed::{Method, Metrics, Scenario, SolveOptions};

use crate::row::Row;
use crate::timing::{Timed, fastest_of};
use crate::{WITH_PULL, scenario};

const RUNS: u32 = 20;
const GRIDS: [(usize, usize); 4] = [(32, 12), (128, 40), (256, 60), (512, 160)];

fn solved(
    runs: u32,
    scenario: &Scenario,
    precision: Option<f64>,
    method: Method,
) -> Timed<Metrics> {
    let mut options = SolveOptions::default();
    (options.precision, options.method) = (precision, method);
    fastest_of(runs, 1, || dtnspeed::solve(scenario, &options).expect("a solution").metrics)
}

/// The quadrature is asked for the error that each grid turns out to have.
pub fn against_the_grid() -> Vec<Row> {
    let defaults = Scenario::default();
    let figures =
        |it: &Metrics| [it.speed, it.cost.expect("headway"), it.hop_rate].map(|it| it.value);
    let exact = figures(&solved(1, &defaults, Some(1e-9), Method::Quadrature).result);
    let error = |metrics: &Metrics| {
        let pairs = figures(metrics).into_iter().zip(exact);
        pairs.map(|(found, exact)| (found / exact - 1.0).abs()).fold(0.0, f64::max)
    };
    let rows = |(headings, cells)| {
        let grid = solved(3, &defaults, None, Method::Grid { headings, cells });
        let quadrature = solved(RUNS, &defaults, Some(error(&grid.result)), Method::Quadrature);
        let row = |label: &str, run: Timed<Metrics>| {
            Row::time(label, run.seconds, format!("true error {:.1e}", error(&run.result)))
        };
        [row(&format!("--grid {headings},{cells}"), grid), row("  quadrature", quadrature)]
    };
    GRIDS.into_iter().flat_map(rows).collect()
}

pub fn growth_with_density() -> Vec<Row> {
    let row = |settings: &[&str]| {
        let run = solved(RUNS, &scenario(settings), None, Method::Quadrature);
        let speed = run.result.speed;
        let remark = format!("speed {:.5} ± {:.0e}", speed.value, speed.error);
        Row::time(settings.join(" "), run.seconds, remark)
    };
    let densities = [0.1, 1.0, 10.0, 100.0, 1000.0].map(|density| format!("density={density}"));
    densities.iter().map(|density| row(&[density])).chain([row(&WITH_PULL)]).collect()
}
