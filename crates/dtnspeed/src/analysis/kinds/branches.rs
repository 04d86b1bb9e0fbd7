//! Cuts a line into branches, along each of which the merit only falls or is level.

use std::cmp::Ordering;

use super::line::{Line, Stretch};

/// A turning point closer to an end of the line than this counts as that end.
const MARGIN: f64 = 1e-4;
/// The scan's steps at a fineness of one.
const STEPS_PER_RADIAN: f64 = 9.0;
/// Enough to narrow any bracket to rounding.
const SEARCH_STEPS: usize = 56;

pub(super) struct Branch<'a> {
    pub stretch: Stretch<'a>,
    pub best: f64,
    pub worst: f64,
}

impl<'a> Branch<'a> {
    /// The parts above and below a merit that is not above the best.
    pub fn split_at(&self, merit: f64) -> (Stretch<'a>, Stretch<'a>) {
        self.stretch.split(if self.worst >= merit { 1.0 } else { self.stretch.fraction_at(merit) })
    }

    pub fn is_level(&self) -> bool {
        self.best == self.worst
    }
}

/// The merit is scanned in steps that shrink with `fineness`. A wiggle within one step goes unseen
/// until a finer scan.
pub(super) fn branches<'a>(line: &'a Line<'a>, fineness: usize) -> Vec<Branch<'a>> {
    let steps = 2 + (STEPS_PER_RADIAN * fineness as f64 * line.turn().max(line.length())) as usize;
    let mut cuts = vec![0.0];
    if !line.is_point() {
        let samples = scan(line, steps);
        let trend = |pair: &[(f64, f64)]| pair[1].1.partial_cmp(&pair[0].1);
        for triple in samples.windows(3) {
            let [before, here, after] = [triple[0].0, triple[1].0, triple[2].0];
            let cut = match (trend(&triple[..2]), trend(&triple[1..])) {
                (first, second) if first == second => continue,
                (Some(Ordering::Equal), _) => end_of_level(line, here, after),
                (_, Some(Ordering::Equal)) => end_of_level(line, here, before),
                (Some(Ordering::Greater), _) => peak(|place| line.merit(place), before, after),
                _ => peak(|place| -line.merit(place), before, after),
            };
            cuts.push(cut);
        }
        cuts.sort_by(f64::total_cmp);
    }
    cuts.push(1.0);
    cuts.dedup();
    let branch = |ends: &[f64]| {
        let (first, last) = (line.merit(ends[0]), line.merit(ends[1]));
        let (from, to) = if first >= last { (ends[0], ends[1]) } else { (ends[1], ends[0]) };
        let stretch = Stretch { line, from, to };
        Branch { stretch, best: first.max(last), worst: first.min(last) }
    };
    cuts.windows(2).map(branch).collect()
}

/// Places with their merits. Two equal neighbours get a third between them, in case a peak hides.
fn scan(line: &Line, steps: usize) -> Vec<(f64, f64)> {
    let inner = (1..steps).map(|step| step as f64 / steps as f64);
    let mut samples = vec![(0.0, line.merit(0.0))];
    for place in [MARGIN].into_iter().chain(inner).chain([1.0 - MARGIN, 1.0]) {
        let (merit, (previous, previous_merit)) = (line.merit(place), samples[samples.len() - 1]);
        if merit == previous_merit {
            let middle = (previous + place) / 2.0;
            samples.push((middle, line.merit(middle)));
        }
        samples.push((place, merit));
    }
    samples
}

/// The last place, from `inside` towards `outside`, that has the same merit.
fn end_of_level(line: &Line, mut inside: f64, mut outside: f64) -> f64 {
    let level = line.merit(inside);
    for _ in 0..SEARCH_STEPS {
        let middle = (inside + outside) / 2.0;
        *(if line.merit(middle) == level { &mut inside } else { &mut outside }) = middle;
    }
    inside
}

/// Golden-section search for the highest place.
fn peak(height: impl Fn(f64) -> f64, mut near: f64, mut far: f64) -> f64 {
    let golden = (3.0 - 5f64.sqrt()) / 2.0;
    let mut best = near + golden * (far - near);
    let mut best_height = height(best);
    for _ in 0..SEARCH_STEPS {
        let trial = best + golden * (far - best);
        let trial_height = height(trial);
        if trial_height > best_height {
            (near, best, best_height) = (best, trial, trial_height);
        } else {
            (near, far) = (trial, near);
        }
    }
    best
}
