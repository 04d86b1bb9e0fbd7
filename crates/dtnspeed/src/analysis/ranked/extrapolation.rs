//! Richardson extrapolation in the spacing of the lines that cover a range of speeds.
//!
//! The rate of entries has a cone-shaped kink where two velocities meet. Lines a distance h apart
//! therefore give each sum an error c h³, and two resolutions suffice to measure c.

use super::kinds;
use super::law::MeanRates;
use crate::Causes;
use crate::numerics::richardson::Richardson;

/// The power of the spacing with which the error falls.
const ORDER: i32 = 3;

/// The state of the extrapolation, over a refinement that raises one level at a time.
#[derive(Default)]
pub(super) struct LineExtrapolation {
    /// The last level of the kinds, and its answer.
    latest: Option<(usize, MeanRates)>,
    /// The estimated error that is left in each of the [`sums`], from the last refinement of the
    /// kinds.
    corrections: [f64; 8],
}

impl LineExtrapolation {
    /// Removes the estimated error from an answer whose kinds are at this `level`.
    pub fn corrected(&mut self, level: usize, mut totals: MeanRates) -> MeanRates {
        if let Some((coarser, mut before)) = self.latest.replace((level, totals))
            && coarser < level
        {
            let richardson =
                Richardson::new(kinds::spacing(coarser) / kinds::spacing(level), ORDER);
            let (before, after) = (sums(&mut before), sums(&mut totals));
            self.corrections =
                std::array::from_fn(|i| richardson.correction(*before[i], *after[i]));
        }
        sums(&mut totals).into_iter().zip(self.corrections).for_each(|(sum, more)| *sum += more);
        totals
    }
}

/// The parts that the figures and their breakdown are made of.
fn sums(totals: &mut MeanRates) -> [&mut f64; 8] {
    let MeanRates { riding, hopping, cost_rate, hop_rate, causes, .. } = totals;
    let Causes { carrier_turns, neighbour_turns, entries, relays, .. } = causes;
    [riding, hopping, cost_rate, hop_rate, carrier_turns, neighbour_turns, entries, relays]
}
