//! `solve` with a pull, against known values, limits, invariances and its own finer solutions.

mod close;

use std::f64::consts::PI;

use close::assert_close;
use dtnspeed::{Approximation, Estimate, Metrics, Scenario, Solution, SolveOptions, Status, solve};

const POSITION_AWARE: &str = "pull=0.5 merit=ln(pi-abs(theta))";
const GREEDY: &str = "pull=1 merit=0 eccentricity=0";
const APPROXIMATIONS: [Approximation; 3] =
    [Approximation::SecondOrder, Approximation::FirstOrder, Approximation::Basic];

/// `settings` are `--set` values, separated by spaces.
fn solved(settings: &str, adjust: impl Fn(&mut SolveOptions)) -> Solution {
    let mut options = SolveOptions::default();
    adjust(&mut options);
    solve(&Scenario::default().with(settings.split_whitespace()).unwrap(), &options).unwrap()
}

fn metrics(settings: &str) -> Metrics {
    solved(settings, |_| ()).metrics
}

fn estimates(metrics: &Metrics) -> [Estimate; 3] {
    [metrics.speed, metrics.cost.unwrap(), metrics.hop_rate]
}

/// Speed, cost and hop rate.
fn converged(metrics: Metrics) -> [f64; 3] {
    assert_eq!(metrics.status, Status::Converged, "{metrics:?}");
    estimates(&metrics).map(|estimate| estimate.value)
}

fn figures(settings: &str) -> [f64; 3] {
    converged(metrics(settings))
}

/// Each side may be off by the default precision.
#[track_caller]
fn assert_same(settings: &str, others: &str) {
    assert_close(figures(settings), figures(others), 2e-3);
}

#[test]
fn matches_the_reference_for_the_position_aware_rule() {
    assert_close(figures(POSITION_AWARE), [3.904349, 1.185152, 3.702769], 2e-3);
}

#[test]
fn matches_the_reference_for_greedy_forwarding() {
    assert_close(figures(GREEDY), [3.035521, 1.267002, 5.797208], 2e-3);
}

#[test]
fn tiny_pull_changes_nothing_where_merits_differ() {
    for rest in [
        "",
        "density=300",
        "turn_rate=1e-3 shape=sector half_angle=pi/2",
        "speed={min=0.5,max=1.5} merit=v*cos(theta-0.3)",
    ] {
        for approximation in APPROXIMATIONS {
            // The basic chain forgets the receiver, so a dense network almost never lets the packet ride.
            if approximation == Approximation::Basic && rest.contains("density") {
                continue;
            }
            let [with, without] = ["1e-200", "0"].map(|pull| {
                let settings = format!("{rest} pull={pull}");
                converged(
                    solved(&settings, |options| options.approximation = approximation).metrics,
                )
            });
            assert_close(with, without, 1e-3);
        }
    }
}

#[test]
fn huge_pull_is_greedy() {
    for region in ["eccentricity=0", "shape=sector half_angle=pi/2"] {
        for pull in ["1e6", "1e200"] {
            assert_same(&format!("{region} pull={pull}"), &format!("{region} pull=1 merit=0"));
        }
    }
}

#[test]
fn negative_pull_is_the_mirror_image() {
    let scenario = |sign: f64| {
        format!(
            "pull={sign} merit=({sign})*cos(theta) formula=exp(({sign})*x) shape=polygon \
             vertices=[[0,0],[{},-0.3],[{},1]]",
            2.0 * sign,
            0.5 * sign
        )
    };
    let (ahead, behind) = (metrics(&scenario(1.0)), metrics(&scenario(-1.0)));
    let mirrored = [-behind.speed.value, behind.hop_rate.value];
    assert_close(mirrored, [ahead.speed.value, ahead.hop_rate.value], 2e-3);
    assert_eq!(behind.cost, None);
}

#[test]
fn merit_of_minus_infinity_acts_as_a_very_low_one() {
    let on_streets = "kind=cross width=0 pull=0.5";
    assert_same(
        &format!("{on_streets} merit=ln(pi-abs(theta))"),
        &format!("{on_streets} merit=ln(pi-abs(theta)+1e-9)"),
    );
}

#[test]
fn sparse_greedy_network_hops_at_the_rate_of_meetings() {
    // To first order in m the carrier is a random node. Turns change nothing, and nodes enter the
    // half disk, whose perimeter is π + 2, at a mean relative speed of 4/π.
    let rate = metrics(&format!("{GREEDY} density=1e-8")).hop_rate.value;
    assert_close([rate], [1e-8 * (PI + 2.0) / PI * 4.0 / PI], 1e-3);
}

#[test]
fn resolves_the_thin_strip_in_which_turns_matter_under_a_strong_pull() {
    for headings in ["kind=cross width=0", ""] {
        let settings = format!("{headings} pull=40 density=0.003 turn_rate=800");
        assert_eq!(metrics(&settings).status, Status::Converged, "{settings}");
    }
}

#[test]
fn greedy_rule_never_hops_into_a_region_behind() {
    let metrics = metrics("pull=-1 merit=0 shape=sector half_angle=pi/2");
    assert_eq!((metrics.hop_rate.value, metrics.status), (0.0, Status::Converged));
    assert!(metrics.speed.value.abs() < 1e-9 && metrics.cost.is_none());
}

#[test]
fn packet_that_almost_never_rides_has_a_cost_and_a_bound_on_its_speed() {
    let metrics = metrics(&format!("{GREEDY} density=30000 formula=1"));
    assert_eq!(metrics.status, Status::ReducedAccuracy);
    assert!(metrics.warnings.iter().any(|warning| warning.contains("stays in the air")));
    assert!(metrics.speed.lower_bound && (1e20..f64::MAX).contains(&metrics.speed.value));
    // The winner is short of the disk's tip by Γ(5/3) (3 / (4√2 λ))^(2/3) on average.
    let shortfall = 0.902_745 * (3.0 / (4.0 * 2f64.sqrt() * 30000.0)).powf(2.0 / 3.0);
    assert_close([metrics.cost.unwrap().value], [1.0 / (1.0 - shortfall)], 1e-4);
}

#[test]
fn every_corner_of_the_model_gives_finite_figures() {
    for (density, turn_rate) in [(1e-9, 1e-6), (1e-9, 1e6), (4e4, 1e-6), (4e4, 1e6)] {
        for pull in [1e-3, 1.0] {
            let settings = format!("density={density} turn_rate={turn_rate} pull={pull}");
            let metrics = solved(&settings, |options| options.precision = Some(0.05)).metrics;
            for Estimate { value, error, .. } in estimates(&metrics) {
                assert!(value > 0.0 && (value + error).is_finite(), "{settings}: {metrics:?}");
            }
        }
    }
}

#[test]
fn breakdown_and_tables_add_up_to_the_figures() {
    for approximation in APPROXIMATIONS {
        let Solution { metrics, breakdown, details, .. } = solved(POSITION_AWARE, |options| {
            (options.approximation, options.details) = (approximation, true);
        });
        let hops = breakdown.hops;
        let first_hops = hops.carrier_turns + hops.neighbour_turns + hops.entries;
        let sums = [breakdown.riding + breakdown.hopping, first_hops + hops.relays];
        assert_close(sums, [metrics.speed.value, metrics.hop_rate.value], 1e-9);

        let (kinds, landings) = details.map(|details| (details.kinds, details.hops)).unwrap();
        let sum = |table: &dtnspeed::Table, names: &[&str]| {
            let columns: Vec<&[f64]> =
                names.iter().map(|name| table.column(name).unwrap()).collect();
            let product = |row: usize| columns.iter().map(|column| column[row]).product::<f64>();
            (0..columns[0].len()).map(product).sum::<f64>()
        };
        let hopping = sum(&landings, &["weight", "psi_W"]);
        let turns = sum(&kinds, &["weight", "r_A"]) + sum(&kinds, &["weight", "r_B"]);
        assert_close([sum(&kinds, &["weight", "psi_B"]) + hopping, turns], [1.0, 1.0], 1e-6);
        // The tables are those of the finest resolution, without the extrapolation.
        let kept = sum(&landings, &["weight", "psi_W", "P_E"]) / hopping;
        let entries = sum(&kinds, &["time_share", "r_D"]);
        assert_close([kept, entries], [first_hops / metrics.hop_rate.value, hops.entries], 0.02);
    }
}

#[test]
fn true_error_is_within_three_times_the_estimate() {
    for settings in [
        POSITION_AWARE,
        GREEDY,
        "pull=2 density=4 kind=von-mises mean=2 concentration=2",
        "pull=0.3 kind=cross width=0 speed={values=[0,1,2],weights=[1,1,1]} merit=v*cos(theta)",
        "pull=0.05 merit=max(cos(theta),0) formula=abs(y) shape=sector half_angle=1",
        "pull=-0.4 kind=histogram weights=[1,0,3,2,1] shape=polygon vertices=[[0,0],[2,-1],[1,1]]",
    ] {
        let [coarse, fine] = [1e-2, 1e-4].map(|precision| {
            estimates(&solved(settings, |options| options.precision = Some(precision)).metrics)
        });
        for (coarse, fine) in coarse.iter().zip(fine) {
            let miss = (coarse.value - fine.value).abs();
            assert!(miss <= 3.0 * coarse.error, "{settings}: {coarse:?} against {fine:?}");
        }
    }
}
