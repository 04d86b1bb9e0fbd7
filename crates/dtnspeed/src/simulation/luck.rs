//! How lucky a packet was in where its strangers turned up, as control variates.
//!
//! Without a pull, a proposal's place is drawn from a known law, whatever has gone before. Its
//! departures from that law's means therefore sum to zero on average, and most proposals become
//! hops. With a wide region, that is most of the noise in the speed and the cost.

use std::f64::consts::FRAC_PI_4;

use super::rule::Rule;
use crate::model::{Region, Vector};

/// Sums over proposals of x and of r², less their means.
pub(super) type Luck = [f64; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Odds {
    /// The means of x and r² over the region. `None` with a pull.
    inside: Option<Luck>,
    /// Whether the region is its own envelope, and there is no pull.
    knows_edge: bool,
}

impl Odds {
    pub fn new(rule: &Rule) -> Self {
        let is_plain = rule.is_by_rank();
        let inside = match rule.region {
            Region::Ellipse { centre, semi_major: a, semi_minor: b } => {
                [centre, centre * centre + (a * a + b * b) / 4.0]
            }
            Region::Polygon(ref polygon) => {
                // Over the triangles that the origin makes with each side.
                let vertices = polygon.vertices();
                let sides = vertices.iter().zip(vertices.iter().cycle().skip(1));
                sides.fold([0.0; 2], |[x, square], (&a, &b)| {
                    let share = a.cross(b) / 2.0 / polygon.area();
                    [
                        x + share * (a.x + b.x) / 3.0,
                        square + share * (a.dot(a) + a.dot(b) + b.dot(b)) / 6.0,
                    ]
                })
            }
        };
        let knows_edge = is_plain && matches!(rule.region, Region::Ellipse { .. });
        Self { inside: is_plain.then_some(inside), knows_edge }
    }

    /// Notes a proposal that was drawn anywhere in the region.
    #[inline(always)]
    pub fn note_inside(&self, luck: &mut Luck, offset: Vector) {
        if let Some([x, square]) = self.inside {
            luck[0] += offset.x - x;
            luck[1] += offset.dot(offset) - square;
        }
    }

    /// Notes a proposal that crossed the edge with this relative velocity.
    #[inline(always)]
    pub fn note_crossing(&self, luck: &mut Luck, offset: Vector, velocity: Vector, rule: &Rule) {
        if self.knows_edge {
            // Parallel lines enter the unit disk π/4 before its centre, on average.
            let envelope = &rule.envelope;
            let speed = velocity.stretched(envelope.inverse_axes).length();
            luck[0] += offset.x - envelope.centre.x + FRAC_PI_4 * velocity.x / speed;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::simulation::draw::{Crossings, Stream};
    use crate::simulation::track::Track;
    use crate::simulation::world::World;

    #[test]
    fn luck_evens_out() {
        for region in
            [&["eccentricity=0.8"][..], &["shape=polygon", "vertices=[[-1,0],[2,-1],[1,1],[0,1]]"]]
        {
            let scenario = Scenario::default().with(region).unwrap();
            let World { rule, kinds, neighbours, odds, .. } = World::new(scenario.network());
            let stream = &mut Stream::all(1).next().unwrap();
            let carrier = Track::through(Vector::ZERO, 0.0, kinds.at(0.8, 0.5));
            let crossings = Crossings::new(&carrier, 1.0, &rule, &kinds);
            let mut luck = Luck::default();
            for _ in 0..250_000 {
                odds.note_inside(&mut luck, neighbours.draw(0.0, &kinds, stream).unwrap().offset);
                if let Some(node) = crossings.draw(&carrier, &rule, &kinds, stream) {
                    let velocity = node.kind.velocity - carrier.velocity;
                    odds.note_crossing(&mut luck, node.offset, velocity, &rule);
                }
            }
            // Each round adds a variance below 1, so this is over four standard deviations.
            assert!(luck.iter().all(|sum| sum.abs() < 2000.0), "{luck:?}");
        }
    }
}
