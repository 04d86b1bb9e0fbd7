//! The SIMD kernels. Each compares the eight tracks of a block with a ninth, and picks out the few
//! that deserve an exact test.

use pulp::Simd;

use super::block::{Block, WIDTH};
use super::lanes::{LaneSet, Lanes};
use crate::simulation::rule::{Envelope, Rule};
use crate::simulation::track::{Event, Span, Track};

/// The squared radius of the envelope, widened so that rounding never hides a contact.
const ENVELOPE: f64 = 1.0 + 1e-6;

/// What limits a node whose turns are not known: the box round the region, and its top speed along
/// an axis.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub envelope: Envelope,
    pub speed: f64,
}

impl Block {
    /// The holders whose envelope a node on `track` touches, and over which it has a gain, during
    /// both their span and its own; and those that it keeps pace with. That includes every holder
    /// for which [`Rule::entry`] finds an entry.
    #[inline(always)]
    pub fn passed_by<S: Simd>(&self, simd: S, track: &Track, span: Span, rule: &Rule) -> LaneSet {
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, level, from, to] = self.load(simd, index);
            let (x, y) = (track.origin.x - x, track.origin.y - y);
            let (vx, vy) = (track.velocity.x - vx, track.velocity.y - vy);
            let (from, to) = (from.max(from.all(span.from)), to.min(to.all(span.to)));

            // The gain is linear in time, so it peaks at an end of the span.
            let pull = ((x + vx * from) * rule.slope).max((x + vx * to) * rule.slope);
            let gain = track.level + rule.headroom - level + pull;

            // The closest approach, with the envelope stretched to the unit disk. Every term is
            // multiplied through by the squared speed, since a division would be the slowest step.
            let (centre, scale) = (rule.envelope.centre, rule.envelope.inverse_axes);
            let (x, vx) = ((x - centre.x) * scale.x, vx * scale.x);
            let (y, vy) = ((y - centre.y) * scale.y, vy * scale.y);
            let (square, along, across) = (vx * vx + vy * vy, x * vx + y * vy, x * vy - y * vx);
            let along = (along + square * from).max(x.all(0.0)).min(along + square * to);
            let clearance = square * ENVELOPE - across * across - along * along;

            lanes.add_where_not_negative(index, gain.min(to - from).min(clearance));
        }
        lanes
    }

    /// The holders whose region, during their span, could have held a node that is later `seen`.
    #[inline(always)]
    pub fn in_reach_before<S: Simd>(&self, simd: S, seen: Event, reach: &Reach) -> LaneSet {
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, _, from, to] = self.load(simd, index);
            let (x, y) = (seen.place.x - x, seen.place.y - y);
            let overlap = reach.overlap(
                [x - vx * from, x - vx * to],
                [y - vy * from, y - vy * to],
                [seen.time - from, seen.time - to],
            );
            lanes.add_where_not_negative(index, overlap.min(to - from));
        }
        lanes
    }

    /// The nodes, each last seen at the start of its span, that could get into the region of
    /// `holder` during `span`.
    #[inline(always)]
    pub fn able_to_reach<S: Simd>(
        &self,
        simd: S,
        holder: &Track,
        span: Span,
        reach: &Reach,
    ) -> LaneSet {
        let (start, end) = (holder.at(span.from), holder.at(span.to));
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, _, seen, until] = self.load(simd, index);
            let (x, y) = (x + vx * seen, y + vy * seen);
            let overlap = reach.overlap(
                [x - start.x, x - end.x],
                [y - start.y, y - end.y],
                [span.from - seen, span.to - seen],
            );
            lanes.add_where_not_negative(index, overlap.min(until - seen));
        }
        lanes
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, index: usize) -> [Lanes<S>; 7] {
        [
            Lanes::load(simd, &self.x, index),
            Lanes::load(simd, &self.y, index),
            Lanes::load(simd, &self.vx, index),
            Lanes::load(simd, &self.vy, index),
            Lanes::load(simd, &self.level, index),
            Lanes::load(simd, &self.from, index),
            Lanes::load(simd, &self.to, index),
        ]
    }
}

impl Reach {
    /// Negative where a node stays clear of the region throughout a span. The arguments are, at
    /// both ends of it, the offset of the place where the node was seen, and the time since.
    #[inline(always)]
    fn overlap<S: Simd>(&self, x: [Lanes<S>; 2], y: [Lanes<S>; 2], age: [Lanes<S>; 2]) -> Lanes<S> {
        let Envelope { centre, axes, .. } = self.envelope;
        let radius = [age[0] * self.speed, age[1] * self.speed];
        let along_x = overlap_along([x[0] - centre.x, x[1] - centre.x], radius) + axes.x * ENVELOPE;
        let along_y = overlap_along([y[0] - centre.y, y[1] - centre.y], radius) + axes.y * ENVELOPE;
        along_x.min(along_y)
    }
}

/// Offsets and radii are linear in time, so a node that is on one side at both ends stays there.
#[inline(always)]
fn overlap_along<S: Simd>(offset: [Lanes<S>; 2], radius: [Lanes<S>; 2]) -> Lanes<S> {
    let from_above = (radius[0] - offset[0]).max(radius[1] - offset[1]);
    let from_below = (radius[0] + offset[0]).max(radius[1] + offset[1]);
    from_above.min(from_below)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Scenario;
    use crate::model::Vector;

    /// A kernel's answer on every instruction set that this processor has.
    macro_rules! on_every_instruction_set {
        ($block:ident.$kernel:ident($($argument:expr),*)) => {{
            let mut results = vec![
                $block.$kernel(pulp::Scalar::new(), $($argument),*),
                $block.$kernel(pulp::Scalar128b, $($argument),*),
            ];
            #[cfg(target_arch = "x86_64")]
            {
                results.extend(pulp::x86::V3::try_new().map(|simd| $block.$kernel(simd, $($argument),*)));
                results.extend(pulp::x86::V4::try_new().map(|simd| $block.$kernel(simd, $($argument),*)));
            }
            #[cfg(target_arch = "aarch64")]
            results.extend(pulp::aarch64::Neon::try_new().map(|simd| $block.$kernel(simd, $($argument),*)));
            results.into_iter().map(Vec::from_iter)
        }};
    }

    /// The scalar twin of `passed_by`, for a node as one holder sees it.
    fn passes(node: &Track, span: Span, rule: &Rule) -> bool {
        if span.from > span.to {
            return false;
        }
        let gains = |time| node.level + rule.headroom + rule.slope * node.at(time).x >= 0.0;
        let start = (node.origin - rule.envelope.centre).stretched(rule.envelope.inverse_axes);
        let velocity = node.velocity.stretched(rule.envelope.inverse_axes);
        let touches = velocity == Vector::ZERO || {
            let closest = -start.dot(velocity) / velocity.dot(velocity);
            let miss = start + velocity * closest.clamp(span.from, span.to);
            miss.dot(miss) <= ENVELOPE
        };
        touches && (gains(span.from) || gains(span.to))
    }

    /// The scalar twin of the other two kernels.
    fn can_reach(seen: Event, holder: &Track, span: Span, reach: &Reach) -> bool {
        let Envelope { centre, axes, .. } = reach.envelope;
        let sides =
            [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(|(x, y)| Vector::new(x, y));
        let is_beyond = |side: Vector, time: f64| {
            let radius = reach.speed * (time - seen.time).abs();
            side.dot(seen.place - holder.at(time) - centre) - radius
                > side.dot(axes).abs() * ENVELOPE
        };
        !sides.into_iter().any(|side| is_beyond(side, span.from) && is_beyond(side, span.to))
    }

    /// Parked nodes and spans of no length are common, as they are in a run.
    fn leg() -> impl Strategy<Value = (Track, Span)> {
        let vector = || (-1.0..1.0, -1.0..1.0).prop_map(|(x, y)| Vector::new(x, y));
        let velocity = prop_oneof![1 => Just(Vector::ZERO), 3 => vector()];
        let length = prop_oneof![1 => Just(0.0), 3 => 0.0..3.0];
        (vector(), velocity, -1.0..1.0, -1.0..0.5, length).prop_map(
            |(origin, velocity, level, from, length)| {
                (Track { origin, velocity, level }, Span { from, to: from + length })
            },
        )
    }

    fn rule() -> impl Strategy<Value = Rule> {
        let regions = vec![
            vec!["shape=ellipse"],
            vec!["shape=polygon", "vertices=[[0, 0], [2, -0.3], [1, 1]]"],
        ];
        let pulls = vec!["pull=0", "pull=1", "pull=-1", "price=2", "toll=0.3"];
        (prop::sample::select(regions), prop::sample::select(pulls)).prop_map(|(region, pull)| {
            Rule::new(
                Scenario::default().with(region.into_iter().chain([pull])).unwrap().network(),
                2.0,
            )
        })
    }

    fn block(legs: &[(Track, Span)]) -> Block {
        let mut block = Block::EMPTY;
        for (lane, (track, span)) in legs.iter().enumerate() {
            block.set_track(lane, track);
            block.set_span(lane, *span);
        }
        block
    }

    fn lanes_where(legs: &[(Track, Span)], test: impl Fn(&Track, Span) -> bool) -> Vec<usize> {
        (0..legs.len()).filter(|&lane| test(&legs[lane].0, legs[lane].1)).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn passed_by_matches_its_twin_and_misses_no_entry(
            legs in prop::collection::vec(leg(), 0..=WIDTH),
            (node, span) in leg(),
            rule in rule(),
        ) {
            let expected =
                lanes_where(&legs, |leg, held| passes(&node.seen_from(leg), span.overlap(held), &rule));
            let block = block(&legs);
            for lanes in on_every_instruction_set!(block.passed_by(&node, span, &rule)) {
                prop_assert_eq!(&lanes, &expected);
            }
            let entered = lanes_where(&legs, |leg, held| {
                rule.entry(&node.seen_from(leg), span.overlap(held)).is_some()
            });
            prop_assert!(entered.iter().all(|lane| expected.contains(lane)));
        }

        #[test]
        fn in_reach_before_matches_its_twin(
            legs in prop::collection::vec(leg(), 0..=WIDTH),
            (node, _) in leg(),
            rule in rule(),
        ) {
            let reach = Reach { envelope: rule.envelope, speed: 0.3 };
            let seen = Event { time: 3.5, place: node.at(3.5) };
            let expected = lanes_where(&legs, |holder, span| can_reach(seen, holder, span, &reach));
            let block = block(&legs);
            for lanes in on_every_instruction_set!(block.in_reach_before(seen, &reach)) {
                prop_assert_eq!(&lanes, &expected);
            }
        }

        #[test]
        fn able_to_reach_matches_its_twin(
            legs in prop::collection::vec(leg(), 0..=WIDTH),
            (holder, span) in leg(),
            rule in rule(),
        ) {
            let reach = Reach { envelope: rule.envelope, speed: 0.3 };
            let span = Span { from: span.from + 1.5, to: span.to + 1.5 };
            let expected = lanes_where(&legs, |node, Span { from: time, .. }| {
                can_reach(Event { time, place: node.at(time) }, &holder, span, &reach)
            });
            let block = block(&legs);
            for lanes in on_every_instruction_set!(block.able_to_reach(&holder, span, &reach)) {
                prop_assert_eq!(&lanes, &expected);
            }
        }
    }
}
