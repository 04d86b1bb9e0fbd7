//! Moves a distant node over many turns at once, by the diffusion approximation.
//!
//! For velocities of mean zero and covariance Σ, the displacement in a time t ≫ 1/r0 is drawn as
//!
//! ```text
//! (v E + v' E') / r0 + Normal(0, 2 Σ (t − 3/r0) / r0),
//! ```
//!
//! where v and v' are the first and last velocities, and E and E' are unit exponentials. This
//! *Gaussian step* has the true mean and covariance. It is taken only while the node is very
//! unlikely to meet the packet, so it affects only when the node comes back. Where the turn rate
//! varies, nodes are moved leg by leg, and the bounds here are those of the kind that turns least.

use super::kinds::KindTable;
use super::stream::RandomStream;
use crate::model::Vector;
use crate::simulation::trajectory::Trajectory;

/// A node is assumed to stay within this many standard deviations along each axis. A meeting is
/// missed only if it goes farther and also hits the region: a chance of about 1e-6 for each step.
const DEVIATIONS: f64 = 4.0;
/// The shortest Gaussian step, in mean legs.
const SHORTEST_STEP: f64 = 12.0;

/// The constants of the nodes' diffusion.
#[derive(Clone, Copy, Debug)]
pub struct Diffusion {
    mean_leg: f64,
    /// The columns of a Cholesky factor of the covariance of velocities.
    factor: [Vector; 2],
    /// How far a node's present velocity can carry it, on average, along an axis.
    persistence: f64,
    /// An upper bound on the variance that a coordinate of a node gains per unit time.
    variance_rate: f64,
}

impl Diffusion {
    pub fn new(kinds: &KindTable) -> Self {
        let [_, mean_leg] = kinds.mean_legs();
        let [xx, xy, yy] =
            [kinds.mean(|v| v.x * v.x), kinds.mean(|v| v.x * v.y), kinds.mean(|v| v.y * v.y)];
        let slant = if xx > 0.0 { xy / xx.sqrt() } else { 0.0 };
        let factor =
            [Vector::new(xx.sqrt(), slant), Vector::new(0.0, (yy - slant * slant).max(0.0).sqrt())];
        let fastest = kinds.highest(Vector::largest_coordinate);
        // Where few nodes are fast, the tails are heavier than the variance suggests.
        let variance = xx.max(yy).max(fastest * fastest / 4.0);
        Self {
            mean_leg,
            factor,
            persistence: fastest * mean_leg,
            variance_rate: 2.0 * variance * mean_leg,
        }
    }

    pub fn variance_rate(&self) -> f64 {
        self.variance_rate
    }

    /// The time after which a steady `speed` has gone two standard deviations of the diffusion.
    pub fn time_to_outrun(&self, speed: f64) -> f64 {
        4.0 * self.variance_rate / (speed * speed)
    }

    /// The longest mean free path along an axis.
    #[inline]
    pub fn persistence(&self) -> f64 {
        self.persistence
    }

    pub fn shortest_step(&self) -> f64 {
        SHORTEST_STEP * self.mean_leg
    }

    /// The distance along an axis that a node is very unlikely to exceed within `duration`.
    #[inline]
    pub fn range(&self, duration: f64) -> f64 {
        self.persistence + DEVIATIONS * (self.variance_rate * duration).sqrt()
    }

    /// Whether `distance` is beyond that range, without the square root.
    #[inline]
    pub fn stays_within(&self, distance: f64, duration: f64) -> bool {
        let room = distance - self.persistence;
        room * room.abs() > self.squared_range_rate() * duration
    }

    /// How fast the square of the range grows, beyond the persistence.
    #[inline]
    pub fn squared_range_rate(&self) -> f64 {
        DEVIATIONS * DEVIATIONS * self.variance_rate
    }

    #[inline(never)]
    fn gaussian_step(
        &self,
        trajectory: Trajectory,
        from: f64,
        to: f64,
        kinds: &KindTable,
        stream: &mut RandomStream,
    ) -> Trajectory {
        let kind = stream.kind(kinds);
        // The legs at the two ends are drawn; the rest is independent of both.
        let ends =
            trajectory.velocity * stream.exponential() + kind.velocity * stream.exponential();
        let ends = ends * self.mean_leg.copysign(to - from);
        let size = (2.0 * self.mean_leg * ((to - from).abs() - 3.0 * self.mean_leg)).sqrt();
        let rest = (self.factor[0] * stream.normal() + self.factor[1] * stream.normal()) * size;
        Trajectory::through(trajectory.at(from) + ends + rest, to, kind)
    }

    /// Moves a node on `trajectory` from the time `from` to the time `to`, forwards or backwards.
    /// Returns its trajectory there, and the time of its first turn beyond `to`.
    #[inline(always)]
    pub fn advance(
        &self,
        mut trajectory: Trajectory,
        from: f64,
        to: f64,
        kinds: &KindTable,
        stream: &mut RandomStream,
    ) -> (Trajectory, f64) {
        let leg = |trajectory: &Trajectory| trajectory.mean_leg.copysign(to - from);
        let (mut turn, direction) = (from, 1f64.copysign(to - from));
        if (to - from).abs() >= self.shortest_step() && kinds.has_one_turn_rate() {
            (trajectory, turn) = (self.gaussian_step(trajectory, from, to, kinds, stream), to);
        }
        turn += leg(&trajectory) * stream.exponential();
        while (to - turn) * direction > 0.0 {
            trajectory = trajectory.turned(turn, stream.kind(kinds));
            turn += leg(&trajectory) * stream.exponential();
        }
        (trajectory, turn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn a_gaussian_step_has_the_moments_of_the_legs_that_it_replaces() {
        let settings = ["kind=von-mises", "mean=0.7", "concentration=1.5", "turn_rate=3"];
        let kinds = KindTable::new(Scenario::default().with(settings).unwrap().network());
        let (diffusion, stream) =
            (Diffusion::new(&kinds), &mut RandomStream::all(1).next().unwrap());
        let start = Trajectory::through(Vector::ZERO, 0.0, kinds.at_rank(0.9, stream.signed()));
        let mut moments = |stages: u32| {
            let mut sums = [0.0; 5];
            for _ in 0..100_000 {
                let mut trajectory = start;
                for stage in 0..stages {
                    let [time, now] =
                        [stage, stage + 1].map(|end| 5.0 * end as f64 / stages as f64);
                    trajectory = diffusion.advance(trajectory, time, now, &kinds, stream).0;
                }
                let Vector { x, y } = trajectory.at(5.0);
                for (sum, term) in sums.iter_mut().zip([x, y, x * x, x * y, y * y]) {
                    *sum += term / 100_000.0;
                }
            }
            sums
        };
        // Each moment is of order 1, and the difference has a standard error below 0.011.
        for (in_one_step, leg_by_leg) in moments(1).into_iter().zip(moments(5)) {
            assert!((in_one_step - leg_by_leg).abs() < 0.04, "{in_one_step} against {leg_by_leg}");
        }
    }
}
