//! The part of the region where a priced hop can pay, which may be a tiny part of a radio's range.
//!
//! If merits differ by at most Δ, that part is {offset ∈ F : g(offset) > −Δ}, where g is the
//! [`OffsetGain`]. As g is concave, its maximum is found by golden sections along each axis, and the
//! sides of a box round any of its level sets by bisection. If the cost is not convex, a concave
//! bound stands in for g, so the boxes are loose.

use super::OffsetGain;
use crate::model::{Bounds, ConvexSet, Vector};
use crate::numerics::{bisect_until, golden_section};

/// Steps of a golden-section search: across a region of any allowed width, and across an eligible set.
const LONG_SEARCH: usize = 90;
const SHORT_SEARCH: usize = 30;
/// A box may overshoot by this share of its distance from the maximiser.
const OVERSHOOT: f64 = 0.02;
/// Each level is this share as far below the peak as the last.
const DEPTH_RATIO: f64 = 0.75;
const MOST_LEVELS: usize = 60;
/// In the engines' units, the offset gain falls by about one across the eligible set.
const GREATEST_DEPTH: f64 = 4.0;
/// The peak is raised by this share of the offset gain's terms, so that rounding never hides a gain.
const SLACK: f64 = 1e-12;

/// The offsets at which a node can be eligible, given how far apart merits can be. They are a convex
/// set, since the offset gain is concave.
#[derive(Clone, Debug)]
pub(crate) struct EligibleSet {
    pub offset_gain: OffsetGain,
    /// The offset_gain is nowhere higher in the region.
    pub peak: f64,
    /// Round the whole set.
    pub outermost: LevelSetBox,
    /// Whether no hop can pay. The box is then round the places where one comes closest.
    pub is_empty: bool,
    region: ConvexSet,
    /// Where the offset gain is highest.
    maximiser: Vector,
}

/// A box round the part of the region where the offset gain is above `level`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelSetBox {
    pub level: f64,
    pub bounds: Bounds,
}

#[derive(Clone, Copy)]
enum Coordinate {
    X,
    Y,
}

impl EligibleSet {
    /// For merits that differ by at most `spread`, in the offset gain's units.
    pub fn new(offset_gain: OffsetGain, region: &ConvexSet, spread: f64) -> Self {
        let bounds = region.bounds();
        let outermost = LevelSetBox { level: f64::NEG_INFINITY, bounds };
        let (region, maximiser) = (region.clone(), Vector::ZERO);
        let mut whole =
            Self { offset_gain, peak: 0.0, outermost, is_empty: false, region, maximiser };

        let best_at = |x| whole.best_across(Coordinate::X, x, &bounds, LONG_SEARCH);
        let (x, _) =
            golden_section::peak(|x| best_at(x).1, [bounds.low.x, bounds.high.x], LONG_SEARCH);
        let (y, peak) = best_at(x);
        whole.maximiser = Vector::new(x, y);
        let slack = SLACK * whole.offset_gain.size_at(whole.maximiser);
        (whole.peak, whole.is_empty) = (peak + slack, peak + spread <= 0.0);
        let level = (-spread).min(peak - 1e6 * slack - f64::MIN_POSITIVE);
        Self { outermost: whole.box_above(level, &bounds, LONG_SEARCH), ..whole }
    }

    /// Boxes round nested level sets, from the outermost to the first whose box has less than `least_area`.
    pub fn level_sets(&self, least_area: f64) -> Vec<LevelSetBox> {
        let next = |last: &LevelSetBox| {
            let depth = DEPTH_RATIO * (self.peak - last.level).min(GREATEST_DEPTH);
            (last.bounds.area() >= least_area)
                .then(|| self.box_above(self.peak - depth, &last.bounds, SHORT_SEARCH))
        };
        std::iter::successors(Some(self.outermost), next).take(MOST_LEVELS).collect()
    }

    /// How long it takes, up to `duration`, until a node is eligible. It starts at `offset`, and its
    /// merit is `rise` above the carrier's.
    #[inline]
    pub fn entry(&self, rise: f64, offset: Vector, velocity: Vector, duration: f64) -> Option<f64> {
        if rise + self.peak <= 0.0 {
            return None;
        }
        let (enter, leave) = self.outermost.bounds.passage(offset, velocity)?;
        let (enter, leave) = (enter.max(0.0), leave.min(duration));
        let (first, last) = (enter <= leave).then(|| self.region.passage(offset, velocity))??;
        let bracket = [enter.max(first), leave.min(last)];
        (bracket[0] <= bracket[1])
            .then(|| self.offset_gain.entry(rise, offset, velocity, bracket))?
    }

    /// The box of the level set at `level`, which is known to lie within `outer`.
    fn box_above(&self, level: f64, outer: &Bounds, steps: usize) -> LevelSetBox {
        let edge = |axis: Coordinate, corner: Vector| {
            let maximiser = axis.of(self.maximiser);
            let is_inside = |place| self.best_across(axis, place, outer, steps).1 > level;
            let is_narrow = |inside: f64, outside: f64| {
                (outside - inside).abs() <= OVERSHOOT * (outside - maximiser).abs()
            };
            bisect_until([maximiser, axis.of(corner)], steps, f64::midpoint, is_inside, is_narrow)
                [1]
        };
        let [low, high] = [outer.low, outer.high]
            .map(|corner| Vector::new(edge(Coordinate::X, corner), edge(Coordinate::Y, corner)));
        LevelSetBox { level, bounds: Bounds { low, high } }
    }

    /// Where the offset gain is highest within `outer`, on the line across `axis` at `place`, and how high.
    fn best_across(
        &self,
        axis: Coordinate,
        place: f64,
        outer: &Bounds,
        steps: usize,
    ) -> (f64, f64) {
        let (across, start) = (axis.other(), axis.unit() * place);
        let chord = self
            .region
            .chord(start, across.unit())
            .map(|(from, to)| [from.max(across.of(outer.low)), to.min(across.of(outer.high))]);
        match chord.filter(|[from, to]| from <= to) {
            Some(ends) => golden_section::peak(
                |at| self.offset_gain.concave_bound(start + across.unit() * at),
                ends,
                steps,
            ),
            None => (0.0, f64::NEG_INFINITY),
        }
    }
}

impl Coordinate {
    fn other(self) -> Self {
        match self {
            Self::X => Self::Y,
            Self::Y => Self::X,
        }
    }

    fn unit(self) -> Vector {
        match self {
            Self::X => Vector::new(1.0, 0.0),
            Self::Y => Vector::new(0.0, 1.0),
        }
    }

    fn of(self, vector: Vector) -> f64 {
        vector.dot(self.unit())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    fn eligible_set(settings: &str) -> EligibleSet {
        let scenario = Scenario::default().with(settings.split(' ')).unwrap();
        let network = scenario.network();
        EligibleSet::new(network.rule.offset_gain.clone().unwrap(), &network.rule.region, 0.5)
    }

    #[test]
    fn each_box_holds_every_place_above_its_level() {
        for settings in [
            "pull=1 price=0.7 toll=0.1",
            "pull=1 toll=0.1 shape=sector radius=2 half_angle=0.3",
            "pull=-2 price=1 formula=r^4+exp(y) shape=polygon vertices=[[0,0],[2,1],[-1,2]]",
            "pull=1 price=2 formula=r shape=disk radius=1e6",
            "toll=0.2",
        ] {
            let eligible_set = eligible_set(settings);
            let steps = || (-100..=100).map(|step| f64::from(step) * 0.0301);
            let places = steps().flat_map(|x| steps().map(move |y| Vector::new(x, y)));
            let boxes = eligible_set.level_sets(1e-4);
            for place in places.filter(|&place| eligible_set.region.contains(place)) {
                let offset_gain = eligible_set.offset_gain.at(place);
                assert!(offset_gain <= eligible_set.peak, "{settings}");
                for LevelSetBox { bounds, .. } in boxes.iter().filter(|it| offset_gain > it.level) {
                    assert_eq!(bounds.including(place), *bounds, "{settings}");
                }
            }
        }
    }

    #[test]
    fn its_box_is_tight_however_wide_the_range() {
        for radius in [10.0, 1e9] {
            let eligible_set =
                eligible_set(&format!("pull=1 price=0.7 shape=disk radius={radius}"));
            let (centre, radius) = eligible_set.offset_gain.disk_above(-0.5).unwrap();
            let bounds = eligible_set.outermost.bounds;
            assert!((bounds.centre() - centre).length() < OVERSHOOT * radius);
            assert!((1.0..1.0 + 2.0 * OVERSHOOT).contains(&(bounds.half_extent().y / radius)));
        }
    }
}
