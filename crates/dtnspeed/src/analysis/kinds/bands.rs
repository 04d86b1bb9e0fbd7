//! Sorts the branches into bands of merit, within which no branch starts or ends.

use super::branches::Branch;
use super::line::Stretch;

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

/// A merit at which a branch starts or ends.
#[derive(Clone, Copy, PartialEq)]
struct Stop {
    merit: f64,
    /// Whether the nodes of exactly this merit come before the stop.
    includes_ties: bool,
}

impl Stop {
    fn reaches(&self, branch: &Branch) -> bool {
        branch.best > self.merit
            || (self.includes_ties && branch.is_level() && branch.best == self.merit)
    }
}

/// Passes through the branches from the best merit to the worst, a stop or more at a time.
pub(super) struct Sweep<'a> {
    /// Those still ahead, the next one last.
    stops: Vec<Stop>,
    /// What is left of them, in the order in which they start, the first one last.
    branches: Vec<Branch<'a>>,
}

impl<'a> Sweep<'a> {
    pub fn new(mut branches: Vec<Branch<'a>>) -> Self {
        let order = |a: (f64, bool), b: (f64, bool)| {
            (a.0 + 0.0).total_cmp(&(b.0 + 0.0)).then(b.1.cmp(&a.1))
        };
        // At one merit, tied nodes come before the branches that fall from it.
        branches.sort_by(|a, b| order((a.best, !a.is_level()), (b.best, !b.is_level())));
        let mut stops: Vec<Stop> = (branches.iter())
            .flat_map(|branch| [(branch.best, false), (branch.worst, branch.is_level())])
            .map(|(merit, includes_ties)| Stop { merit, includes_ties })
            .collect();
        stops
            .sort_unstable_by(|a, b| order((a.merit, a.includes_ties), (b.merit, b.includes_ties)));
        stops.dedup();
        Self { stops, branches }
    }

    pub fn stops_left(&self) -> usize {
        self.stops.len()
    }

    /// The nodes before the next `stops` stops. Several bands together count as tied.
    pub fn peek(&self, stops: usize) -> Band<'a> {
        let stop = self.stops[self.stops.len() - stops];
        let started = self.branches.iter().rev().take_while(|branch| stop.reaches(branch));
        let passed = started.map(|branch| branch.split_at(stop.merit).0);
        let stretches = passed.filter(|stretch| stretch.extent() > 0.0).collect();
        Band { stretches, is_tied: stops > 1 || stop.includes_ties }
    }

    pub fn pass(&mut self, stops: usize) {
        let stop = self.stops[self.stops.len() - stops];
        self.stops.truncate(self.stops.len() - stops);
        let mut started =
            self.branches.split_off(self.branches.partition_point(|b| !stop.reaches(b)));
        started.retain(|branch| branch.worst < stop.merit);
        self.branches.extend(
            started
                .into_iter()
                .map(|branch| Branch { stretch: branch.split_at(stop.merit).1, ..branch }),
        );
    }
}
