//! Proposes nodes that become eligible by moving: the paper's family D.
//!
//! They cross the region's edge or, with a pull, the line on which the gain is zero. Each is drawn
//! as a straight line through the *envelope*, an ellipse with semi-axes a and b round the eligible
//! set. Scaled to the unit disk, the envelope is met by nodes of relative velocity w at the rate
//!
//! ```text
//! λ a b · 2 |w|.
//! ```
//!
//! Lines are proposed with an upper bound in the place of |w|, and thinned by the ratio of the two.
//! The eligible set is convex, so a line enters it at most once, and the rule says where.

use super::kinds::KindTable;
use super::proposal::Proposal;
use super::stream::RandomStream;
use crate::model::Vector;
use crate::model::{Eligibility, Envelope};
use crate::simulation::control_variates::ProposalControlVariates;
use crate::simulation::trajectory::{Span, Trajectory};

/// The Poisson process of crossing proposals, for one leg of one carrier.
#[derive(Clone, Copy, Debug)]
pub struct CrossingSampler<'a> {
    /// Proposals per unit time.
    pub rate: f64,
    /// The share of the nodes, best first, that can be eligible somewhere in the region.
    share: f64,
    /// The bound on |w|, the speed of those nodes relative to the carrier, in the scaled envelope.
    fastest: f64,
    envelope: &'a Envelope,
}

impl<'a> CrossingSampler<'a> {
    #[inline(always)]
    pub fn new(
        carrier: &Trajectory,
        density: f64,
        rule: &'a Eligibility,
        kinds: &KindTable,
    ) -> Self {
        let envelope = rule.envelope_for(kinds.top() - carrier.level);
        let (share, velocities) = kinds.above(carrier.level - rule.best_gain());
        let (above, below) =
            (velocities.high - carrier.velocity, carrier.velocity - velocities.low);
        let corner = Vector::new(larger(above.x, below.x), larger(above.y, below.y));
        let fastest = length_bound(corner.stretched(envelope.inverse_axes));
        // The unit disk is 2 wide from every direction.
        let rate = density * envelope.axes.x * envelope.axes.y * share * 2.0 * fastest;
        Self { rate, share, fastest, envelope }
    }

    /// One proposal, at the offset where it becomes eligible; `None` if it is thinned out or never
    /// is.
    #[inline(always)]
    pub fn draw(
        &self,
        carrier: &Trajectory,
        rule: &Eligibility,
        kinds: &KindTable,
        stream: &mut RandomStream,
        control_variates: &mut ProposalControlVariates,
    ) -> Option<Proposal> {
        let envelope = self.envelope;
        let kind = kinds.at_rank(self.share * stream.uniform(), stream.signed());
        let velocity = kind.velocity - carrier.velocity;
        let scaled = velocity.stretched(envelope.inverse_axes);
        let is_kept = scaled.dot(scaled) > (self.fastest * stream.uniform()).powi(2);
        let speed = scaled.length();
        control_variates.record_crossing(is_kept, speed / self.fastest);
        if !is_kept {
            return None;
        }
        let (ahead, aside) = (scaled * (1.0 / speed), stream.signed());
        control_variates.record_entry_point(ahead, aside, envelope.axes.x);
        let outside = ahead.perpendicular() * aside - ahead * 2.0;
        let origin = envelope.centre + outside.stretched(envelope.axes);
        let line = Trajectory { origin, velocity, level: kind.level - carrier.level, ..*carrier };
        let entry = line.entry(rule, Span { from: 0.0, to: f64::INFINITY })?;
        Some(Proposal { kind, offset: line.at(entry) })
    }
}

/// An upper bound, within about 8%, on the length of a vector with no negative coordinate. It is on
/// the critical path of each ride, where a square root would take three times as long.
#[inline(always)]
fn length_bound(Vector { x, y }: Vector) -> f64 {
    const SLANT: f64 = std::f64::consts::SQRT_2 - 1.0;
    larger(x + SLANT * y, y + SLANT * x)
}

/// Faster than `max`, which must handle NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
