//! Decides when the warm-up is over, so that the packets no longer depend on how they started.
//!
//! A packet starts with an empty memory, on a typical node. It is in its steady state once the
//! cutoff has stopped growing, it has left its first neighbours behind, and it has had time to meet
//! dead ends: spots where it must wait for an eligible node to arrive.

use super::ensemble::Ensemble;

/// Packets must have forgotten this many times as many former carriers as they remember.
const RENEWALS: u64 = 4;
/// Or they must have run for this many times as long as it takes to outrun diffusion. The share of
/// their first neighbours that keep up is then about e^−6.
const OUTRUN_TIMES: f64 = 3.0;
/// A packet with this many new carriers in an epoch was not stuck in one dead end throughout.
const NEW_CARRIERS: u64 = 16;
/// No dead end that matters lasts this many times as long as a node takes to diffuse into it.
const DIFFUSION_TIMES: f64 = 16.0;

/// Judges a warm-up after each of its epochs, which double in length.
#[derive(Default)]
pub(super) struct WarmUp {
    /// The count of forgotten carriers when the cutoff last grew.
    forgotten: u64,
    /// Each packet's count of new carriers at the end of the last epoch.
    new_carriers: Vec<u64>,
}

impl WarmUp {
    pub fn is_over(&mut self, ensemble: &Ensemble, cutoff_grew: bool) -> bool {
        if cutoff_grew {
            self.forgotten = ensemble.forgotten();
        }
        let forgotten = ensemble.forgotten() - self.forgotten;
        let has_diffused = ensemble.least_time() >= DIFFUSION_TIMES * ensemble.diffusion_time();
        // A packet that has made as many steps as it can remember is about to forget its start.
        // That is enough unless the cutoff or the dead ends are still changing.
        let is_memory_full = ensemble.steps() >= ensemble.remembered_steps() && has_diffused;
        let has_outrun = ensemble.least_time() >= OUTRUN_TIMES * ensemble.time_to_outrun();
        let is_renewed = (!cutoff_grew
            && (is_memory_full || has_outrun || forgotten >= RENEWALS * ensemble.remembered()))
            || ensemble.steps() > ensemble.remembered_steps();

        // Where nodes turn often, a packet is fast at first, while all the nodes around it are new.
        // Only later does it spend most of its time in dead ends.
        let before = std::mem::replace(&mut self.new_carriers, ensemble.new_carriers().collect());
        let fewest = before.iter().zip(&self.new_carriers).map(|(before, now)| now - before).min();
        let is_past_dead_ends = fewest.is_some_and(|fewest| fewest >= NEW_CARRIERS) || has_diffused;
        is_renewed && is_past_dead_ends
    }
}
