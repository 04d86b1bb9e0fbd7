//! `simulate` against its floor, against a time-stepped torus, and against itself.

use std::ops::ControlFlow;

use dtnspeed::internal::without_simd;
use dtnspeed::{Scenario, SimulateOptions, Simulation};

use crate::row::{Row, target};
use crate::stepped_torus::{self, Search};
use crate::timing::{Timed, fastest_of};
use crate::{WITH_PULL, chain, scenario};

const RUNS: u32 = 5;
const TIME: f64 = 2e6;
/// Long enough to show a bias of 1%.
const STEPPED_TIME: f64 = 1e5;
const LINKED_TIME: f64 = 2e3;
const HOPS: f64 = 2e6;

fn simulate(scenario: &Scenario, options: &SimulateOptions) -> Simulation {
    dtnspeed::simulate(scenario, options, |_| ControlFlow::Continue(())).expect("a simulation")
}

/// The warm-up will count towards the seconds, but not towards this time.
fn for_packet_time(time: f64) -> SimulateOptions {
    let mut options = SimulateOptions::default();
    options.time = Some(time);
    options
}

pub fn pace() -> Vec<Row> {
    let timed = |threads, settings: &[&str], options: &SimulateOptions| {
        let scenario = scenario(settings);
        fastest_of(RUNS, threads, || simulate(&scenario, options).metrics.speed.value)
    };
    let row = |label: &str, run: &Timed<f64>| {
        let remark = format!("a unit of packet time; speed {:.3}", run.result);
        Row::time(label, run.seconds / TIME, remark)
    };
    let options = for_packet_time(TIME);
    let (plain, pulled) = (timed(1, &[], &options), timed(1, &WITH_PULL, &options));
    let floor = fastest_of(RUNS, 1, || chain::speed(TIME));
    let threads = plain.seconds / timed(2, &[], &options).seconds;
    let scalar = |settings| timed(1, settings, &without_simd(options.clone())).seconds;
    vec![
        row("the defaults", &plain),
        row("a pull", &pulled),
        row("the floor: the memoryless chain at the defaults", &floor),
        Row::ratio("the defaults against the floor", plain.seconds / floor.seconds, ""),
        Row::ratio("the gain from SIMD kernels", scalar(&[]) / plain.seconds, ""),
        Row::ratio("the same with a pull", scalar(&WITH_PULL) / pulled.seconds, ""),
        Row::ratio("the gain from a second thread", threads, target("1.7×", threads >= 1.7)),
    ]
}

/// The torus would take too long, so its times follow from its pace and its variance.
pub fn time_to_precision() -> Vec<Row> {
    let stepped = fastest_of(1, 1, || stepped_torus::speed(STEPPED_TIME, Search::CarrierOnly));
    let linked = fastest_of(3, 1, || stepped_torus::speed(LINKED_TIME, Search::AllLinks));
    let paces = [stepped.seconds / STEPPED_TIME, linked.seconds / LINKED_TIME];
    let (speed, error) = stepped.result;
    let mut rows = vec![
        Row::time(
            "torus, the carrier's links only",
            paces[0],
            format!("a unit; speed {speed:.3} ± {error:.3}"),
        ),
        Row::time("torus, all links", paces[1], "a unit"),
    ];
    for precision in [0.01, 0.001] {
        let mut options = SimulateOptions::default();
        options.precision = precision;
        let run = fastest_of(3, 1, || simulate(&Scenario::default(), &options));
        let needed = STEPPED_TIME * (1.96 * error / (precision * speed)).powi(2);
        let torus = |label, pace: f64| {
            let seconds = needed * pace;
            Row::time(label, seconds, format!("{:.0} times as long", seconds / run.seconds))
        };
        let speed = run.result.metrics.speed.value;
        rows.extend([
            Row::time(
                format!("to {}%", 100.0 * precision),
                run.seconds,
                format!("speed {speed:.4}"),
            ),
            torus("  torus, the carrier's links only", paces[0]),
            torus("  torus, all links", paces[1]),
        ]);
    }
    rows
}

pub fn growth_with_density() -> Vec<Row> {
    let densities = [0.1, 1.0, 10.0, 100.0, 1000.0];
    let paces = densities.map(|density| {
        let scenario = scenario(&[&format!("density={density}")]);
        let hop_rate = |options| simulate(&scenario, &options).metrics.hop_rate.value;
        let time = HOPS / hop_rate(for_packet_time(1e3));
        let run = fastest_of(3, 1, || hop_rate(for_packet_time(time)));
        run.seconds / (run.result * time)
    });
    let row = |(density, pace)| Row::time(format!("density={density}"), pace, "a hop");
    let growth = paces[4] / paces[2];
    let verdict = Row::ratio("1,000 against 10", growth, target("2×", growth <= 2.0));
    densities.into_iter().zip(paces).map(row).chain([verdict]).collect()
}
