//! A trace as a packet meets it: straight segments, each with its node's standing as a carrier.
//!
//! Lengths and times keep the trace's units. The axes are turned so that x points at the
//! destination, and are counted from the first fix, as the clock is from the start of the trace,
//! so that map coordinates and Unix times cost no digits.

use std::f64::consts::PI;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::model::{Bounds, Network, Vector};
use crate::trace::motion::{Fix, Trace};
use crate::trace::window::Window;

/// However coarse the file's decimals, velocities that differ by this share are not the same.
const SAME_VELOCITY: f64 = 1e-3;
/// Merits are compared without this many of their 52 bits.
const NOISY_BITS: u32 = 22;
/// Infinite merits become this, so that they can be subtracted.
const HUGE_MERIT: f64 = 1e150;

pub(super) struct Traffic<'a> {
    pub trace: &'a Trace,
    pub window: Window,
    /// When the trace starts, on the file's clock.
    pub epoch: f64,
    pub duration: f64,
    pub bounds: Bounds,
    /// For each fix, the standing on the segment that leaves it. The last of a track has none.
    standings: Vec<Option<Standing>>,
}

/// How good a carrier a node is during one leg, wherever it is.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Standing {
    pub merit: f64,
    /// Orders equal merits.
    pub lot: u32,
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
    pub standing: Standing,
}

impl Segment {
    pub fn at(&self, time: f64) -> Vector {
        self.place + self.velocity * (time - self.start)
    }
}

impl<'a> Traffic<'a> {
    pub fn new(trace: &'a Trace, window: Window, network: &Network, seed: u64) -> Self {
        let [epoch, end] = trace.span();
        let origin = trace.fixes[0].place;
        let places = trace.fixes.iter().map(|fix| window.turned(fix.place - origin));
        let bounds = Bounds::around(places);
        let standings = standings(trace, &window, network, seed);
        Self { trace, window, epoch, duration: end - epoch, bounds, standings }
    }

    /// A place of the trace, in these axes.
    pub fn placed(&self, place: Vector) -> Vector {
        self.window.turned(place - self.trace.fixes[0].place)
    }

    /// The segment that leaves a fix, unless its track ends there.
    #[inline]
    pub fn segment(&self, id: usize) -> Option<Segment> {
        let standing = self.standings[id]?;
        let (from, to) = (self.trace.fixes[id], self.trace.fixes[id + 1]);
        Some(Segment {
            id,
            start: from.time - self.epoch,
            end: to.time - self.epoch,
            place: self.placed(from.place),
            velocity: self.window.turned(velocity(from, to)),
            standing,
        })
    }

    /// Track by track.
    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        (0..self.standings.len()).filter_map(|id| self.segment(id))
    }

    pub fn name(&self, segment: &Segment) -> &'a str {
        let tracks = &self.trace.tracks;
        let track = tracks.partition_point(|track| track.fixes.end <= segment.id);
        &self.trace.names[tracks[track].node]
    }
}

fn velocity(from: Fix, to: Fix) -> Vector {
    let (step, time) = (to.place - from.place, to.time - from.time);
    Vector::new(step.x / time, step.y / time)
}

/// One standing for each leg: a run of segments whose velocities differ by rounding alone.
fn standings(
    trace: &Trace,
    window: &Window,
    network: &Network,
    seed: u64,
) -> Vec<Option<Standing>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut standings = vec![None; trace.fixes.len()];
    let last_decimal = last_decimal(&trace.fixes);
    let typical = [1.0, 2.0].map(|heading| network.merit(heading, 1.0).abs());
    let negligible = 1e-13 * typical[0].min(typical[1]).min(1.0);
    for track in &trace.tracks {
        let (mut first, last) = (track.fixes.start, track.fixes.end - 1);
        while first < last {
            let length = leg_length(&trace.fixes[first..=last], last_decimal);
            let motion = window.turned(velocity(trace.fixes[first], trace.fixes[first + length]));
            // Adding zero keeps the heading straight backwards at +π.
            let heading = match motion == Vector::ZERO {
                true => random.random_range(-PI..PI),
                false => (motion + Vector::ZERO).angle(),
            };
            let merit = match network.merit(heading, motion.length() / network.units.speed) {
                merit if merit.is_nan() => -HUGE_MERIT,
                merit if network.pull != 0.0 || network.offset_gain.is_some() => merit,
                merit if merit.abs() < negligible => 0.0,
                merit => rounded(merit),
            };
            let merit = merit.clamp(-HUGE_MERIT, HUGE_MERIT);
            standings[first..first + length].fill(Some(Standing { merit, lot: random.random() }));
            first += length;
        }
    }
    standings
}

/// How many segments from the start of `fixes` make one leg.
fn leg_length(fixes: &[Fix], last_decimal: f64) -> usize {
    let measure = |pair: &[Fix]| {
        let velocity = velocity(pair[0], pair[1]);
        let size = pair[1].place.largest_coordinate() + velocity.length() * pair[1].time.abs();
        let blur = last_decimal + 4.0 * f64::EPSILON * size;
        (velocity, blur / (pair[1].time - pair[0].time))
    };
    let (first, first_doubt) = measure(fixes);
    let is_same = |&(other, doubt): &(Vector, f64)| {
        let allowed = (first_doubt + doubt).min(SAME_VELOCITY * first.length());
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

fn rounded(merit: f64) -> f64 {
    f64::from_bits((merit.to_bits() + (1 << (NOISY_BITS - 1))) >> NOISY_BITS << NOISY_BITS)
}
