//! The region's boundary as a floor and a ceiling, walked together from the rear to the front.

use std::f64::consts::TAU;

use crate::model::{Bounds, ConvexSet, Vector};

/// The sides of the polygon that stands in for an ellipse, which lacks 4e-7 of its area.
const ELLIPSE_SIDES: u32 = 4096;
/// Abscissas closer than this share of the region's depth differ by rounding alone.
const ROUNDING: f64 = 1e-9;
/// The least turn, in radians, that counts as a corner once the region is stretched to a square.
const CORNER: f64 = 0.4;

/// An upright cut through the region. Along an upright side it grows from, or shrinks to, a point.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    pub x: f64,
    pub floor: f64,
    pub ceiling: f64,
    /// The region's area beyond the cut.
    pub ahead: f64,
    /// The share of the boundary behind it, once the region is stretched to a square.
    pub walked: f64,
}

impl Cut {
    pub fn height(&self) -> f64 {
        self.ceiling - self.floor
    }

    pub fn ends(&self) -> [Vector; 2] {
        [self.floor, self.ceiling].map(|y| Vector::new(self.x, y))
    }

    fn towards(&self, next: &Self, share: f64) -> Self {
        let blend = |from: f64, to: f64| if share < 1.0 { from + share * (to - from) } else { to };
        let (x, floor) = (blend(self.x, next.x), blend(self.floor, next.floor));
        let ceiling = blend(self.ceiling, next.ceiling);
        let ahead = next.ahead + (next.x - x) * (ceiling - floor + next.height()) / 2.0;
        Self { x, floor, ceiling, ahead, walked: blend(self.walked, next.walked) }
    }
}

pub(super) struct Outline {
    /// One at each vertex, and at the carrier.
    cuts: Vec<Cut>,
    /// The factors that stretch the region to a unit square.
    stretch: Vector,
}

impl Outline {
    /// `facing` is −1 to mirror the region, so that the pull is towards +x.
    pub fn new(region: &ConvexSet, facing: f64) -> Self {
        let mut vertices = vertices(region);
        vertices.iter_mut().for_each(|vertex| vertex.x *= facing);
        let extent = Bounds::around(vertices.iter().copied()).half_extent() * 2.0;
        let stretch = Vector::new(1.0 / extent.x, 1.0 / extent.y);
        let mut cuts = cuts_at_vertices(vertices, ROUNDING * extent.x);
        let shut = |cut: Cut| {
            let middle = (cut.floor + cut.ceiling) / 2.0;
            (cut.height() > ROUNDING * extent.y).then_some(Cut {
                floor: middle,
                ceiling: middle,
                ..cut
            })
        };
        cuts.extend(shut(cuts[cuts.len() - 1]));
        cuts.splice(0..0, shut(cuts[0]));
        for i in (1..cuts.len()).rev() {
            cuts[i - 1].ahead = cuts[i - 1].towards(&cuts[i], 0.0).ahead;
        }
        for i in 1..cuts.len() {
            let [floor, ceiling] = steps(&cuts[i - 1], &cuts[i], stretch);
            cuts[i].walked = cuts[i - 1].walked + floor.length() + ceiling.length();
        }
        let perimeter = cuts[cuts.len() - 1].walked;
        cuts.iter_mut().for_each(|cut| cut.walked /= perimeter);
        Self { cuts, stretch }
    }

    pub fn rear(&self) -> f64 {
        self.cuts[0].x
    }

    pub fn front(&self) -> f64 {
        self.cuts[self.cuts.len() - 1].x
    }

    pub fn depth(&self) -> f64 {
        self.front() - self.rear()
    }

    /// The cut at `x`, from the rear to the front.
    pub fn at(&self, x: f64) -> Cut {
        let (before, after) = self.pair(|cut| cut.x <= x);
        let width = after.x - before.x;
        if width > 0.0 { before.towards(after, (x - before.x) / width) } else { *before }
    }

    /// The cut that has this share of the boundary behind it.
    pub fn after(&self, walked: f64) -> Cut {
        let (before, after) = self.pair(|cut| cut.walked <= walked);
        before.towards(after, (walked - before.walked) / (after.walked - before.walked))
    }

    /// The cuts at both ends, at corners and through the carrier.
    pub fn landmarks(&self) -> Vec<Cut> {
        let is_landmark = |three: &&[Cut]| {
            let [before, after] = [0, 1].map(|i| steps(&three[i], &three[i + 1], self.stretch));
            let turn = |i: usize| before[i].cross(after[i]).atan2(before[i].dot(after[i])).abs();
            three[1].x == 0.0 || turn(0).max(turn(1)) > CORNER
        };
        let inner = self.cuts.windows(3).filter(is_landmark).map(|three| three[1]);
        [self.cuts[0]].into_iter().chain(inner).chain(self.cuts.last().copied()).collect()
    }

    fn pair(&self, is_behind: impl Fn(&Cut) -> bool) -> (&Cut, &Cut) {
        let after = self.cuts.partition_point(is_behind).clamp(1, self.cuts.len() - 1);
        (&self.cuts[after - 1], &self.cuts[after])
    }
}

fn steps(from: &Cut, to: &Cut, stretch: Vector) -> [Vector; 2] {
    [0, 1].map(|end| (to.ends()[end] - from.ends()[end]).stretched(stretch))
}

fn vertices(region: &ConvexSet) -> Vec<Vector> {
    match *region {
        ConvexSet::Ellipse { centre, semi_major, semi_minor } => (0..ELLIPSE_SIDES)
            .map(|i| Vector::polar(1.0, TAU * f64::from(i) / f64::from(ELLIPSE_SIDES)))
            .map(|unit| Vector::new(centre + semi_major * unit.x, semi_minor * unit.y))
            .collect(),
        ConvexSet::Polygon(ref polygon) => polygon.vertices().to_vec(),
    }
}

/// Abscissas within `rounding` of each other become one, so that upright sides are exactly so.
fn cuts_at_vertices(mut vertices: Vec<Vector>, rounding: f64) -> Vec<Cut> {
    let mut stops: Vec<f64> = vertices.iter().map(|vertex| vertex.x).collect();
    stops.retain(|x| x.abs() > rounding);
    stops.push(0.0);
    stops.sort_by(f64::total_cmp);
    stops.dedup_by(|next, kept| *next - *kept <= rounding);
    let stop = |x: f64| stops.partition_point(|&stop| x - stop > rounding);
    vertices.iter_mut().for_each(|vertex| vertex.x = stops[stop(vertex.x)]);

    let empty = |&x| Cut { x, floor: f64::INFINITY, ceiling: f64::NEG_INFINITY, ..Cut::default() };
    let mut cuts: Vec<Cut> = stops.iter().map(empty).collect();
    for (&a, &b) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
        for cut in &mut cuts[stop(a.x.min(b.x))..=stop(a.x.max(b.x))] {
            let y = if a.x == b.x { a.y } else { a.y + (b.y - a.y) * (cut.x - a.x) / (b.x - a.x) };
            (cut.floor, cut.ceiling) = (cut.floor.min(y), cut.ceiling.max(y));
        }
    }
    cuts.retain(|cut| cut.floor <= cut.ceiling);
    cuts
}
