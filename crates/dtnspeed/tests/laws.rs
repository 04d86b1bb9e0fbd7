//! The laws of the carrier's heading and of the hops, by both engines, and the table of trips.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use dtnspeed::{
    Laws, Scenario, SimulateOptions, Simulation, Solution, SolveOptions, Table, simulate, solve,
};

/// Between them: other units, drift, gaps, atoms, parked nodes, corners, pulls and a varying turn rate.
const CASES: [&str; 8] = [
    "",
    "speed=10 semi_major=50 density=0.0004 turn_rate=0.2",
    "kind=von-mises mean=1 concentration=3",
    "kind=cross width=0.4 shape=sector",
    "kind=cross width=0 speed={values=[0,1],weights=[1,1]} merit=v*cos(theta)",
    "turn_rate=exp(-0.6*cos(theta))",
    "pull=-0.3 merit=cos(theta)",
    "speed={min=0,max=2} merit=v*cos(theta)",
];
const SIMULATED_ONLY: [&str; 2] = [
    "beacon=0.3 hop_time=0.1 loss=min(1,0.3*r^2)",
    "eccentricity=0 semi_major=50 merit=v*cos(theta) pull=1 price=0.5 toll=0.1",
];

fn scenario(settings: &str) -> Scenario {
    Scenario::default().with(settings.split_whitespace()).unwrap()
}

fn simulated(settings: &str, time: f64, change: impl Fn(&mut SimulateOptions)) -> Simulation {
    let mut options = SimulateOptions::default();
    (options.time, options.details) = (Some(time), true);
    change(&mut options);
    simulate(&scenario(settings), &options, |_| ControlFlow::Continue(())).unwrap()
}

fn solved(settings: &str) -> Solution {
    let mut options = SolveOptions::default();
    (options.details, options.precision) = (true, Some(3e-3));
    solve(&scenario(settings), &options).unwrap()
}

fn sum<const N: usize>(table: &Table, names: [&str; N], of: impl Fn([f64; N]) -> f64) -> f64 {
    let columns = names.map(|name| table.column(name).unwrap());
    (0..table.rows()).map(|row| of(columns.map(|column| column[row]))).sum()
}

fn assert_integrate_to_one(laws: &Laws, settings: &str) {
    let integral = |table, size| sum(table, ["density", size], |[density, size]| density * size);
    let on_edge = integral(&laws.edge_hops, "length");
    for total in [
        integral(&laws.headings, "width") + sum(&laws.atoms, ["share"], |[share]| share),
        integral(&laws.hop_lengths, "width"),
        integral(&laws.hop_offsets, "area") + on_edge,
        1.0 + on_edge - sum(&laws.hop_lengths, ["edge_density", "width"], |[a, b]| a * b),
    ] {
        assert!((total - 1.0).abs() < 1e-9, "{settings}: {total}");
    }
}

/// The mean of v cos θ over time, and the mean progress of a hop.
fn means(laws: &Laws) -> [f64; 2] {
    let riding = |table| sum(table, ["share", "v", "theta"], |[p, v, theta]| p * v * theta.cos());
    let progress = |table| sum(table, ["share", "x"], |[p, x]| p * x);
    [
        riding(&laws.headings) + riding(&laws.atoms),
        progress(&laws.hop_offsets) + progress(&laws.edge_hops),
    ]
}

/// The scales of a speed and of a length in these cases.
fn scales(settings: &str) -> [f64; 2] {
    if settings.starts_with("speed=10") { [10.0, 50.0] } else { [1.0, 1.0] }
}

#[test]
fn the_analysis_laws_integrate_to_one_and_give_its_breakdown() {
    for settings in CASES {
        let solution = solved(settings);
        let (laws, parts) = (solution.laws().unwrap(), solution.breakdown);
        assert_integrate_to_one(&laws, settings);
        let expected = [parts.riding, parts.hopping / solution.metrics.hop_rate.value];
        for ((found, expected), scale) in
            means(&laws).into_iter().zip(expected).zip(scales(settings))
        {
            // The tables of a coarse quadrature are a percent or so from its extrapolated figures.
            assert!((found - expected).abs() < 0.01 * scale, "{settings}: {found}, not {expected}");
        }
    }
}

#[test]
fn the_simulated_laws_integrate_to_one_and_give_the_breakdown() {
    for settings in CASES.into_iter().chain(SIMULATED_ONLY) {
        let run = simulated(settings, 2e4 * scales(settings)[1] / scales(settings)[0], |_| {});
        let (laws, parts) = (run.laws.unwrap(), run.breakdown);
        assert_integrate_to_one(&laws, settings);
        let expected = [parts.riding, parts.hopping / run.metrics.hop_rate.value];
        for ((found, expected), scale) in
            means(&laws).into_iter().zip(expected).zip(scales(settings))
        {
            // The breakdown has control variates and the laws have none, so they differ by the noise of
            // 20,000 legs: a standard error of about 0.006.
            assert!(
                (found - expected).abs() < 0.025 * scale,
                "{settings}: {found}, not {expected}"
            );
        }
    }
}

/// With few neighbours and long legs the packet never meets a node twice, as the analysis assumes.
#[test]
fn the_engines_agree_in_a_sparse_network() {
    for settings in ["turn_rate=0.01", "turn_rate=0.01*exp(-0.6*cos(theta)) kind=cross width=1"] {
        let settings = format!("density=0.003 {settings}");
        let sampled = simulated(&settings, 1e7, |_| {}).laws.unwrap();
        let solved = solved(&settings).laws().unwrap();
        for (one, other) in sampled.tables().into_iter().zip(solved.tables()) {
            assert_eq!(one.rows(), other.rows());
            let mut gap = 0.0;
            for (a, b) in one.column("share").unwrap().iter().zip(other.column("share").unwrap()) {
                gap += a - b;
                // Kolmogorov's distance. With some 25,000 hops, noise passes 0.012 once in a thousand.
                assert!(f64::abs(gap) < 0.015, "{settings}: {gap}");
            }
        }
    }
}

#[test]
fn the_default_laws_have_no_false_dips() {
    let laws = solved("").laws().unwrap();
    let density = laws.headings.column("density").unwrap();
    let (right, left) = density.split_at(density.len() / 2);
    assert!(right.is_sorted() && left.iter().rev().is_sorted(), "{density:?}");
    // Along the axis, away from the cells that the edge cuts, the density bends only gently.
    let (y, density) =
        (laws.hop_offsets.column("y").unwrap(), laws.hop_offsets.column("density").unwrap());
    let columns = y.iter().take_while(|&&row| row == y[0]).count();
    for cells in density[y.len() / 2..][1..columns - 1].windows(3) {
        assert!((cells[0] - 2.0 * cells[1] + cells[2]).abs() < 0.02 * cells[1], "{cells:?}");
    }
}

/// 512 cells fill 72 bins unevenly, seven or eight each, unless they are spread.
#[test]
fn a_packet_that_never_hops_has_the_nodes_headings() {
    let laws = simulated("price=1 toll=100", 6e5, |_| {}).laws.unwrap();
    assert_eq!(laws.hop_lengths.rows(), 0);
    for density in laws.headings.column("density").unwrap() {
        // Four standard errors, for 8,300 exponential legs in a bin.
        assert!((density * TAU - 1.0).abs() < 0.062, "{density}");
    }
}

#[test]
fn parked_carriers_and_axes_are_atoms() {
    for laws in [simulated(CASES[4], 2e3, |_| {}).laws.unwrap(), solved(CASES[4]).laws().unwrap()] {
        assert_eq!(laws.headings.rows(), 0);
        let speeds: Vec<f64> = laws.atoms.column("v").unwrap().iter().map(|v| v.round()).collect();
        assert_eq!(speeds, [1.0, 1.0, 1.0, 1.0, 0.0]);
    }
}

#[test]
fn recording_changes_no_result() {
    for settings in ["", SIMULATED_ONLY[0]] {
        let mut recorded = simulated(settings, 2e3, |_| {});
        assert!(recorded.laws.take().is_some());
        assert_eq!(recorded, simulated(settings, 2e3, |options| options.details = false));
    }
}

#[test]
fn the_table_of_trips_gives_their_means() {
    let settings = format!("{} cost.formula=2", CASES[1]);
    let trips = simulated(&settings, 1e3, |options| options.distance = Some(200.0)).trips.unwrap();
    assert_eq!(trips.table.rows(), trips.count);
    let mean = |name| sum(&trips.table, [name], |[value]| value) / trips.count as f64;
    assert!((mean("delay") / trips.delay.unwrap().mean - 1.0).abs() < 1e-12);
    assert!((mean("total_cost") / trips.total_cost.unwrap().mean - 1.0).abs() < 1e-12);
    assert_eq!(
        sum(&trips.table, ["hops", "total_cost"], |[hops, cost]| (2.0 * hops - cost).abs()),
        0.0
    );
}
