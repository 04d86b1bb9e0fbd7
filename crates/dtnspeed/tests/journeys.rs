//! Single packets: their paths, their trips over a distance, and the sources of their progress.

use std::ops::ControlFlow;

use dtnspeed::{Cause, Scenario, SimulateOptions, Simulation, Stage, StageKind, Status, simulate};

const IN_METRES: [&str; 4] = ["speed=10", "semi_major=50", "density=4e-4", "turn_rate=0.2"];

fn run(settings: &[&str], distance: Option<f64>) -> Simulation {
    let mut options = SimulateOptions::default();
    (options.precision, options.distance, options.path) = (0.01, distance, true);
    let scenario = Scenario::default().with(settings).unwrap();
    simulate(&scenario, &options, |_| ControlFlow::Continue(())).unwrap()
}

#[test]
fn a_path_is_unbroken_and_ends_where_it_covers_the_distance() {
    let path = run(&IN_METRES, Some(2000.0)).path;
    for pair in path.windows(2) {
        let (stage, next) = (pair[0], pair[1]);
        assert!(next.x < 2000.0);
        let gaps = [
            next.x - stage.x - stage.dx,
            next.y - stage.y - stage.dy,
            next.time - stage.time - stage.duration,
        ];
        assert!(gaps.iter().all(|gap| gap.abs() < 1e-9));
        if stage.kind == StageKind::Hop {
            assert!((stage.cost - stage.dx.hypot(stage.dy).powi(2)).abs() < 1e-9);
            assert!(next.kind == StageKind::Hop || next.theta == stage.theta);
        } else {
            assert!((stage.dx - 10.0 * stage.duration * stage.theta.cos()).abs() < 1e-9);
        }
    }
    assert!(path.last().is_some_and(|last| last.x + last.dx >= 2000.0));
}

#[test]
fn the_breakdown_matches_a_long_path() {
    let settings = ["kind=von-mises", "mean=1", "concentration=0.5", "speed=2"];
    let result = run(&settings, None);
    let (parts, metrics) = (result.breakdown, result.metrics);
    assert!((parts.riding + parts.hopping - metrics.speed.value).abs() < 1e-12);

    // The trips are of no interest, so the observer stops them.
    let mut options = SimulateOptions::default();
    (options.distance, options.path) = (Some(5e4), true);
    let stop = |progress: &dtnspeed::Progress| match progress.precision {
        Some(_) => ControlFlow::Break(()),
        None => ControlFlow::Continue(()),
    };
    let path = simulate(&metrics.scenario, &options, stop).unwrap().path;
    let time: f64 = path.iter().map(|stage| stage.duration).sum();
    let rate = |of: &dyn Fn(&Stage) -> f64| path.iter().map(of).sum::<f64>() / time;
    let hops = |cause| rate(&|stage| f64::from(stage.cause == Some(cause)));
    for (found, expected) in [
        (rate(&|stage| if stage.kind == StageKind::Ride { stage.dx } else { 0.0 }), parts.riding),
        (hops(Cause::CarrierTurn), parts.hops.carrier_turns),
        (hops(Cause::NeighbourTurn), parts.hops.neighbour_turns),
        (hops(Cause::Entry), parts.hops.entries),
        (hops(Cause::Relay), parts.hops.relays),
    ] {
        // Over some 20,000 units of time, each rate has a standard error below 0.006.
        assert!((found - expected).abs() < 0.025, "{found} against {expected}");
    }
}

#[test]
fn a_long_trip_goes_at_the_packet_speed() {
    let result = run(&IN_METRES, Some(20_000.0));
    let (trips, metrics) = (result.trips.unwrap(), result.metrics);
    let (delay, cost) = (trips.delay.unwrap(), trips.total_cost.unwrap());
    // Both sides are good to 1%, and the start and the overshoot add about one hop in 300.
    assert!((delay.mean * metrics.speed.value / 20_000.0 - 1.0).abs() < 0.025);
    assert!((cost.mean / metrics.cost.unwrap().value / 20_000.0 - 1.0).abs() < 0.025);
    assert!(delay.p05 < delay.p50 && delay.p50 < delay.p95);
}

#[test]
fn trips_on_nodes_that_all_head_one_way_take_the_known_time() {
    // Nobody turns or meets in time, so the delay is 30 m over a speed that is uniform on [1, 3].
    let settings = [
        "kind=von-mises",
        "concentration=1e4",
        "speed={min=1,max=3}",
        "merit=v",
        "turn_rate=1e-5",
        "density=1e-5",
    ];
    let result = run(&settings, Some(30.0));
    let delay = result.trips.unwrap().delay.unwrap();
    assert!((delay.mean - 15.0 * 3f64.ln()).abs() < 4.0 * delay.error);
    for (found, speed) in [(delay.p05, 2.9), (delay.p50, 2.0), (delay.p95, 1.1)] {
        // Four standard errors of a median of a thousand.
        assert!((30.0 / found - speed).abs() < 0.13, "{found}");
    }
}

#[test]
fn a_distance_too_long_to_sample_ends_with_advice() {
    let result = run(&[], Some(1e15));
    assert_eq!((result.metrics.status, result.trips.unwrap().count), (Status::ReducedAccuracy, 0));
    assert!(result.metrics.warnings.iter().any(|text| text.contains("distance over the speed")));
}
