//! Cuts a line into branches, along each of which the merit is monotone or flat.
//!
//! The merit is sampled along the line. Each change of trend is then located, by golden-section
//! search for an extremum, or by bisection for the end of a flat part.

use std::cmp::Ordering;

use super::line::{KindLine, LineInterval};
use crate::numerics::bisect;
use crate::numerics::golden_section::peak;

/// A turning point closer to an end of the line than this counts as that end.
const MARGIN: f64 = 1e-4;
/// The scan's steps at a fineness of one.
const STEPS_PER_RADIAN: f64 = 9.0;
/// Enough to narrow any bracket to rounding.
const SEARCH_STEPS: usize = 56;

/// An interval along which the merit falls from `best` to `worst`, or is flat.
pub(super) struct MonotoneBranch<'a> {
    pub interval: LineInterval<'a>,
    pub best: f64,
    pub worst: f64,
}

impl<'a> MonotoneBranch<'a> {
    /// The parts above and below a merit that is not above the best.
    pub fn split_at(&self, merit: f64) -> (LineInterval<'a>, LineInterval<'a>) {
        self.interval.split(if self.worst >= merit {
            1.0
        } else {
            self.interval.fraction_at(merit)
        })
    }

    pub fn is_flat(&self) -> bool {
        self.best == self.worst
    }
}

/// The merit is scanned in steps that shrink with `fineness`. A wiggle within one step goes unseen
/// until a finer scan.
pub(super) fn branches<'a>(line: &'a KindLine<'a>, fineness: usize) -> Vec<MonotoneBranch<'a>> {
    let steps = 2 + (STEPS_PER_RADIAN * fineness as f64 * line.turn().max(line.length())) as usize;
    let mut cuts = vec![0.0];
    if !line.is_point() {
        let samples = scan(line, steps);
        let trend = |pair: &[(f64, f64)]| pair[1].1.partial_cmp(&pair[0].1);
        for triple in samples.windows(3) {
            let [before, here, after] = [triple[0].0, triple[1].0, triple[2].0];
            let cut = match (trend(&triple[..2]), trend(&triple[1..])) {
                (first, second) if first == second => continue,
                (Some(Ordering::Equal), _) => end_of_flat(line, here, after),
                (_, Some(Ordering::Equal)) => end_of_flat(line, here, before),
                (Some(Ordering::Greater), _) => {
                    peak(|coordinate| line.merit(coordinate), [before, after], SEARCH_STEPS).0
                }
                _ => peak(|coordinate| -line.merit(coordinate), [before, after], SEARCH_STEPS).0,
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
        let interval = LineInterval { line, from, to };
        MonotoneBranch { interval, best: first.max(last), worst: first.min(last) }
    };
    cuts.windows(2).map(branch).collect()
}

/// Coordinates with their merits. Two equal neighbours get a third between them, in case there is a
/// peak there.
fn scan(line: &KindLine, steps: usize) -> Vec<(f64, f64)> {
    let inner = (1..steps).map(|step| step as f64 / steps as f64);
    let mut samples = vec![(0.0, line.merit(0.0))];
    for coordinate in [MARGIN].into_iter().chain(inner).chain([1.0 - MARGIN, 1.0]) {
        let (merit, (previous, previous_merit)) =
            (line.merit(coordinate), samples[samples.len() - 1]);
        if merit == previous_merit {
            let middle = (previous + coordinate) / 2.0;
            samples.push((middle, line.merit(middle)));
        }
        samples.push((coordinate, merit));
    }
    samples
}

/// The last coordinate, from `inside` towards `outside`, that has the same merit.
fn end_of_flat(line: &KindLine, inside: f64, outside: f64) -> f64 {
    let merit = line.merit(inside);
    bisect([inside, outside], SEARCH_STEPS, f64::midpoint, |middle| line.merit(middle) == merit)[0]
}
