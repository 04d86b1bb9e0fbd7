//! Observations of velocity, at instants spread evenly over the nodes' time in the area.
//!
//! They weigh every second alike however irregular the fixes, and their number is bounded however
//! long the trace.
//!
//! Slow and turning nodes stay in an area longer, so using whoever stayed for a whole lag would
//! favour them. The remedy is the border correction of spatial statistics (minus sampling): use
//! only observations so far from the edge that even a fast node could not have left.

use super::blocks::BLOCKS;
use super::occupancy::Occupancy;
use crate::model::{ConvexSet, Vector, ring};
use crate::numerics::stratified::stratified_point;
use crate::stats::{mean, quantile};
use crate::trace::motion::{Fix, FixKind, Trace};
use crate::trace::segment::TrackSegment;
use crate::trace::study_area::StudyArea;

/// There are two observations for each fix, within these limits.
const FEWEST_OBSERVATIONS: usize = 20_000;
const MOST_OBSERVATIONS: usize = 300_000;
/// A correlation needs more than this share of the observations.
pub(super) const LEAST_USABLE_SHARE: f64 = 0.1;

pub(super) struct VelocityObservation<'a> {
    pub track: &'a [Fix],
    pub time: f64,
    pub segment: TrackSegment,
    /// The least time that a fast node takes between here and the edge of the area.
    time_to_edge: f64,
    /// Blocks are equal runs of consecutive observations, which come node by node.
    pub block: usize,
}

impl VelocityObservation<'_> {
    /// Whether even a fast node here would be in the area from the start of `first` to the end of
    /// `last`.
    pub fn is_interior(&self, first: TrackSegment, last: TrackSegment) -> bool {
        self.is_interior_for((self.time - first.start.time).max(last.end.time - self.time))
    }

    /// The same, for a `time` before and after the observation.
    pub fn is_interior_for(&self, time: f64) -> bool {
        time <= self.time_to_edge
    }
}

pub(super) struct VelocityObservations<'a> {
    pub all: Vec<VelocityObservation<'a>>,
    pub kind: FixKind,
    /// The mean velocity, in the trace's own axes.
    pub drift: Vector,
}

impl<'a> VelocityObservations<'a> {
    pub fn sample(trace: &'a Trace, study_area: &StudyArea, occupancy: &Occupancy) -> Self {
        let wanted = (2 * trace.fixes.len()).clamp(FEWEST_OBSERVATIONS, MOST_OBSERVATIONS);
        let spacing = occupancy.node_time / wanted as f64;
        let position = |index| stratified_point(index) * spacing;
        let (mut all, mut passed, mut next) = (Vec::with_capacity(wanted), 0.0, position(0));
        for track in trace.tracks.iter().map(|track| trace.fixes_of(track)) {
            for segment in TrackSegment::all(track) {
                let Some([enter, leave]) = segment.within(occupancy.clip_box.as_ref()) else {
                    continue;
                };
                let first = occupancy.active_periods.partition_point(|period| period[1] <= enter);
                for period in
                    occupancy.active_periods[first..].iter().take_while(|period| period[0] < leave)
                {
                    let from = enter.max(period[0]);
                    let length = leave.min(period[1]) - from;
                    while next < passed + length {
                        let time = from + (next - passed);
                        all.push(VelocityObservation {
                            track,
                            time,
                            segment,
                            time_to_edge: f64::INFINITY,
                            block: 0,
                        });
                        next = position(all.len());
                    }
                    passed += length;
                }
            }
        }
        let top_speed = quantile(all.iter().map(|it| it.segment.velocity().length()), 0.995);
        let (edges, count) = (edges(study_area.outline.as_ref()), all.len());
        // Unlike `f64::min`, this is one instruction.
        let least = |a: f64, b: f64| if b < a { b } else { a };
        for (index, observation) in all.iter_mut().enumerate() {
            let place = observation.segment.place(observation.time);
            let depths = edges.iter().map(|&(corner, along)| along.cross(place - corner));
            if top_speed > 0.0 {
                observation.time_to_edge = depths.fold(f64::INFINITY, least) / top_speed;
            }
            observation.block = index * BLOCKS / count;
        }
        let mut observations = Self { all, kind: trace.kind, drift: Vector::ZERO };
        let velocities: Vec<_> =
            observations.border_corrected().iter().map(|it| it.segment.velocity()).collect();
        observations.drift =
            Vector::new(mean(velocities.iter().map(|v| v.x)), mean(velocities.iter().map(|v| v.y)));
        observations
    }

    /// The observations for speeds and headings. Where sampled nodes come and go, the segments that
    /// cross the edge are missing, and they are the faster ones. So the border is left out, if that
    /// keeps at least half.
    pub fn border_corrected(&self) -> Vec<&VelocityObservation<'a>> {
        let interior: Vec<_> =
            self.all.iter().filter(|it| it.is_interior(it.segment, it.segment)).collect();
        let is_enough = interior.len() as f64 >= 0.5 * self.all.len() as f64;
        if self.kind == FixKind::Samples && is_enough {
            interior
        } else {
            self.all.iter().collect()
        }
    }

    /// The time over which a segment's velocity is an average. Between waypoints it is exact.
    pub fn averaging_time(&self, segment: TrackSegment) -> f64 {
        if self.kind == FixKind::Samples { segment.duration() } else { 0.0 }
    }
}

/// A corner and the unit vector along the edge that leaves it, anticlockwise.
fn edges(area: Option<&ConvexSet>) -> Vec<(Vector, Vector)> {
    let Some(ConvexSet::Polygon(polygon)) = area else { return Vec::new() };
    ring::edges(polygon.vertices()).map(|(a, b)| (a, (b - a) * (1.0 / (b - a).length()))).collect()
}
