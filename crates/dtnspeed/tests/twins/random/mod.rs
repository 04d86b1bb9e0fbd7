//! Each engine against its twin, on seeded random cases that mix all the options.
//!
//! `--ignored` runs hundreds, and `--nocapture` shows the scores. `CASES=40..45` picks the cases.

mod mixture;
mod scores;
mod trial;

use std::ops::Range;

use dtnspeed::{SolveOptions, Status};

use self::scores::Scores;
use self::trial::Trial;
use crate::chain::Approximation;

const QUICK: Range<u64> = 0..8;
const MANY: Range<u64> = 8..300;

/// The solver's error is checked against a solution that is asked to be this much finer.
const PRECISION: f64 = 5e-3;
const FINER: f64 = 8.0;

#[test]
fn simulator_agrees_with_torus() {
    check(QUICK, Trial::new, check_simulator);
}

#[test]
#[ignore = "takes minutes"]
fn simulator_agrees_with_torus_in_many_cases() {
    check(MANY, Trial::new, check_simulator);
}

#[test]
fn priced_rules_agree_with_torus() {
    check(QUICK, Trial::priced, check_simulator);
}

#[test]
#[ignore = "takes minutes"]
fn priced_rules_agree_with_torus_in_many_cases() {
    check(MANY, Trial::priced, check_simulator);
}

#[test]
fn solver_agrees_with_chain_and_knows_its_error() {
    check(QUICK, Trial::new, check_solver);
}

#[test]
#[ignore = "takes minutes"]
fn solver_agrees_with_chain_and_knows_its_error_in_many_cases() {
    check(MANY, Trial::new, check_solver);
}

#[test]
fn rounds_and_turn_rates_agree_with_torus() {
    check(QUICK, Trial::extended, check_simulator);
}

#[test]
#[ignore = "takes minutes"]
fn rounds_and_turn_rates_agree_with_torus_in_many_cases() {
    check(MANY, Trial::extended, check_simulator);
}

#[test]
fn turn_rates_agree_with_chain() {
    check(QUICK, Trial::varying, check_solver);
}

#[test]
#[ignore = "takes minutes"]
fn turn_rates_agree_with_chain_in_many_cases() {
    check(MANY, Trial::varying, check_solver);
}

fn check(usual: Range<u64>, draw: fn(u64) -> Trial, check_one: fn(Trial, &mut Scores)) {
    let chosen = std::env::var("CASES").ok().map(|text| {
        let range = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
        range.expect("CASES should be a range such as 40..45")
    });
    let mut scores = Scores::default();
    for trial in chosen.unwrap_or(usual).map(draw) {
        println!("{trial}");
        check_one(trial, &mut scores);
    }
    scores.assert_no_faults();
}

fn check_simulator(trial: Trial, scores: &mut Scores) {
    scores.compare(&trial, |run| {
        let simulated = trial.simulate(run);
        if simulated.status != Status::Converged {
            println!("{:?}: {:?}", simulated.status, simulated.warnings.last());
        }
        (simulated, trial.torus(run))
    });
}

fn check_solver(mut trial: Trial, scores: &mut Scores) {
    let (approximation, twin) = match trial.number % 4 {
        // The simpler approximations are defined for one turn rate only.
        _ if trial.case.turn_factor.is_some() => {
            (dtnspeed::Approximation::SecondOrder, Approximation::SecondOrder)
        }
        1 => (dtnspeed::Approximation::FirstOrder, Approximation::FirstOrder),
        3 => (dtnspeed::Approximation::Basic, Approximation::Basic),
        _ => (dtnspeed::Approximation::SecondOrder, Approximation::SecondOrder),
    };
    trial.choices.push(format!("approximation: {approximation}"));
    let solve = |precision| {
        let mut options = SolveOptions::default();
        options.precision = Some(precision);
        options.approximation = approximation;
        let solution = dtnspeed::solve(&trial.scenario(), &options);
        solution.unwrap_or_else(|error| panic!("{trial}: {error}")).metrics
    };
    let [coarse, mut fine] = [PRECISION, PRECISION / FINER].map(solve);
    if fine.status != Status::Converged {
        println!("{:?}: {:?}", fine.status, fine.warnings.last());
    }
    let figures = |of: &dtnspeed::Metrics| [Some(of.speed), of.cost, Some(of.hop_rate)];
    let outlier = |fine: &dtnspeed::Metrics| {
        let pairs = figures(&coarse).into_iter().zip(figures(fine));
        let mut pairs = pairs.filter_map(|(coarse, fine)| coarse.zip(fine));
        pairs.find(|(coarse, fine)| (coarse.value - fine.value).abs() > 3.0 * coarse.error)
    };
    // If the coarse solution overshot its precision, the fine one may be no better a reference.
    if outlier(&fine).is_some_and(|(coarse, fine)| 2.0 * fine.error > coarse.error) {
        fine = solve(PRECISION / FINER / FINER);
    }
    if let Some((coarse, fine)) = outlier(&fine) {
        scores.fault(format!("{trial}\n  {approximation}: {coarse:?} is far from {fine:?}"));
    }
    scores.compare(&trial, |run| (fine.clone(), trial.chain(twin, run)));
}
