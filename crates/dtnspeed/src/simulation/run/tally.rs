//! The sums that a packet's journey is reduced to.

use crate::model::Network;
use crate::simulation::luck::{Excess, Luck};
use crate::simulation::step::{End, Step};

/// How many control variates a tally offers.
pub(super) const CONTROLS: usize = 3 + Luck::CONTROLS;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub steps: u64,
    pub rides: u64,
    turns: u64,
    /// Indexed by cause.
    pub hops_by_cause: [u64; 4],
    pub time: f64,
    /// Relative to the crowd.
    pub ride_progress: f64,
    pub hop_progress: f64,
    pub cost: f64,
    /// Sums of the carrier's velocity along x, just before its turns and just after them.
    before_turns: f64,
    after_turns: f64,
    luck: [Excess; Luck::CONTROLS],
}

impl Tally {
    #[inline(always)]
    pub fn record(&mut self, step: &Step, network: &Network) {
        self.steps += 1;
        self.rides += u64::from(step.duration > 0.0);
        self.time += step.duration;
        self.ride_progress += step.velocity.x * step.duration;
        match step.end {
            End::Turn(velocity) => {
                self.turns += 1;
                self.before_turns += step.velocity.x;
                self.after_turns += velocity.x;
            }
            End::Hop { offset, cause } => {
                self.hops_by_cause[cause as usize] += 1;
                self.hop_progress += offset.x;
                self.cost += network.cost(offset);
            }
            End::Pause => {}
        }
    }

    pub fn add_luck(&mut self, luck: Luck) {
        self.luck.iter_mut().zip(luck.controls()).for_each(|(sum, more)| *sum += more);
    }

    pub fn hops(&self) -> u64 {
        self.hops_by_cause.iter().sum()
    }

    pub fn progress(&self, drift: f64) -> f64 {
        drift * self.time + self.ride_progress + self.hop_progress
    }

    /// Sums whose mean is exactly zero. A carrier turns at a known rate whatever it does, and draws
    /// from a known law, so the first three measure the packet's luck with the number of turns, with
    /// their timing, and with the velocities drawn. In a sparse network that is most of the noise.
    pub fn controls(&self, turn_rate: f64) -> [Excess; CONTROLS] {
        let sums = [
            self.turns as f64 - turn_rate * self.time,
            self.before_turns - turn_rate * self.ride_progress,
            self.after_turns,
        ];
        let of_turns = |&sum: &f64| Excess { sum, draws: self.turns };
        std::array::from_fn(|nth| {
            sums.get(nth).map_or_else(|| self.luck[nth - sums.len()], of_turns)
        })
    }
}
