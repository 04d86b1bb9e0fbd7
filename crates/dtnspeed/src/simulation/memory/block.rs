//! Eight tracks side by side, and the SIMD kernel that screens them against a ninth.

use pulp::Simd;

use super::lanes::Lanes;
use crate::model::Vector;
use crate::simulation::rule::Rule;
use crate::simulation::track::{Event, Span, Track};

/// Tracks in a block. It is the same on every processor, since results depend on it.
pub(super) const WIDTH: usize = 8;
/// The squared radius of the envelope, widened so that rounding never hides a contact.
const ENVELOPE: f64 = 1.0 + 1e-6;
/// Stands in for an unbounded time, and keeps NaN out of the kernel.
const FAR: f64 = 1e100;

/// Each track holds during a span of time. An unused lane has an empty span.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Block {
    x: [f64; WIDTH],
    y: [f64; WIDTH],
    vx: [f64; WIDTH],
    vy: [f64; WIDTH],
    level: [f64; WIDTH],
    from: [f64; WIDTH],
    to: [f64; WIDTH],
}

/// What the tracks of a block are to the track that they are screened against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Holders,
    Candidates,
}

/// A set of lanes, which iterates in ascending order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LaneSet(u32);

impl Block {
    pub const EMPTY: Self = Self {
        x: [0.0; WIDTH],
        y: [0.0; WIDTH],
        vx: [0.0; WIDTH],
        vy: [0.0; WIDTH],
        level: [0.0; WIDTH],
        from: [FAR; WIDTH],
        to: [-FAR; WIDTH],
    };

    #[inline]
    pub fn track(&self, lane: usize) -> Track {
        Track {
            origin: Vector::new(self.x[lane], self.y[lane]),
            velocity: Vector::new(self.vx[lane], self.vy[lane]),
            level: self.level[lane],
        }
    }

    #[inline]
    pub fn span(&self, lane: usize) -> Span {
        Span { from: self.from[lane], to: self.to[lane] }
    }

    #[inline]
    pub fn set_track(&mut self, lane: usize, track: &Track) {
        (self.x[lane], self.y[lane]) = (track.origin.x, track.origin.y);
        (self.vx[lane], self.vy[lane]) = (track.velocity.x, track.velocity.y);
        self.level[lane] = track.level;
    }

    #[inline]
    pub fn set_span(&mut self, lane: usize, span: Span) {
        (self.from[lane], self.to[lane]) = (span.from.clamp(-FAR, FAR), span.to.clamp(-FAR, FAR));
    }

    pub fn recentre(&mut self, zero: Event) {
        for lane in 0..WIDTH {
            self.set_track(lane, &self.track(lane).recentred(zero));
            self.from[lane] -= zero.time;
            self.to[lane] -= zero.time;
        }
    }

    /// The lanes where, during both spans, the candidate comes within the holder's envelope and
    /// has a positive gain. That includes every lane where [`Rule::entry`] finds an entry.
    #[inline(always)]
    pub fn screen<S: Simd>(
        &self,
        simd: S,
        role: Role,
        other: &Track,
        span: Span,
        rule: &Rule,
    ) -> LaneSet {
        // Macros, not closures: a closure would not inherit the caller's instruction set.
        macro_rules! all {
            ($value:expr) => {
                Lanes::splat(simd, $value)
            };
        }
        let mut margins = [0.0; WIDTH];
        for (index, margin) in S::as_mut_simd_f64s(&mut margins).0.iter_mut().enumerate() {
            macro_rules! relative {
                ($column:expr, $other:expr) => {
                    match role {
                        Role::Holders => all!($other) - Lanes::load(simd, &$column, index),
                        Role::Candidates => Lanes::load(simd, &$column, index) - all!($other),
                    }
                };
            }
            let (x, y) = (relative!(self.x, other.origin.x), relative!(self.y, other.origin.y));
            let vx = relative!(self.vx, other.velocity.x);
            let vy = relative!(self.vy, other.velocity.y);
            let from = Lanes::load(simd, &self.from, index).max(all!(span.from));
            let to = Lanes::load(simd, &self.to, index).min(all!(span.to));

            // The gain is linear in time, so it peaks at an end of the span.
            let (slope, rise) = (all!(rule.slope), relative!(self.level, other.level));
            let gain = rise + (slope * (x + vx * from)).max(slope * (x + vx * to));

            // The closest approach, with the envelope stretched to the unit disk.
            let (centre, scale) = (rule.envelope.centre, rule.envelope.inverse_axes);
            let (x, vx) = ((x - all!(centre.x)) * all!(scale.x), vx * all!(scale.x));
            let (y, vy) = ((y - all!(centre.y)) * all!(scale.y), vy * all!(scale.y));
            let closest = (x * vx + y * vy) / (all!(-f64::MIN_POSITIVE) - vx * vx - vy * vy);
            let closest = closest.max(from).min(to);
            let (x, y) = (x + vx * closest, y + vy * closest);

            *margin = (all!(ENVELOPE) - x * x - y * y).min(gain).min(to - from).values;
        }
        let mut lanes = 0;
        for (lane, &margin) in margins.iter().enumerate() {
            lanes |= u32::from(margin >= 0.0) << lane;
        }
        LaneSet(lanes)
    }
}

impl Iterator for LaneSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lane = self.0.trailing_zeros() as usize % WIDTH;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Scenario;

    /// The kernel's scalar twin, for one lane.
    fn passes(node: &Track, span: Span, rule: &Rule) -> bool {
        if span.is_empty() {
            return false;
        }
        let gains = |time| node.level + rule.slope * node.at(time).x >= 0.0;
        let start = (node.origin - rule.envelope.centre).stretched(rule.envelope.inverse_axes);
        let velocity = node.velocity.stretched(rule.envelope.inverse_axes);
        let closest = -start.dot(velocity) / velocity.dot(velocity).max(f64::MIN_POSITIVE);
        let miss = start + velocity * closest.clamp(span.from, span.to);
        (gains(span.from) || gains(span.to)) && miss.dot(miss) <= ENVELOPE
    }

    /// The kernel's answer on every instruction set that this processor has.
    fn screenings(
        block: &Block,
        role: Role,
        other: &Track,
        span: Span,
        rule: &Rule,
    ) -> Vec<LaneSet> {
        let mut results = vec![
            block.screen(pulp::Scalar::new(), role, other, span, rule),
            block.screen(pulp::Scalar128b, role, other, span, rule),
        ];
        #[cfg(target_arch = "x86_64")]
        {
            use pulp::x86::{V3, V4};
            results.extend(V3::try_new().map(|simd| block.screen(simd, role, other, span, rule)));
            results.extend(V4::try_new().map(|simd| block.screen(simd, role, other, span, rule)));
        }
        #[cfg(target_arch = "aarch64")]
        results.extend(
            pulp::aarch64::Neon::try_new().map(|simd| block.screen(simd, role, other, span, rule)),
        );
        results
    }

    /// Parked nodes and spans of no length are common, as they are in a run.
    fn leg() -> impl Strategy<Value = (Track, Span)> {
        let vector = || (-1.0..1.0, -1.0..1.0).prop_map(|(x, y)| Vector::new(x, y));
        let velocity = prop_oneof![Just(Vector::ZERO), vector()];
        let length = prop_oneof![1 => Just(0.0), 3 => 0.0..3.0];
        (vector(), velocity, -1.0..1.0, -1.0..0.5, length).prop_map(
            |(origin, velocity, level, from, length)| {
                (Track { origin, velocity, level }, Span { from, to: from + length })
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn kernel_matches_its_scalar_twin_and_misses_no_entry(
            legs in prop::collection::vec(leg(), 0..=WIDTH),
            (other, span) in leg(),
            role in prop::sample::select(vec![Role::Holders, Role::Candidates]),
            pull in prop::sample::select(vec!["pull=0", "pull=1", "pull=-1"]),
            region in prop::sample::select(vec![
                vec!["eccentricity=0.7"],
                vec!["shape=polygon", "vertices=[[0, 0], [2, -0.3], [1, 1]]"],
            ]),
        ) {
            let scenario = Scenario::default().with(region.into_iter().chain([pull])).unwrap();
            let rule = Rule::new(scenario.network());
            let mut block = Block::EMPTY;
            let mut expected = Vec::new();
            for (lane, (track, held)) in legs.iter().enumerate() {
                block.set_track(lane, track);
                block.set_span(lane, *held);
                let node = match role {
                    Role::Holders => other.seen_from(track),
                    Role::Candidates => track.seen_from(&other),
                };
                let both = span.overlap(*held);
                if passes(&node, both, &rule) {
                    expected.push(lane);
                } else if !both.is_empty() {
                    prop_assert_eq!(rule.entry(&node, both), None);
                }
            }
            for lanes in screenings(&block, role, &other, span, &rule) {
                prop_assert_eq!(&lanes.collect::<Vec<_>>(), &expected);
            }
        }
    }
}
