//! A radio that works in rounds.

use crate::case::Formula;
use crate::mobility::{Random, uniform};
use crate::region::length;

#[derive(Clone)]
pub struct Radio {
    pub beacon: f64,
    /// The most hops in a round.
    pub hop_limit: Option<u32>,
    /// The chance that a link is down for a round, by its length.
    pub loss: Formula<f64>,
}

impl Radio {
    /// With no losses and no limit on hops.
    pub fn new(beacon: f64) -> Self {
        Self { beacon, hop_limit: None, loss: Formula::new("0", |_| 0.0) }
    }

    /// A link keeps its state for the round, but a fresh draw will do: every hop raises the
    /// potential, so a round never has a use for the same link twice.
    pub fn is_up(&self, offset: [f64; 2], random: &mut Random) -> bool {
        uniform(0.0, 1.0, random) >= self.loss.at(length(offset))
    }

    pub fn settings(&self) -> Vec<String> {
        let hop_time = self.hop_limit.map_or(0.0, |hops| self.beacon / f64::from(hops));
        vec![
            format!("radio.beacon={:?}", self.beacon),
            format!("radio.hop_time={hop_time:?}"),
            format!("radio.loss={:?}", self.loss.text),
        ]
    }
}
