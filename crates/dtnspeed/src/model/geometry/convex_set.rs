//! An ellipse or a convex polygon, and where straight lines cross it.

use std::f64::consts::PI;

use super::bounds::ALWAYS;
use super::{Bounds, Polygon, Vector};

/// As a forwarding region, it has the carrier at the origin, which lies inside or on the edge.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ConvexSet {
    /// Centred on the x axis, with the carrier at the rear focus. A disk has equal axes.
    Ellipse { centre: f64, semi_major: f64, semi_minor: f64 },
    /// Sectors and polar curves are fine polygons.
    Polygon(Polygon),
}

impl ConvexSet {
    pub fn ellipse(semi_major: f64, eccentricity: f64) -> Self {
        let semi_minor = semi_major * ((1.0 - eccentricity) * (1.0 + eccentricity)).sqrt();
        Self::Ellipse { centre: semi_major * eccentricity, semi_major, semi_minor }
    }

    /// |F|.
    pub fn area(&self) -> f64 {
        match self {
            Self::Ellipse { semi_major, semi_minor, .. } => PI * semi_major * semi_minor,
            Self::Polygon(polygon) => polygon.area(),
        }
    }

    pub fn bounds(&self) -> Bounds {
        match *self {
            Self::Ellipse { centre, semi_major, semi_minor } => Bounds {
                low: Vector::new(centre - semi_major, -semi_minor),
                high: Vector::new(centre + semi_major, semi_minor),
            },
            Self::Polygon(ref polygon) => Bounds::around(polygon.vertices().iter().copied()),
        }
    }

    /// The smallest box round the part that lies between two values of x.
    pub fn bounds_between(&self, from: f64, to: f64) -> Bounds {
        let chord_ends = |x: f64| {
            let chord = self.chord(Vector::new(x, 0.0), Vector::new(0.0, 1.0));
            chord.into_iter().flat_map(move |(low, high)| [low, high].map(|y| Vector::new(x, y)))
        };
        // Between its ends, the part can be widest only at a vertex or at the ellipse's minor axis.
        let widest: Vec<Vector> = match self {
            Self::Ellipse { centre, .. } => chord_ends(*centre).collect(),
            Self::Polygon(polygon) => polygon.vertices().to_vec(),
        };
        let slack = 4.0 * f64::EPSILON;
        let widest =
            widest.into_iter().filter(|point| (from - slack..=to + slack).contains(&point.x));
        let Bounds { low, high } =
            Bounds::around(chord_ends(from).chain(chord_ends(to)).chain(widest));
        // Rounding can leave a sliver at the very tip with no point at all.
        let [low, high] = if low.y <= high.y { [low.y, high.y] } else { [0.0; 2] };
        Bounds { low: Vector::new(from, low), high: Vector::new(to, high) }
    }

    /// Half the longer side of the bounding box: the semi-major axis of an ellipse.
    pub fn size(&self) -> f64 {
        self.bounds().size()
    }

    /// A point well inside.
    pub fn interior_point(&self) -> Vector {
        let Self::Polygon(polygon) = self else { return self.bounds().centre() };
        let corners = polygon.vertices();
        corners.iter().fold(Vector::ZERO, |sum, &corner| sum + corner)
            * (1.0 / corners.len() as f64)
    }

    /// The point of the edge that lies at this angle from the interior point.
    pub fn edge_towards(&self, angle: f64) -> Option<Vector> {
        let (inside, direction) = (self.interior_point(), Vector::polar(1.0, angle));
        Some(inside + direction * self.chord(inside, direction)?.1)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        match *self {
            Self::Ellipse { centre, semi_major, semi_minor } => Self::Ellipse {
                centre: centre * factor,
                semi_major: semi_major * factor,
                semi_minor: semi_minor * factor,
            },
            Self::Polygon(ref polygon) => Self::Polygon(polygon.scaled(factor)),
        }
    }

    #[inline]
    pub fn contains(&self, point: Vector) -> bool {
        match *self {
            Self::Ellipse { centre, semi_major: a, semi_minor: b } => {
                ((point.x - centre) * b).powi(2) + (point.y * a).powi(2) <= (a * b).powi(2)
            }
            Self::Polygon(ref polygon) => polygon
                .chord(point, Vector::new(0.0, 1.0))
                .is_some_and(|(enter, leave)| enter <= 0.0 && leave >= 0.0),
        }
    }

    /// When a node that is at `start` at time zero enters and leaves. It may be at rest.
    #[inline(always)]
    pub fn passage(&self, start: Vector, velocity: Vector) -> Option<(f64, f64)> {
        if velocity == Vector::ZERO {
            return self.contains(start).then_some(ALWAYS);
        }
        self.chord(start, velocity)
    }

    /// The values of t at which `start + t * direction` enters and leaves the region. `None` if
    /// the line misses it, or if the direction is zero.
    #[inline(always)]
    pub fn chord(&self, start: Vector, direction: Vector) -> Option<(f64, f64)> {
        match *self {
            Self::Ellipse { centre, semi_major: a, semi_minor: b } => {
                // Stretched so, the ellipse is a circle of radius ab about the origin.
                let start = Vector::new((start.x - centre) * b, start.y * a);
                let direction = Vector::new(direction.x * b, direction.y * a);
                let square = direction.dot(direction);
                let discriminant = square * (a * b).powi(2) - start.cross(direction).powi(2);
                (discriminant > 0.0).then(|| {
                    let (middle, half) = (-start.dot(direction), discriminant.sqrt());
                    ((middle - half) / square, (middle + half) / square)
                })
            }
            Self::Polygon(ref polygon) => polygon.chord(start, direction),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ellipse_has_the_boundary_of_a_conic_about_its_focus() {
        let (a, eccentricity) = (2.0, 0.7);
        let region = ConvexSet::ellipse(a, eccentricity);
        for angle in [0.0, 0.4, 2.0, PI, -1.0] {
            let expected = a * (1.0 - eccentricity.powi(2)) / (1.0 - eccentricity * angle.cos());
            let (_, reach) = region.chord(Vector::ZERO, Vector::polar(1.0, angle)).unwrap();
            assert!((reach - expected).abs() < 1e-14);
            assert!(region.contains(Vector::polar(0.999 * reach, angle)));
            assert!(!region.contains(Vector::polar(1.001 * reach, angle)));
        }
    }
}
