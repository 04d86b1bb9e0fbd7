//! Each engine against its twin, on scenarios for which no answer is known in advance.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use dtnspeed::{Scenario, SimulateOptions, SolveOptions};

use crate::case::{Case, Formula};
use crate::chain::{self, Approximation};
use crate::mobility::{Headings, Speeds, TurnFactor};
use crate::radio::Radio;
use crate::region::Region;
use crate::tally::{Effort, Estimate, Metrics};
use crate::torus;

/// The chain and the simulator are far quicker than the torus, so they run this much longer.
const LONGER: f64 = 5.0;

/// A case, with the torus and the effort that it takes.
struct Trial {
    case: Case,
    side: f64,
    effort: Effort,
}

impl Trial {
    fn new(case: Case, side: f64, warm_up: f64, time: f64) -> Self {
        Self { case, side, effort: Effort { warm_up, time, seed: 1 } }
    }

    fn scenario(&self) -> Scenario {
        Scenario::default().with(self.case.settings()).unwrap()
    }

    fn check_solver(&self) {
        let solved = dtnspeed::solve(&self.scenario(), &SolveOptions::default()).unwrap();
        let effort = Effort { time: LONGER * self.effort.time, ..self.effort };
        let twin = chain::sample(&self.case, Approximation::SecondOrder, effort);
        Metrics::from(solved.metrics).assert_agrees_with(&twin);
    }

    fn check_simulator(&self) {
        let mut options = SimulateOptions::default();
        options.time = Some(LONGER * self.effort.time);
        options.seed = self.effort.seed;
        let simulated =
            dtnspeed::simulate(&self.scenario(), &options, |_| ControlFlow::Continue(())).unwrap();
        let twin = torus::sample(&self.case, self.side, self.effort);
        Metrics::from(simulated.metrics).assert_agrees_with(&twin);
    }
}

impl From<dtnspeed::Metrics> for Metrics {
    fn from(metrics: dtnspeed::Metrics) -> Self {
        let cost = metrics.cost.expect("the packet makes headway");
        let [speed, cost, hop_rate] = [metrics.speed, cost, metrics.hop_rate]
            .map(|estimate| Estimate { value: estimate.value, error: estimate.error });
        Self { speed, cost, hop_rate }
    }
}

/// Makes a module with one test for each engine.
macro_rules! check_both {
    ($name:ident, $trial:expr) => {
        mod $name {
            use super::*;

            #[test]
            fn solver_agrees_with_chain() {
                $trial.check_solver();
            }

            #[test]
            fn simulator_agrees_with_torus() {
                $trial.check_simulator();
            }
        }
    };
}

check_both!(in_a_sparse_network, sparse());
check_both!(where_nodes_turn_often_in_a_thin_region, restless_in_a_thin_region());
check_both!(where_nodes_turn_often_in_a_disk, restless_in_a_disk());
check_both!(on_a_cross, cross());
check_both!(in_metres_and_seconds, metres_and_seconds());
check_both!(with_a_lopsided_cost_in_a_dense_network, dense_with_a_lopsided_cost());
check_both!(where_the_turn_rate_varies_a_hundredfold, hundredfold_turn_rate());
check_both!(where_parked_nodes_turn_by_their_heading, parked_with_a_rate_by_heading());
check_both!(with_tied_merits_and_a_varying_turn_rate, tied_with_a_varying_rate());
check_both!(with_a_pull_and_a_turn_rate_by_heading_and_speed, pulled_with_a_varying_rate());

/// The packet is so slow that nodes catch up with it from tens of reaches behind.
fn sparse() -> Trial {
    Trial::new(Case { density: 0.02, ..Case::default() }, 100.0, 1000.0, 2.5e5)
}

/// The speed takes hundreds of turn times to settle, and nodes return from far away: a torus of
/// side 8 is over 2% too fast.
fn restless_in_a_thin_region() -> Trial {
    let case = Case { turn_rate: 10.0, region: Region::ellipse(0.5, 0.97), ..Case::default() };
    Trial::new(case, 14.0, 50.0, 1.2e4)
}

/// The packet goes to and fro among the same few nodes.
fn restless_in_a_disk() -> Trial {
    let case = Case { turn_rate: 4.0, region: Region::disk(0.7), ..Case::default() };
    Trial::new(case, 12.0, 25.0, 2e4)
}

fn cross() -> Trial {
    let case = Case {
        density: 0.6,
        headings: Headings::Cross { width: PI / 8.0 },
        region: Region::ellipse(1.3, 0.5),
        ..Case::default()
    };
    Trial::new(case, 24.0, 20.0, 1e4)
}

fn metres_and_seconds() -> Trial {
    let case = Case {
        density: 5e-5,
        turn_rate: 0.04,
        speeds: Speeds::Fixed(8.0),
        region: Region::ellipse(150.0, 0.6),
        cost: Formula::new("2e-3 + 1e-9*r^3", |[x, y]: [f64; 2]| 2e-3 + 1e-9 * x.hypot(y).powi(3)),
        ..Case::default()
    };
    Trial::new(case, 3000.0, 500.0, 2e5)
}

fn dense_with_a_lopsided_cost() -> Trial {
    let cost = Formula::new("exp(y) + abs(x)", |[x, y]: [f64; 2]| y.exp() + x.abs());
    let case = Case { density: 8.0, region: Region::ellipse(0.6, 0.8), cost, ..Case::default() };
    Trial::new(case, 10.0, 10.0, 5e3)
}

/// The best kinds are the briefest, and the crowd drifts sideways and back.
fn hundredfold_turn_rate() -> Trial {
    let factor = TurnFactor::new("10^cos(theta - 1)", [0.1, 10.0], |[theta, _]| {
        10f64.powf((theta - 1.0).cos())
    });
    let case = Case { density: 2.0, turn_factor: Some(factor), ..Case::default() };
    Trial::new(case, 14.0, 60.0, 6e3)
}

/// Parked nodes have one velocity and one merit, but not one rate.
fn parked_with_a_rate_by_heading() -> Trial {
    let factor =
        TurnFactor::new("1.2 + sin(theta + 1)", [0.2, 2.2], |[theta, _]| 1.2 + (theta + 1.0).sin());
    let case = Case {
        turn_factor: Some(factor),
        speeds: Speeds::Weighted { values: vec![0.0, 1.0], weights: vec![1.0, 1.0] },
        merit: fastest_approach(),
        ..Case::default()
    };
    Trial::new(case, 16.0, 40.0, 1e4)
}

fn tied_with_a_varying_rate() -> Trial {
    let factor = TurnFactor::new("2 + 1.7*sin(2*theta + 1)", [0.3, 3.7], |[theta, _]| {
        2.0 + 1.7 * (2.0 * theta + 1.0).sin()
    });
    let merit = Formula::new("min(cos(theta), 0.2)", |[theta, _]: [f64; 2]| theta.cos().min(0.2));
    Trial::new(Case { turn_factor: Some(factor), merit, ..Case::default() }, 16.0, 30.0, 1e4)
}

fn pulled_with_a_varying_rate() -> Trial {
    let factor = TurnFactor::new("exp(v - 1 - 0.7*cos(theta - 1))", [0.18, 3.4], |[theta, v]| {
        (v - 1.0 - 0.7 * (theta - 1.0).cos()).exp()
    });
    let case = Case {
        turn_factor: Some(factor),
        speeds: Speeds::Range { min: 0.0, max: 1.5 },
        merit: fastest_approach(),
        pull: 0.5,
        ..Case::default()
    };
    Trial::new(case, 16.0, 30.0, 1e4)
}

fn fastest_approach() -> Formula<[f64; 2]> {
    Formula::new("v*cos(theta)", |[theta, v]: [f64; 2]| v * theta.cos())
}

mod simulator_agrees_with_torus_in_rounds {
    use super::*;

    fn lossy(beacon: f64) -> Radio {
        let loss = Formula::new("min(1, 0.6 + 0.2*r^2)", |r: f64| (0.6 + 0.2 * r * r).min(1.0));
        Radio { loss, ..Radio::new(beacon) }
    }

    #[test]
    fn with_a_frequent_beacon_and_heavy_losses() {
        let radio = Radio { loss: Formula::new("0.93", |_| 0.93), ..Radio::new(0.03) };
        let case = Case { radio: Some(radio), ..Case::default() };
        Trial::new(case, 14.0, 20.0, 1e4).check_simulator();
    }

    /// Looks find too many eligible nodes to reveal those behind down links.
    #[test]
    fn with_losses_in_a_dense_network() {
        let (radio, region) = (Some(lossy(0.1)), Region::disk(1.0));
        let case = Case { density: 8.0, turn_rate: 2.0, region, radio, ..Case::default() };
        Trial::new(case, 9.0, 10.0, 4e3).check_simulator();
    }

    /// Every look is lossy, and the packet is slow enough to meet the same nodes in many.
    #[test]
    fn with_losses_a_pull_and_one_hop_a_round_in_a_dense_network() {
        let loss = Formula::new("0.9", |_| 0.9);
        let case = Case {
            density: 6.0,
            region: Region::disk(1.0),
            merit: fastest_approach(),
            pull: 1.0,
            radio: Some(Radio { beacon: 0.2, hop_limit: Some(1), loss }),
            ..Case::default()
        };
        Trial::new(case, 9.0, 10.0, 5e3).check_simulator();
    }

    #[test]
    fn with_a_beacon_much_longer_than_a_leg() {
        let case = Case { turn_rate: 5.0, radio: Some(Radio::new(3.0)), ..Case::default() };
        Trial::new(case, 14.0, 60.0, 2e4).check_simulator();
    }

    #[test]
    fn with_a_priced_cost_that_is_not_convex() {
        let cost = Formula::new("0.2 + sin(3*r)^2", |[x, y]: [f64; 2]| {
            0.2 + (3.0 * x.hypot(y)).sin().powi(2)
        });
        let case = Case {
            region: Region::disk(1.5),
            merit: fastest_approach(),
            pull: 1.0,
            price: 1.5,
            cost,
            radio: Some(Radio { hop_limit: Some(2), ..lossy(0.15) }),
            ..Case::default()
        };
        Trial::new(case, 16.0, 20.0, 1e4).check_simulator();
    }
}

/// The analysis does not cover these.
mod simulator_agrees_with_torus_on_a_priced_rule {
    use super::*;

    fn priced() -> Case {
        Case {
            region: Region::disk(2.0),
            merit: Formula::new("0.5*v*cos(theta)", |[theta, v]: [f64; 2]| 0.5 * v * theta.cos()),
            pull: 1.0,
            price: 0.74,
            toll: 0.15,
            ..Case::default()
        }
    }

    fn check(case: Case) {
        Trial::new(case, 18.0, 20.0, 1e4).check_simulator();
    }

    #[test]
    fn with_a_cost_of_r_to_the_fourth() {
        let cost = Formula::new("r^4", |[x, y]: [f64; 2]| x.hypot(y).powi(4));
        check(Case { cost, price: 0.4, ..priced() });
    }

    #[test]
    fn where_the_region_cuts_the_eligible_set() {
        check(Case { region: Region::ellipse(0.7, 0.8), price: 0.5, ..priced() });
    }

    #[test]
    fn with_mixed_speeds_on_a_cross_and_a_lopsided_cost() {
        let cost = Formula::new("r^3 + abs(y)", |[x, y]: [f64; 2]| x.hypot(y).powi(3) + y.abs());
        let (headings, region) = (Headings::Cross { width: 0.0 }, Region::sector(1.5, 1.0));
        check(Case {
            speeds: Speeds::Range { min: 0.0, max: 1.5 },
            headings,
            region,
            cost,
            toll: 0.0,
            ..priced()
        });
    }

    #[test]
    fn with_a_toll_alone_and_tied_merits() {
        let merit =
            Formula::new("min(cos(theta), 0.2)", |[theta, _]: [f64; 2]| theta.cos().min(0.2));
        let region = Region::ellipse(1.2, 0.6);
        check(Case { merit, region, pull: 0.0, price: 0.0, toll: 0.5, ..priced() });
    }

    #[test]
    fn without_a_pull() {
        check(Case { pull: 0.0, price: 0.3, toll: 0.05, ..priced() });
    }
}

/// The simulator reveals every node in the region here.
#[test]
fn simulator_agrees_with_torus_where_nodes_turn_twenty_times_in_the_region() {
    Trial::new(Case { turn_rate: 20.0, ..Case::default() }, 14.0, 50.0, 1e4).check_simulator();
}

/// The packet spends most of its time in dead ends, each of which lasts thousands of turns.
#[test]
#[ignore = "takes over a minute"]
fn simulator_agrees_with_torus_where_nodes_turn_a_hundred_times_in_the_region() {
    Trial::new(Case { turn_rate: 100.0, ..Case::default() }, 14.0, 400.0, 6e4).check_simulator();
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn simulator_agrees_with_torus_where_nodes_turn_three_hundred_times_in_the_region() {
    Trial::new(Case { turn_rate: 300.0, ..Case::default() }, 14.0, 1200.0, 2.2e5).check_simulator();
}
