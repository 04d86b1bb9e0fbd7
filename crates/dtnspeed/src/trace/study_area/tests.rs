//! The default area, where the hull of the fixes is mostly empty and where it is not.

use std::ops::ControlFlow;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{StudyArea, TrafficCore, View};
use crate::model::Vector;
use crate::{DeliverOptions, Endpoint, ReplayOptions, Settings, Trace, TraceOptions};

const FIXES: usize = 200;
const SQUARE: [f64; 2] = [1000.0, 1000.0];

/// Nodes that move 50 m between fixes, within a box whose long side points north-east.
fn town(nodes: usize, [length, breadth]: [f64; 2], corner: Vector) -> Vec<Vec<Vector>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let folded = |part: f64, side: f64| (part.rem_euclid(2.0 * side) - side).abs();
    let path = |_| {
        let mut place =
            Vector::new(length * random.random::<f64>(), breadth * random.random::<f64>());
        let mut heading = random.random_range(0.0..7.0);
        let fix = |_| {
            heading += random.random_range(-1.0..1.0);
            place += Vector::polar(50.0, heading);
            let (along, across) = (folded(place.x, length), folded(place.y, breadth));
            corner + Vector::new(0.8, 0.6) * along + Vector::new(-0.6, 0.8) * across
        };
        (0..FIXES).map(fix).collect()
    };
    (0..nodes).map(path).collect()
}

/// Two nodes that drive 20 km out of town.
fn long_trips() -> Vec<Vec<Vector>> {
    let trip = |angle| (0..FIXES).map(|step| Vector::polar(100.0 * step as f64, angle)).collect();
    vec![trip(0.0), trip(2.0)]
}

fn trace(groups: &[Vec<Vec<Vector>>]) -> Trace {
    let mut text = String::from("id,time,x,y\n");
    for (node, path) in groups.iter().flatten().enumerate() {
        for (step, Vector { x, y }) in path.iter().enumerate() {
            text += &format!("{node},{},{x:.2},{y:.2}\n", 10 * step);
        }
    }
    Trace::read(text.as_bytes(), &TraceOptions::default()).unwrap()
}

fn area(trace: &Trace) -> f64 {
    StudyArea::new(trace, View::default()).unwrap().outline.unwrap().area()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() < share, "{found} is not near {expected}");
}

#[test]
fn long_trips_do_not_stretch_a_town_of_any_shape() {
    for sides in [SQUARE, [4000.0, 250.0]] {
        assert_near(area(&trace(&[town(100, sides, Vector::ZERO), long_trips()])), 1e6, 0.1);
    }
}

#[test]
fn the_hull_stays_where_the_traffic_fills_it() {
    let one = || town(10, SQUARE, Vector::ZERO);
    // A receiver's noise moves the parked nodes a little.
    let noise = |node: usize, step: usize| Vector::polar(0.2, (node * step) as f64);
    let parked =
        |node| (0..FIXES).map(|step| Vector::new(node as f64, 500.0) + noise(node, step)).collect();
    let (depot, twin_town) =
        ((0..200).map(parked).collect(), town(3, SQUARE, Vector::new(3e4, 0.0)));
    for others in [Vec::new(), depot, twin_town] {
        assert!(TrafficCore::of(&trace(&[one(), others])).is_none());
    }
}

#[test]
fn one_road_is_no_core() {
    let road = town(100, [5000.0, 5.0], Vector::ZERO);
    assert!(TrafficCore::of(&trace(&[road, long_trips()])).is_none());
}

#[test]
fn fit_replay_and_deliver_follow_the_core_and_say_so() {
    let town = || town(100, SQUARE, Vector::ZERO);
    let traces = [trace(&[town()]), trace(&[town(), long_trips()])];
    let assert_said = |[plain, stretched]: [&Vec<String>; 2]| {
        let says = |it: &String| it.contains("mostly empty") && it.contains("area");
        assert!(!plain.iter().any(says) && stretched.iter().any(says), "{stretched:?}");
    };

    let [plain, stretched] = traces.each_ref().map(|it| crate::fit(it, View::default()).unwrap());
    assert_near(stretched.density.value, plain.density.value, 0.1);
    assert_near(stretched.mean_speed.value, plain.mean_speed.value, 0.01);
    assert_said([&plain.notes, &stretched.notes]);

    let [plain, stretched] = traces.each_ref().map(|trace| {
        let go_on = |_: &_| ControlFlow::Continue(());
        crate::replay(trace, &plain.scenario, &ReplayOptions::default(), go_on).unwrap().metrics
    });
    assert_near(stretched.speed.value, plain.speed.value, 0.2);
    assert_said([&plain.warnings, &stretched.warnings]);
    let rule = crate::ReplayRule::new(Settings::default().with(["radius=20"]).unwrap());
    // The remarks need no precise figures.
    let report =
        rule.replay(&traces[1], &ReplayOptions::default(), |_| ControlFlow::Break(())).unwrap();
    let remarks = report.notes.iter().chain(&report.replay.metrics.warnings);
    assert_eq!(remarks.filter(|it| it.contains("mostly empty")).count(), 1);

    let (to, protocols) = (vec![Endpoint::Place([100.0, 700.0])], vec!["direct".into()]);
    let options = DeliverOptions { to, protocols, ..DeliverOptions::default() };
    let [plain, stretched] = traces.each_ref().map(|trace| {
        crate::deliver(trace, &Settings::default(), &options, |_| ControlFlow::Continue(()))
            .unwrap()
    });
    let [found, expected] = [&stretched, &plain].map(|it| (it.radio.range(), it.deadline));
    assert_eq!(found, expected);
    assert_said([&plain.notes, &stretched.notes]);
}
