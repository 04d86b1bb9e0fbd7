//! The search for the best rules, against dense sweeps and at the edges of what it may be asked.

use std::ops::ControlFlow;

use dtnspeed::Constraint::{self, MaxCost, MinSpeed};
use dtnspeed::Family::{self, Paper, Priced, Pull};
use dtnspeed::{
    KeyRange, Optimization, OptimizeOptions, Rule, Scenario, SimulateOptions, Status, optimize,
    optimize_families, simulate,
};

const ELLIPSE: &str = "semi_major=0.4:2 eccentricity=0:0.95";
const SIZE: &str = "region.semi_major";

fn ranges(text: &str) -> Vec<KeyRange> {
    text.split_whitespace().map(|range| KeyRange::parse(range).unwrap()).collect()
}

fn options(constraint: impl Into<Option<Constraint>>, precision: Option<f64>) -> OptimizeOptions {
    let mut options = OptimizeOptions::default();
    options.constraint = constraint.into();
    options.precision = precision;
    options
}

fn search(scenario: &Scenario, over: &str, options: &OptimizeOptions) -> Optimization {
    optimize(scenario, &ranges(over), options, |_| ControlFlow::Continue(())).unwrap()
}

/// With a final run to ±1%.
fn rough(over: &str, constraint: impl Into<Option<Constraint>>) -> Optimization {
    search(&Scenario::default(), over, &options(constraint, Some(0.01)))
}

fn speed_and_cost(rule: &Rule) -> [f64; 2] {
    [rule.metrics.speed.value, rule.metrics.cost.unwrap().value]
}

fn simulated(scenario: &Scenario, precision: f64, seed: u64) -> [f64; 2] {
    let mut options = SimulateOptions::default();
    (options.precision, options.seed) = (precision, seed);
    let metrics = simulate(scenario, &options, |_| ControlFlow::Continue(())).unwrap().metrics;
    [metrics.speed.value, metrics.cost.unwrap().value]
}

/// The least cost of `speed` on a grid of ellipses, read off between neighbouring sizes.
fn least_cost_in_a_sweep(speed: f64) -> f64 {
    let cost_of_shape = |column: u64| {
        let at = |row: u64| {
            let (size, eccentricity) = (1.1 + 0.05 * row as f64, 0.45 + 0.05 * column as f64);
            let settings = [format!("semi_major={size}"), format!("eccentricity={eccentricity}")];
            simulated(&Scenario::default().with(settings).unwrap(), 0.01, 100 * column + row)
        };
        let runs = [0, 1, 2, 3, 4].map(at);
        let pair = runs.windows(2).find(|pair| (pair[0][0]..pair[1][0]).contains(&speed))?;
        let share = (speed - pair[0][0]) / (pair[1][0] - pair[0][0]);
        Some(pair[0][1] + share * (pair[1][1] - pair[0][1]))
    };
    (0..10).filter_map(cost_of_shape).reduce(f64::min).unwrap()
}

#[test]
fn either_constraint_finds_the_best_of_a_dense_sweep() {
    let (speed, cost) = (2.0, least_cost_in_a_sweep(2.0));
    let best = |constraint| {
        let found = search(&Scenario::default(), ELLIPSE, &options(constraint, None));
        assert_eq!((found.status, found.constraint_met), (Status::Converged, Some(true)));
        assert_eq!(found.front.len(), 1);
        speed_and_cost(&found.front[0])
    };
    let cheapest = best(MinSpeed(speed));
    assert!(cheapest[0] >= 0.995 * speed && cheapest[1] <= 1.02 * cost, "{cheapest:?}, {cost}");
    let fastest = best(MaxCost(cost));
    assert!(fastest[1] <= 1.005 * cost && fastest[0] >= 0.98 * speed, "{fastest:?}, {cost}");
}

#[test]
fn a_front_is_undominated_and_spans_its_range_evenly() {
    let found = rough("semi_major=0.7:2 eccentricity=0:0.95", None);
    let rules: Vec<_> = found.front.iter().map(speed_and_cost).collect();
    assert!(rules.len() >= 12, "{rules:?}");
    let span = rules[rules.len() - 1][0] - rules[0][0];
    for pair in rules.windows(2) {
        assert!(pair[0][0] < pair[1][0] && pair[0][1] < pair[1][1], "{pair:?}");
        assert!(pair[1][0] - pair[0][0] < span / 4.0, "{pair:?}");
    }
    let sizes = [0, rules.len() - 1].map(|end| found.front[end].parameters[SIZE]);
    assert_eq!(sizes, [0.7, 2.0]);
}

#[test]
fn a_rule_is_reported_from_the_seed_that_it_names() {
    let rule = &rough("semi_major=1:2", MinSpeed(2.0)).front[0];
    assert_eq!(simulated(&rule.metrics.scenario, 0.01, rule.seed), speed_and_cost(rule));
}

#[test]
fn a_constraint_that_does_not_bind_leaves_the_best_rule_on_the_boundary() {
    for (constraint, size) in [(MinSpeed(0.1), 1.0), (MaxCost(100.0), 2.0)] {
        let found = rough("semi_major=1:2", constraint);
        assert_eq!((found.status, found.front[0].parameters[SIZE]), (Status::Converged, size));
        assert!(found.warnings[0].contains("end of its range"));
    }
}

#[test]
fn a_constraint_out_of_reach_gives_the_closest_rule() {
    for (constraint, size) in [(MinSpeed(100.0), 2.0), (MaxCost(0.1), 1.0)] {
        let found = rough("semi_major=1:2", constraint);
        assert_eq!((found.status, found.constraint_met), (Status::ReducedAccuracy, Some(false)));
        assert_eq!(found.front[0].parameters[SIZE], size);
    }
}

/// The paper's own ellipse, at a speed of 1.433 and a cost of 0.723, lies within each search.
#[test]
fn wide_partly_invalid_and_flat_ranges_do_not_hide_the_optimum() {
    for over in [
        "semi_major=0.01:100 eccentricity=0:3",
        "semi_major=0:200 eccentricity=0:1",
        "semi_major=0.5:1.3 eccentricity=0:0.9 pull=0:10",
    ] {
        let [speed, cost] = speed_and_cost(&rough(over, MinSpeed(1.433)).front[0]);
        assert!(speed >= 0.99 * 1.433 && cost / speed <= 1.02 * 0.723 / 1.433, "{over}: {cost}");
    }
}

#[test]
fn rules_without_headway_are_passed_over_unless_there_is_no_other() {
    let ebb = Scenario::default().with(["kind=von-mises", "mean=pi", "concentration=1"]).unwrap();
    let options = options(MinSpeed(2.0), Some(0.01));
    assert_eq!(search(&ebb, "semi_major=0.1:3", &options).status, Status::Converged);
    let stuck = search(&ebb, "semi_major=0.05:0.1", &options);
    assert_eq!((stuck.status, stuck.front[0].metrics.cost), (Status::ReducedAccuracy, None));
}

#[test]
fn threads_do_not_change_the_answer() {
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| rough("semi_major=1:2", MaxCost(1.0)))
    });
    assert_eq!(one, five);
}

#[test]
fn a_stop_at_any_stage_still_gives_a_rule() {
    for constraint in [None, Some(MinSpeed(2.0))] {
        for stop_at in [0.0, 0.1, 0.5, 0.75] {
            let observer = |progress: &dtnspeed::Progress| match progress.fraction >= stop_at {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
            let (over, options) = (ranges("semi_major=1:2"), options(constraint, Some(0.01)));
            let found = optimize(&Scenario::default(), &over, &options, observer).unwrap();
            assert_eq!(found.status, Status::Cancelled);
            assert!(speed_and_cost(&found.front[0])[0] > 1.0);
        }
    }
}

/// With a final run to ±1%, on a disk unless `settings` say otherwise.
fn tuned(settings: &str, families: &[Family], constraint: Constraint) -> Optimization {
    let settings = ["shape=disk"].into_iter().chain(settings.split_whitespace());
    let (radio, options) = (Scenario::default().with(settings), options(constraint, Some(0.01)));
    optimize_families(&radio.unwrap(), families, &options, |_| ControlFlow::Continue(())).unwrap()
}

/// Coarse scans found 0.435 and 0.711. They are to be matched within 2%, and the runs add 1%.
#[test]
fn a_priced_rule_is_far_cheaper_than_the_best_ellipse_in_a_dense_network() {
    let found = tuned("radius=5 density=5", &[Paper, Priced, Paper], MinSpeed(2.5));
    assert_eq!((found.status, found.front.len(), found.warnings.len()), (Status::Converged, 2, 0));
    for (rule, (family, scanned)) in found.front.iter().zip([(Priced, 0.435), (Paper, 0.711)]) {
        let [speed, cost] = speed_and_cost(rule);
        assert_eq!(rule.family, Some(family));
        assert!(speed >= 0.99 * 2.5 && cost <= 1.03 * scanned, "{family}: {speed}, {cost}");
    }
}

/// The network above in units of 100 m and 10 s, where the cost of a metre is 100 times greater.
#[test]
fn a_family_does_as_well_in_other_units() {
    let metres = "radius=5000 density=5e-4 speed=10 turn_rate=0.1";
    let [speed, cost] = speed_and_cost(&tuned(metres, &[Priced], MinSpeed(25.0)).front[0]);
    assert!(speed >= 0.99 * 25.0 && cost <= 1.03 * 43.5, "{speed}, {cost}");
}

#[test]
fn a_tight_range_holds_every_family_in_and_is_named() {
    let found = tuned("radius=1 density=2", &[Pull, Priced], MinSpeed(100.0));
    assert_eq!((found.status, found.constraint_met), (Status::ReducedAccuracy, Some(false)));
    let [priced, pull] =
        [Priced, Pull].map(|it| found.front.iter().find(|rule| rule.family == Some(it)).unwrap());
    assert!(priced.metrics.scenario.to_toml().contains("radius = 1.0"));
    assert!(pull.parameters[SIZE] * (1.0 + pull.parameters["region.eccentricity"]) <= 1.0);
    for family in ["pull", "priced"] {
        assert!(found.warnings.iter().any(|it| it.contains(&format!("limits the {family} rule"))));
    }
}

#[test]
fn a_cost_that_is_not_convex_rules_out_the_priced_family() {
    let radio = Scenario::default().with(["formula=sqrt(r)"]).unwrap();
    let options = OptimizeOptions::default();
    let found = optimize_families(&radio, &[Paper, Priced], &options, |_| ControlFlow::Break(()));
    assert!(found.unwrap_err().to_string().ends_with("or drop family = priced"));
}

/// A sweep of prices at four tolls puts the least cost of this merit at 0.450, with no toll.
#[test]
fn a_search_of_raw_keys_gets_past_endless_cascades_and_idle_packets() {
    let rule = ["density=5", "shape=disk", "radius=5", "merit=0.3*v*cos(theta)", "pull=1"];
    let (over, options) = ("price=0.01:100 toll=0:2", options(MinSpeed(2.5), Some(0.01)));
    let found = search(&Scenario::default().with(rule).unwrap(), over, &options);
    let [speed, cost] = speed_and_cost(&found.front[0]);
    assert!(speed >= 0.99 * 2.5 && cost <= 1.02 * 0.450, "{speed}, {cost}");
}

#[test]
fn with_a_beacon_the_priced_family_takes_any_cost_and_keeps_the_radio() {
    let radio = ["shape=disk", "range=1", "beacon=0.5", "loss=r/3", "formula=sqrt(r)"];
    let radio = Scenario::default().with(radio).unwrap();
    let options = options(MinSpeed(0.5), Some(0.1));
    let found = optimize_families(&radio, &[Priced], &options, |_| ControlFlow::Break(()));
    let best = &found.unwrap().front[0].metrics.scenario;
    assert!(best.rule().potential().price() > 0.0 && best.radio() == radio.radio());
}
