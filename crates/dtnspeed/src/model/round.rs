//! What a round of the radio means, in every engine.
//!
//! Rounds come at the multiples of the beacon. In each, a packet makes at most so many hops, on one
//! snapshot of the nodes. A link is up or down for the whole round, in both directions, and
//! independently of other links and rounds.

use super::formula::Formula;
use super::{Radio, Vector};

/// A radio with a beacon, in an engine's units.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rounds {
    pub beacon: f64,
    /// `None` if a packet may hop any number of times in a round.
    pub most_hops: Option<usize>,
    /// `None` if no link is ever down.
    loss: Option<Formula>,
    length_unit: f64,
}

impl Rounds {
    /// `None` for the ideal radio. The units are measured in the scenario's.
    pub fn of(radio: &Radio, length_unit: f64, time_unit: f64) -> Option<Self> {
        (radio.beacon() > 0.0).then(|| Self {
            beacon: radio.beacon() / time_unit,
            most_hops: radio.hops_per_round(),
            loss: radio.has_losses().then(|| radio.loss_formula().clone()),
            length_unit,
        })
    }

    #[inline]
    pub fn has_losses(&self) -> bool {
        self.loss.is_some()
    }

    /// Whether a packet that has made so many hops in a round may make another.
    #[inline]
    pub fn allows_hop(&self, hops: usize) -> bool {
        self.most_hops.is_none_or(|most| hops < most)
    }

    /// Whether the link to `offset` is up. Its `chance` is uniform on [0, 1), and is asked for only
    /// if links can be down.
    #[inline]
    pub fn is_up(&self, offset: Vector, chance: impl FnOnce() -> f64) -> bool {
        !self.has_losses() || self.is_up_over(offset.length(), chance)
    }

    /// The same, for a link of this length.
    #[inline]
    pub fn is_up_over(&self, length: f64, chance: impl FnOnce() -> f64) -> bool {
        self.loss.as_ref().is_none_or(|loss| chance() >= loss.eval(&[length * self.length_unit]))
    }

    /// The first round at `time` or after it, given an earlier `round`.
    #[inline]
    pub fn first_from(&self, round: f64, time: f64) -> f64 {
        if round >= time {
            return round;
        }
        // Rounding must not put it in the past.
        (round + ((time - round) / self.beacon).ceil() * self.beacon).max(time)
    }
}
