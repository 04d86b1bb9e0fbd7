//! Boxes whose sides lie along the axes.

use super::Vector;

/// The times at which a node at rest enters and leaves a set that holds it.
pub(super) const ALWAYS: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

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

    /// Zero for a point inside.
    pub fn distance_to(&self, point: Vector) -> f64 {
        let [below, above] = [self.low - point, point - self.high];
        below.x.max(above.x).max(0.0).hypot(below.y.max(above.y).max(0.0))
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { low: self.low * factor, high: self.high * factor }
    }

    /// As [`super::ConvexSet::passage`].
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
