//! The part of a trace's hull in which the nodes spend nearly all their time.
//!
//! A few long trips can stretch the hull to hundreds of times the area that has any traffic. Places
//! are ranked by their Mahalanobis distance, from a mean and a covariance that the outermost do not
//! move: the concentration steps of the minimum covariance determinant.

use super::{hull, hull_of_fixes};
use crate::Message;
use crate::message::{message, option};
use crate::model::{Bounds, ConvexSet, Vector};
use crate::numerics::stratified::stratified_point;
use crate::stats::quantile;
use crate::trace::Trace;
use crate::trace::segment::{TrackSegment, parked_speed};
use crate::wording::{exact, to_digits};

const PLACES: usize = 20_000;
/// The parked speed is judged from at most this many segments.
const MOST_SEGMENTS: usize = 100_000;
const CONCENTRATION_STEPS: usize = 5;
/// Areas are measured against the inner part, which holds this share of the time.
const INNER_SHARE: f64 = 0.9;
/// A hull of more than this many inner parts is mostly empty. An even scatter has 1.1, a city's
/// buses about 2.5, and 100,000 points of a normal law about 4.
const MOST_HULL_RATIO: f64 = 4.5;
/// The core holds one of these shares. It grows while the land that it gains has at least
/// `LEAST_DENSITY` times the density of the inner part.
const SHARES: [f64; 8] = [INNER_SHARE, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999];
const LEAST_DENSITY: f64 = 0.2;
/// An inner part that is narrower than this share of its length is one road, and no area.
const LEAST_BREADTH: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct TrafficCore {
    pub outline: ConvexSet,
    /// The share of the nodes' time that is spent in it.
    share: f64,
    hull_area: f64,
}

impl TrafficCore {
    /// `None` if the traffic fills enough of the hull of the fixes, or if a box was asked for.
    pub fn of(trace: &Trace) -> Option<Self> {
        if trace.area.is_some() {
            return None;
        }
        Self::within(&hull_of_fixes(trace)?, trace)
    }

    pub(super) fn within(whole: &ConvexSet, trace: &Trace) -> Option<Self> {
        let segments = || TrackSegment::throughout(trace);
        let parked =
            parked_speed(TrackSegment::every(trace, trace.fixes.len() / MOST_SEGMENTS + 1));
        let is_moving = |it: &TrackSegment| {
            let step = it.end.place - it.start.place;
            step.dot(step) > (parked * it.duration()).powi(2)
        };
        // The second sample keeps a depot full of parked nodes from passing for the whole area.
        let samples = [places(segments), places(|| segments().filter(is_moving))].map(ranked);
        let part = |share| hull(samples.iter().flat_map(|places| first(places, share)).copied());

        let inner = part(INNER_SHARE)?;
        let is_road = inner.area() < LEAST_BREADTH * (2.0 * inner.size()).powi(2);
        if is_road || whole.area() <= MOST_HULL_RATIO * inner.area() {
            return None;
        }
        let least_density = LEAST_DENSITY * INNER_SHARE / inner.area();
        let with_excess = |share| part(share).map(|it| (share - least_density * it.area(), it));
        let parts = SHARES.into_iter().filter_map(with_excess);
        let (_, outline) = parts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let inside = samples[0].iter().filter(|&&place| outline.contains(place)).count();
        let share = inside as f64 / samples[0].len() as f64;
        Some(Self { outline, share, hull_area: whole.area() })
    }

    pub fn bounds(&self) -> Bounds {
        self.outline.bounds()
    }

    /// Tells the user what was chosen, and why.
    pub fn remark(&self) -> Message {
        let [area, hull] = [self.outline.area(), self.hull_area].map(|it| exact(to_digits(it, 4)));
        // Never 100%, since some time is spent outside.
        let percent = (1000.0 * self.share).round().min(999.0) / 10.0;
        let choice = format!(
            "the area is {area} m², where the nodes spend {percent}% of their time, as the convex \
             hull of the fixes, of {hull} m², is mostly empty; "
        );
        message![choice, option("area"), " chooses another"]
    }
}

/// Places that are spread evenly over the time of the segments.
fn places<I: Iterator<Item = TrackSegment>>(segments: impl Fn() -> I) -> Vec<Vector> {
    let spacing = segments().map(TrackSegment::duration).sum::<f64>() / PLACES as f64;
    let instant = |index| stratified_point(index) * spacing;
    let (mut places, mut passed, mut next) = (Vec::with_capacity(PLACES), 0.0, 0.0);
    for segment in segments() {
        while next < passed + segment.duration() && places.len() < PLACES {
            places.push(segment.place(segment.start.time + (next - passed)));
            next = instant(places.len());
        }
        passed += segment.duration();
    }
    places
}

/// The places, from the innermost to the outermost.
fn ranked(mut places: Vec<Vector>) -> Vec<Vector> {
    if places.is_empty() {
        return places;
    }
    // The start is the plain distance from the median, which far places cannot move.
    let median = |part: fn(&Vector) -> f64| quantile(places.iter().map(part), 0.5);
    let mut centre = Vector::new(median(|it| it.x), median(|it| it.y));
    let mut covariance = [1.0, 0.0, 1.0];
    let last = first(&places, INNER_SHARE).len() - 1;
    for _ in 0..CONCENTRATION_STEPS {
        places.select_nth_unstable_by_key(last, |&place| distance(place - centre, covariance));
        let inner = &places[..=last];
        let sum = inner.iter().fold(Vector::ZERO, |sum, &place| sum + place);
        let mean = sum * (1.0 / inner.len() as f64);
        let [xx, xy, yy] = inner.iter().map(|&place| place - mean).fold([0.0; 3], |sums, it| {
            [sums[0] + it.x * it.x, sums[1] + it.x * it.y, sums[2] + it.y * it.y]
        });
        // Places on one line still need an order along it.
        let ridge = 1e-6 * (xx + yy);
        (centre, covariance) = (mean, [xx + ridge, xy, yy + ridge]);
    }
    places.sort_by_cached_key(|&place| distance(place - centre, covariance));
    places
}

/// A key in the order of the Mahalanobis distance, for any multiple of the covariance.
fn distance(Vector { x, y }: Vector, [xx, xy, yy]: [f64; 3]) -> u64 {
    // The bits of a positive number are in its order.
    (yy * x * x - 2.0 * xy * x * y + xx * y * y).abs().to_bits()
}

fn first(places: &[Vector], share: f64) -> &[Vector] {
    &places[..(share * places.len() as f64).ceil() as usize]
}
