//! From degrees to metres, by the azimuthal equidistant projection of the WGS84 ellipsoid.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

use crate::model::Vector;

const SEMI_MAJOR: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// Up to this chord, in metres, a short series stands for the geodesic to about a part in 10^7.
const LONGEST_SERIES_CHORD: f64 = 5e5;

/// Distances and directions from the centre are true. Across them, lengths at a distance d are too
/// long by (d/R)²/6: 0.1% at 500 km.
pub(in crate::trace) struct AzimuthalEquidistant {
    /// Longitude and latitude.
    centre: Vector,
    origin: [f64; 3],
    east: [f64; 3],
    north: [f64; 3],
    geodesic: Geodesic,
}

impl AzimuthalEquidistant {
    /// About the mean of some places, which may lie on both sides of the date line.
    pub fn around(places: impl Iterator<Item = Vector>) -> Self {
        let [x, y, z] = places
            .map(earth_centred)
            .fold([0.0; 3], |sum, point| [0, 1, 2].map(|i| sum[i] + point[i]));
        // Rounded to 0.01°, so that reordering or repeating rows almost never moves the centre.
        let rounded = |angle: f64| (angle.to_degrees() * 100.0).round() / 100.0;
        let latitude = z.atan2(x.hypot(y) * (1.0 - FLATTENING).powi(2));
        Self::about(Vector::new(rounded(y.atan2(x)), rounded(latitude)))
    }

    /// About a longitude and latitude.
    pub fn about(centre: Vector) -> Self {
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
            (centre.x.to_radians().sin_cos(), centre.y.to_radians().sin_cos());
        Self {
            centre,
            origin: earth_centred(centre),
            east: [-sin_lon, cos_lon, 0.0],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            geodesic: Geodesic::wgs84(),
        }
    }

    pub fn centre(&self) -> Vector {
        self.centre
    }

    /// The longitude and latitude of a place in metres, to 1e-9 degrees.
    pub fn degrees_of(&self, place: Vector) -> Vector {
        let azimuth = 90.0 - place.angle().to_degrees();
        let (latitude, longitude): (f64, f64) =
            self.geodesic.direct(self.centre.y, self.centre.x, azimuth, place.length());
        let rounded = |angle: f64| (angle * 1e9).round() / 1e9;
        Vector::new(rounded(longitude), rounded(latitude))
    }

    /// Metres east and north of the centre.
    pub fn of(&self, place: Vector) -> Vector {
        let point = earth_centred(place);
        let chord = [0, 1, 2].map(|i| point[i] - self.origin[i]);
        let along = |axis: [f64; 3]| (0..3).map(|i| chord[i] * axis[i]).sum::<f64>();
        let (tangential, length) =
            (Vector::new(along(self.east), along(self.north)), along(chord).sqrt());
        if length > LONGEST_SERIES_CHORD {
            let (distance, azimuth, _, _): (f64, f64, f64, f64) =
                self.geodesic.inverse(self.centre.y, self.centre.x, place.y, place.x);
            return Vector::polar(distance, (90.0 - azimuth).to_radians());
        }
        // The arc over a chord c on a sphere of radius R is c (1 + (c/R)²/24 + …).
        let arc = length * (1.0 + (length / SEMI_MAJOR).powi(2) / 24.0);
        tangential * (arc / tangential.length().max(f64::MIN_POSITIVE))
    }
}

/// Earth-centred, earth-fixed coordinates of a longitude and latitude, in metres.
fn earth_centred(place: Vector) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (place.x.to_radians().sin_cos(), place.y.to_radians().sin_cos());
    let axis_ratio_squared = (1.0 - FLATTENING).powi(2);
    let normal = SEMI_MAJOR / (cos_lat * cos_lat + axis_ratio_squared * sin_lat * sin_lat).sqrt();
    [normal * cos_lat * cos_lon, normal * cos_lat * sin_lon, normal * axis_ratio_squared * sin_lat]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_keep_their_distance_and_direction_even_across_the_date_line() {
        let projection = AzimuthalEquidistant::around(
            [Vector::new(179.9, 60.0), Vector::new(-179.92, 60.0)].into_iter(),
        );
        let centre = projection.centre();
        assert!((centre.x - 179.99).abs() < 1e-9 && (centre.y - 60.0).abs() < 1e-9);
        for (azimuth, distance) in [(0.0, 100.0), (90.0, 2e4), (200.0, 4e5), (50.0, 3e6)] {
            let (latitude, longitude) =
                projection.geodesic.direct(centre.y, centre.x, azimuth, distance);
            let expected = Vector::polar(distance, f64::to_radians(90.0 - azimuth));
            let miss = projection.of(Vector::new(longitude, latitude)) - expected;
            assert!(miss.length() < 1e-5 * distance, "{miss:?} at {distance}");
        }
    }
}
