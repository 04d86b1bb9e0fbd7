//! How far a node can get, whatever turns it makes.

use crate::model::Vector;
use crate::simulation::draw::Kinds;
use crate::simulation::rule::{Envelope, Rule};
use crate::simulation::track::Event;

/// The region is widened by this share, so that rounding never hides a contact.
pub(super) const WIDENING: f64 = 1.0 + 1e-6;

/// The nodes' top speeds, and a capsule round the region: all that lies within `radius` of a
/// segment along one of the axes.
///
/// A node can keep pace with any holder. So if it cannot get from a place to the region by the end
/// of a leg, it cannot meet the region during that leg either.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub centre: Vector,
    pub half_segment: Vector,
    pub radius: f64,
    pub speed: f64,
    /// The highest velocity along x.
    pace: f64,
    /// The highest x in the region.
    pub tip: f64,
}

impl Reach {
    pub fn new(rule: &Rule, kinds: &Kinds) -> Self {
        let Envelope { centre, axes, .. } = rule.envelope;
        let radius = axes.x.min(axes.y);
        let tip = (centre.x + axes.x).min(rule.region.bounds().high.x);
        let slack = (WIDENING - 1.0) * axes.largest_coordinate();
        Self {
            centre,
            half_segment: axes - Vector::new(radius, radius),
            radius: radius + slack,
            speed: kinds.highest(Vector::length),
            pace: kinds.highest(|velocity| velocity.x),
            tip: tip + slack,
        }
    }

    /// The *lead* of an event is its x, less the farthest that a node can have gone since time zero.
    /// Going back in time, a node's lead never falls.
    #[inline(always)]
    pub(super) fn lead(&self, event: Event) -> f64 {
        event.place.x - self.pace * event.time
    }
}
