//! Between the coordinates of a trace's file and the trace's own metres.

use super::read::AzimuthalEquidistant;
use crate::model::Vector;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum FileCoordinates {
    /// In a `unit` of so many metres.
    Plane { unit: f64 },
    /// Longitude and latitude, projected about a `centre`.
    Degrees { centre: Vector },
}

impl FileCoordinates {
    pub fn are_degrees(self) -> bool {
        matches!(self, Self::Degrees { .. })
    }

    /// `None` if the numbers are not a place in these coordinates.
    pub fn to_metres(self, [x, y]: [f64; 2]) -> Option<Vector> {
        let place = Vector::new(x, y);
        match self {
            Self::Plane { unit } => (x.is_finite() && y.is_finite()).then_some(place * unit),
            Self::Degrees { centre } => (x.abs() <= 360.0 && y.abs() <= 90.0)
                .then(|| AzimuthalEquidistant::about(centre).of(place)),
        }
    }

    /// The way back, as a function that is prepared once for many places.
    pub fn inverse(self) -> impl Fn(Vector) -> [f64; 2] {
        let (projection, unit) = match self {
            Self::Plane { unit } => (None, unit),
            Self::Degrees { centre } => (Some(AzimuthalEquidistant::about(centre)), 1.0),
        };
        move |place| {
            let place =
                projection.as_ref().map_or(place, |projection| projection.degrees_of(place));
            [place.x / unit, place.y / unit]
        }
    }
}
