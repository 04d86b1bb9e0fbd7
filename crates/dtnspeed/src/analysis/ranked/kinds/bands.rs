//! Sorts the branches into bands of merit, within which no branch starts or ends.
//!
//! A *branch* is a curve of headings and speeds along which the merit is monotone. Within a band,
//! each rank is therefore held by one point of each of the same branches.

use super::branches::MonotoneBranch;
use super::line::LineInterval;

/// The nodes whose merit is between two breakpoints, or at one. It has an interval of each branch
/// there.
#[derive(Clone)]
pub(super) struct MeritBand<'a> {
    pub intervals: Vec<LineInterval<'a>>,
    /// Whether its nodes tie, and are ordered by their random tie-breakers. If not, the merit falls
    /// between the same two values along each of its intervals.
    pub is_tied: bool,
}

impl<'a> MeritBand<'a> {
    pub fn mass(&self) -> f64 {
        self.intervals.iter().map(LineInterval::mass).sum()
    }

    /// For each interval, the fraction at which it has the merit that the longest one has at
    /// `fraction`. Using that interval as the coordinate, and not the merit, makes the quadrature
    /// invariant under monotone maps of the merit.
    pub fn fractions_at(&self, fraction: f64) -> Vec<f64> {
        let length = |index: &usize| {
            let interval = &self.intervals[*index];
            interval.extent() * (interval.line.turn() + interval.line.length())
        };
        let indices = 0..self.intervals.len();
        let longest = indices.clone().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
        let merit = self.intervals[longest].merit(fraction);
        indices
            .map(|i| if i == longest { fraction } else { self.intervals[i].fraction_at(merit) })
            .collect()
    }

    /// The better and the worse part of a band that is not tied.
    pub fn split(&self, fraction: f64) -> (Self, Self) {
        let parts = self.intervals.iter().zip(self.fractions_at(fraction));
        let (better, worse) = parts.map(|(interval, fraction)| interval.split(fraction)).unzip();
        let band = |mut intervals: Vec<LineInterval<'a>>| {
            intervals.retain(|interval| interval.extent() > 0.0);
            Self { intervals, is_tied: false }
        };
        (band(better), band(worse))
    }
}

/// A merit at which a branch starts or ends.
#[derive(Clone, Copy, PartialEq)]
struct Breakpoint {
    merit: f64,
    /// Whether the nodes of exactly this merit come before the breakpoint.
    includes_ties: bool,
}

impl Breakpoint {
    fn reaches(&self, branch: &MonotoneBranch) -> bool {
        branch.best > self.merit
            || (self.includes_ties && branch.is_flat() && branch.best == self.merit)
    }
}

/// A sweep line that passes through the branches from the best merit to the worst, and yields
/// bands.
pub(super) struct MeritSweep<'a> {
    /// The breakpoints that are still ahead, the next one last.
    breakpoints: Vec<Breakpoint>,
    /// The parts of the branches that are still ahead, by their best merit, the next one last.
    branches: Vec<MonotoneBranch<'a>>,
}

impl<'a> MeritSweep<'a> {
    pub fn new(mut branches: Vec<MonotoneBranch<'a>>) -> Self {
        let order = |a: (f64, bool), b: (f64, bool)| {
            (a.0 + 0.0).total_cmp(&(b.0 + 0.0)).then(b.1.cmp(&a.1))
        };
        // At one merit, tied nodes come before the branches that fall from it.
        branches.sort_by(|a, b| order((a.best, !a.is_flat()), (b.best, !b.is_flat())));
        let mut breakpoints: Vec<Breakpoint> = (branches.iter())
            .flat_map(|branch| [(branch.best, false), (branch.worst, branch.is_flat())])
            .map(|(merit, includes_ties)| Breakpoint { merit, includes_ties })
            .collect();
        breakpoints
            .sort_unstable_by(|a, b| order((a.merit, a.includes_ties), (b.merit, b.includes_ties)));
        breakpoints.dedup();
        Self { breakpoints, branches }
    }

    pub fn breakpoints_left(&self) -> usize {
        self.breakpoints.len()
    }

    /// The nodes before the next `count` breakpoints. Several bands together count as tied.
    pub fn peek(&self, count: usize) -> MeritBand<'a> {
        let breakpoint = self.breakpoints[self.breakpoints.len() - count];
        let started = self.branches.iter().rev().take_while(|branch| breakpoint.reaches(branch));
        let passed = started.map(|branch| branch.split_at(breakpoint.merit).0);
        let intervals = passed.filter(|interval| interval.extent() > 0.0).collect();
        MeritBand { intervals, is_tied: count > 1 || breakpoint.includes_ties }
    }

    /// Moves past the nodes that [`Self::peek`] gives.
    pub fn pass(&mut self, count: usize) {
        let breakpoint = self.breakpoints[self.breakpoints.len() - count];
        self.breakpoints.truncate(self.breakpoints.len() - count);
        let mut started =
            self.branches.split_off(self.branches.partition_point(|b| !breakpoint.reaches(b)));
        started.retain(|branch| branch.worst < breakpoint.merit);
        self.branches.extend(started.into_iter().map(|branch| MonotoneBranch {
            interval: branch.split_at(breakpoint.merit).1,
            ..branch
        }));
    }
}
