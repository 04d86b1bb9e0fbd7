//! The result of a simulation.

use serde::Serialize;

use super::path::Stage;
use super::trips::Trips;
use crate::{Breakdown, Laws, Metrics, Spelling, Worded};

/// The result of [`simulate`](crate::simulate).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The estimates, each with one standard error and a 95% interval.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// Where the speed and the hops come from.
    pub breakdown: Breakdown,
    /// The seed that gives this result again.
    pub seed: u64,
    /// The packet time that was measured, over all packets and without the warm-up.
    pub packet_time: f64,
    /// What it takes to cover the distance, if one was given.
    #[serde(flatten)]
    pub trips: Option<Trips>,
    /// One packet's stages, if they were asked for.
    #[serde(skip)]
    pub path: Vec<Stage>,
    /// The laws of the carrier's heading and of the hops, if
    /// [`SimulateOptions::details`](crate::SimulateOptions::details) asked for them.
    #[serde(skip)]
    pub laws: Option<Laws>,
}

impl Worded for Simulation {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.metrics.reword(spelling);
    }
}
