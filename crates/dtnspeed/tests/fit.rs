//! `fit` on motion whose parameters are known, and on traces that settle next to nothing.

use std::f64::consts::{FRAC_PI_2, TAU};

use dtnspeed::{Estimate, Fit, Scenario, Trace, TraceOptions, View, fit};
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::Value;

type Row = (String, f64, f64, f64);

/// Nodes of density 1 on a torus, seen through a square window well inside it.
#[derive(Clone, Copy)]
struct Motion {
    side: f64,
    duration: f64,
    speed: fn(&mut Random) -> f64,
    heading: fn(&mut Random) -> f64,
    leg: fn(&mut Random) -> f64,
    interval: fn(&mut Random) -> f64,
    noise: f64,
}

const PAPER: Motion = Motion {
    side: 16.0,
    duration: 100.0,
    speed: |_| 1.0,
    heading: |random| TAU * random.random::<f64>(),
    leg: |random| random.sample(Exp1),
    interval: |_| 0.4,
    noise: 0.0,
};

impl Motion {
    fn rows(self) -> Vec<Row> {
        let (random, mut rows) = (&mut Random::seed_from_u64(1), Vec::new());
        let torus = self.side + 8.0;
        for node in 0..(torus * torus) as usize {
            let mut place = [(); 2].map(|_| torus * random.random::<f64>());
            let (mut velocity, mut time, mut turn, mut fix) = ([0.0; 2], 0.0, 0.0_f64, 0.0);
            while fix <= self.duration {
                let next = turn.min(fix);
                place = [0, 1].map(|axis| place[axis] + velocity[axis] * (next - time));
                time = next;
                if time == turn {
                    let (speed, heading) = ((self.speed)(random), (self.heading)(random));
                    velocity = [speed * heading.cos(), speed * heading.sin()];
                    turn += (self.leg)(random);
                    continue;
                }
                let [x, y] = place.map(|coordinate| {
                    coordinate.rem_euclid(torus)
                        + self.noise * random.sample::<f64, _>(StandardNormal)
                });
                if x < self.side && y < self.side {
                    let [lap_x, lap_y] = place.map(|coordinate| (coordinate / torus).floor());
                    rows.push((format!("{node} {lap_x} {lap_y}"), time, x, y));
                }
                fix += (self.interval)(random);
            }
        }
        rows
    }

    fn fit(self) -> Fit {
        fitted(self.rows(), View::default())
    }
}

fn fitted(rows: Vec<Row>, view: View) -> Fit {
    fit(&Trace::from_fixes(rows, &TraceOptions::default()).unwrap(), view).unwrap()
}

fn key(fit: &Fit, path: &str) -> Value {
    serde_json::to_value(&fit.scenario).unwrap().pointer(path).cloned().unwrap_or_default()
}

fn number(fit: &Fit, path: &str) -> f64 {
    key(fit, path).as_f64().unwrap_or_else(|| panic!("no {path} in {}", fit.to_toml()))
}

fn warns(fit: &Fit, words: &str) -> bool {
    fit.warnings.iter().any(|warning| warning.contains(words))
}

#[track_caller]
fn assert_recovers(fit: &Fit, [density, speed, turn_rate]: [f64; 3]) {
    let is_near =
        |found: Estimate, truth: f64, share: f64| (found.value / truth - 1.0).abs() < share;
    println!("{}", fit.to_toml());
    assert!(is_near(fit.density, density, 0.07));
    assert!(is_near(fit.mean_speed, speed, 0.03));
    assert!(is_near(fit.turn_rate, turn_rate, 0.07));
}

#[test]
fn recovers_the_model_through_a_window_at_coarse_sampling() {
    let fit = PAPER.fit();
    assert_recovers(&fit, [1.0; 3]);
    assert_eq!(fit.warnings, [""; 0]);
    assert!(key(&fit, "/nodes/speed").is_number());
    assert_eq!(key(&fit, "/headings/kind"), "uniform");
    assert_eq!(number(&fit, "/region/radius"), 1.0);
    assert_eq!(Scenario::from_toml(&fit.to_toml()).unwrap(), fit.scenario);
}

#[test]
fn a_small_window_does_not_favour_slow_or_turning_nodes() {
    let speed = |random: &mut Random| 0.2 + 1.6 * random.random::<f64>();
    let fit = Motion { side: 6.0, duration: 600.0, speed, ..PAPER }.fit();
    assert_recovers(&fit, [1.0; 3]);
    assert!((number(&fit, "/nodes/speed/max") - 1.8).abs() < 0.1);
}

#[test]
fn allows_for_irregular_intervals() {
    let interval = |random: &mut Random| 0.1 + 0.6 * random.random::<f64>();
    assert_recovers(&Motion { interval, ..PAPER }.fit(), [1.0; 3]);
}

#[test]
fn finds_parked_nodes() {
    let speed = |random: &mut Random| if random.random_bool(0.3) { 0.0 } else { 1.0 };
    let fit = Motion { speed, ..PAPER }.fit();
    assert_recovers(&fit, [1.0, 0.7, 1.0]);
    assert!((fit.parked_share - 0.3).abs() < 0.03);
}

#[test]
fn position_noise_is_not_taken_for_turns() {
    let fit = Motion { duration: 40.0, interval: |_| 0.1, noise: 0.03, ..PAPER }.fit();
    assert!((fit.turn_rate.value - 1.0).abs() < 0.07, "{}", fit.to_toml());
    assert!(warns(&fit, "noise"));
}

#[test]
fn finds_streets_and_turns_them_with_the_bearing() {
    let heading = |random: &mut Random| FRAC_PI_2 * f64::from(random.random_range(0..4));
    let rows = Motion { heading, ..PAPER }.rows();
    let fit = fitted(rows.clone(), View::default());
    assert_recovers(&fit, [1.0; 3]);
    assert_eq!(number(&fit, "/headings/width"), 0.0);
    let mut view = View::default();
    view.bearing = 45.0;
    assert_eq!(key(&fitted(rows, view), "/headings/kind"), "histogram");
}

#[test]
fn a_drift_is_not_taken_for_memory() {
    // A normal law of small variance is all but von Mises, with the inverse as its concentration.
    let heading = |random: &mut Random| 1.0 + 0.4 * random.sample::<f64, _>(StandardNormal);
    let fit = Motion { heading, ..PAPER }.fit();
    assert_recovers(&fit, [1.0; 3]);
    assert!((number(&fit, "/headings/mean") - 1.0).abs() < 0.02);
    assert!((number(&fit, "/headings/concentration") - 6.8).abs() < 0.7);
}

#[test]
fn leaves_out_empty_stretches_of_time() {
    let mut rows = PAPER.rows();
    let later = |(name, time, x, y): Row| (name + " again", time + 1000.0, x, y);
    rows.extend(rows.clone().into_iter().map(later));
    let fit = fitted(rows, View::default());
    assert_recovers(&fit, [1.0; 3]);
    assert!((fit.time_used - 200.0).abs() < 1.0);
}

#[test]
fn warns_of_legs_of_one_length_and_of_coarse_sampling() {
    assert!(warns(&Motion { leg: |_| 2.0, ..PAPER }.fit(), "not exponential"));
    assert!(warns(&Motion { interval: |_| 3.0, ..PAPER }.fit(), "too coarse"));
}

#[test]
fn warns_of_nodes_that_travel_in_groups() {
    let group = |(name, time, x, y): Row| {
        (0..5)
            .map(move |member| (format!("{name} {member}"), time, x + 0.01 * f64::from(member), y))
    };
    let rows = Motion { duration: 20.0, ..PAPER }.rows().into_iter().flat_map(group);
    let fit = fitted(rows.collect(), View::default());
    assert!(warns(&fit, "clustered") && warns(&fit, "move together"), "{:?}", fit.warnings);
}

#[test]
fn degenerate_traces_give_a_warning_and_a_valid_scenario() {
    let rows = |nodes: u32, times: u32, place: fn(f64, f64) -> [f64; 2]| -> Vec<Row> {
        let row = |node: u32, time: u32| {
            let [x, y] = place(node.into(), time.into());
            (node.to_string(), time.into(), x, y)
        };
        (0..nodes).flat_map(|node| (0..times).map(move |time| row(node, time))).collect()
    };
    let cases = [
        (rows(1, 50, |_, time| [time.cos(), (0.3 * time).sin()]), "only one node"),
        (rows(3, 50, |node, time| [node + time, 7.0]), "one line"),
        (rows(5, 50, |node, _| [node, node * node]), "nothing moves"),
        (rows(5, 1, |node, _| [node, node * node]), "nothing moves"),
        (rows(1, 1, |_, _| [1.0, 2.0]), "one line"),
        (rows(1, 2, |_, time| [1.0, time]), "no turns"),
        (rows(9, 50, |node, time| [time * node.cos(), time * node.sin()]), "no turns"),
    ];
    for (rows, words) in cases {
        let fit = fitted(rows, View::default());
        assert!(warns(&fit, words), "{words}: {}", fit.to_toml());
        assert_eq!(Scenario::from_toml(&fit.to_toml()).unwrap(), fit.scenario);
        // JSON has null for what is not finite.
        assert!(!serde_json::to_string(&fit).unwrap().contains("null"));
        let points = fit.curves.iter().flat_map(|curve| curve.data.iter().chain(&curve.model));
        assert!(points.flatten().all(|value| value.is_finite()));
    }
}

/// 500 walkers between reflecting walls, who may turn only at their fixes.
fn walkers_between_walls(seed: u64) -> Vec<Row> {
    let (random, mut rows) = (&mut Random::seed_from_u64(seed), Vec::new());
    for node in 0..500 {
        let mut place = [(); 2].map(|()| 220.0 * random.random::<f64>());
        let mut velocity = [0.0; 2];
        for time in 0..200 {
            rows.push((node.to_string(), time.into(), place[0], place[1]));
            if time == 0 || random.random_bool(0.1) {
                velocity = (TAU * random.random::<f64>()).sin_cos().into();
            }
            for (coordinate, speed) in place.iter_mut().zip(&mut velocity) {
                *coordinate += *speed;
                if !(0.0..=220.0).contains(coordinate) {
                    *coordinate = 2.0 * coordinate.clamp(0.0, 220.0) - *coordinate;
                    *speed = -*speed;
                }
            }
        }
    }
    rows
}

#[test]
fn one_walker_fewer_hardly_moves_the_turn_rate() {
    // One lag gives about 0.111 here and the ratio of two 0.105, which is about three errors less.
    for seed in 0..4 {
        let rows = walkers_between_walls(seed);
        let rate = |nodes: usize| fitted(rows[..200 * nodes].to_vec(), View::default()).turn_rate;
        let rates = [500, 499, 498, 497].map(rate);
        println!("{:.4?}", rates.map(|rate| [rate.value, rate.error]));
        for pair in rates.windows(2) {
            assert!((pair[0].value - pair[1].value).abs() < pair[0].error, "{pair:?}");
        }
        assert!((rates[0].value + 0.9_f64.ln()).abs() < 4.0 * rates[0].error, "{rates:?}");
    }
}
