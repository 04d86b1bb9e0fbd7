//! Each kernel against its plain scalar twin, on every instruction set that this processor has.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Scenario;
use crate::simulation::context::SimulationContext;

/// The values of an expression, with the name before it standing for each instruction set in turn.
macro_rules! on_every_instruction_set {
    (|$simd:ident| $value:expr) => {{
        let mut results = Vec::new();
        results.extend(Some(pulp::Scalar::new()).map(|$simd| $value));
        results.extend(Some(pulp::Scalar128b).map(|$simd| $value));
        #[cfg(target_arch = "x86_64")]
        results.extend(pulp::x86::V3::try_new().map(|$simd| $value));
        #[cfg(target_arch = "x86_64")]
        results.extend(pulp::x86::V4::try_new().map(|$simd| $value));
        #[cfg(target_arch = "aarch64")]
        results.extend(pulp::aarch64::Neon::try_new().map(|$simd| $value));
        results
    }};
}

/// The twin of `may_be_entered_by` and `may_enter`, for a trajectory relative to one carrier.
fn passes(node: &Trajectory, span: Span, rule: &Eligibility) -> bool {
    if span.from > span.to {
        return false;
    }
    let gains = |time| node.level + rule.headroom + rule.slope * node.at(time).x >= 0.0;
    let start = (node.origin - rule.envelope.centre).stretched(rule.envelope.inverse_axes);
    let velocity = node.velocity.stretched(rule.envelope.inverse_axes);
    let touches = velocity == Vector::ZERO || {
        let closest = -start.dot(velocity) / velocity.dot(velocity);
        (start + velocity * closest.clamp(span.from, span.to)).length() <= WIDENING
    };
    touches && (gains(span.from) || gains(span.to))
}

/// The twin of `in_reach_before` and `able_to_reach`.
fn can_reach(seen: TimedPoint, carrier: TimedPoint, reach: &ReachBound) -> bool {
    let (offset, half) = (seen.position - carrier.position - reach.centre, reach.half_segment);
    let nearest = Vector::new(offset.x.clamp(-half.x, half.x), offset.y.clamp(-half.y, half.y));
    (offset - nearest).length() <= reach.radius + reach.speed * (seen.time - carrier.time).abs()
}

fn vector(size: f64) -> impl Strategy<Value = Vector> {
    (-size..size, -size..size).prop_map(|(x, y)| Vector::new(x, y))
}

fn event(times: std::ops::Range<f64>) -> impl Strategy<Value = TimedPoint> {
    (times, vector(4.0)).prop_map(|(time, position)| TimedPoint { time, position })
}

/// Parked nodes and spans of no length are common, as they are in a run.
fn leg() -> impl Strategy<Value = (Trajectory, Span)> {
    let velocity = prop_oneof![1 => Just(Vector::ZERO), 3 => vector(0.7)];
    let length = prop_oneof![1 => Just(0.0), 3 => 0.0..3.0];
    (vector(1.0), velocity, -1.0..1.0, -1.0..0.5, length).prop_map(
        |(origin, velocity, level, from, length)| {
            (
                Trajectory { origin, velocity, level, mean_leg: 1.0 },
                Span { from, to: from + length },
            )
        },
    )
}

fn legs() -> impl Strategy<Value = [(Trajectory, Span); WIDTH]> {
    prop::array::uniform(leg())
}

fn setting() -> impl Strategy<Value = (Eligibility, ReachBound)> {
    let regions =
        [&["shape=ellipse"][..], &["shape=polygon", "vertices=[[0, 0], [1, -1.3], [1, 1]]"]];
    let mut settings = Vec::new();
    for region in regions {
        for rule in ["pull=0", "pull=1", "pull=-1", "price=2", "toll=0.3"] {
            let scenario = Scenario::default().with(region.iter().chain([&rule])).unwrap();
            let SimulationContext { rule, reach, .. } = SimulationContext::new(scenario.network());
            settings.push((rule, reach));
        }
    }
    prop::sample::select(settings)
}

fn block(legs: &[(Trajectory, Span)]) -> LegBlock {
    let mut block = LegBlock::UNKNOWN;
    for (lane, (trajectory, span)) in legs.iter().enumerate() {
        block.set_track(lane, trajectory);
        block.set_span(lane, *span);
    }
    block
}

fn positions(events: &[TimedPoint]) -> PositionBlock {
    let mut block = PositionBlock::NONE;
    events.iter().enumerate().for_each(|(lane, &seen)| block.set(lane, seen));
    block
}

fn lanes_where<T>(items: &[T], test: impl Fn(&T) -> bool) -> Vec<usize> {
    (0..items.len()).filter(|&lane| test(&items[lane])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn may_be_entered_by_matches_its_twin_and_misses_no_entry(
        legs in legs(),
        (node, span) in leg(),
        (rule, _) in setting(),
    ) {
        let meetings = legs.map(|(leg, held)| (node.seen_from(&leg), span.overlap(held)));
        let expected = lanes_where(&meetings, |(node, span)| passes(node, *span, &rule));
        let results = on_every_instruction_set!(|simd| {
            block(&legs).may_be_entered_by(simd, &node, span, &rule)
        });
        for lanes in results {
            prop_assert_eq!(&Vec::from_iter(lanes), &expected);
        }
        let singly = lanes_where(&meetings, |(node, span)| {
            span.from <= span.to && may_enter(node, *span, &rule)
        });
        prop_assert_eq!(&singly, &expected);
        let entered = lanes_where(&meetings, |(node, span)| node.entry(&rule, *span).is_some());
        prop_assert!(entered.iter().all(|lane| expected.contains(lane)));
    }

    #[test]
    fn in_reach_before_matches_its_twin(
        legs in legs(),
        seen in event(0.0..3.0),
        (_, reach) in setting(),
    ) {
        let expected = lanes_where(&legs, |&(carrier, Span { from: time, .. })| {
            let start = TimedPoint { time, position: carrier.at(time) };
            time <= seen.time && can_reach(seen, start, &reach)
        });
        let block = block(&legs);
        for lanes in on_every_instruction_set!(|simd| block.in_reach_before(simd, seen, &reach)) {
            prop_assert_eq!(&Vec::from_iter(lanes), &expected);
        }
    }

    #[test]
    fn able_to_reach_matches_its_twin(
        events in prop::collection::vec(event(-2.0..0.0), 0..=LaneSet::CAPACITY),
        end in event(0.0..1.0),
        (_, reach) in setting(),
    ) {
        let expected = lanes_where(&events, |&seen| can_reach(seen, end, &reach));
        let blocks: Vec<_> = events.chunks(WIDTH).map(positions).collect();
        let results = on_every_instruction_set!(|simd| {
            PositionBlock::able_to_reach(simd, &blocks, end, &reach)
        });
        for lanes in results {
            prop_assert_eq!(&Vec::from_iter(lanes), &expected);
        }
    }

    #[test]
    fn may_diffuse_to_matches_its_twin(
        events in prop::collection::vec(event(-0.5..0.0), 0..=WIDTH),
        end in event(0.0..0.5),
        margin in 0.0..2.0,
        (rule, _) in setting(),
    ) {
        let scenario = Scenario::default().with(["turn_rate=4"]).unwrap();
        let diffusion = SimulationContext::new(scenario.network()).diffusion;
        let expected = lanes_where(&events, |seen| {
            let distance = rule.envelope.distance(seen.position - end.position) - margin;
            !diffusion.stays_within(distance, end.time - seen.time)
        });
        let block = positions(&events);
        let results = on_every_instruction_set!(|simd| {
            block.may_diffuse_to(simd, end, margin, &rule, &diffusion)
        });
        for lanes in results {
            prop_assert_eq!(&Vec::from_iter(lanes), &expected);
        }
    }

    #[test]
    fn a_node_that_meets_a_leg_is_in_reach_of_both_its_ends(
        (carrier, span) in leg(),
        (node, _) in leg(),
        (rule, reach) in setting(),
    ) {
        if node.seen_from(&carrier).entry(&rule, span).is_some() {
            let at = |trajectory: &Trajectory, time| TimedPoint { time, position: trajectory.at(time) };
            prop_assert!(can_reach(at(&node, span.from), at(&carrier, span.to), &reach));
            prop_assert!(can_reach(at(&node, span.to), at(&carrier, span.from), &reach));
        }
    }

    #[test]
    fn was_always_behind_matches_its_twin(
        legs in legs(),
        max_comoving_x in prop::array::uniform(-3.0..0.0),
        seen in event(0.0..1.0),
        (_, reach) in setting(),
    ) {
        let block = LegBlock { max_comoving_x, ..block(&legs) };
        let expected = (0..WIDTH)
            .filter(|&lane| block.from[lane] <= seen.time)
            .all(|lane| max_comoving_x[lane] + reach.max_x < reach.comoving_x(seen));
        let answers = on_every_instruction_set!(|simd| block.was_always_behind(simd, seen, &reach));
        for answer in answers {
            prop_assert_eq!(answer, expected);
        }
    }

    #[test]
    fn record_checkpoint_matches_its_twin(
        events in prop::collection::vec(event(0.0..1.0), 1..=WIDTH),
        max_distance in prop::array::uniform(0.0..3.0),
        blocks in prop::array::uniform((0..5).prop_map(f64::from)),
        (rule, _) in setting(),
    ) {
        let position = Vector::new(0.3, -0.2);
        let limits = Excursion { max_distance: 2.0, blocks: 5.0 };
        let before = PositionBlock { max_distance, blocks, ..positions(&events) };
        let results = on_every_instruction_set!(|simd| {
            let mut block = before.clone();
            (Vec::from_iter(block.record_checkpoint(simd, position, &rule, limits)), block)
        });
        for (lanes, after) in results {
            for (lane, seen) in events.iter().enumerate() {
                let mut excursion = before.excursion(lane);
                let distance = rule.envelope.distance(seen.position - position);
                excursion.record_checkpoint(1, distance);
                prop_assert!((after.max_distance[lane] - excursion.max_distance).abs() < 1e-14);
                prop_assert_eq!(after.blocks[lane], excursion.blocks);
                prop_assert_eq!(lanes.contains(&lane), distance >= 2.0 || excursion.blocks >= 5.0);
            }
        }
    }
}
