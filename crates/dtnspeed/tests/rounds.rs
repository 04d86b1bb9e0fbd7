//! The engines with a radio that works in rounds, and with a turn rate that varies.

use std::ops::ControlFlow;

use dtnspeed::{Cause, Estimate, Scenario, SimulateOptions, Simulation, Status, simulate};
use dtnspeed::{GenerateOptions, SolveOptions, Trace, TraceFormat, TraceNode, TraceOptions, solve};
use rayon::prelude::*;

fn scenario(settings: &str) -> Result<Scenario, dtnspeed::Error> {
    Scenario::default().with(settings.split_whitespace())
}

fn run(settings: &str, adjust: impl FnOnce(&mut SimulateOptions)) -> Simulation {
    let mut options = SimulateOptions::default();
    adjust(&mut options);
    simulate(&scenario(settings).unwrap(), &options, |_| ControlFlow::Continue(())).unwrap()
}

fn estimates(settings: &str, seed: u64) -> [Estimate; 3] {
    let metrics =
        run(settings, |options| (options.precision, options.seed) = (0.004, seed)).metrics;
    assert_eq!(metrics.status, Status::Converged, "{settings}");
    [metrics.speed, metrics.cost.unwrap(), metrics.hop_rate]
}

/// Four standard errors of the difference: a right answer fails once in 16,000 tries.
#[track_caller]
fn assert_agrees(settings: &str, expected: [(f64, f64); 3]) {
    for (found, (value, error)) in estimates(settings, 1).into_iter().zip(expected) {
        let z = (found.value - value) / found.error.hypot(error);
        assert!(z.abs() < 4.0, "{settings}: {found:?} is {z:.1} standard errors from {value}");
    }
}

#[track_caller]
fn assert_alike(settings: &str, other: &str) {
    assert_agrees(settings, estimates(other, 2).map(|it| (it.value, it.error)));
}

const MIXED: &str = "speed={min=0,max=2} merit=v*cos(theta)";
const LOSSY: &str = "beacon=0.3 hop_time=0.3 loss=min(1,0.3*r^2)";
const PRICED: &str = "eccentricity=0 semi_major=1.5 merit=v*cos(theta) pull=1 price=0.5 toll=0.1";

// The values come from an independent simulator, cross-checked by a second method.
#[test]
fn radios_match_the_reference() {
    assert_agrees("beacon=0.5", [(1.033858, 0.001082), (0.625356, 0.000809), (0.754584, 0.000927)]);
    assert_agrees(LOSSY, [(0.878525, 0.000967), (0.521897, 0.000724), (0.724345, 0.000841)]);
    assert_agrees(
        &format!("{PRICED} beacon=0.25 hop_time=0.125 loss=min(1,0.3*r^2)"),
        [(1.339605, 0.001365), (0.811248, 0.000658), (1.206171, 0.001323)],
    );
    assert_agrees(
        "beacon=0.2 hop_time=0.1 density=5 eccentricity=0 pull=1 merit=0",
        [(7.876762, 0.001447), (0.968432, 0.000172), (9.970827, 0.000606)],
    );
}

#[test]
fn varying_turn_rates_match_the_reference() {
    assert_agrees(
        "turn_rate=exp(-0.6*cos(theta))",
        [(1.41504, 0.002836), (0.550823, 0.001569), (0.856987, 0.002745)],
    );
    assert_agrees(
        &format!("turn_rate=0.5*exp(0.7*v) {MIXED}"),
        [(1.437757, 0.003939), (0.777215, 0.001355), (1.284094, 0.00372)],
    );
    assert_agrees(
        "turn_rate=exp(0.5*cos(theta)) pull=0.5 merit=v*cos(theta)",
        [(2.316062, 0.007532), (1.154854, 0.000932), (2.282894, 0.006898)],
    );
    assert_agrees(
        &format!("turn_rate=exp(-0.5*cos(theta)+0.7*v) beacon=0.4 {MIXED}"),
        [(1.241657, 0.001474), (0.711209, 0.000614), (1.029671, 0.001173)],
    );
}

#[test]
fn the_analysis_of_varying_turn_rates_matches_the_reference() {
    for (settings, expected) in [
        ("turn_rate=exp(-0.6*cos(theta))".to_owned(), [1.510296, 0.562556, 0.916864]),
        (format!("turn_rate=0.5*exp(0.7*v) {MIXED}"), [1.707374, 0.778527, 1.489245]),
        (
            "turn_rate=exp(0.5*cos(theta)) pull=0.5 merit=v*cos(theta)".to_owned(),
            [2.847688, 1.141092, 2.778792],
        ),
    ] {
        let mut options = SolveOptions::default();
        options.details = true;
        let solution = solve(&scenario(&settings).unwrap(), &options).unwrap();
        let metrics = solution.metrics;
        // The reference was sampled, to 5e-4 or better.
        for (found, value) in
            [metrics.speed, metrics.cost.unwrap(), metrics.hop_rate].iter().zip(expected)
        {
            assert!((found.value / value - 1.0).abs() < 2e-3, "{settings}: {found:?}");
        }
        let kinds = solution.details.unwrap().kinds;
        let column = |name| kinds.column(name).unwrap();
        let passed: f64 = column("time_share").iter().zip(column("r_B")).map(|(p, r)| p * r).sum();
        assert!((passed / solution.breakdown.hops.carrier_turns - 1.0).abs() < 0.02, "{settings}");
    }
}

#[test]
fn the_analysis_refuses_what_it_does_not_cover() {
    let mut options = SolveOptions::default();
    let refusal = |settings, options: &_| solve(&scenario(settings).unwrap(), options).unwrap_err();
    assert!(refusal("beacon=0.1", &options).to_string().contains("use simulate"));
    options.approximation = dtnspeed::Approximation::Basic;
    assert!(refusal("turn_rate=2-cos(theta)", &options).to_string().contains("one rate"));
}

#[test]
fn generated_nodes_are_stationary_with_a_varying_turn_rate() {
    // Slow nodes turn a quarter as often, so they are four fifths of those that are met.
    let mixed = scenario("speed={values=[1,2]} turn_rate=v^2").unwrap();
    let mut options = GenerateOptions::default();
    (options.area, options.duration) = (Some([0.0, 0.0, 100.0, 100.0]), Some(4.0));
    options.format = TraceFormat::BonnMotion;
    let mut file = Vec::new();
    dtnspeed::generate(&mixed, &options, &mut file).unwrap();
    let trace = Trace::read(&file[..], &TraceOptions::default()).unwrap();
    for time in [0.0, 3.9] {
        let is_slow = |node: &TraceNode| {
            let [[x, y], [to_x, to_y]] =
                [time, time + 1e-6].map(|at| node.position_at(at).unwrap());
            (to_x - x).hypot(to_y - y) < 1.5e-6
        };
        // The standard error is 0.004.
        assert!((trace.each_node().filter(is_slow).count() as f64 / 1e4 - 0.8).abs() < 0.016);
    }
}

#[test]
fn a_shrinking_beacon_tends_to_the_ideal_radio() {
    assert_alike("beacon=1e-4", "");
    assert_alike(&format!("beacon=1e-4 hop_time=1e-4 {PRICED}"), PRICED);
}

#[test]
fn links_that_are_always_down_beyond_a_length_make_a_smaller_region() {
    // With a few nodes in the region those behind down links are revealed, and with many they are not.
    for density in [1, 12] {
        let disk = format!("density={density} beacon=0.05 shape=disk");
        assert_alike(&format!("{disk} radius=1.2 loss=min(1,max(0,1e9*(r-1)))"), &disk);
    }
}

#[test]
fn with_a_beacon_a_priced_cost_need_not_be_convex() {
    // The bump lies where no hop pays, so it changes nothing.
    let rule = "shape=disk radius=3 merit=0.1*cos(theta) pull=1 price=1";
    let bumpy = format!("{rule} formula=r^2+max(0,1-10*abs(r-2.5))");
    assert!(scenario(&bumpy).unwrap_err().to_string().contains("radio.beacon"));
    assert_alike(&format!("{bumpy} beacon=0.1"), &format!("{rule} beacon=0.1"));
}

#[test]
fn a_constant_written_as_a_formula_gives_the_constants_answer() {
    assert_eq!(estimates("turn_rate=2+0*cos(theta)", 1), estimates("turn_rate=2", 1));
    assert_eq!(estimates("turn_rate=2*v", 1), estimates("turn_rate=2", 1));
}

#[test]
fn a_turn_rate_must_be_positive_and_vary_within_limits() {
    for (rate, words) in [
        ("cos(theta)", "positive"),
        ("abs(theta-1)", "turn_rate is"),
        ("1/abs(theta)", "not finite"),
        ("exp(4*cos(theta))", "factor of 1000"),
        ("1+w", "`w`"),
    ] {
        let message = scenario(&format!("turn_rate={rate}")).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let varying = scenario("turn_rate=2-cos(theta) beacon=0.1").unwrap();
    assert_eq!(Scenario::from_toml(&varying.to_toml()).unwrap(), varying);
}

#[test]
fn a_path_hops_only_at_rounds_and_within_their_limit() {
    let settings = "density=8 pull=1 beacon=0.02 hop_time=0.01 loss=0.3";
    let path = run(settings, |options| (options.precision, options.path) = (0.1, true)).path;
    let hops: Vec<_> = path.iter().filter(|stage| stage.cause.is_some()).collect();
    let round = |time: f64| (time / 0.02).round();
    assert!(hops.iter().all(|hop| (hop.time - 0.02 * round(hop.time)).abs() < 1e-9));
    let rounds: Vec<_> = hops.chunk_by(|a, b| round(a.time) == round(b.time)).collect();
    assert_eq!(rounds.iter().map(|hops| hops.len()).max(), Some(2));
    assert!(rounds.iter().all(|hops| hops[0].cause == Some(Cause::Beacon)));
}

#[test]
fn with_a_limit_on_hops_the_speed_is_a_number_even_in_a_dense_network() {
    let dense = "density=3000 shape=disk merit=0 pull=1 beacon=0.1 hop_time=0.025";
    for time in [None, Some(100.0)] {
        let rate = run(dense, |options| options.time = time).metrics.hop_rate;
        assert!(!rate.lower_bound && (rate.value - 40.0).abs() < 4.0 * rate.error, "{rate:?}");
    }
}

#[test]
fn intervals_cover() {
    const RUNS: u64 = 100;
    let covers = |seed: &u64| {
        let speed =
            run(LOSSY, |options| (options.precision, options.seed) = (0.02, *seed)).metrics.speed;
        speed.interval.is_some_and(|[low, high]| (low..high).contains(&0.878525))
    };
    // With a true coverage of 95%, fewer than 88 of 100 happen once in 700 tries.
    assert!((0..RUNS).into_par_iter().filter(covers).count() >= 88);
}

#[test]
fn the_analysis_knows_its_error_where_the_turn_rate_has_a_kink_or_a_narrow_dip() {
    for settings in [
        "turn_rate=1-0.95*exp(-((theta-2)/0.1)^2) merit=max(0,cos(theta))",
        "turn_rate=exp(1.8*abs(sin(theta-0.4))) merit=v*cos(theta) speed={values=[0,1]}",
        "turn_rate=0.2+3*abs(theta-0.4) merit=v speed={min=0,max=1}",
    ] {
        let [coarse, fine] = [5e-3, 1e-4].map(|precision| {
            let mut options = SolveOptions::default();
            options.precision = Some(precision);
            let metrics = solve(&scenario(settings).unwrap(), &options).unwrap().metrics;
            [metrics.speed, metrics.hop_rate]
        });
        for (coarse, fine) in coarse.into_iter().zip(fine) {
            let distance = (coarse.value - fine.value).abs();
            assert!(distance <= 3.0 * coarse.error, "{settings}: {coarse:?} against {fine:?}");
        }
    }
}
