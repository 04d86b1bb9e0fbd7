//! Ids under which several vehicles report, and the nodes that only look like them.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{assert_noted, read};
use crate::model::Vector;
use crate::trace::motion::Trace;
use crate::trace::segment::TrackSegment;

const SPEED: f64 = 8.0;
const MINUTES: Range<u32> = 0..300;

/// A fix a minute, at the given second, of a vehicle that wanders in a square of 8 km.
fn wander(id: &str, seed: u64, speed: f64, minutes: Range<u32>, second: u32) -> Vec<Row> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut place = Vector::new(random.random(), random.random()) * 8000.0;
    let mut heading = 0.0;
    let row = |minute| {
        heading += random.random_range(-1.0..1.0);
        let is_inside = |it: Vector| [it.x, it.y].iter().all(|part| (0.0..8000.0).contains(part));
        while !is_inside(place + Vector::polar(60.0 * speed, heading)) {
            heading += random.random::<f64>();
        }
        place += Vector::polar(60.0 * speed, heading);
        (id.to_owned(), 60 * minute + second, place)
    };
    minutes.map(row).collect()
}

type Row = (String, u32, Vector);

/// The rows, beside those of so many ordinary cabs.
fn among_cabs(cabs: u64, rows: impl IntoIterator<Item = Vec<Row>>) -> Trace {
    let cabs = (0..cabs).map(|cab| wander(&cab.to_string(), 1000 + cab, SPEED, MINUTES, 0));
    let line = |(id, time, place): Row| format!("{id},{time},{},{}\n", place.x, place.y);
    read(&format!("id,time,x,y\n{}", cabs.chain(rows).flatten().map(line).collect::<String>()))
}

/// Vehicles that pass close by may be swapped, and two that start close are not told apart at once.
#[track_caller]
fn assert_split(trace: &Trace, names: &[&str]) {
    let own: Vec<_> = trace.names().iter().filter(|name| name.starts_with("cab")).collect();
    assert_eq!(own, names);
    assert_noted(trace, "were split");
    let tracks = names.iter().flat_map(|name| trace.node(name).unwrap().tracks());
    let (length, time) = tracks.flat_map(TrackSegment::all).fold((0.0, 0.0), |sums, it| {
        (sums.0 + it.velocity().length() * it.duration(), sums.1 + it.duration())
    });
    assert!((length / time / SPEED - 1.0).abs() < 0.1, "{}", length / time);
}

#[test]
fn vehicles_that_take_turns_or_report_together_are_split() {
    for (seed, second, others) in
        (0..4).flat_map(|seed| [(seed, 25, 5), (seed, 0, 5), (seed, 25, 0)])
    {
        let pair = [(seed, 0), (seed + 50, second)]
            .map(|(seed, at)| wander("cab", seed, SPEED, MINUTES, at));
        assert_split(&among_cabs(others, pair), &["cab", "cab #2"]);
    }
}

#[test]
fn three_vehicles_are_split() {
    let three = [0, 20, 40].map(|second| wander("cab", second.into(), SPEED, MINUTES, second));
    assert_split(&among_cabs(5, three), &["cab", "cab #2", "cab #3"]);
}

#[test]
fn an_id_that_is_shared_for_a_hundredth_of_the_time_is_split() {
    for seed in 0..4 {
        let long = wander("cab", seed, SPEED, 0..4000, 0);
        let trace = among_cabs(5, [long, wander("cab", seed + 50, SPEED, 2000..2040, 25)]);
        assert_split(&trace, &["cab", "cab #2"]);
    }
}

#[test]
fn fast_nodes_are_not_split() {
    let fast =
        (0..40).map(|i| wander(&format!("fast{i}"), i, 15.0 + i as f64, 0..20 + 5 * i as u32, 0));
    assert_eq!(among_cabs(60, fast).nodes(), 100);
}

#[test]
fn ferries_are_not_split() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let ferries = [1, 2, 5, 30].map(|stay| {
        let row = |minute: u32| {
            let quay = Vector::new(f64::from(minute / stay % 2) * 2000.0, 0.0);
            let noise = Vector::new(random.random(), random.random()) * 20.0;
            (format!("ferry{stay}"), 60 * minute, quay + noise)
        };
        (0..600).map(row).collect()
    });
    assert_eq!(among_cabs(9, ferries).nodes(), 13);
}

#[test]
fn wild_fixes_are_not_a_vehicle() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let faulty = (1..=30).map(|percent| {
        let mut rows = wander(&format!("faulty{percent}"), percent, SPEED, MINUTES, 0);
        for (_, _, place) in &mut rows {
            if random.random_range(0..100) < percent {
                *place += Vector::polar(20_000.0, random.random_range(0.0..7.0));
            }
        }
        rows
    });
    assert_eq!(among_cabs(40, faulty).nodes(), 70);
}

#[test]
fn two_receivers_on_one_vehicle_are_not_split() {
    let first = wander("cab", 1, SPEED, MINUTES, 0);
    let aside = |(id, time, place): Row| (id, time, place + Vector::new(15.0, 5.0));
    let second = first.iter().cloned().map(aside).collect();
    assert_eq!(among_cabs(5, [first, second]).nodes(), 6);
}
