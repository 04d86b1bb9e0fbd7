//! A random case, with a torus and run lengths that suit it.

use std::fmt;
use std::ops::ControlFlow;

use dtnspeed::{Scenario, SimulateOptions};
use rand::SeedableRng;

use super::mixture;
use crate::case::Case;
use crate::chain::{self, Approximation};
use crate::mobility::{Random, drift};
use crate::tally::{Effort, Metrics};
use crate::torus;

/// A case with fewer hops per turn than this gives the twins too little to count.
const FEWEST_HOPS: f64 = 0.1;
/// With more, cascades are so long that they would cross the torus.
const MOST_HOPS: f64 = 10.0;
/// The torus's side in reaches: at least, and at most.
const SIDES: [f64; 2] = [10.0, 18.0];
/// The work of a run: visits to a node by the torus, and events of the packet for the others.
const TORUS_VISITS: f64 = 5e6;
const SIMULATOR_EVENTS: f64 = 7e4;
const CHAIN_EVENTS: f64 = 6e4;

/// Which random numbers to use, and how many times the usual work to do.
#[derive(Clone, Copy)]
pub struct Run {
    pub seed: u64,
    pub length: f64,
}

type Draw = fn(&mut Random) -> (Case, Vec<String>);

pub struct Trial {
    pub number: u64,
    pub case: Case,
    pub choices: Vec<String>,
    /// A rough answer, which sizes the runs.
    pilot: Metrics,
}

impl Trial {
    pub fn new(number: u64) -> Self {
        Self::piloted_by_chain(number, mixture::draw)
    }

    pub fn varying(number: u64) -> Self {
        Self::piloted_by_chain(number, mixture::draw_varying)
    }

    pub fn priced(number: u64) -> Self {
        Self::piloted_by_simulator(number, mixture::draw_priced)
    }

    pub fn extended(number: u64) -> Self {
        Self::piloted_by_simulator(number, mixture::draw_extended)
    }

    fn piloted_by_chain(number: u64, draw: Draw) -> Self {
        let mut random = Random::seed_from_u64(number);
        loop {
            let (case, choices) = draw(&mut random);
            let effort = Effort { warm_up: 0.0, time: 1e3 / case.turn_rate, seed: 0 };
            let pilot = chain::sample(&case, Approximation::SecondOrder, effort);
            if pilot.hop_rate.value > FEWEST_HOPS * case.turn_rate {
                return Self { number, case, choices, pilot };
            }
        }
    }

    /// The chain does not cover priced rules or rounds.
    fn piloted_by_simulator(number: u64, draw: Draw) -> Self {
        let mut random = Random::seed_from_u64(number);
        loop {
            let (case, choices) = draw(&mut random);
            let rough = simulate(&case, 3e3 / case.turn_rate, 0);
            let is_lively =
                (FEWEST_HOPS..MOST_HOPS).contains(&(rough.hop_rate.value / case.turn_rate));
            if is_lively && rough.cost.is_some() {
                return Self { number, case, choices, pilot: rough.into() };
            }
        }
    }

    pub fn scenario(&self) -> Scenario {
        let scenario = Scenario::default().with(self.case.settings());
        scenario.unwrap_or_else(|error| panic!("{self}: {error}"))
    }

    pub fn simulate(&self, run: Run) -> dtnspeed::Metrics {
        simulate(&self.case, run.length * SIMULATOR_EVENTS / self.event_rate(), run.seed)
    }

    pub fn torus(&self, run: Run) -> Metrics {
        let side = self.side();
        // A round's visit is a few times quicker than one that forecasts an entry.
        let rounds = self.case.radio.as_ref().map_or(0.0, |radio| 0.25 / radio.beacon);
        let visits = self.case.density * side * side * (self.event_rate() + rounds);
        let time = run.length * TORUS_VISITS / visits;
        let warm_up = 12.0 * run.length / self.case.turn_rate_bounds()[0];
        torus::sample(&self.case, side, Effort { warm_up, time, seed: run.seed })
    }

    pub fn chain(&self, approximation: Approximation, run: Run) -> Metrics {
        let time = run.length * CHAIN_EVENTS / self.event_rate();
        let effort =
            Effort { warm_up: 20.0 / self.case.turn_rate_bounds()[0], time, seed: run.seed };
        chain::sample(&self.case, approximation, effort)
    }

    fn event_rate(&self) -> f64 {
        self.case.turn_rate + self.pilot.hop_rate.value
    }

    /// A node that diffuses catches up with the packet from a distance of about D / V, where V is
    /// the packet's lead over the nodes. The torus must remember it for several times as far.
    fn side(&self) -> f64 {
        let case = &self.case;
        let diffusion = case.speeds.fastest().powi(2) / (2.0 * case.turn_rate_bounds()[0]);
        let lead = (self.pilot.speed.value - drift(case)).abs();
        let [least, most] = SIDES.map(|reaches| reaches * case.region.reach);
        (16.0 * diffusion / lead).clamp(least, most)
    }
}

fn simulate(case: &Case, time: f64, seed: u64) -> dtnspeed::Metrics {
    let mut options = SimulateOptions::default();
    (options.time, options.seed) = (Some(time), seed);
    let simulation = Scenario::default().with(case.settings()).and_then(|scenario| {
        dtnspeed::simulate(&scenario, &options, |_| ControlFlow::Continue(()))
    });
    simulation.unwrap_or_else(|error| panic!("{:?}: {error}", case.settings())).metrics
}

/// The arguments that give the command this case.
impl fmt::Display for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "case {}:", self.number)?;
        self.case.settings().iter().try_for_each(|setting| write!(formatter, " --set '{setting}'"))
    }
}
