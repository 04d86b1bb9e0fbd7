//! Searches on an evaluator in closed form, whose optima are known exactly.

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::search::search;
use super::space::RangeSpace;
use super::{Constraint, KeyRange, Optimization, OptimizeOptions, Rule};
use crate::study::evaluator::{Budget, Engine, Evaluator};
use crate::{Error, Estimate, Metrics, Progress, Scenario, Settings, Spelling, Status, Worded};

/// With x the density and y the turn rate, the speed is √(x y) and the cost is x + 4 y. By the
/// inequality of the means, the cheapest rule of speed v has x = 2 v and y = v / 2, and costs 4 v.
#[derive(Clone, Copy)]
struct ClosedForm {
    /// The relative standard error after one batch. It falls as the root of the batches.
    noise: f64,
    /// Scenarios with a higher density are refused.
    most_density: f64,
    /// The observer is called this many times in each evaluation.
    callbacks: usize,
}

const NOISY: ClosedForm = ClosedForm { noise: 0.005, most_density: f64::INFINITY, callbacks: 0 };

fn speed_and_cost(scenario: &Scenario) -> [f64; 2] {
    let (x, y) = (scenario.mobility().density(), scenario.mobility().turn_rate());
    [(x * y).sqrt(), x + 4.0 * y]
}

impl Evaluator for ClosedForm {
    fn engine(&self) -> Engine {
        Engine::Simulation
    }

    fn evaluate(
        &self,
        scenario: &Scenario,
        seed: u64,
        budget: Budget,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Metrics, Error> {
        if scenario.mobility().density() > self.most_density {
            return Err(Error::unsupported("too dense", "thin it"));
        }
        for _ in 0..self.callbacks {
            assert!(observer(&Progress { fraction: 0.0, precision: None }).is_continue());
        }
        let wanted = budget.precision.expect("a search states a precision") / 2.0;
        let affordable = budget.batches.map_or(0.0, |batches| self.noise / (batches as f64).sqrt());
        let status = if affordable > wanted { Status::BudgetSpent } else { Status::Converged };
        let (share, mut random) = (wanted.max(affordable), Xoshiro256PlusPlus::seed_from_u64(seed));
        let [speed, cost] = speed_and_cost(scenario).map(|exact| {
            let error = share * exact;
            Estimate::sampled(
                exact + error * random.sample::<f64, _>(StandardNormal),
                error,
                2.0 * error,
            )
        });
        Ok(Metrics::new(scenario, speed, Some(cost), speed, status))
    }
}

fn run(
    evaluator: ClosedForm,
    constraint: Option<Constraint>,
    seed: u64,
) -> Result<Optimization, Error> {
    let ranges = ["turn_rate=0.1:10", "density=0.1:10"].map(|it| KeyRange::parse(it).unwrap());
    let (settings, options) =
        (Settings::default(), OptimizeOptions { constraint, seed, ..Default::default() });
    search(&RangeSpace::new(&settings, &ranges)?, &evaluator, &options, |_| {
        ControlFlow::Continue(())
    })
}

/// The true cost over the least that its true speed can be had for.
fn excess_cost(rule: &Rule) -> f64 {
    let [speed, cost] = speed_and_cost(&rule.metrics.scenario);
    cost / (4.0 * speed)
}

/// The constraint's tolerance is 0.5%, and the reported run adds noise of 0.125%.
#[test]
fn either_constraint_finds_the_known_optimum() {
    for seed in 1..=5 {
        for constraint in [Constraint::MinSpeed(1.5), Constraint::MaxCost(6.0)] {
            let found = run(NOISY, Some(constraint), seed).unwrap();
            assert_eq!((found.status, found.constraint_met), (Status::Converged, Some(true)));
            let [speed, cost] = speed_and_cost(&found.front[0].metrics.scenario);
            assert!(
                (speed / 1.5 - 1.0).abs() < 0.01 && (cost / 6.0 - 1.0).abs() < 0.01,
                "{speed}, {cost}"
            );
        }
    }
}

/// Between speeds of 0.2 and 5, the best rules are inside the ranges.
#[test]
fn a_front_follows_the_known_one() {
    let found = run(NOISY, None, 1).unwrap();
    let inside = found.front.iter().filter(|rule| (0.2..5.0).contains(&rule.metrics.speed.value));
    let excesses: Vec<f64> = inside.map(excess_cost).collect();
    assert!(excesses.len() >= 8 && excesses.iter().all(|&it| it < 1.02), "{excesses:?}");
}

#[test]
fn progress_callbacks_do_not_change_the_answer() {
    let constraint = Some(Constraint::MinSpeed(1.5));
    let talkative = ClosedForm { callbacks: 100, ..NOISY };
    assert_eq!(run(NOISY, constraint, 1).unwrap(), run(talkative, constraint, 1).unwrap());
}

#[test]
fn a_spent_budget_gives_a_warning_that_a_front_end_can_word() {
    struct Capitals;
    impl Spelling for Capitals {
        fn option(&self, name: &str, _: Option<&str>) -> String {
            name.to_uppercase()
        }
    }
    let found =
        run(ClosedForm { noise: 0.02, ..NOISY }, Some(Constraint::MinSpeed(1.5)), 1).unwrap();
    assert_eq!(found.front[0].metrics.status, Status::ReducedAccuracy);
    assert_eq!(found.warning_values()[0].code(), "cut-short");
    assert!(!found.warnings[0].contains("--"));
    let found = found.worded(&Capitals);
    assert!(found.warnings[0].ends_with("PRECISION runs in full"));
    assert_eq!(found.front[0].metrics.warnings, found.warnings[..1]);
}

#[test]
fn refused_points_are_avoided_unless_there_are_no_others() {
    let constraint = Some(Constraint::MinSpeed(1.0));
    let found = run(ClosedForm { most_density: 4.0, ..NOISY }, constraint, 1).unwrap();
    assert!(found.constraint_met == Some(true) && excess_cost(&found.front[0]) < 1.01);
    let error = run(ClosedForm { most_density: 0.0, ..NOISY }, constraint, 1).unwrap_err();
    assert_eq!(error.to_string(), "too dense; thin it");
}

#[test]
fn the_csv_has_the_keys_in_the_order_of_the_ranges() {
    let (found, mut bytes) = (run(NOISY, Some(Constraint::MinSpeed(1.5)), 1).unwrap(), Vec::new());
    found.write_csv(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let [header, row] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
    assert!(header.starts_with("nodes.turn_rate,nodes.density,engine,speed,speed_error,cost,"));
    let numbers: Vec<_> = row.split(',').map(|cell| cell.parse().ok()).collect();
    let metrics = &found.front[0].metrics;
    assert_eq!(numbers[1], Some(metrics.scenario.mobility().density()));
    assert_eq!(numbers[3..5], [Some(metrics.speed.value), Some(metrics.speed.error)]);
}
