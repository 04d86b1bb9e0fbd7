//! The forwarding region F: the offsets from the carrier that a packet can hop to.

mod convex;
mod outline;
mod shapes;

use super::key::{BOUNDARY, ECCENTRICITY, HALF_ANGLE, Key, RADIUS, SEMI_MAJOR, VERTICES};
use super::limits::Allowed;
use super::{ConvexSet, Vector};
use crate::Error;
use crate::wording::rounded;

/// The least area of a region, in units of its size squared.
const THINNEST: f64 = 1e-4;

/// F, a convex set that holds the carrier. The carrier is at the origin, and the destination lies
/// along +x. The default is the paper's ellipse.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    shape: Shape,
    set: ConvexSet,
}

/// What a [`Region`] was built from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// An ellipse along the x axis, with the carrier at its rear focus.
    Ellipse {
        /// a, half its length.
        semi_major: f64,
        /// ε, at least 0 and less than 1.
        eccentricity: f64,
    },
    /// A disk round the carrier.
    Disk {
        /// The longest hop.
        radius: f64,
    },
    /// A slice of that disk, about the +x axis.
    Sector {
        /// The longest hop.
        radius: f64,
        /// In radians, up to π/2.
        half_angle: f64,
    },
    /// A convex polygon.
    Polygon {
        /// Its corners `[x, y]`, in order either way round.
        vertices: Vec<[f64; 2]>,
    },
    /// The inside of a convex curve.
    Polar {
        /// b(φ), the distance to the edge, as a formula in `phi`.
        boundary: String,
    },
}

impl Region {
    /// The region of any shape.
    pub fn new(shape: Shape) -> Result<Self, Error> {
        let set = match shape {
            Shape::Ellipse { semi_major, eccentricity } => {
                shapes::ellipse(semi_major, eccentricity)
            }
            Shape::Disk { radius } => shapes::disk(radius),
            Shape::Sector { radius, half_angle } => shapes::sector(radius, half_angle),
            Shape::Polygon { ref vertices } => shapes::polygon(vertices),
            Shape::Polar { ref boundary } => shapes::polar(boundary),
        }?;
        let (size, [size_key, width_key]) = (set.size(), shape.keys());
        if !Allowed::SCALE.holds(size) {
            let problem = format!("{size_key} gives the region a size of {}", rounded(size));
            return Err(size_key.refuse(problem, format!("it must be {}", Allowed::SCALE.phrase)));
        }
        if set.area() < THINNEST * size * size {
            let remedy =
                format!("widen it until its area is {THINNEST:e} of its size squared or more");
            return Err(width_key.refuse(format!("{width_key} makes the region too thin"), remedy));
        }
        Ok(Self { shape, set })
    }

    /// The paper's [`Shape::Ellipse`].
    pub fn ellipse(semi_major: f64, eccentricity: f64) -> Result<Self, Error> {
        Self::new(Shape::Ellipse { semi_major, eccentricity })
    }

    /// A [`Shape::Disk`].
    pub fn disk(radius: f64) -> Result<Self, Error> {
        Self::new(Shape::Disk { radius })
    }

    /// What it was built from.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// |F|.
    pub fn area(&self) -> f64 {
        self.set.area()
    }

    /// The longest hop.
    pub fn reach(&self) -> f64 {
        match (&self.shape, &self.set) {
            (Shape::Sector { radius, .. }, _) => *radius,
            (_, ConvexSet::Ellipse { centre, semi_major, .. }) => centre + semi_major,
            (_, ConvexSet::Polygon(polygon)) => {
                polygon.vertices().iter().map(|it| it.length()).fold(0.0, f64::max)
            }
        }
    }

    /// Whether a packet can hop to this offset `[x, y]`.
    pub fn contains(&self, [x, y]: [f64; 2]) -> bool {
        self.set.contains(Vector::new(x, y))
    }

    pub(crate) fn set(&self) -> &ConvexSet {
        &self.set
    }

    pub(crate) fn size_key(&self) -> Key {
        self.shape.keys()[0]
    }
}

impl Default for Region {
    fn default() -> Self {
        Self::ellipse(1.0, 0.7).expect("the paper's region is valid")
    }
}

impl Shape {
    /// The keys that set its size and its width.
    fn keys(&self) -> [Key; 2] {
        match self {
            Self::Ellipse { .. } => [SEMI_MAJOR, ECCENTRICITY],
            Self::Disk { .. } => [RADIUS; 2],
            Self::Sector { .. } => [RADIUS, HALF_ANGLE],
            Self::Polygon { .. } => [VERTICES; 2],
            Self::Polar { .. } => [BOUNDARY; 2],
        }
    }
}
