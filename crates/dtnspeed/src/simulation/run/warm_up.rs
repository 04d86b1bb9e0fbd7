//! When the packets have forgotten how they started.

use super::ensemble::Ensemble;
use crate::simulation::memory::MOST_STEPS;

/// Packets must have forgotten this many times as many former carriers as they remember.
const RENEWALS: u64 = 4;
/// A packet that meets this many strangers in an epoch was not stuck in one dead end throughout.
const STRANGERS: u64 = 16;
/// No dead end that matters lasts this many times as long as a node takes to diffuse into it.
const DIFFUSION_TIMES: f64 = 16.0;

/// Judges a warm-up after each of its epochs, which double in length.
#[derive(Default)]
pub(super) struct WarmUp {
    /// When the horizon last grew.
    forgotten: u64,
    /// For each packet, after the last epoch.
    strangers: Vec<u64>,
}

impl WarmUp {
    pub fn is_over(&mut self, ensemble: &Ensemble, horizon_grew: bool) -> bool {
        if horizon_grew {
            self.forgotten = ensemble.forgotten();
        }
        let forgotten = ensemble.forgotten() - self.forgotten;
        let is_renewed = (!horizon_grew && forgotten >= RENEWALS * ensemble.remembered())
            || ensemble.steps() > MOST_STEPS as u64;

        // Where nodes turn often, a packet first rushes through fresh nodes, and only then starts to
        // spend most of its time in dead ends, waiting for a node to wander in.
        let before = std::mem::replace(&mut self.strangers, ensemble.strangers().collect());
        let fewest = before.iter().zip(&self.strangers).map(|(before, now)| now - before).min();
        let is_past_dead_ends = fewest.is_some_and(|fewest| fewest >= STRANGERS)
            || ensemble.least_time() >= DIFFUSION_TIMES * ensemble.diffusion_time();
        is_renewed && is_past_dead_ends
    }
}
