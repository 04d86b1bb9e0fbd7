//! Sums over blocks of space and time, and the estimates that they give.
//!
//! Packets that meet share their carriers from then on, so they are not independent. A step is
//! booked where and when it happens, which puts all its copies into one batch.

use std::ops::AddAssign;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::packet::Course;
use super::plan::Plan;
use crate::Estimate;
use crate::model::{Bounds, Vector};

/// A batch is at least this many ranges long and wide, so that its neighbours barely echo it.
const SMALLEST: Vector = Vector::new(8.0, 8.0);
/// There are at most this many batches along each axis of space.
const MOST_ACROSS: usize = 4;
/// Time is cut finer if there would be fewer batches than this.
const FEWEST: usize = 8;
const MOST: usize = 128;
/// The scatter between fewer places than this says too little.
const FEWEST_PLACES: f64 = 3.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub time: f64,
    pub progress: f64,
    pub cost: f64,
    pub hops: f64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.time += other.time;
        self.progress += other.progress;
        self.cost += other.cost;
        self.hops += other.hops;
    }
}

#[derive(Clone)]
pub(super) struct Batches {
    bounds: Bounds,
    span: [f64; 2],
    /// Along x, y and time.
    counts: [usize; 3],
    /// Whether the batches had to be cut shorter than a packet's memory.
    too_short: bool,
    tallies: Vec<Tally>,
}

impl Batches {
    pub fn new(course: &Course, plan: &Plan) -> Self {
        let mut bounds = course.traffic.bounds;
        if course.arena.chords.x.is_finite() {
            bounds = Bounds::around(plan.packets.iter().map(|packet| packet.place()));
        }
        let ranges = bounds.half_extent() * (2.0 / course.rule.range);
        let [columns, rows] = [ranges.x / SMALLEST.x, ranges.y / SMALLEST.y]
            .map(|count| (count as usize).clamp(1, MOST_ACROSS));
        let span = [plan.warm_up, course.traffic.duration];
        let fitting = ((span[1] - span[0]) / (2.0 * plan.settling)) as usize;
        let fewest = FEWEST.div_ceil(columns * rows);
        let spells = fitting.clamp(fewest, MOST / (columns * rows));
        let tallies = vec![Tally::default(); columns * rows * spells];
        let too_short = spells > (2 * fitting).max(1);
        Self { bounds, span, counts: [columns, rows, spells], too_short, tallies }
    }

    pub fn book(&mut self, place: Vector, time: f64, tally: Tally) {
        let Bounds { low, high } = self.bounds;
        let axes = [(place.x, [low.x, high.x]), (place.y, [low.y, high.y]), (time, self.span)];
        let batch =
            axes.into_iter().zip(self.counts).fold(0, |batch, ((at, [from, to]), count)| {
                batch * count + (((at - from) / (to - from) * count as f64) as usize).min(count - 1)
            });
        self.tallies[batch] += tally;
    }

    pub fn absorb(&mut self, other: &Self) {
        self.tallies.iter_mut().zip(&other.tallies).for_each(|(sum, &tally)| *sum += tally);
    }

    /// Whether there are too few independent batches for the errors to be more than a guide.
    pub fn are_few(&self) -> bool {
        self.too_short || effective_count(&self.tallies) < FEWEST as f64 / 2.0
    }

    /// The ratio of two totals. Some time must have been booked.
    pub fn ratio(&self, above: fn(&Tally) -> f64, below: fn(&Tally) -> f64) -> Estimate {
        // A chance crowd of nodes outlasts many batches, so whole places may scatter more.
        let whole = |spells: &[Tally]| {
            let mut sum = Tally::default();
            spells.iter().for_each(|&tally| sum += tally);
            sum
        };
        let places: Vec<_> = self.tallies.chunks(self.counts[2]).map(whole).collect();
        let [fine, coarse] = [&self.tallies, &places].map(|tallies| ratio(tallies, above, below));
        if effective_count(&places) >= FEWEST_PLACES && coarse.error > fine.error {
            coarse
        } else {
            fine
        }
    }
}

/// How many equal batches would be worth as much as these.
fn effective_count(tallies: &[Tally]) -> f64 {
    let total = sum(tallies, |tally| tally.time);
    1.0 / sum(tallies, |tally| (tally.time / total).powi(2))
}

fn sum(tallies: &[Tally], of: impl Fn(&Tally) -> f64) -> f64 {
    tallies.iter().map(of).sum()
}

/// The ratio of two totals, if the batches are independent.
fn ratio(tallies: &[Tally], above: fn(&Tally) -> f64, below: fn(&Tally) -> f64) -> Estimate {
    let total = sum(tallies, below);
    let value = sum(tallies, above) / total;
    let scatter = sum(tallies, |tally| ((above(tally) - value * below(tally)) / total).powi(2));
    let freedom = effective_count(tallies) - 1.0;
    let error = match freedom >= 0.5 {
        true => (scatter * (freedom + 1.0) / freedom).sqrt(),
        false => value.abs(),
    };
    let student = StudentsT::new(0.0, 1.0, freedom.max(1.0)).expect("a positive freedom");
    Estimate::sampled(value, error, error * student.inverse_cdf(0.975))
}
