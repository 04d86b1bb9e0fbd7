//! Replays of small traces that were worked out on paper, and of the model's own motion.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use dtnspeed::{Ending, SimulateOptions, follow, replay, simulate};
use dtnspeed::{Estimate, Journey, Replay, ReplayOptions, Scenario, Status, Trace, TraceOptions};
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
