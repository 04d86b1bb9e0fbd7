//! A trace as a packet meets it: straight segments, each with its node's merit.
//!
//! Lengths and times keep the trace's units. The axes are turned so that x points at the
//! destination, and are counted from the first fix, as the clock is from the start of the trace,
//! so that map coordinates and Unix times cost no digits.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::{Bounds, Vector};
use crate::trace::motion::{Fix, Trace};
use crate::trace::study_area::StudyArea;
use crate::wording::{clipped, rounded};
use crate::{RoutingRule, Warning};

/// However coarse the file's decimals, velocities that differ by this share are not the same.
const SAME_VELOCITY: f64 = 1e-3;
/// Merits are compared without this many of their 52 bits.
const NOISY_BITS: u32 = 22;
/// Their steps are never coarser than this many of the rule's widest ties, since velocities from a
/// file are noisier than the model's.
const COARSEST_STEP: f64 = 1e3;
/// Infinite merits become this, so that they can be subtracted.
const HUGE_MERIT: f64 = 1e150;

pub(super) struct Segments<'a> {
    pub trace: &'a Trace,
    pub study_area: StudyArea,
    /// When the trace starts, on the file's clock.
    pub epoch: f64,
    pub duration: f64,
    pub bounds: Bounds,
    /// Given if the merit has no value for some leg of a node that moves.
    pub undefined_merit: Option<Warning>,
    /// For each fix, the priority on the segment that leaves it. The last of a track has none.
    priorities: Vec<Option<Priority>>,
}

/// How good a carrier a node is during one leg, wherever it is.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Priority {
    pub merit: f64,
    /// Orders equal merits.
    pub tie_break: u32,
}

/// A node's motion from one fix up to, but not including, the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    /// The index of its first fix.
    pub id: usize,
    pub start: f64,
    pub end: f64,
    place: Vector,
    pub velocity: Vector,
    pub priority: Priority,
}

impl Segment {
    pub fn at(&self, time: f64) -> Vector {
        self.place + self.velocity * (time - self.start)
    }
}

impl<'a> Segments<'a> {
    pub fn new(trace: &'a Trace, study_area: StudyArea, rule: &RoutingRule, seed: u64) -> Self {
        let [epoch, end] = trace.span();
        let origin = trace.fixes[0].place;
        let places =
            trace.fixes.iter().map(|fix| study_area.to_destination_axes(fix.place - origin));
        let bounds = Bounds::around(places);
        let (priorities, undefined_merit) = priorities(trace, &study_area, rule, seed);
        Self {
            trace,
            study_area,
            epoch,
            duration: end - epoch,
            bounds,
            undefined_merit,
            priorities,
        }
    }

    /// A place of the trace, in these axes.
    pub fn placed(&self, place: Vector) -> Vector {
        self.study_area.to_destination_axes(place - self.trace.fixes[0].place)
    }

    /// The priority on the segment that leaves a fix, unless its track ends there.
    #[inline]
    pub fn priority(&self, id: usize) -> Option<Priority> {
        self.priorities[id]
    }

    /// That segment itself.
    #[inline]
    pub fn get(&self, id: usize) -> Option<Segment> {
        let priority = self.priorities[id]?;
        let (from, to) = (self.trace.fixes[id], self.trace.fixes[id + 1]);
        Some(Segment {
            id,
            start: from.time - self.epoch,
            end: to.time - self.epoch,
            place: self.placed(from.place),
            velocity: self.study_area.to_destination_axes(velocity(from, to)),
            priority,
        })
    }

    /// Track by track.
    pub fn iter(&self) -> impl Iterator<Item = Segment> {
        (0..self.priorities.len()).filter_map(|id| self.get(id))
    }

    /// How far apart the finite merits lie, and how far apart all of them.
    pub fn merit_spreads(&self) -> [f64; 2] {
        [HUGE_MERIT, f64::INFINITY].map(|limit| {
            let merits = self.priorities.iter().flatten().map(|priority| priority.merit);
            let merits = merits.filter(|merit| merit.abs() < limit);
            let spread = merits.clone().fold(f64::MIN, f64::max) - merits.fold(f64::MAX, f64::min);
            spread.clamp(0.0, 2.0 * HUGE_MERIT)
        })
    }

    /// The index of the segment's node among the trace's names.
    pub fn node(&self, segment: &Segment) -> usize {
        let tracks = &self.trace.tracks;
        tracks[tracks.partition_point(|track| track.fixes.end <= segment.id)].node
    }

    pub fn name(&self, segment: &Segment) -> &'a str {
        &self.trace.names[self.node(segment)]
    }
}

fn velocity(from: Fix, to: Fix) -> Vector {
    let (step, time) = (to.place - from.place, to.time - from.time);
    Vector::new(step.x / time, step.y / time)
}

/// One priority for each leg: a run of segments whose velocities differ by rounding alone.
fn priorities(
    trace: &Trace,
    study_area: &StudyArea,
    rule: &RoutingRule,
    seed: u64,
) -> (Vec<Option<Priority>>, Option<Warning>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut priorities = vec![None; trace.fixes.len()];
    let last_decimal = last_decimal(&trace.fixes);
    let (is_by_rank, mut undefined) = (rule.is_by_rank(), None);
    let steps = trace.tracks.iter().flat_map(|track| trace.fixes_of(track).windows(2));
    let top_speed = steps.map(|pair| velocity(pair[0], pair[1]).length()).fold(0.0, f64::max);
    let typical = [1.0, 2.0].map(|heading| rule.merit(heading, top_speed).abs());
    let negligible = 1e-13 * typical[0].min(typical[1]).min(1.0);
    let widest_tie = rule.potential().widest_tie(&[top_speed / 2.0, top_speed]);
    let coarsest_step = (COARSEST_STEP * widest_tie).log2().floor().exp2();
    // Merits that are only ranked are never subtracted, so they keep their order at any size.
    let huge = if is_by_rank { f64::MAX } else { HUGE_MERIT };
    for track in &trace.tracks {
        let (mut first, last) = (track.fixes.start, track.fixes.end - 1);
        while first < last {
            let length = leg_length(&trace.fixes[first..=last], last_decimal);
            let motion = study_area
                .to_destination_axes(velocity(trace.fixes[first], trace.fixes[first + length]));
            // Adding zero keeps the heading straight backwards at +π.
            let heading = match motion == Vector::ZERO {
                true => random.random_range(-PI..PI),
                false => (motion + Vector::ZERO).angle(),
            };
            let merit = match rule.merit(heading, motion.length()) {
                merit if merit.is_nan() => {
                    undefined = undefined
                        .or((motion != Vector::ZERO).then_some([heading, motion.length()]));
                    -huge
                }
                merit if !is_by_rank => merit,
                merit if merit.abs() < negligible => 0.0,
                merit => without_noisy_bits(merit, coarsest_step),
            };
            let merit = merit.clamp(-huge, huge);
            priorities[first..first + length]
                .fill(Some(Priority { merit, tie_break: random.random() }));
            first += length;
        }
    }
    (priorities, undefined.map(|kind| undefined_merit(rule, kind)))
}

fn undefined_merit(rule: &RoutingRule, kind: [f64; 2]) -> Warning {
    let ([theta, v], merit) = (kind.map(rounded), clipped(rule.potential().merit()));
    let sentence = format!(
        "the merit `{merit}` has no value for some of the trace's nodes, as at theta = {theta}, \
         v = {v}, so they count as the worst; give it a value for every heading and speed"
    );
    Warning::new("undefined-merit", sentence)
}

/// How many segments from the start of `fixes` make one leg.
fn leg_length(fixes: &[Fix], last_decimal: f64) -> usize {
    let measure = |pair: &[Fix]| {
        let velocity = velocity(pair[0], pair[1]);
        let size = pair[1].place.largest_coordinate() + velocity.length() * pair[1].time.abs();
        let rounding = last_decimal + 4.0 * f64::EPSILON * size;
        (velocity, rounding / (pair[1].time - pair[0].time))
    };
    let (first, first_error) = measure(fixes);
    let is_same = |&(other, error): &(Vector, f64)| {
        let allowed = (first_error + error).min(SAME_VELOCITY * first.length());
        (other - first).largest_coordinate() <= allowed
    };
    1 + fixes[1..].windows(2).map(measure).take_while(is_same).count()
}

/// The unit of the last decimal that the coordinates were written with. It is zero for round
/// numbers, which are taken to be exact, and for numbers written in full.
fn last_decimal(fixes: &[Fix]) -> f64 {
    let suffices = |decimals: &i32| {
        let scale = 10f64.powi(*decimals);
        let mut digits = fixes.iter().flat_map(|fix| [fix.place.x * scale, fix.place.y * scale]);
        digits.all(|digits| (digits - digits.round()).abs() <= 4.0 * f64::EPSILON * digits.abs())
    };
    let decimals = (1..=12).find(suffices).filter(|&decimals| decimals > 1);
    decimals.map_or(0.0, |decimals| 10f64.powi(-decimals))
}

/// `coarsest_step` is a power of two, so the two ways of rounding agree where they meet.
fn without_noisy_bits(merit: f64, coarsest_step: f64) -> f64 {
    let steps = merit / coarsest_step;
    if steps.is_finite() && steps.abs() > f64::from(1 << (52 - NOISY_BITS)) {
        return steps.round() * coarsest_step;
    }
    f64::from_bits((merit.to_bits() + (1 << (NOISY_BITS - 1))) >> NOISY_BITS << NOISY_BITS)
}
