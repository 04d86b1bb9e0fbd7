//! The levels to which the quadrature over the region can be refined.

#[derive(Clone, Copy, Debug)]
pub(super) struct PositionResolution {
    /// The least number of edges in the outline.
    pub edges: usize,
    pub radial_order: usize,
    pub angular_order: usize,
    /// How many times shorter than usual the boundary's panels are.
    pub fineness: f64,
}

pub(super) const RESOLUTIONS: [PositionResolution; 6] = [
    PositionResolution { edges: 192, radial_order: 3, angular_order: 5, fineness: 1.0 },
    PositionResolution { edges: 320, radial_order: 4, angular_order: 7, fineness: 1.0 },
    PositionResolution { edges: 640, radial_order: 6, angular_order: 10, fineness: 1.0 },
    PositionResolution { edges: 1280, radial_order: 8, angular_order: 13, fineness: 1.0 },
    PositionResolution { edges: 2560, radial_order: 10, angular_order: 13, fineness: 1.7 },
    PositionResolution { edges: 5120, radial_order: 12, angular_order: 14, fineness: 2.4 },
];
