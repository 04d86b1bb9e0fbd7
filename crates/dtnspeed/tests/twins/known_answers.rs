//! The twins against values that were computed independently of them and of the library.

use std::f64::consts::PI;

use crate::case::{Case, Formula};
use crate::chain::{self, Approximation};
use crate::mobility::{Headings, Speeds};
use crate::region::Region;
use crate::tally::{Effort, Estimate, Metrics};
use crate::torus;

const CHAIN: Effort = Effort { warm_up: 20.0, time: 5e4, seed: 1 };
const TORUS: Effort = Effort { warm_up: 20.0, time: 1e4, seed: 1 };

/// Some nine times the default region's reach: at these speeds the packet soon outruns any node.
const SIDE: f64 = 16.0;

/// Each as a value and its error.
const fn known(speed: [f64; 2], cost: [f64; 2], hop_rate: [f64; 2]) -> Metrics {
    const fn estimate([value, error]: [f64; 2]) -> Estimate {
        Estimate { value, error }
    }
    Metrics { speed: estimate(speed), cost: estimate(cost), hop_rate: estimate(hop_rate) }
}

const DEFAULT_ANALYSIS: Metrics = known([1.62035, 1.6e-05], [0.73164, 7e-06], [1.303155, 1.3e-05]);

fn second_order(case: &Case) -> Metrics {
    chain::sample(case, Approximation::SecondOrder, CHAIN)
}

#[track_caller]
fn assert_twins_give(case: &Case, analysis: Metrics, simulation: Metrics) {
    second_order(case).assert_agrees_with(&analysis);
    torus::sample(case, SIDE, TORUS).assert_agrees_with(&simulation);
}

#[test]
fn twins_are_right_at_the_defaults() {
    let case = Case::default();
    assert_twins_give(
        &case,
        DEFAULT_ANALYSIS,
        known([1.433221, 0.000483], [0.724466, 0.00022], [1.174102, 0.000504]),
    );
}

#[test]
fn twins_are_right_with_a_pull() {
    let case = Case {
        merit: Formula::new("ln(pi-abs(theta))", |[theta, _]: [f64; 2]| (PI - theta.abs()).ln()),
        pull: 0.5,
        ..Case::default()
    };
    assert_twins_give(
        &case,
        known([3.904349, 0.000612], [1.185152, 4.3e-05], [3.702769, 0.000571]),
        known([3.031457, 0.001295], [1.177299, 0.000121], [2.853843, 0.00119]),
    );
}

#[test]
fn twins_are_right_with_mixed_speeds() {
    let case = Case {
        speeds: Speeds::Range { min: 0.5, max: 1.5 },
        merit: Formula::new("v*cos(theta)", |[theta, v]: [f64; 2]| v * theta.cos()),
        ..Case::default()
    };
    assert_twins_give(
        &case,
        known([1.710295, 0.000234], [0.706366, 0.000104], [1.338495, 0.000269]),
        known([1.506377, 0.000458], [0.701459, 0.000215], [1.201868, 0.000475]),
    );
}

#[test]
fn twins_are_right_in_a_crosswind() {
    let case =
        Case { headings: Headings::VonMises { mean: 2.0, concentration: 1.0 }, ..Case::default() };
    assert_twins_give(
        &case,
        known([1.410025, 0.000195], [0.800376, 9.5e-05], [1.270285, 0.000219]),
        known([1.189257, 0.00048], [0.811148, 0.000264], [1.126766, 0.00047]),
    );
}

#[test]
fn twins_are_right_for_greedy_forwarding() {
    let case = Case {
        region: Region::disk(1.0),
        merit: Formula::new("0", |_| 0.0),
        pull: 1.0,
        ..Case::default()
    };
    assert_twins_give(
        &case,
        known([3.035521, 0.000902], [1.267002, 9.8e-05], [5.797208, 0.001486]),
        known([2.412429, 0.001726], [1.253938, 0.000219], [4.577369, 0.002779]),
    );
}

#[test]
fn twins_are_right_for_steady_nodes_in_a_sparse_network() {
    let case = Case { density: 0.25, turn_rate: 0.1, ..Case::default() };
    let effort = Effort { warm_up: 200.0, time: 1e5, seed: 1 };
    chain::sample(&case, Approximation::SecondOrder, effort).assert_agrees_with(&known(
        [0.76402, 8e-06],
        [0.124827, 1e-06],
        [0.116324, 1e-06],
    ));
    torus::sample(&case, 48.0, effort).assert_agrees_with(&known(
        [0.748299, 0.000125],
        [0.118239, 6.8e-05],
        [0.112347, 4.5e-05],
    ));
}

#[test]
fn chain_is_right_on_a_street_grid() {
    let headings = Headings::Cross { width: PI / 16.0 };
    second_order(&Case { headings, region: Region::disk(3.0), ..Case::default() })
        .assert_agrees_with(&known([0.999782, 1e-05], [10.068591, 0.000101], [2.111088, 2.1e-05]));
}

#[test]
fn chain_is_right_under_the_coarser_approximations() {
    chain::sample(&Case::default(), Approximation::FirstOrder, CHAIN).assert_agrees_with(&known(
        [1.770722, 0.000285],
        [0.681877, 0.000112],
        [1.398528, 0.000349],
    ));
    chain::sample(&Case::default(), Approximation::Basic, CHAIN).assert_agrees_with(&known(
        [2.817444, 0.000639],
        [1.010936, 0.0001],
        [3.338965, 0.000922],
    ));
}

#[test]
fn torus_is_right_for_a_priced_rule() {
    let case = Case {
        region: Region::disk(2.0),
        merit: Formula::new("0.5*v*cos(theta)", |[theta, v]: [f64; 2]| 0.5 * v * theta.cos()),
        pull: 1.0,
        price: 0.74,
        toll: 0.15,
        ..Case::default()
    };
    torus::sample(&case, SIDE, TORUS).assert_agrees_with(&known(
        [1.4257, 7e-4],
        [0.6496, 3e-4],
        [1.1117, 7e-4],
    ));
}

#[test]
fn defaults_in_other_words_give_the_same_answer() {
    let boundary = Formula::new("0.51/(1-0.7*cos(phi))", |phi: f64| 0.51 / (1.0 - 0.7 * phi.cos()));
    let case = Case {
        region: Region::polar(&boundary),
        headings: Headings::Histogram { weights: vec![2.0; 5] },
        speeds: Speeds::Weighted { values: vec![0.0, 1.0], weights: vec![0.0, 3.0] },
        ..Case::default()
    };
    second_order(&case).assert_agrees_with(&DEFAULT_ANALYSIS);
}

#[test]
fn sector_is_the_limit_of_clockwise_polygons() {
    let arc = (-20..=20).map(|step| f64::from(step) / 20.0).map(|phi| [phi.cos(), -phi.sin()]);
    let vertices: Vec<_> = arc.chain([[0.0, 0.0]]).collect();
    let within = |region| second_order(&Case { region, ..Case::default() });
    within(Region::sector(1.0, 1.0)).assert_agrees_with(&within(Region::polygon(&vertices)));
}

#[test]
fn ties_make_a_cross_of_no_width_the_limit_of_narrow_ones() {
    let cross = |width| Case { headings: Headings::Cross { width }, ..Case::default() };
    second_order(&cross(0.0)).assert_agrees_with(&second_order(&cross(1e-6)));
}

#[test]
fn lone_packet_drifts_with_the_crowd() {
    // A quarter of the nodes are parked, and the rest head within π/2 of the destination.
    let case = Case {
        density: 0.0,
        headings: Headings::Histogram { weights: vec![0.0, 1.0, 3.0, 0.0] },
        speeds: Speeds::Weighted { values: vec![0.0, 2.0], weights: vec![1.0, 3.0] },
        ..Case::default()
    };
    for metrics in [second_order(&case), torus::sample(&case, SIDE, TORUS)] {
        assert!((metrics.speed.value - 3.0 / PI).abs() < 1e-12, "{metrics:?}");
    }
}

#[test]
fn settings_spell_out_the_case() {
    let case = Case {
        speeds: Speeds::Range { min: 0.5, max: 1.5 },
        region: Region::polygon(&[[0.0, 0.0], [1.0, -1.0], [1.0, 2.0]]),
        pull: 0.5,
        ..Case::default()
    };
    let expected = [
        "nodes.density=1.0",
        "nodes.turn_rate=1.0",
        "nodes.speed={min=0.5,max=1.5}",
        r#"potential.merit="-abs(theta)""#,
        r#"cost.formula="r^2""#,
        "headings.kind=uniform",
        "region.shape=polygon",
        "region.vertices=[[0.0, 0.0], [1.0, -1.0], [1.0, 2.0]]",
        "potential.pull=0.5",
    ];
    assert_eq!(case.settings(), expected);
}
