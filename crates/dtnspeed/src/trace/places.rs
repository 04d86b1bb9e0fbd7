//! Between the coordinates of a trace's file and the trace's own metres.

use super::Trace;
use super::read::AzimuthalEquidistant;
use crate::model::Vector;

/// The file's coordinates: longitude and latitude, or already a plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FileCoordinates {
    projection_centre: Option<Vector>,
}

impl Trace {
    pub(crate) fn file_coordinates(&self) -> FileCoordinates {
        FileCoordinates { projection_centre: self.projection_centre }
    }
}

impl FileCoordinates {
    pub fn are_degrees(self) -> bool {
        self.projection_centre.is_some()
    }

    /// `None` if the numbers are not a place in these coordinates.
    pub fn to_metres(self, [x, y]: [f64; 2]) -> Option<Vector> {
        let place = Vector::new(x, y);
        match self.projection_centre {
            None => (x.is_finite() && y.is_finite()).then_some(place),
            Some(centre) => (x.abs() <= 360.0 && y.abs() <= 90.0)
                .then(|| AzimuthalEquidistant::about(centre).of(place)),
        }
    }

    /// The way back, as a function that is prepared once for many places.
    pub fn inverse(self) -> impl Fn(Vector) -> [f64; 2] {
        let projection = self.projection_centre.map(AzimuthalEquidistant::about);
        move |place| {
            let place =
                projection.as_ref().map_or(place, |projection| projection.degrees_of(place));
            [place.x, place.y]
        }
    }
}
