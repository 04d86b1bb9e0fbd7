//! Removes the leading error of covering a range of speeds with lines.
//!
//! The rate of entries has a cone-shaped kink where two velocities meet. Lines a distance h apart
//! miss a part of it of the order h³, which two resolutions suffice to measure.

use super::kinds;
use super::law::Totals;
use super::refinement::Levels;
use crate::Causes;

/// Follows a refinement, which raises one level at a time.
#[derive(Default)]
pub(super) struct Extrapolation {
    latest: Option<(Levels, Totals)>,
    /// What the last refinement of the kinds says is still to come, for each of the [`sums`].
    corrections: [f64; 8],
}

impl Extrapolation {
    pub fn improved(&mut self, levels: Levels, mut totals: Totals) -> Totals {
        if let Some(([_, coarser], mut before)) = self.latest.replace((levels, totals))
            && coarser < levels[1]
        {
            let gain = (kinds::spacing(coarser) / kinds::spacing(levels[1])).powi(3);
            let (before, after) = (sums(&mut before), sums(&mut totals));
            self.corrections = std::array::from_fn(|i| (*after[i] - *before[i]) / (gain - 1.0));
        }
        sums(&mut totals).into_iter().zip(self.corrections).for_each(|(sum, more)| *sum += more);
        totals
    }
}

/// The parts that the figures and their breakdown are made of.
fn sums(totals: &mut Totals) -> [&mut f64; 8] {
    let Totals { riding, hopping, spending, hop_rate, causes, .. } = totals;
    let Causes { carrier_turns, neighbour_turns, entries, relays } = causes;
    [riding, hopping, spending, hop_rate, carrier_turns, neighbour_turns, entries, relays]
}
