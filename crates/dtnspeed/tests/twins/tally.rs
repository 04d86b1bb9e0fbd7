//! From independent journeys of a packet to estimates with standard errors.

use rand::SeedableRng;
use rayon::prelude::*;

use crate::case::Case;
use crate::mobility::{Kind, Random, drift};
use crate::rule::Neighbour;

/// Enough that a standard error is itself known to about a tenth.
const REPLICATIONS: u32 = 40;

/// A longer cascade means that the case is past the delay-tolerant limit, which no twin can follow.
pub const LONGEST_CASCADE: u32 = 1_000_000;

/// How long to follow the packet. Both times are fixed in advance, so stopping adds no bias.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The time that each replication discards first.
    pub warm_up: f64,
    /// The measured time of all replications together.
    pub time: f64,
    pub seed: u64,
}

/// What a packet did in some stretch of time.
#[derive(Default)]
pub struct Tally {
    ride_progress: f64,
    hop_progress: f64,
    /// Sums over hops of the change in the carrier's mean leg: its progress along x, and its time.
    leg_progress_gain: f64,
    leg_time_gain: f64,
    cost: f64,
    hops: f64,
}

impl Tally {
    pub fn ride(&mut self, carrier: &Kind, time: f64) {
        self.ride_progress += carrier.velocity[0] * time;
    }

    pub fn hop(&mut self, case: &Case, sender: &Kind, receiver: &Neighbour) {
        self.hop_progress += receiver.offset[0];
        for (sign, kind) in [(1.0, &receiver.kind), (-1.0, sender)] {
            self.leg_progress_gain += sign * kind.velocity[0] / kind.turn_rate;
            self.leg_time_gain += sign / kind.turn_rate;
        }
        self.cost += case.cost.at(receiver.offset);
        self.hops += 1.0;
    }
}

/// A packet that can be followed for a while, and then on from there.
pub trait Journey {
    fn follow(&mut self, time: f64) -> Tally;
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    /// One standard error.
    pub error: f64,
}

impl Estimate {
    /// The ratio of the sums of independent pairs, with its error by the delta method.
    fn ratio(pairs: impl Iterator<Item = (f64, f64)>) -> Self {
        let pairs: Vec<_> = pairs.collect();
        let count = pairs.len() as f64;
        let denominator: f64 = pairs.iter().map(|pair| pair.1).sum();
        let value = pairs.iter().map(|pair| pair.0).sum::<f64>() / denominator;
        let scatter: f64 = pairs.iter().map(|pair| (pair.0 - value * pair.1).powi(2)).sum();
        Self { value, error: (scatter * count / (count - 1.0)).sqrt() / denominator.abs() }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Metrics {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
}

impl Metrics {
    /// Asserts agreement within four combined standard errors, and that these are small enough
    /// for agreement to mean something.
    #[track_caller]
    pub fn assert_agrees_with(&self, other: &Self) {
        for (name, a, b) in [
            ("speed", self.speed, other.speed),
            ("cost", self.cost, other.cost),
            ("hop rate", self.hop_rate, other.hop_rate),
        ] {
            let error = a.error.hypot(b.error);
            let score = (a.value - b.value) / error;
            let report = format!(
                "{name}: {:.4e} ± {:.1e} against {:.4e} ± {:.1e}, z = {score:+.2}",
                a.value, a.error, b.value, b.error
            );
            println!("{report}");
            assert!(score.abs() < 4.0, "they disagree on the {report}");
            assert!(error < 0.03 * b.value.abs(), "too blunt a check of the {report}");
        }
    }
}

pub fn measure<J: Journey>(
    case: &Case,
    effort: Effort,
    start: impl Fn(Random) -> J + Sync,
) -> Metrics {
    let time = effort.time / f64::from(REPLICATIONS);
    let mut seeds = Random::seed_from_u64(effort.seed);
    let streams: Vec<_> = (0..REPLICATIONS).map(|_| Random::from_rng(&mut seeds)).collect();
    let replicate = |random| {
        let mut journey = start(random);
        journey.follow(effort.warm_up);
        journey.follow(time)
    };
    let tallies: Vec<Tally> = streams.into_par_iter().map(replicate).collect();

    let metrics = |progress: &dyn Fn(&Tally) -> f64| Metrics {
        speed: Estimate::ratio(tallies.iter().map(|tally| (progress(tally), time))),
        cost: Estimate::ratio(tallies.iter().map(|tally| (tally.cost, progress(tally)))),
        hop_rate: Estimate::ratio(tallies.iter().map(|tally| (tally.hops, time))),
    };
    let as_travelled = metrics(&|tally| tally.ride_progress + tally.hop_progress);
    // A carrier keeps its velocity for 1/r on average and then drifts with the other nodes, so a
    // hop is worth x + Δ((vx − drift)/r). That has the same mean as the distance travelled, without
    // the noise of the rides, which swamps the speed where hops are rare.
    let drift = drift(case);
    let by_hops = metrics(&|tally| {
        drift * (time - tally.leg_time_gain) + tally.hop_progress + tally.leg_progress_gain
    });
    if by_hops.speed.error < as_travelled.speed.error { by_hops } else { as_travelled }
}
