//! The running totals of one packet, which make one independent sample.

use crate::model::Network;
use crate::simulation::control_variates::{CentredSum, ProposalControlVariates};
use crate::simulation::step::{PacketStep, StepEnd};

/// The number of control variates: three from the carrier's turns, and those from the proposals.
pub(super) const CONTROLS: usize = 3 + ProposalControlVariates::CONTROLS;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PacketTotals {
    pub steps: u64,
    pub rides: u64,
    turns: u64,
    /// Indexed by cause.
    pub hops_by_cause: [u64; 5],
    pub time: f64,
    /// Relative to the nodes' mean velocity.
    pub ride_progress: f64,
    pub hop_progress: f64,
    pub cost: f64,
    /// Sums of the carrier's velocity along x, just before its turns and just after them.
    before_turns: f64,
    after_turns: f64,
    /// Where the turn rate varies: the integrals over time of the carrier's rate less r0, and of that
    /// times its velocity along x.
    extra_turns: [f64; 2],
    control_variates: [CentredSum; ProposalControlVariates::CONTROLS],
}

impl PacketTotals {
    #[inline(always)]
    pub fn record(&mut self, step: &PacketStep, network: &Network) {
        self.steps += 1;
        self.rides += u64::from(step.duration > 0.0);
        self.time += step.duration;
        self.ride_progress += step.velocity.x * step.duration;
        if network.turn_rates.is_some() {
            let extra = (1.0 / step.mean_leg - network.turn_rate) * step.duration;
            self.extra_turns[0] += extra;
            self.extra_turns[1] += extra * step.velocity.x;
        }
        match step.end {
            StepEnd::Turn(velocity) => {
                self.turns += 1;
                self.before_turns += step.velocity.x;
                self.after_turns += velocity.x;
            }
            StepEnd::Hop { offset, cause } => {
                self.hops_by_cause[cause as usize] += 1;
                self.hop_progress += offset.x;
                self.cost += network.rule.cost(offset);
            }
            StepEnd::Pause => {}
        }
    }

    pub fn add_control_variates(&mut self, control_variates: ProposalControlVariates) {
        self.control_variates
            .iter_mut()
            .zip(control_variates.controls())
            .for_each(|(sum, more)| *sum += more);
    }

    pub fn hops(&self) -> u64 {
        self.hops_by_cause.iter().sum()
    }

    /// The progress in the fixed frame, where the nodes' mean velocity along x is `drift`.
    pub fn progress(&self, drift: f64) -> f64 {
        drift * self.time + self.ride_progress + self.hop_progress
    }

    /// The control variates: sums whose mean is exactly zero.
    ///
    /// A carrier turns at its own rate r whatever it does, and its new velocity has a known mean,
    /// `after_turns`. That gives the first three: the number of turns less ∫ r dt, the sum of the
    /// velocities before them less ∫ r v dt, and the sum of the velocities after them less its mean.
    /// In a sparse network these explain most of the variance.
    pub fn controls(&self, turn_rate: f64, after_turns: f64) -> [CentredSum; CONTROLS] {
        let sums = [
            self.turns as f64 - turn_rate * self.time - self.extra_turns[0],
            self.before_turns - turn_rate * self.ride_progress - self.extra_turns[1],
            self.after_turns - after_turns * self.turns as f64,
        ];
        let of_turns = |&sum: &f64| CentredSum { sum, draws: self.turns };
        std::array::from_fn(|nth| {
            sums.get(nth).map_or_else(|| self.control_variates[nth - sums.len()], of_turns)
        })
    }
}
