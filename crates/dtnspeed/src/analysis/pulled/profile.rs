//! The region as a lower and an upper boundary, each a piecewise linear function of x.
//!
//! The *rear* is the least x, the *front* is the greatest, and the *depth* is the distance between
//! them.

use std::f64::consts::TAU;

use crate::model::{Bounds, ConvexSet, Vector};

/// The sides of the polygon that stands in for an ellipse, which lacks 4e-7 of its area.
const ELLIPSE_SIDES: u32 = 4096;
/// Abscissas closer than this share of the region's depth differ by rounding alone.
const ROUNDING: f64 = 1e-9;
/// The least turn, in radians, that counts as a corner once the region is stretched to a square.
const CORNER: f64 = 0.4;

/// A vertical cross-section of the region. Along a vertical side it grows from, or shrinks to, a
/// point.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CrossSection {
    pub x: f64,
    pub lower: f64,
    pub upper: f64,
    /// The region's area at greater x.
    pub area_ahead: f64,
    /// The share of the boundary's length that is behind it, once the region is stretched to a
    /// square.
    pub arc_length: f64,
}

impl CrossSection {
    pub fn height(&self) -> f64 {
        self.upper - self.lower
    }

    pub fn ends(&self) -> [Vector; 2] {
        [self.lower, self.upper].map(|y| Vector::new(self.x, y))
    }

    /// The cross-section at this share of the way to `next`.
    fn towards(&self, next: &Self, share: f64) -> Self {
        let blend = |from: f64, to: f64| if share < 1.0 { from + share * (to - from) } else { to };
        let (x, lower) = (blend(self.x, next.x), blend(self.lower, next.lower));
        let upper = blend(self.upper, next.upper);
        let area_ahead = next.area_ahead + (next.x - x) * (upper - lower + next.height()) / 2.0;
        Self { x, lower, upper, area_ahead, arc_length: blend(self.arc_length, next.arc_length) }
    }
}

pub(super) struct RegionProfile {
    /// One at each vertex and one at the carrier, from the rear to the front.
    sections: Vec<CrossSection>,
    /// The factors that stretch the region to a unit square.
    stretch: Vector,
}

impl RegionProfile {
    /// `pull_sign` is −1 to mirror the region, so that the pull is towards +x.
    pub fn new(region: &ConvexSet, pull_sign: f64) -> Self {
        let mut vertices = vertices(region);
        vertices.iter_mut().for_each(|vertex| vertex.x *= pull_sign);
        let extent = Bounds::around(vertices.iter().copied()).half_extent() * 2.0;
        let stretch = Vector::new(1.0 / extent.x, 1.0 / extent.y);
        let mut sections = sections_at_vertices(vertices, ROUNDING * extent.x);
        let closing = |section: CrossSection| {
            let middle = (section.lower + section.upper) / 2.0;
            (section.height() > ROUNDING * extent.y).then_some(CrossSection {
                lower: middle,
                upper: middle,
                ..section
            })
        };
        sections.extend(closing(sections[sections.len() - 1]));
        sections.splice(0..0, closing(sections[0]));
        for i in (1..sections.len()).rev() {
            sections[i - 1].area_ahead = sections[i - 1].towards(&sections[i], 0.0).area_ahead;
        }
        for i in 1..sections.len() {
            let [lower, upper] = steps(&sections[i - 1], &sections[i], stretch);
            sections[i].arc_length = sections[i - 1].arc_length + lower.length() + upper.length();
        }
        let perimeter = sections[sections.len() - 1].arc_length;
        sections.iter_mut().for_each(|section| section.arc_length /= perimeter);
        Self { sections, stretch }
    }

    pub fn rear(&self) -> f64 {
        self.sections[0].x
    }

    pub fn front(&self) -> f64 {
        self.sections[self.sections.len() - 1].x
    }

    pub fn depth(&self) -> f64 {
        self.front() - self.rear()
    }

    /// The cross-section at `x`, which must be between the rear and the front.
    pub fn at(&self, x: f64) -> CrossSection {
        let (before, after) = self.pair(|section| section.x <= x);
        let width = after.x - before.x;
        if width > 0.0 { before.towards(after, (x - before.x) / width) } else { *before }
    }

    /// The cross-section that has this share of the boundary behind it.
    pub fn after(&self, arc_length: f64) -> CrossSection {
        let (before, after) = self.pair(|section| section.arc_length <= arc_length);
        before.towards(
            after,
            (arc_length - before.arc_length) / (after.arc_length - before.arc_length),
        )
    }

    /// The cross-sections at both ends, at corners and through the carrier.
    pub fn breakpoints(&self) -> Vec<CrossSection> {
        let is_breakpoint = |three: &&[CrossSection]| {
            let [before, after] = [0, 1].map(|i| steps(&three[i], &three[i + 1], self.stretch));
            let turn = |i: usize| before[i].cross(after[i]).atan2(before[i].dot(after[i])).abs();
            three[1].x == 0.0 || turn(0).max(turn(1)) > CORNER
        };
        let inner = self.sections.windows(3).filter(is_breakpoint).map(|three| three[1]);
        [self.sections[0]].into_iter().chain(inner).chain(self.sections.last().copied()).collect()
    }

    /// The two neighbouring cross-sections between which `is_behind` changes.
    fn pair(&self, is_behind: impl Fn(&CrossSection) -> bool) -> (&CrossSection, &CrossSection) {
        let after = self.sections.partition_point(is_behind).clamp(1, self.sections.len() - 1);
        (&self.sections[after - 1], &self.sections[after])
    }
}

fn steps(from: &CrossSection, to: &CrossSection, stretch: Vector) -> [Vector; 2] {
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

/// Abscissas within `rounding` of each other become one, so that vertical sides are exactly so.
fn sections_at_vertices(mut vertices: Vec<Vector>, rounding: f64) -> Vec<CrossSection> {
    let mut abscissas: Vec<f64> = vertices.iter().map(|vertex| vertex.x).collect();
    abscissas.retain(|x| x.abs() > rounding);
    abscissas.push(0.0);
    abscissas.sort_by(f64::total_cmp);
    abscissas.dedup_by(|next, kept| *next - *kept <= rounding);
    let index = |x: f64| abscissas.partition_point(|&other| x - other > rounding);
    vertices.iter_mut().for_each(|vertex| vertex.x = abscissas[index(vertex.x)]);

    let empty = |&x| CrossSection {
        x,
        lower: f64::INFINITY,
        upper: f64::NEG_INFINITY,
        ..CrossSection::default()
    };
    let mut sections: Vec<CrossSection> = abscissas.iter().map(empty).collect();
    for (&a, &b) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
        for section in &mut sections[index(a.x.min(b.x))..=index(a.x.max(b.x))] {
            let y =
                if a.x == b.x { a.y } else { a.y + (b.y - a.y) * (section.x - a.x) / (b.x - a.x) };
            (section.lower, section.upper) = (section.lower.min(y), section.upper.max(y));
        }
    }
    sections.retain(|section| section.lower <= section.upper);
    sections
}
