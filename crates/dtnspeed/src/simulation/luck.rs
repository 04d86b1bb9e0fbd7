//! How lucky a packet was in the strangers that were proposed to it, as control variates.
//!
//! Proposals come at known rates and from known laws, whatever has gone before. Their departures
//! from those therefore sum to zero on average; and since most proposals become hops, the sums
//! explain most of the noise. Any weights keep the mean at zero, so these only aim to be in
//! proportion to the effect on the packet.

use std::f64::consts::FRAC_PI_4;
use std::ops::AddAssign;

use super::rule::Rule;
use super::track::Kind;
use crate::model::{ConvexSet, Vector};

/// About the share of lines that outlast their thinning.
const KEPT_LINES: f64 = 2.0 / 3.0;

/// A sum over draws, less what was to be expected.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Excess {
    pub sum: f64,
    pub draws: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Luck {
    /// In the x and the r² of their places.
    x: Excess,
    square: Excess,
    /// In how many were there after a turn, and in how far down the line of [`Sweep`] they were.
    after_turns: Excess,
    depths: Excess,
    /// In how many were there after a hop, turned in the region, and crossed into it.
    after_hops: Excess,
    turners: Excess,
    crossers: Excess,
}

/// The nodes that one look has found so far, along the line on which they have unit density.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sweep {
    start: f64,
    masses: Excess,
}

/// The means of x and r² over the region, where proposals are uniform in it. With a pull, they are
/// not.
#[derive(Clone, Copy, Debug)]
pub(super) struct Odds(Option<[f64; 2]>);

impl Luck {
    pub const CONTROLS: usize = 7;

    pub fn controls(&self) -> [Excess; Self::CONTROLS] {
        let Self { x, square, after_turns, depths, after_hops, turners, crossers } = *self;
        [x, square, after_turns, depths, after_hops, turners, crossers]
    }

    /// Notes a proposal that was drawn anywhere in the region.
    #[inline(always)]
    pub fn note_place(&mut self, offset: Vector, odds: &Odds) {
        if let Some([x, square]) = odds.0 {
            self.x.add(offset.x - x);
            self.square.add(offset.dot(offset) - square);
        }
    }

    /// Notes a look that went as far as `end`, after a turn or after a `hop` in envelope radii.
    #[inline(always)]
    pub fn note_look(&mut self, Sweep { start, masses }: Sweep, end: f64, hop: Option<Vector>) {
        let (draws, surplus) = (masses.draws, f64::from(masses.draws as u32) - (end - start));
        if let Some(hop) = hop {
            // The longer the hop, the more of the region is new.
            self.after_hops += Excess { sum: surplus * hop.length(), draws };
        } else {
            self.after_turns += Excess { sum: surplus, draws };
            self.depths += Excess { sum: masses.sum - (end * end - start * start) / 2.0, draws };
        }
    }

    /// Notes a time in which turners and lines came at these rates.
    #[inline(always)]
    pub fn note_wait(&mut self, time: f64, fresh_turners: f64, lines: f64) {
        self.turners.sum -= fresh_turners * time;
        self.crossers.sum -= KEPT_LINES * lines * time;
    }

    /// Notes a node that was of the kind `before` until it turned, near a holder at `level`.
    #[inline(always)]
    pub fn note_turner(&mut self, before: Kind, level: f64, odds: &Odds) {
        if odds.0.is_some() {
            let is_fresh = before.level <= level;
            self.turners += Excess { sum: is_fresh.into(), draws: is_fresh.into() };
        } else {
            // One that was heading forwards is likely to have been eligible already.
            self.turners.add(1.0 - before.velocity.x);
        }
    }

    /// Notes a line that had this `chance` of being kept.
    #[inline(always)]
    pub fn note_line(&mut self, is_kept: bool, chance: f64) {
        self.crossers.add(KEPT_LINES + f64::from(is_kept) - chance);
    }

    /// Notes a line that passes `aside` of the centre of the envelope, which is seen as a unit disk
    /// and has this `radius` along x.
    #[inline(always)]
    pub fn note_aim(&mut self, ahead: Vector, aside: f64, radius: f64) {
        // Parallel lines enter the unit disk π/4 before its centre, on average.
        let early = (1.0 - aside * aside).sqrt() - FRAC_PI_4;
        self.x.add(radius * (ahead.perpendicular().x * aside - ahead.x * early));
    }
}

impl Excess {
    #[inline(always)]
    fn add(&mut self, term: f64) {
        *self += Self { sum: term, draws: 1 };
    }
}

impl AddAssign for Excess {
    #[inline(always)]
    fn add_assign(&mut self, more: Self) {
        self.sum += more.sum;
        self.draws += more.draws;
    }
}

impl Sweep {
    #[inline(always)]
    pub fn from(start: f64) -> Self {
        Self { start, masses: Excess::default() }
    }

    #[inline(always)]
    pub fn note(&mut self, mass: f64) {
        self.masses.add(mass);
    }
}

impl Odds {
    pub fn new(rule: &Rule) -> Self {
        let means = match rule.region {
            ConvexSet::Ellipse { centre, semi_major: a, semi_minor: b } => {
                [centre, centre * centre + (a * a + b * b) / 4.0]
            }
            ConvexSet::Polygon(ref polygon) => {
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
        Self(rule.is_by_rank().then_some(means))
    }

    /// The mean of what [`Luck::note_turner`] counts.
    #[inline(always)]
    pub fn fresh_share(&self, level: f64) -> f64 {
        if self.0.is_some() { 1.0 + level } else { 1.0 }
    }
}

#[cfg(test)]
mod tests {
    use std::mem::take;

    use crate::Scenario;
    use crate::simulation::draw::Stream;
    use crate::simulation::packet::Packet;
    use crate::simulation::world::World;

    #[test]
    fn luck_evens_out() {
        for settings in [
            "eccentricity=0.8",
            "density=20 kind=von-mises mean=1 concentration=2",
            "shape=polygon vertices=[[-1,0],[2,-1],[1,1],[0,1]] merit=0",
            "pull=0.5 turn_rate=2",
            "shape=disk radius=2 merit=0.5*v*cos(theta) pull=1 price=0.7",
        ] {
            let scenario = Scenario::default().with(settings.split(' ')).unwrap();
            let world = World::new(scenario.network());
            let mut packet = Packet::new(&world, Stream::all(1).next().unwrap());
            let (mut sums, mut squares) = ([0.0; 7], [0.0; 7]);
            for _ in 0..200_000 {
                packet.step(pulp::Scalar::new(), &world, 1.0);
                for (nth, control) in take(&mut packet.luck).controls().into_iter().enumerate() {
                    sums[nth] += control.sum;
                    squares[nth] += control.sum * control.sum;
                }
            }
            // The terms are uncorrelated, so their squares add up to the variance of their sum.
            let is_even = |nth: usize| sums[nth].abs() <= 4.0 * f64::sqrt(squares[nth]);
            assert!((0..7).all(is_even), "{settings}: {sums:?}, {squares:?}");
        }
    }
}
