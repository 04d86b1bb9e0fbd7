//! Bounds on where a node can get to, whatever turns it makes.
//!
//! No node is faster than v_max, so one at a distance d from the region cannot be in it within a
//! time t if
//!
//! ```text
//! d > v_max t.
//! ```
//!
//! Such tests let most nodes be skipped without drawing their motion.

use crate::model::Vector;
use crate::model::{Eligibility, Envelope};
use crate::simulation::draw::KindTable;
use crate::simulation::trajectory::TimedPoint;

/// The region is widened by this share, so that rounding never hides a contact.
pub const WIDENING: f64 = 1.0 + 1e-6;

/// The nodes' top speeds, and a capsule round the region: all that lies within `radius` of a
/// segment along one of the axes.
///
/// A carrier is no faster than v_max either, so a node that meets the region during a leg could
/// stay with it to the leg's end. It is therefore enough to test the region at one end of the leg.
#[derive(Clone, Copy, Debug)]
pub struct ReachBound {
    pub centre: Vector,
    pub half_segment: Vector,
    pub radius: f64,
    pub speed: f64,
    /// The highest velocity along x.
    max_velocity_x: f64,
    /// The highest x in the region.
    pub max_x: f64,
}

impl ReachBound {
    pub fn new(rule: &Eligibility, kinds: &KindTable) -> Self {
        let Envelope { centre, axes, .. } = rule.envelope;
        let radius = axes.x.min(axes.y);
        let max_x = (centre.x + axes.x).min(rule.region.bounds().high.x);
        let slack = (WIDENING - 1.0) * axes.largest_coordinate();
        Self {
            centre,
            half_segment: axes - Vector::new(radius, radius),
            radius: radius + slack,
            speed: kinds.highest(Vector::length),
            max_velocity_x: kinds.highest(|velocity| velocity.x),
            max_x: max_x + slack,
        }
    }

    /// The x of a point, in a frame that moves with the highest velocity along x. No node gains on
    /// that frame, so a node's comoving x was at least as high at all earlier times. Hops can raise
    /// the packet's.
    #[inline(always)]
    pub fn comoving_x(&self, event: TimedPoint) -> f64 {
        event.position.x - self.max_velocity_x * event.time
    }
}
