//! Replays of small traces that were worked out on paper, and of the model's own motion.

#[path = "delivery/twin/chance.rs"]
#[allow(dead_code)]
mod chance;

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use dtnspeed::{Ending, SimulateOptions, follow, replay, simulate};
use dtnspeed::{Estimate, Journey, Replay, ReplayOptions, Scenario, Status, Trace, TraceOptions};
use dtnspeed::{GenerateOptions, ReplayRule, Settings, generate};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Fix = (String, f64, f64, f64);

const DISK: &str = "eccentricity=0";
const GREEDY: [&str; 3] = [DISK, "merit=0", "pull=1"];

fn scenario(settings: &[&str]) -> Scenario {
    Scenario::default().with(settings).unwrap()
}

fn trace(fixes: Vec<Fix>, area: Option<[f64; 4]>) -> Trace {
    let mut options = TraceOptions::default();
    (options.area, options.max_gap) = (area, Some(1e9));
    Trace::from_fixes(fixes, &options).unwrap()
}

/// Nodes that move straight for ten seconds, each a name, a start and a velocity.
fn straight(nodes: &[(&str, [f64; 2], [f64; 2])]) -> Vec<Fix> {
    let track = |&(name, [x, y], [u, v]): &(&str, [f64; 2], [f64; 2])| {
        [0.0, 10.0].map(|time| (name.to_owned(), time, x + u * time, y + v * time))
    };
    nodes.iter().flat_map(track).collect()
}

fn from_a(fixes: Vec<Fix>, settings: &[&str]) -> Journey {
    follow(&trace(fixes, None), &scenario(settings), &ReplayOptions::default(), "a", 0.0).unwrap()
}

/// The region's edge is widened by 1e-12, so the tolerance is a little above that.
#[track_caller]
fn check(journey: &Journey, hops: &[(f64, &str)], progress: f64, cost: f64) {
    let close = |a: f64, b: f64| (a - b).abs() < 1e-10;
    assert_eq!(journey.hops.len(), hops.len(), "{journey:?}");
    for (hop, &(time, to)) in journey.hops.iter().zip(hops) {
        assert!(close(hop.time, time) && hop.to == to, "{journey:?}");
    }
    assert!(close(journey.progress, progress) && close(journey.total_cost, cost), "{journey:?}");
}

fn run(trace: &Trace, settings: &[&str]) -> Result<Replay, dtnspeed::Error> {
    replay(trace, &scenario(settings), &ReplayOptions::default(), |_| ControlFlow::Continue(()))
}

/// The default mobility, with a fix at every turn, seen through a square. A node that strays far
/// outside comes back on the other side under a new name.
fn model_motion(side: f64, duration: f64, seed: u64) -> Trace {
    const MARGIN: f64 = 7.0;
    let (random, period) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), side + 2.0 * MARGIN);
    let mut fixes = Vec::new();
    for node in 0..(period * period) as usize {
        let (mut time, mut name) = (0.0, node.to_string());
        let mut place = [(); 2].map(|()| random.random_range(0.0..period));
        fixes.push((name.clone(), time, place[0], place[1]));
        while time < duration {
            let end = (time - (1.0 - random.random::<f64>()).ln()).min(duration);
            let (sin, cos) = random.random_range(0.0..TAU).sin_cos();
            (place, time) = ([place[0] + cos * (end - time), place[1] + sin * (end - time)], end);
            fixes.push((name.clone(), time, place[0], place[1]));
            let wrapped = place.map(|coordinate| coordinate.rem_euclid(period));
            if wrapped != place {
                (place, name) = (wrapped, format!("{node}@{time}"));
                fixes.push((name.clone(), time, place[0], place[1]));
            }
        }
    }
    trace(fixes, Some([MARGIN, MARGIN, MARGIN + side, MARGIN + side]))
}

#[test]
fn hops_when_a_better_node_reaches_the_edge() {
    // They close at 2 m/s, and are in range once 0.8 m apart along x.
    let nodes = [("a", [0.0, 0.0], [-1.0, 0.0]), ("b", [-5.0, 0.6], [1.0, 0.0])];
    let journey = from_a(straight(&nodes), &[DISK]);
    check(&journey, &[(2.1, "b")], 5.0, 1.0);
    assert_eq!((journey.ending, journey.duration), (Ending::TraceEnded, 10.0));
}

#[test]
fn an_ellipse_reaches_less_far_behind() {
    let nodes = [("a", [0.0, 0.0], [-1.0, 0.0]), ("b", [-5.0, 0.0], [1.0, 0.0])];
    check(&from_a(straight(&nodes), &[]), &[(2.35, "b")], 5.0, 0.09);
}

#[test]
fn hops_once_at_the_level_line() {
    let nodes = [("a", [0.0, 0.0], [1.0, 0.0]), ("b", [-3.0, 0.5], [2.0, 0.0])];
    check(&from_a(straight(&nodes), &GREEDY), &[(3.0, "b")], 17.0, 0.25);
}

#[test]
fn cascades_through_the_best_node_in_range() {
    let parked = [("a", 0.0), ("b", 0.5), ("c", 0.9), ("d", 1.9), ("e", 3.0)];
    let nodes = parked.map(|(name, x)| (name, [x, 0.0], [0.0, 0.0]));
    check(&from_a(straight(&nodes), &GREEDY), &[(0.0, "c"), (0.0, "d")], 1.9, 1.81);
}

#[test]
fn takes_the_better_of_two_that_enter_at_once() {
    let nodes = [
        ("a", [0.0, 0.0], [0.0, 0.0]),
        ("b", [3.0, 0.0], [-1.0, 0.0]),
        ("c", [0.0, -7.0], [0.0, 3.0]),
    ];
    check(&from_a(straight(&nodes), &[DISK, "merit=v"]), &[(2.0, "c")], 0.0, 1.0);
}

#[test]
fn hops_when_the_carrier_turns_and_ends_when_it_vanishes() {
    let a = [(0.0, 0.0, 0.0), (4.0, 4.0, 0.0), (10.0, 4.0, -6.0)].map(|fix| ("a", fix));
    let b = [(0.0, 0.0, -3.5), (8.0, 8.0, 4.5)].map(|fix| ("b", fix));
    let fixes = a.into_iter().chain(b).map(|(name, (t, x, y))| (name.to_owned(), t, x, y));
    let journey = from_a(fixes.collect(), &[DISK]);
    check(&journey, &[(4.0, "b")], 8.0, 0.25);
    assert_eq!((journey.ending, journey.duration), (Ending::CarrierVanished, 8.0));
}

#[test]
fn a_priced_hop_waits_until_it_pays_whatever_the_range() {
    // The gain is 1 − 0.75 C − 0.25, which is zero at r = 1 for either cost.
    let nodes = [("a", [0.0, 0.0], [0.0, 0.0]), ("b", [-2.8, 0.6], [1.0, 0.0])];
    for (cost, range) in [("formula=r^2", "semi_major=3"), ("formula=r^4", "semi_major=1e6")] {
        let settings = [DISK, "merit=v", "price=0.75", "toll=0.25", cost, range];
        let journey = from_a(straight(&nodes), &settings);
        let [hop] = &journey.hops[..] else { panic!("{journey:?}") };
        // A hop must gain a billionth more than nothing.
        assert!((hop.time - 2.0).abs().max((journey.total_cost - 1.0).abs()) < 1e-8, "{journey:?}");
    }
}

#[test]
fn a_priced_packet_takes_the_best_gain_within_range() {
    // The gain x − r²/2 peaks at 1, and is negative from 2 on.
    let parked = [("a", 0.0), ("b", 0.5), ("c", 1.1), ("d", 1.9), ("e", 4.0)];
    let nodes = parked.map(|(name, x)| (name, [x, 0.0], [0.0, 0.0]));
    let journey =
        |range| from_a(straight(&nodes), &[DISK, "merit=0", "pull=1", "price=0.5", range]);
    check(&journey("semi_major=50"), &[(0.0, "c"), (0.0, "d")], 1.9, 1.85);
    check(&journey("semi_major=0.7"), &[(0.0, "b"), (0.0, "c")], 1.1, 0.61);
}

#[test]
fn a_given_area_ends_the_record_and_the_bearing_turns_it() {
    let fixes = straight(&[("a", [0.0, 0.0], [0.0, 1.0])]);
    let mut options = ReplayOptions::default();
    options.view.bearing = 0.0;
    let trace = trace(fixes, Some([-2.0, -2.0, 2.0, 6.0]));
    let journey = follow(&trace, &scenario(&[]), &options, "a", 1.0).unwrap();
    check(&journey, &[], 6.0 - 1.7 - 1.0, 0.0);
    assert_eq!(journey.ending, Ending::LeftArea);
}

#[test]
fn a_straight_run_sampled_often_causes_no_hops() {
    let track = |(name, y): (&'static str, f64)| {
        (0..500).map(move |i| i as f64 * 0.1).map(move |t| (name.into(), t, 0.7 * t, y + 0.3 * t))
    };
    for settings in [&[DISK][..], &GREEDY] {
        let fixes = [("a", 0.0), ("b", 0.37)].into_iter().flat_map(track).collect();
        // The order of equal merits may move the packet at the very start.
        assert!(from_a(fixes, settings).hops.iter().all(|hop| hop.time == 0.0));
    }
}

#[test]
fn says_which_nodes_there_are_and_when() {
    let trace = trace(straight(&[("a", [0.0, 0.0], [1.0, 0.0])]), None);
    let refusal = |node, time| {
        follow(&trace, &scenario(&[]), &ReplayOptions::default(), node, time)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("z", 0.0).starts_with("from") && refusal("z", 0.0).contains("`a`"));
    for time in [-1.0, 11.0, f64::NAN] {
        assert!(
            refusal("a", time).starts_with("at") && refusal("a", time).ends_with("0 s to 10 s")
        );
    }
}

#[test]
fn agrees_with_the_simulator_on_the_model_s_own_motion() {
    let trace = model_motion(80.0, 60.0, 1);
    assert_agrees_with_the_simulator(&trace, &[]);
    let priced = ["merit=0.5*v*cos(theta)", "pull=1", "price=0.74", "toll=0.15"];
    assert_agrees_with_the_simulator(&trace, &[&priced[..], &[DISK, "semi_major=500"]].concat());
}

fn assert_agrees_with_the_simulator(trace: &Trace, settings: &[&str]) {
    let replayed = run(trace, settings).unwrap().metrics;
    let mut options = SimulateOptions::default();
    options.precision = 0.01;
    let simulated = simulate(&scenario(settings), &options, |_| ControlFlow::Continue(()));
    let simulated = simulated.unwrap().metrics;
    let agree = |a: Estimate, b: Estimate| {
        assert!(a.error < 0.03 * a.value, "{a:?} is too vague to test");
        assert!((a.value - b.value).abs() < 3.5 * a.error.hypot(b.error), "{a:?}, {b:?}");
    };
    agree(replayed.speed, simulated.speed);
    agree(replayed.cost.unwrap(), simulated.cost.unwrap());
    agree(replayed.hop_rate, simulated.hop_rate);
    assert_eq!(replayed.warnings, simulated.warnings);
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let trace = model_motion(15.0, 20.0, 2);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&trace, &[]).unwrap())
    });
    assert_eq!(one, three);
    let options = ReplayOptions::default();
    let stopped = replay(&trace, &scenario(&[]), &options, |_| ControlFlow::Break(())).unwrap();
    assert!(stopped.metrics.status == Status::Cancelled && stopped.packets < one.packets);
}

#[test]
fn poor_traces_get_a_warning_or_an_error() {
    let warns = |replay: &Replay, words| replay.metrics.warnings.iter().any(|w| w.contains(words));
    let alone = run(&trace(straight(&[("a", [0.0, 0.0], [2.0, 0.0])]), None), &[]).unwrap();
    assert!(warns(&alone, "one line") && (alone.metrics.speed.value - 2.0).abs() < 1e-12);

    let parked = [("a", [0.0, 0.0]), ("b", [0.5, 0.0]), ("c", [0.0, 0.5])];
    let parked = straight(&parked.map(|(name, place)| (name, place, [0.0, 0.0])));
    let still = run(&trace(parked.clone(), None), &[]).unwrap();
    assert!(warns(&still, "too large") && still.metrics.cost.is_none());
    assert_eq!((still.metrics.speed.value, still.metrics.speed.error), (0.0, 0.0));
    let boxed = run(&trace(parked, Some([0.0, 0.0, 1.0, 1.0])), &[]);
    assert!(boxed.unwrap_err().to_string().contains("too large"));

    assert!(warns(&run(&model_motion(15.0, 2.0, 3), &[]).unwrap(), "warm-up"));
}

#[test]
fn hops_wait_for_a_round_and_keep_to_its_limit() {
    // All ride east in a row, so each hop gains 0.75 and costs its square.
    let row = [("a", 0.0), ("b", 0.75), ("c", 1.5), ("d", 2.25)];
    let row = straight(&row.map(|(name, x)| (name, [x, 0.0], [1.0, 0.0])));
    let with = |radio: &[&str]| from_a(row.clone(), &[&GREEDY, radio].concat());
    let (progress, cost) = (12.25, 3.0 * 0.5625);
    check(&with(&["beacon=0.3"]), &[(0.0, "b"), (0.0, "c"), (0.0, "d")], progress, cost);
    let limited = with(&["beacon=0.3", "hop_time=0.15"]);
    check(&limited, &[(0.0, "b"), (0.0, "c"), (0.3, "d")], progress, cost);
    check(&with(&["beacon=0.3", "loss=1"]), &[], 10.0, 0.0);

    // b is in range from time 2 to 4, and at time 2.5 it is 0.5 behind.
    let passing = straight(&[("a", [0.0, 0.0], [-0.5, 0.0]), ("b", [-3.0, 0.0], [0.5, 0.0])]);
    check(&from_a(passing.clone(), &[DISK, "beacon=1.25"]), &[(2.5, "b")], 2.0, 0.25);
    check(&from_a(passing.clone(), &[DISK, "beacon=0.1"]), &[(2.0, "b")], 2.0, 1.0);
    check(&from_a(passing, &[DISK, "beacon=4.5"]), &[], -5.0, 0.0);
}

#[test]
fn a_round_at_a_fix_sees_the_velocities_after_it() {
    // Three times 0.3 falls just short of 0.9, when b turns from west to east.
    for epoch in [0.0, 1.7e9] {
        let a = [("a", 0.0, 0.0, 0.0), ("a", 1.5, 0.0, 0.3)];
        let b = [("b", 0.0, 0.5, 0.0), ("b", 0.9, 0.2, 0.0), ("b", 1.5, 0.5, 0.0)];
        let fixes = a.iter().chain(&b).map(|&(id, time, x, y)| (id.to_owned(), epoch + time, x, y));
        let (trace, radio) = (trace(fixes.collect(), None), scenario(&[DISK, "beacon=0.3"]));
        let hops = follow(&trace, &radio, &ReplayOptions::default(), "a", epoch).unwrap().hops;
        assert!(hops.len() == 1 && (hops[0].time - epoch - 0.9).abs() < 1e-6, "{hops:?}");
    }
}

/// Nodes that turn at each whole time. For each, its places at those times.
struct Walks(Vec<Vec<[f64; 2]>>);

impl Walks {
    const DURATION: usize = 12;

    fn new(seed: u64) -> Self {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut walk = |_| {
            let mut place = [(); 2].map(|()| random.random_range(0.0..5.0));
            let step = |_| {
                place = place.map(|coordinate| coordinate + random.random_range(-1.0..1.0));
                place
            };
            (0..=Self::DURATION).map(step).collect()
        };
        Self((0..60).map(&mut walk).collect())
    }

    fn follow(&self, settings: &str, start: f64) -> Journey {
        let track = |(node, places): (usize, &Vec<[f64; 2]>)| {
            let fix =
                |(time, &[x, y]): (usize, &[f64; 2])| (format!("{node:02}"), time as f64, x, y);
            places.iter().enumerate().map(fix).collect::<Vec<_>>()
        };
        let trace = trace(self.0.iter().enumerate().flat_map(track).collect(), None);
        let scenario = scenario(&Vec::from_iter(settings.split_whitespace()));
        follow(&trace, &scenario, &ReplayOptions::default(), "00", start).unwrap()
    }

    /// The place and the velocity.
    fn state(&self, node: usize, time: f64) -> [[f64; 2]; 2] {
        let [from, to] = [0, 1].map(|next| self.0[node][time as usize + next]);
        let velocity = [0, 1].map(|axis| to[axis] - from[axis]);
        [[0, 1].map(|axis| from[axis] + velocity[axis] * time.fract()), velocity]
    }

    /// Plays every round from `start`, with every node, in the unit disk with a loss of 0.6 r.
    fn plain_hops(
        &self,
        gain: Gain,
        beacon: f64,
        most_hops: usize,
        start: f64,
    ) -> Vec<(f64, String)> {
        let (mut carrier, mut hops) = (0, Vec::new());
        for round in (start / beacon).ceil() as usize..(Self::DURATION as f64 / beacon) as usize {
            let time = round as f64 * beacon;
            for _ in 0..most_hops {
                let [here, own] = self.state(carrier, time);
                let offer = |node: usize| {
                    let [there, velocity] = self.state(node, time);
                    let (x, y) = (there[0] - here[0], there[1] - here[1]);
                    let (r, gain) = (x.hypot(y), gain([own, velocity], x, x.hypot(y)));
                    let chance = chance::of_link(1, round, carrier.min(node), carrier.max(node));
                    (r <= 1.0 && gain > 0.0 && chance >= 0.6 * r).then_some((gain, node))
                };
                let best = (0..self.0.len()).filter_map(offer).max_by(|a, b| a.0.total_cmp(&b.0));
                let Some((_, node)) = best else { break };
                hops.push((time, format!("{node:02}")));
                carrier = node;
            }
        }
        hops
    }
}

/// Of the carrier's and the node's velocities, and of the hop's x and length.
type Gain = fn([[f64; 2]; 2], f64, f64) -> f64;

const RULES: [(&str, Gain); 4] = [
    ("", |[a, b], _, _| a[1].atan2(a[0]).abs() - b[1].atan2(b[0]).abs()),
    ("merit=v*cos(theta) pull=1", |[a, b], x, _| b[0] - a[0] + x),
    ("merit=v*cos(theta) pull=1 price=0.7 toll=0.1", |[a, b], x, r| {
        b[0] - a[0] + x - 0.7 * r * r - 0.1
    }),
    ("merit=v*cos(theta) pull=0.5 price=0.7 formula=sqrt(r)", |[a, b], x, r| {
        b[0] - a[0] + 0.5 * x - 0.7 * r.sqrt()
    }),
];

#[test]
fn agrees_with_a_plain_loop_over_the_rounds() {
    let mut compared = 0;
    for (seed, (beacon, most_hops)) in
        (1..).zip([(2.0, 100), (0.5, 2), (0.125, 1), (1.0 / 64.0, 3)])
    {
        let walks = Walks::new(seed);
        let hop_time = beacon / most_hops as f64;
        for (rule, gain) in RULES {
            let settings = format!("{DISK} {rule} beacon={beacon} hop_time={hop_time} loss=0.6*r");
            let hops = walks.follow(&settings, 0.3).hops.into_iter().map(|hop| (hop.time, hop.to));
            let expected = walks.plain_hops(gain, beacon, most_hops, 0.3);
            assert_eq!(Vec::from_iter(hops), expected, "{settings}");
            compared += expected.len();
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn a_tiny_beacon_tends_to_the_ideal_radio() {
    let walks = Walks::new(5);
    for (rule, _) in &RULES[..3] {
        let [ideal, rounds] =
            ["", "beacon=1e-6"].map(|radio| walks.follow(&format!("{rule} {radio}"), 0.0));
        assert!(ideal.hops.len() > 3 && ideal.hops.len() == rounds.hops.len(), "{rule}");
        for (ideal, late) in ideal.hops.iter().zip(&rounds.hops) {
            assert!(ideal.to == late.to && (ideal.time - late.time).abs() < 1.1e-6, "{rule}");
        }
    }
}

#[test]
fn agrees_with_the_simulator_on_a_generated_trace_with_a_radio_and_a_varying_turn_rate() {
    let nodes = "turn_rate=2-cos(theta)";
    let mut options = GenerateOptions::default();
    (options.area, options.duration) = (Some([0.0, 0.0, 60.0, 60.0]), Some(50.0));
    // This format has a fix at each turn, so no turn is blunted.
    options.format = dtnspeed::TraceFormat::BonnMotion;
    let mut file = Vec::new();
    generate(&scenario(&[nodes]), &options, &mut file).unwrap();
    let mut reading = TraceOptions::default();
    reading.area = Some([5.0, 5.0, 55.0, 55.0]);
    let trace = Trace::read(&file[..], &reading).unwrap();
    assert_agrees_with_the_simulator(&trace, &[nodes]);
    let lossy = [nodes, "beacon=0.3", "hop_time=0.3", "loss=min(1,0.3*r^2)"];
    assert_agrees_with_the_simulator(&trace, &lossy);
}

#[test]
fn the_prediction_has_the_same_radio() {
    // A greedy packet in so wide a disk nearly always makes the one hop that a round allows.
    let settings = ["radius=2", "merit=0", "pull=1", "beacon=0.5", "hop_time=0.5"];
    let settings = Settings::default().with(settings).unwrap();
    let (trace, options) = (model_motion(25.0, 10.0, 2), ReplayOptions::default());
    let report =
        ReplayRule::new(settings).replay(&trace, &options, |_| ControlFlow::Continue(())).unwrap();
    for metrics in [report.replay.metrics, report.prediction.unwrap()] {
        assert!((1.8..2.2).contains(&metrics.hop_rate.value), "{metrics:?}");
    }
}
