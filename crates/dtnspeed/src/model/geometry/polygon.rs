//! Convex polygons, whose chords take logarithmic time so that a fine one can stand for a curve.

use super::Vector;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polygon {
    /// Anticlockwise, starting with the edge of least [`bearing`], and repeated once so that
    /// any chain of edges is a slice.
    ring: Vec<Vector>,
    /// The bearing of the edge that leaves each vertex, ascending.
    bearings: Vec<f64>,
}

impl Polygon {
    /// The vertices must be distinct, at least three, and go anticlockwise round a convex set.
    pub fn new(mut vertices: Vec<Vector>) -> Self {
        let count = vertices.len();
        let mut bearings: Vec<f64> =
            (0..count).map(|i| bearing(vertices[(i + 1) % count] - vertices[i])).collect();
        // The bearing wraps round at the one vertex where it falls by more than rounding.
        let fall = |i: usize| bearings[(i + count - 1) % count] - bearings[i];
        let first = (0..count).max_by(|&i, &j| fall(i).total_cmp(&fall(j))).unwrap_or(0);
        vertices.rotate_left(first);
        bearings.rotate_left(first);
        Self { ring: vertices.repeat(2), bearings }
    }

    /// Anticlockwise.
    pub fn vertices(&self) -> &[Vector] {
        &self.ring[..self.bearings.len()]
    }

    pub fn area(&self) -> f64 {
        self.vertices().iter().zip(&self.ring[1..]).map(|(a, b)| a.cross(*b)).sum::<f64>() / 2.0
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self::new(self.vertices().iter().map(|&vertex| vertex * factor).collect())
    }

    /// See [`super::ConvexSet::chord`].
    pub fn chord(&self, start: Vector, direction: Vector) -> Option<(f64, f64)> {
        let square = direction.dot(direction);
        if square == 0.0 {
            return None;
        }
        let count = self.bearings.len();
        let extreme = |along: Vector| {
            let bearing = bearing(along);
            let index = self.bearings.partition_point(|&edge| edge < bearing);
            if index == count { 0 } else { index }
        };
        let (rightmost, leftmost) = (extreme(direction), extreme(-direction));
        let left_of_line = |vertex: Vector| direction.cross(vertex - start);
        if left_of_line(self.ring[rightmost]) >= 0.0 || left_of_line(self.ring[leftmost]) <= 0.0 {
            return None;
        }
        // Each of the two chains between the extreme vertices crosses the line once.
        let crossing = |from: usize, to: usize, sign: f64| {
            let chain = &self.ring[from..=if to > from { to } else { to + count }];
            let after = chain.partition_point(|&vertex| sign * left_of_line(vertex) < 0.0);
            let after = after.clamp(1, chain.len() - 1);
            let (a, b) = (chain[after - 1], chain[after]);
            let point = a + (b - a) * (left_of_line(a) / (left_of_line(a) - left_of_line(b)));
            (point - start).dot(direction) / square
        };
        Some((crossing(leftmost, rightmost, -1.0), crossing(rightmost, leftmost, 1.0)))
    }
}

/// A stand-in for the angle of a vector that needs no trigonometry: it rises from −2 to 2 as the
/// angle goes from −π to π.
fn bearing(vector: Vector) -> f64 {
    (1.0 - vector.x / (vector.x.abs() + vector.y.abs())).copysign(vector.y)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// The chord found by clipping the line against every edge in turn.
    fn clipped(polygon: &Polygon, start: Vector, direction: Vector) -> Option<(f64, f64)> {
        let (mut enter, mut leave) = (f64::NEG_INFINITY, f64::INFINITY);
        for (&a, &b) in polygon.vertices().iter().zip(&polygon.ring[1..]) {
            let (depth, approach) = ((b - a).cross(start - a), (b - a).cross(direction));
            match approach.partial_cmp(&0.0)? {
                std::cmp::Ordering::Greater => enter = enter.max(-depth / approach),
                std::cmp::Ordering::Less => leave = leave.min(-depth / approach),
                std::cmp::Ordering::Equal if depth < 0.0 => return None,
                std::cmp::Ordering::Equal => {}
            }
        }
        (enter < leave).then_some((enter, leave))
    }

    #[test]
    fn chords_match_clipping_against_every_edge() {
        let corners = [(-1.0, -1.0), (0.0, -1.0), (2.0, -1.0), (2.0, 0.5), (-1.0, 0.5)];
        let rectangle = corners.map(|(x, y)| Vector::new(x, y)).to_vec();
        let regular = |n: u32| (0..n).map(move |i| Vector::polar(1.0, TAU * i as f64 / n as f64));
        let axes = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (-1.0, -0.0), (0.0, -1.0)];
        let directions: Vec<_> = regular(23).chain(axes.map(|(x, y)| Vector::new(x, y))).collect();
        for vertices in [rectangle, regular(3).collect(), regular(200).collect()] {
            let polygon = Polygon::new(vertices);
            for start in (1..40).map(|i| Vector::polar(0.0613 * i as f64, i as f64)) {
                for &direction in &directions {
                    match (polygon.chord(start, direction), clipped(&polygon, start, direction)) {
                        (Some(fast), Some(slow)) => {
                            assert!((fast.0 - slow.0).abs() + (fast.1 - slow.1).abs() < 1e-11);
                        }
                        (fast, slow) => assert_eq!(fast, slow),
                    }
                }
            }
        }
    }
}
