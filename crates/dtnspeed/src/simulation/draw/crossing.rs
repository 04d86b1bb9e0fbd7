//! Nodes that become eligible by moving, across the region's edge or the level line (family D).
//!
//! Each is drawn as a straight line through the envelope. The set where it would be eligible is
//! convex, so the line enters it at most once, and the rule says where.

use super::{Kinds, Proposal, Stream};
use crate::model::Vector;
use crate::simulation::luck::Luck;
use crate::simulation::rule::{Envelope, Rule};
use crate::simulation::track::{Span, Track};

/// The stream of lines that one carrier meets.
#[derive(Clone, Copy, Debug)]
pub struct Crossings<'a> {
    /// Proposals per unit time.
    pub rate: f64,
    /// The rank past which no node can be eligible anywhere.
    share: f64,
    /// A bound on the speed of the others relative to the carrier, in envelope radii.
    fastest: f64,
    envelope: &'a Envelope,
}

impl<'a> Crossings<'a> {
    #[inline(always)]
    pub fn new(carrier: &Track, density: f64, rule: &'a Rule, kinds: &Kinds) -> Self {
        let envelope = rule.envelope_for(kinds.top() - carrier.level);
        let (share, velocities) = kinds.above(carrier.level - rule.best_gain());
        let (above, below) =
            (velocities.high - carrier.velocity, carrier.velocity - velocities.low);
        let corner = Vector::new(larger(above.x, below.x), larger(above.y, below.y));
        let fastest = at_least_length(corner.stretched(envelope.inverse_axes));
        // In envelope radii the envelope is 2 wide, from whichever side it is seen.
        let rate = density * envelope.axes.x * envelope.axes.y * share * 2.0 * fastest;
        Self { rate, share, fastest, envelope }
    }

    /// One proposal, at the place where it becomes eligible; `None` if it is thinned out.
    #[inline(always)]
    pub fn draw(
        &self,
        carrier: &Track,
        rule: &Rule,
        kinds: &Kinds,
        stream: &mut Stream,
        luck: &mut Luck,
    ) -> Option<Proposal> {
        let envelope = self.envelope;
        let kind = kinds.draw_at(self.share * stream.uniform(), stream);
        let velocity = kind.velocity - carrier.velocity;
        let scaled = velocity.stretched(envelope.inverse_axes);
        let is_kept = scaled.dot(scaled) > (self.fastest * stream.uniform()).powi(2);
        let speed = scaled.length();
        luck.note_line(is_kept, speed / self.fastest);
        if !is_kept {
            return None;
        }
        let (ahead, aside) = (scaled * (1.0 / speed), stream.signed());
        luck.note_aim(ahead, aside, envelope.axes.x);
        let outside = ahead.perpendicular() * aside - ahead * 2.0;
        let origin = envelope.centre + outside.stretched(envelope.axes);
        let line = Track { origin, velocity, level: kind.level - carrier.level };
        let entry = rule.entry(&line, Span { from: 0.0, to: f64::INFINITY })?;
        Some(Proposal { kind, offset: line.at(entry) })
    }
}

/// The length of a vector with no negative coordinate, or up to 8% more. The whole ride waits for
/// it, and a square root would take three times as long.
#[inline(always)]
fn at_least_length(Vector { x, y }: Vector) -> f64 {
    const SLANT: f64 = std::f64::consts::SQRT_2 - 1.0;
    larger(x + SLANT * y, y + SLANT * x)
}

/// Quicker than `max`, which looks out for NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
