//! The simulator against known answers, the model's laws, and its own promises.

use std::ops::ControlFlow;

use dtnspeed::{Estimate, Metrics, Scenario, SimulateOptions, Simulation, Status, simulate};
use dtnspeed::{Spelling, Worded};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

fn scenario(settings: &[&str]) -> Scenario {
    Scenario::default().with(settings).unwrap()
}

fn run(scenario: &Scenario, adjust: impl FnOnce(&mut SimulateOptions)) -> Simulation {
    let mut options = SimulateOptions::default();
    adjust(&mut options);
    simulate(scenario, &options, |_| ControlFlow::Continue(())).unwrap()
}

fn estimates(metrics: &Metrics) -> [Estimate; 3] {
    [metrics.speed, metrics.cost.unwrap(), metrics.hop_rate]
}

/// Four standard errors of the difference: a right answer fails once in 16,000 tries.
#[track_caller]
fn assert_agrees(found: Estimate, (value, error): (f64, f64)) {
    let z = (found.value - value) / found.error.hypot(error);
    assert!(z.abs() < 4.0, "{found:?} is {z:.1} standard errors from {value}");
}

/// Speed, cost and hop rate at the defaults, each with its standard error.
const DEFAULT: [(f64, f64); 3] = [(1.433221, 0.000483), (0.724466, 0.00022), (1.174102, 0.000504)];

/// The values come from an independent simulator, cross-checked on a brute-force torus.
macro_rules! reference {
    ($($name:ident: $settings:expr => $expected:expr;)*) => {$(
        #[test]
        fn $name() {
            let metrics = run(&scenario(&$settings), |options| options.precision = 0.003).metrics;
            assert_eq!(metrics.status, Status::Converged);
            for (found, expected) in estimates(&metrics).into_iter().zip($expected) {
                assert_agrees(found, expected);
                let [low, high] = found.interval.unwrap();
                assert!((high - low) / 2.0 <= 0.003 * found.value);
            }
        }
    )*};
}

reference! {
    matches_the_defaults: [] => DEFAULT;
    matches_a_disk: ["eccentricity=0"]
        => [(0.725977, 0.000254), (1.143188, 0.000704), (1.426369, 0.000595)];
    matches_a_small_region: ["semi_major=0.4", "eccentricity=0.3"]
        => [(0.399849, 0.000291), (0.138997, 0.000128), (0.545938, 0.000325)];
    matches_a_dense_restless_network: ["density=5", "turn_rate=4"]
        => [(6.963313, 0.004107), (1.094279, 0.000165), (7.95621, 0.004852)];
    matches_a_sparse_steady_network: ["density=0.25", "turn_rate=0.1"]
        => [(0.748299, 0.000125), (0.118239, 6.8e-5), (0.112347, 4.5e-5)];
    matches_a_street_grid_with_a_wide_disk:
        ["eccentricity=0", "semi_major=3", "kind=cross", "width=pi/16"]
        => [(0.987426, 0.001574), (9.548486, 0.017309), (1.988653, 0.001557)];
    matches_a_needle: ["eccentricity=0.99"]
        => [(1.00037, 0.000405), (0.773134, 0.000301), (0.630727, 0.000299)];
    matches_a_position_aware_rule: ["pull=0.5", "merit=ln(pi-abs(theta))"]
        => [(3.031457, 0.001295), (1.177299, 0.000121), (2.853843, 0.00119)];
    matches_mixed_speeds: ["speed={min=0.5,max=1.5}", "merit=v*cos(theta)"]
        => [(1.506377, 0.000458), (0.701459, 0.000215), (1.201868, 0.000475)];
    matches_a_crosswind: ["kind=von-mises", "mean=2", "concentration=1"]
        => [(1.189257, 0.00048), (0.811148, 0.000264), (1.126766, 0.00047)];
    matches_greedy_forwarding: ["pull=1", "eccentricity=0", "merit=0"]
        => [(2.412429, 0.001726), (1.253938, 0.000219), (4.577369, 0.002779)];
    matches_a_priced_rule: priced(&[]) => PRICED;
    matches_it_with_a_range_of_any_width: priced(&["radius=1e8"]) => PRICED;
    matches_it_by_the_search_for_roots: priced(&["formula=r^2+1e-8*r^4"]) => PRICED;
}

const PRICED: [(f64, f64); 3] = [(1.4257, 7e-4), (0.6496, 3e-4), (1.1117, 7e-4)];

fn priced<'a>(changes: &[&'a str]) -> Vec<&'a str> {
    let rule = "shape=disk radius=2 merit=0.5*v*cos(theta) pull=1 price=0.74 toll=0.15";
    rule.split(' ').chain(changes.iter().copied()).collect()
}

#[test]
fn a_tiny_charge_changes_nothing() {
    for settings in [&["toll=1e-7"], &["price=1e-7"]] {
        let metrics = run(&scenario(settings), |_| ()).metrics;
        estimates(&metrics).into_iter().zip(DEFAULT).for_each(|(a, b)| assert_agrees(a, b));
    }
}

#[test]
fn a_packet_drifts_with_the_nodes_where_no_hop_pays() {
    let settings = priced(&["toll=5", "kind=histogram", "weights=[0,1,1,0]"]);
    let metrics = run(&scenario(&settings), |_| ()).metrics;
    assert_agrees(metrics.speed, (std::f64::consts::FRAC_2_PI, 0.0));
    assert_eq!((metrics.hop_rate.value, metrics.status), (0.0, Status::Converged));
    assert!(metrics.warnings[0].contains("no hop can gain"));
}

#[test]
fn other_spellings_of_the_defaults_give_their_answer() {
    for settings in [
        &["shape=polar", "boundary=0.51/(1-0.7*cos(phi))"][..],
        &["kind=histogram", "weights=[1,1,1,1,1,1,1]"],
        &["merit=cos(theta)"],
        &["pull=1e-7"],
    ] {
        let metrics = run(&scenario(settings), |_| ()).metrics;
        estimates(&metrics).into_iter().zip(DEFAULT).for_each(|(a, b)| assert_agrees(a, b));
    }
}

#[test]
fn a_cross_of_no_width_is_the_limit_of_narrow_ones() {
    let cross = |width, seed| run(&scenario(&["kind=cross", width]), |o| o.seed = seed).metrics;
    let pairs = estimates(&cross("width=0", 1)).into_iter().zip(estimates(&cross("width=1e-4", 2)));
    pairs.for_each(|(axes, narrow)| assert_agrees(axes, (narrow.value, narrow.error)));
}

#[test]
fn nodes_that_drift_away_give_a_speed_but_no_cost_or_delay() {
    let adrift = scenario(&["kind=von-mises", "mean=pi", "concentration=5", "density=0.3"]);
    let result = run(&adrift, |options| (options.precision, options.distance) = (0.02, Some(5.0)));
    assert!(result.metrics.speed.value < -0.5 && result.metrics.cost.is_none());
    assert_eq!(result.trips.unwrap().delay, None);
    assert_eq!(result.metrics.warnings.iter().filter(|text| text.contains("headway")).count(), 2);
}

#[test]
fn a_packet_that_stays_in_the_air_has_a_cost_and_a_bound_on_its_speed() {
    let dense = scenario(&["density=3000", "shape=disk", "merit=0", "pull=1"]);
    let metrics = run(&dense, |options| options.time = Some(100.0)).metrics;
    assert_eq!(metrics.status, Status::ReducedAccuracy);
    assert!(metrics.speed.lower_bound && metrics.speed.value > 1e4);
    // Each hop goes almost to the tip of the disk, so its cost and its progress are both near 1.
    assert!((metrics.cost.unwrap().value - 1.0).abs() < 0.002);
    assert!(metrics.warnings.iter().any(|warning| warning.contains("lower bound")));
}

#[test]
fn intervals_cover_the_true_value_95_times_in_100() {
    let covers = |seed| {
        let result = run(&Scenario::default(), |options| {
            (options.seed, options.precision) = (seed, 0.02);
        });
        let found = estimates(&result.metrics);
        [0, 1, 2].map(|metric| {
            let [low, high] = found[metric].interval.unwrap();
            (low..=high).contains(&DEFAULT[metric].0)
        })
    };
    let runs: Vec<[bool; 3]> = (0..200).into_par_iter().map(covers).collect();
    for metric in 0..3 {
        // 190 are expected, with a standard deviation of 3.1.
        let covered = runs.iter().filter(|run| run[metric]).count();
        assert!((181..=198).contains(&covered), "metric {metric}: {covered} of 200");
    }
}

#[test]
fn short_runs_are_not_biased_by_their_start() {
    // Restless nodes in a thin region settle slowly; each packet here is measured for 40 turns.
    let scenario = scenario(&["density=0.5", "turn_rate=8", "eccentricity=0.95"]);
    let long = run(&scenario, |options| options.precision = 0.01).metrics.speed;
    let short = |seed| run(&scenario, |options| (options.seed, options.time) = (seed, Some(320.0)));
    let runs: Vec<Estimate> = (2..26).into_par_iter().map(|s| short(s).metrics.speed).collect();
    let mean = runs.iter().map(|run| run.value).sum::<f64>() / 24.0;
    let error = runs.iter().map(|run| run.error.powi(2)).sum::<f64>().sqrt() / 24.0;
    assert_agrees(long, (mean, error));
}

#[test]
fn a_rough_run_waits_for_the_packet_to_find_its_dead_ends() {
    // With such frequent turns, a packet starts half as fast again as it goes on.
    let scenario = scenario(&["turn_rate=60"]);
    let speed = |precision| run(&scenario, |options| options.precision = precision).metrics.speed;
    let sharp = speed(0.04);
    assert_agrees(speed(0.2), (sharp.value, sharp.error));
}

#[test]
fn a_run_too_short_to_trust_says_so() {
    let metrics = run(&Scenario::default(), |options| options.time = Some(3.0)).metrics;
    assert!(metrics.warnings.iter().any(|warning| warning.contains("raise time")));
}

#[test]
fn warnings_have_codes_and_take_a_front_end_s_spelling() {
    struct Brackets;
    impl Spelling for Brackets {
        fn option(&self, name: &str, _value: Option<&str>) -> String {
            format!("<{name}>")
        }
    }
    let result = run(&Scenario::default(), |options| {
        (options.max_seconds, options.distance) = (Some(1e-9), Some(5.0));
    });
    let metrics = result.worded(&Brackets).metrics;
    let codes: Vec<_> = metrics.warning_values().iter().map(|warning| warning.code()).collect();
    assert_eq!(codes, ["time-limit", "stopped-in-warm-up", "trips-not-started"]);
    assert!(metrics.warnings[0].starts_with("stopped by <max_seconds> "));
    assert_eq!(metrics.warnings[2], "the run stopped before it came to <distance>");
}

#[test]
fn the_thread_count_does_not_change_the_answer() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&scenario(&["density=2"]), |options| options.precision = 0.01))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn measures_the_packet_time_that_is_asked_for() {
    let scenario = scenario(&["speed=10", "semi_major=50", "density=4e-4", "turn_rate=0.2"]);
    for time in [1e-3, 7.0, 20_000.0] {
        let result = run(&scenario, |options| options.time = Some(time));
        assert!((result.packet_time / time - 1.0).abs() < 1e-12);
        assert_eq!(result.metrics.status, Status::Converged);
        assert!(result.metrics.speed.error.is_finite());
    }
}

#[test]
fn an_observer_can_stop_the_run_and_keep_what_is_known() {
    let mut options = SimulateOptions::default();
    options.precision = 1e-5;
    let stop_once_measuring = |progress: &dtnspeed::Progress| match progress.precision {
        Some(precision) if precision < 0.02 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let metrics = simulate(&Scenario::default(), &options, stop_once_measuring).unwrap().metrics;
    assert_eq!(metrics.status, Status::Cancelled);
    assert_agrees(metrics.speed, DEFAULT[0]);
}

#[test]
fn a_spent_budget_still_gives_numbers_and_says_that_they_are_rough() {
    let metrics = run(&Scenario::default(), |options| options.max_seconds = Some(1e-9)).metrics;
    assert_eq!(metrics.status, Status::BudgetSpent);
    assert!(metrics.speed.value.is_finite());
    assert!(metrics.warnings.iter().any(|warning| warning.contains("warm-up")));
}

#[test]
fn refuses_options_that_make_no_sense() {
    let refusal = |adjust: fn(&mut SimulateOptions)| {
        let mut options = SimulateOptions::default();
        adjust(&mut options);
        let result = simulate(&Scenario::default(), &options, |_| ControlFlow::Break(()));
        result.unwrap_err().to_string()
    };
    assert!(refusal(|options| options.precision = f64::NAN).starts_with("precision is"));
    assert!(refusal(|options| options.precision = 0.0).starts_with("precision is"));
    assert!(refusal(|options| options.time = Some(-1.0)).starts_with("time is"));
    assert!(refusal(|options| options.max_seconds = Some(0.0)).starts_with("max_seconds is"));
}

#[test]
fn a_cost_of_one_counts_hops() {
    let metrics = run(&scenario(&["formula=1"]), |options| options.precision = 0.05).metrics;
    let [speed, cost, hop_rate] = estimates(&metrics).map(|estimate| estimate.value);
    assert!((cost * speed / hop_rate - 1.0).abs() < 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8,
        rng_seed: RngSeed::Fixed(1),
        ..Default::default()
    })]

    /// Lengths times `length`, and rates times `rate`, with a cost of r².
    #[test]
    fn follows_the_scaling_laws(
        density in 0.5..5.0,
        turn_rate in 0.2..3.0,
        eccentricity in 0.0..0.9,
        length in (-3.0..3.0).prop_map(|power| 10f64.powf(power)),
        rate in (-3.0..3.0).prop_map(|power| 10f64.powf(power)),
    ) {
        let scaled = |seed, length: f64, rate: f64| {
            let scenario = Scenario::default().with([
                format!("density={:e}", density / (length * length)),
                format!("turn_rate={:e}", turn_rate * rate),
                format!("speed={:e}", length * rate),
                format!("semi_major={length:e}"),
                format!("eccentricity={eccentricity:e}"),
            ]);
            let result = run(&scenario.unwrap(), |options| {
                (options.seed, options.precision) = (seed, 0.015);
            });
            estimates(&result.metrics)
        };
        let pairs = scaled(1, length, rate).into_iter().zip(scaled(2, 1.0, 1.0));
        for ((found, plain), factor) in pairs.zip([length * rate, length, rate]) {
            assert_agrees(found, (plain.value * factor, plain.error * factor));
        }
    }
}

#[test]
fn a_cost_that_is_undefined_on_a_line_acts_as_it_does_beside_it() {
    let speed = |cost| {
        let priced = scenario(&[cost, "price=0.7", "pull=1", "toll=0.1"]);
        run(&priced, |options| options.precision = 0.02).metrics.speed
    };
    for [holed, whole] in
        [["formula=0/phi", "formula=0"], ["formula=r^4+0/tan(phi)", "formula=r^4"]]
    {
        let expected = speed(whole);
        assert_agrees(speed(holed), (expected.value, expected.error));
    }
}

#[test]
fn rounding_at_the_edge_of_a_formula_s_domain_changes_nothing() {
    for (setting, [bare, padded]) in [
        ("shape=sector half_angle=pi/2", ["formula=sqrt(x)", "formula=sqrt(abs(x))"]),
        ("shape=disk", ["formula=1+sqrt(1-r)", "formula=1+sqrt(max(0,1-r))"]),
        (
            "speed={values=[0.9,3]}",
            ["merit=cos(theta)-sqrt(v-0.9)", "merit=cos(theta)-sqrt(abs(v-0.9))"],
        ),
    ] {
        let costs = |formula| {
            let scenario = Scenario::default().with(setting.split(' ').chain([formula])).unwrap();
            let solved = dtnspeed::solve(&scenario, &Default::default()).unwrap().metrics;
            let simulated = run(&scenario, |options| options.precision = 0.01).metrics;
            [solved, simulated].map(|metrics| metrics.cost.unwrap())
        };
        let ([solved, simulated], [exact, sampled]) = (costs(bare), costs(padded));
        assert!((solved.value - exact.value).abs() < 1e-4 * exact.value, "{bare}: {solved:?}");
        assert_agrees(simulated, (sampled.value, sampled.error));
    }
}

#[test]
fn an_endless_ride_among_useless_crossings_still_heeds_the_observer() {
    // No node behind the carrier is ever better, and a leg lasts 100,000 crossings.
    let behind = "vertices=[[0,-1],[0,1],[-1,0]]";
    let stuck = scenario(&["shape=polygon", behind, "merit=0", "pull=1", "turn_rate=1e-5"]);
    let stopped =
        simulate(&stuck, &SimulateOptions::default(), |_| ControlFlow::Break(())).unwrap();
    assert_eq!(stopped.metrics.status, Status::Cancelled);
    assert!(stopped.packet_time < 1e7, "{}", stopped.packet_time);
}

#[test]
fn rare_moving_nodes_do_not_spoil_the_estimates() {
    let among = |parked: &str| {
        let speeds = format!("speed={{values=[0,1],weights=[{parked},1]}}");
        run(&scenario(&[&speeds]), |options| options.time = Some(1e4)).metrics
    };
    // With so few moving nodes, the packet hops as it does among parked ones.
    let [rare, rarer] = ["1e4", "1e9"].map(among);
    println!("{:?}", [&rare, &rarer].map(|it| (it.speed, it.hop_rate)));
    assert_agrees(rare.hop_rate, (rarer.hop_rate.value, rarer.hop_rate.error));
    for metrics in [rare, rarer] {
        assert!(metrics.hop_rate.interval.unwrap()[0] > 0.0, "{metrics:?}");
        assert!(metrics.speed.value.abs() < 0.1 && metrics.speed.error < 0.01, "{metrics:?}");
    }
}

#[test]
fn a_run_that_sees_no_hop_has_no_cost() {
    let drifting = scenario(&["density=1e-8", "kind=histogram", "weights=[0,1,1,0]"]);
    let metrics = run(&drifting, |options| options.time = Some(1e4)).metrics;
    assert_agrees(metrics.speed, (std::f64::consts::FRAC_2_PI, 0.0));
    assert_eq!((metrics.hop_rate.value, metrics.cost), (0.0, None));
    assert!(metrics.warnings.iter().any(|warning| warning.contains("to tell the cost")));
}
