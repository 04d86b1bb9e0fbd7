//! The forwarding region F: the convex set of offsets that a packet can hop to.

use std::f64::consts::PI;

use super::{Polygon, Vector};

const ALWAYS: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// The carrier is at the origin, which lies inside or on the edge.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ConvexSet {
    /// Centred on the x axis, with the carrier at the rear focus. A disk has equal axes.
    Ellipse { centre: f64, semi_major: f64, semi_minor: f64 },
    /// Sectors and polar curves are fine polygons.
    Polygon(Polygon),
}

/// An upright box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: Vector,
    pub high: Vector,
}

impl Bounds {
    /// The smallest box that holds all the points.
    pub fn around(points: impl IntoIterator<Item = Vector>) -> Self {
        let far = Vector::new(f64::INFINITY, f64::INFINITY);
        points.into_iter().fold(Self { low: far, high: -far }, Self::including)
    }

    pub fn including(self, point: Vector) -> Self {
        Self {
            low: Vector::new(self.low.x.min(point.x), self.low.y.min(point.y)),
            high: Vector::new(self.high.x.max(point.x), self.high.y.max(point.y)),
        }
    }

    pub fn centre(&self) -> Vector {
        (self.low + self.high) * 0.5
    }

    pub fn half_extent(&self) -> Vector {
        (self.high - self.low) * 0.5
    }

    /// Half the longer side.
    pub fn size(&self) -> f64 {
        self.half_extent().largest_coordinate()
    }

    pub fn area(&self) -> f64 {
        (self.high.x - self.low.x) * (self.high.y - self.low.y)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { low: self.low * factor, high: self.high * factor }
    }

    /// As [`ConvexSet::passage`].
    #[inline]
    pub fn passage(&self, start: Vector, velocity: Vector) -> Option<(f64, f64)> {
        let between = |low: f64, high: f64, speed: f64| {
            if speed == 0.0 {
                return (low <= 0.0 && high >= 0.0).then_some(ALWAYS);
            }
            let (a, b) = (low / speed, high / speed);
            Some((a.min(b), a.max(b)))
        };
        let (low, high) = (self.low - start, self.high - start);
        let (x, y) = (between(low.x, high.x, velocity.x)?, between(low.y, high.y, velocity.y)?);
        Some((x.0.max(y.0), x.1.min(y.1))).filter(|(enter, leave)| enter <= leave)
    }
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
