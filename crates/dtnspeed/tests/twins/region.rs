//! Forwarding regions, each an ellipse cut by half-planes, or half-planes alone.

use std::f64::consts::{PI, TAU};

use crate::case::Formula;

/// A polar curve becomes a polygon with this many corners. A disk loses 5e-5 of its area.
const POLAR_CORNERS: u32 = 360;

pub fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub fn length(a: [f64; 2]) -> f64 {
    dot(a, a).sqrt()
}

pub fn moved(place: [f64; 2], velocity: [f64; 2], time: f64) -> [f64; 2] {
    [place[0] + velocity[0] * time, place[1] + velocity[1] * time]
}

/// A stretch of time.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: f64,
    pub end: f64,
}

impl Span {
    const ALWAYS: Self = Self { start: f64::NEG_INFINITY, end: f64::INFINITY };

    /// The part in which `value + slope * time` is not negative.
    pub fn where_not_negative(mut self, value: f64, slope: f64) -> Option<Self> {
        if slope > 0.0 {
            self.start = self.start.max(-value / slope);
        } else if slope < 0.0 {
            self.end = self.end.min(-value / slope);
        } else if value < 0.0 {
            return None;
        }
        (self.start < self.end).then_some(self)
    }
}

#[derive(Clone)]
struct Ellipse {
    centre_x: f64,
    semi_axes: [f64; 2],
}

impl Ellipse {
    fn squeezed(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x / self.semi_axes[0], y / self.semi_axes[1]]
    }

    /// The place in coordinates that make the ellipse the unit disk.
    fn on_unit_disk(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.squeezed([x - self.centre_x, y])
    }

    fn passage(&self, place: [f64; 2], velocity: [f64; 2]) -> Option<Span> {
        let (place, velocity) = (self.on_unit_disk(place), self.squeezed(velocity));
        let (a, b, c) = (dot(velocity, velocity), dot(place, velocity), dot(place, place) - 1.0);
        let discriminant = b * b - a * c;
        (discriminant > 0.0).then(|| Span {
            start: (-b - discriminant.sqrt()) / a,
            end: (-b + discriminant.sqrt()) / a,
        })
    }
}

/// The places with `dot(outward, place) <= limit`.
#[derive(Clone)]
struct HalfPlane {
    outward: [f64; 2],
    limit: f64,
}

#[derive(Clone)]
pub struct Region {
    ellipse: Option<Ellipse>,
    half_planes: Vec<HalfPlane>,
    /// No place in the region is farther than this from the carrier.
    pub reach: f64,
    pub settings: Vec<String>,
}

fn settings(shape: &str, keys: &[(&str, &dyn std::fmt::Debug)]) -> Vec<String> {
    let keys = keys.iter().map(|(key, value)| format!("region.{key}={value:?}"));
    [format!("region.shape={shape}")].into_iter().chain(keys).collect()
}

impl Region {
    /// The carrier sits at the rear focus.
    pub fn ellipse(semi_major: f64, eccentricity: f64) -> Self {
        let semi_axes = [semi_major, semi_major * (1.0 - eccentricity * eccentricity).sqrt()];
        Self {
            ellipse: Some(Ellipse { centre_x: semi_major * eccentricity, semi_axes }),
            half_planes: Vec::new(),
            reach: semi_major * (1.0 + eccentricity),
            settings: settings(
                "ellipse",
                &[("semi_major", &semi_major), ("eccentricity", &eccentricity)],
            ),
        }
    }

    pub fn disk(radius: f64) -> Self {
        Self { settings: settings("disk", &[("radius", &radius)]), ..Self::ellipse(radius, 0.0) }
    }

    pub fn sector(radius: f64, half_angle: f64) -> Self {
        let (sin, cos) = half_angle.sin_cos();
        let side = |y| HalfPlane { outward: [-sin, y], limit: 0.0 };
        Self {
            half_planes: vec![side(cos), side(-cos)],
            settings: settings("sector", &[("radius", &radius), ("half_angle", &half_angle)]),
            ..Self::disk(radius)
        }
    }

    /// The vertices of a convex polygon, in either winding.
    pub fn polygon(vertices: &[[f64; 2]]) -> Self {
        let sides = || vertices.iter().zip(vertices.iter().cycle().skip(1));
        let winding = sides().map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().signum();
        let half_planes = sides().map(|(a, b)| {
            let outward = [winding * (b[1] - a[1]), winding * (a[0] - b[0])];
            HalfPlane { outward, limit: dot(outward, *a) }
        });
        Self {
            ellipse: None,
            half_planes: half_planes.collect(),
            reach: vertices.iter().copied().map(length).fold(0.0, f64::max),
            settings: settings("polygon", &[("vertices", &vertices)]),
        }
    }

    pub fn polar(boundary: &Formula<f64>) -> Self {
        let vertices: Vec<_> = (0..POLAR_CORNERS)
            .map(|corner| -PI + TAU * f64::from(corner) / f64::from(POLAR_CORNERS))
            .map(|phi| [phi.cos(), phi.sin()].map(|part| part * boundary.at(phi)))
            .collect();
        let settings = settings("polar", &[("boundary", &boundary.text)]);
        Self { settings, ..Self::polygon(&vertices) }
    }

    pub fn contains(&self, place: [f64; 2]) -> bool {
        dot(place, place) <= self.reach * self.reach
            && self.ellipse.iter().all(|ellipse| length(ellipse.on_unit_disk(place)) <= 1.0)
            && self.half_planes.iter().all(|side| dot(side.outward, place) <= side.limit)
    }

    /// When a point that is at `place` at time zero passes through the region, past or future.
    /// A point at rest does not pass.
    pub fn passage(&self, place: [f64; 2], velocity: [f64; 2]) -> Option<Span> {
        if velocity == [0.0; 2] {
            return None;
        }
        let span = match &self.ellipse {
            Some(ellipse) => ellipse.passage(place, velocity)?,
            None => Span::ALWAYS,
        };
        self.half_planes.iter().try_fold(span, |span, side| {
            let room = side.limit - dot(side.outward, place);
            span.where_not_negative(room, -dot(side.outward, velocity))
        })
    }
}
