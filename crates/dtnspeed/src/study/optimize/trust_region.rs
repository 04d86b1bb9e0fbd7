//! The box around a point within which a local model is trusted.

/// A point of the search's unit cube: one coordinate from 0 to 1 for each dimension.
pub(super) type CubePoint = Vec<f64>;

/// The points within `radii` of `centre` along every axis, as far as they lie in the unit cube.
#[derive(Clone, Debug)]
pub(super) struct TrustRegion {
    pub centre: CubePoint,
    pub radii: Vec<f64>,
}

impl TrustRegion {
    pub fn scaled(&self, factor: f64) -> Self {
        let radii = self.radii.iter().map(|radius| factor * radius).collect();
        Self { centre: self.centre.clone(), radii }
    }

    /// The point at these shares of the way across the box.
    pub fn point(&self, shares: impl IntoIterator<Item = f64>) -> CubePoint {
        let across = |(axis, share): (usize, f64)| {
            let [low, high] = self.bounds(axis);
            low + share * (high - low)
        };
        shares.into_iter().enumerate().map(across).collect()
    }

    /// The least and the greatest coordinate along an axis.
    pub fn bounds(&self, axis: usize) -> [f64; 2] {
        [-1.0, 1.0].map(|side| (self.centre[axis] + side * self.radii[axis]).clamp(0.0, 1.0))
    }

    /// Where a point is from the centre, in radii.
    pub fn offset(&self, point: &[f64]) -> Vec<f64> {
        (0..point.len()).map(|axis| (point[axis] - self.centre[axis]) / self.radii[axis]).collect()
    }
}
