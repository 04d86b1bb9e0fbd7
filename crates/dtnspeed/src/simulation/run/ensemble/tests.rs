//! Checks of what a run adapts: its cutoff, its age limit, and whether it reveals the region.

use super::*;
use crate::{Breakdown, Estimate, Scenario};

/// The estimates from so many more steps.
fn run(ensemble: &mut Ensemble, steps: u64) -> RunEstimates {
    ensemble.discard_totals();
    while ensemble.steps() < steps {
        ensemble.run_batch(steps - ensemble.steps(), f64::INFINITY);
    }
    ensemble.estimates()
}

/// Fits a cutoff for a precision of 1%.
fn warm_up(ensemble: &mut Ensemble, steps: u64) {
    for _ in 0..6 {
        run(ensemble, steps / 32);
        ensemble.fit_cutoff(Some(0.01));
    }
}

fn assert_agree(a: Estimate, b: Estimate) {
    assert!(a.margin() < 0.01 * a.value, "too imprecise for a test: {a:?}");
    assert!((a.value - b.value).abs() < 4.0 * a.error.hypot(b.error), "{a:?}, {b:?}");
}

fn assert_doubling_changes_nothing(settings: &[&str], steps: u64) {
    let scenario = Scenario::default().with(settings).unwrap();
    let mut ensemble = Ensemble::new(scenario.network(), RandomStream::all(1));
    warm_up(&mut ensemble, steps);
    let fitted = run(&mut ensemble, steps);
    ensemble.context.cutoff = ensemble.context.cutoff.doubled();
    run(&mut ensemble, steps / 8);
    let doubled = run(&mut ensemble, steps);
    assert_agree(fitted.speed, doubled.speed);
    assert_agree(fitted.hop_rate, doubled.hop_rate);
}

/// The right speed, from runs with a long memory, is 1.130 ± 0.003.
#[test]
fn the_bias_of_a_short_memory_is_estimated_within_a_factor_of_two() {
    let scenario = Scenario::default().with(["turn_rate=50"]).unwrap();
    let mut ensemble = Ensemble::new(scenario.network(), RandomStream::all(1));
    ensemble.context.age_limit = 64;
    ensemble.packets.iter_mut().for_each(|packet| packet.restart(&ensemble.context));
    warm_up(&mut ensemble, 100_000);
    let estimates = run(&mut ensemble, 100_000);
    let ratio = ensemble.bias_of_memory_limit(&estimates) / (estimates.speed.value / 1.13 - 1.0);
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
}

#[test]
fn the_memory_grows_with_the_dead_ends() {
    let blocks = ["turn_rate=1", "turn_rate=100", "turn_rate=300"].map(|setting| {
        SimulationContext::new(Scenario::default().with([setting]).unwrap().network()).age_limit
    });
    assert_eq!(blocks, [1024, 4096, 16_384]);
}

#[test]
fn revealing_the_region_changes_nothing() {
    for settings in [
        "turn_rate=3",
        "turn_rate=3 shape=sector half_angle=1 radius=1.5 kind=cross merit=v*cos(theta)",
        "turn_rate=3+2*cos(theta) speed={values=[0,1,2]} eccentricity=0.5",
    ] {
        let scenario = Scenario::default().with(settings.split(' ')).unwrap();
        let [lazy, revealed] = [false, true].map(|reveals_region| {
            let streams = RandomStream::all(1 + u64::from(reveals_region));
            let mut ensemble = Ensemble::new(scenario.network(), streams);
            ensemble.context.reveals_region = reveals_region;
            warm_up(&mut ensemble, 10_000);
            run(&mut ensemble, 10_000)
        });
        assert_agree(lazy.speed, revealed.speed);
        assert_agree(lazy.cost, revealed.cost);
        assert_agree(lazy.hop_rate, revealed.hop_rate);
        // Each cause has tens of thousands of hops, so its share is good to about 0.002.
        let shares = |RunEstimates { breakdown: Breakdown { hops, .. }, hop_rate, .. }| {
            [hops.carrier_turns, hops.neighbour_turns, hops.entries, hops.relays]
                .map(|rate| rate / hop_rate.value)
        };
        for (a, b) in shares(lazy).into_iter().zip(shares(revealed)) {
            assert!((a - b).abs() < 0.008, "{settings}: {a}, {b}");
        }
    }
}

#[test]
fn doubling_the_cutoff_changes_nothing_for_a_slow_packet() {
    assert_doubling_changes_nothing(&["density=0.1"], 20_000);
}

#[test]
fn doubling_the_cutoff_changes_nothing_for_a_fast_packet() {
    assert_doubling_changes_nothing(&["merit=0", "pull=1", "eccentricity=0"], 20_000);
}
