//! Sorts the branches into bands of merit, within which no branch starts or ends.

use super::branches::Branch;
use super::line::Stretch;

/// A band that holds a smaller share of the nodes comes from rounding in the merit.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone)]
pub(super) struct Band<'a> {
    pub stretches: Vec<Stretch<'a>>,
    /// Whether its nodes are ordered by their random numbers. If not, all its stretches fall from
    /// one merit to one other.
    pub is_tied: bool,
}

impl<'a> Band<'a> {
    pub fn mass(&self) -> f64 {
        self.stretches.iter().map(Stretch::mass).sum()
    }

    /// How far along each stretch the merit is what it is at `fraction` of the longest one. Going
    /// by that stretch, not by the merit's value, makes any monotone map of the merit harmless.
    pub fn fractions_at(&self, fraction: f64) -> Vec<f64> {
        let reach = |index: &usize| {
            let stretch = &self.stretches[*index];
            stretch.extent() * (stretch.line.turn() + stretch.line.length())
        };
        let indices = 0..self.stretches.len();
        let lead = indices.clone().max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
        let level = self.stretches[lead].merit(fraction);
        indices
            .map(|i| if i == lead { fraction } else { self.stretches[i].fraction_at(level) })
            .collect()
    }

    /// The better and the worse part of a band that is not tied.
    pub fn split(&self, fraction: f64) -> (Self, Self) {
        let parts = self.stretches.iter().zip(self.fractions_at(fraction));
        let (better, worse) = parts.map(|(stretch, fraction)| stretch.split(fraction)).unzip();
        let band = |mut stretches: Vec<Stretch<'a>>| {
            stretches.retain(|stretch| stretch.extent() > 0.0);
            Self { stretches, is_tied: false }
        };
        (band(better), band(worse))
    }
}

/// From the best band to the worst, found as they are asked for.
pub(super) fn bands(mut branches: Vec<Branch<'_>>) -> impl Iterator<Item = Band<'_>> {
    let mut levels: Vec<f64> = branches.iter().flat_map(|b| [b.best, b.worst]).collect();
    levels.sort_by(|a, b| b.total_cmp(a));
    levels.dedup();
    let bands_down_to = move |level: f64| {
        let mut above = Band { stretches: Vec::new(), is_tied: false };
        let mut tied = Band { stretches: Vec::new(), is_tied: true };
        for branch in &mut branches {
            if branch.is_level() && branch.best == level {
                tied.stretches.push(branch.stretch);
            } else if branch.best > level && branch.worst <= level {
                let (passed, left) = branch.stretch.split(branch.stretch.fraction_at(level));
                branch.stretch = left;
                above.stretches.extend((passed.extent() > 0.0).then_some(passed));
            }
        }
        [above, tied]
    };
    levels.into_iter().flat_map(bands_down_to).filter(|band| band.mass() > NEGLIGIBLE)
}
