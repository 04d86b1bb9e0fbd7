//! Splits an id under which two vehicles report, so that its fixes leap to and fro between them.
//!
//! Each fix is given to the vehicle that can have reached it. The split is kept only if it removes
//! most of the id's path and the vehicles really take turns, which a fast node does not fake.

use crate::model::Bounds;
use crate::stats::quantile;
use crate::trace::motion::Fix;
use crate::trace::read::node::NodeId;

const MOST_VEHICLES: usize = 3;
/// A step is a leap at this many times the top speed of a typical node.
const LEAP_FACTOR: f64 = 2.0;
/// An id is tried if it has this many leaps, and they are this share of its steps.
const FEWEST_LEAPS: usize = 6;
const LEAST_LEAP_SHARE: f64 = 0.01;
/// The vehicles' paths together must be shorter than this share of the id's.
const MOST_LENGTH_SHARE: f64 = 0.6;
/// A second vehicle has at least this share of the fixes. Fewer are a receiver's errors.
const LEAST_FIX_SHARE: f64 = 0.03;
/// A vehicle has stopped reporting after this many of the id's usual intervals.
const SILENT_INTERVALS: f64 = 10.0;
/// A node's top speed is judged from at most this many steps.
const MOST_STEPS: usize = 500;

type OwnFixes = [(NodeId, Fix)];

/// Gives the further vehicles nodes of their own from `new_node`, which takes the shared node and
/// the vehicle's number. The fixes are ordered by node and time, but not so afterwards.
pub(super) fn split(fixes: &mut OwnFixes, mut new_node: impl FnMut(NodeId, usize) -> NodeId) {
    let limit = LEAP_FACTOR * typical_top_speed(fixes);
    for own in fixes.chunk_by_mut(|a, b| a.0 == b.0) {
        let leaps = own.windows(2).filter(|step| is_leap(step[0].1, step[1].1, limit)).count();
        if leaps < FEWEST_LEAPS || (leaps as f64) < LEAST_LEAP_SHARE * own.len() as f64 {
            continue;
        }
        let vehicles = assign(own, limit);
        if is_borne_out(own, &vehicles) {
            let mut nodes = [Some(own[0].0), None, None];
            let shared = own[0].0;
            for ((node, _), vehicle) in own.iter_mut().zip(vehicles) {
                *node = *nodes[vehicle].get_or_insert_with(|| new_node(shared, vehicle + 1));
            }
        }
    }
}

/// The median over the nodes that travel, so that neither shared ids nor parked nodes set it.
fn typical_top_speed(fixes: &OwnFixes) -> f64 {
    let extent_and_speed = |own: &OwnFixes| {
        let steps = own.windows(2).step_by(own.len() / MOST_STEPS + 1);
        let timed = steps.clone().filter(|step| step[1].1.time > step[0].1.time);
        let speeds = timed.map(|it| distance(it[0].1, it[1].1) / (it[1].1.time - it[0].1.time));
        let extent = Bounds::around(steps.map(|step| step[0].1.place)).size();
        (extent, quantile(speeds, 0.98))
    };
    let nodes = fixes.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() > FEWEST_LEAPS);
    let nodes: Vec<(f64, f64)> = nodes.map(extent_and_speed).collect();
    let wide = quantile(nodes.iter().map(|(extent, _)| *extent), 0.75);
    let travelling = nodes.iter().filter(|(extent, speed)| *extent >= 0.02 * wide && *speed > 0.0);
    Some(quantile(travelling.map(|(_, speed)| *speed), 0.5))
        .filter(|&it| it > 0.0)
        .unwrap_or(f64::INFINITY)
}

/// Each fix's vehicle: the nearest that can reach it and still reports, or else a silent or new one.
fn assign(own: &OwnFixes, limit: f64) -> Vec<usize> {
    let intervals = own.windows(3).map(|it| it[2].1.time - it[0].1.time);
    let silence = SILENT_INTERVALS * quantile(intervals, 0.5);
    let mut latest: Vec<Fix> = Vec::new();
    let vehicle_of = |&(_, fix): &(NodeId, Fix)| {
        let rank = |vehicle: &usize| {
            let last = latest[*vehicle];
            let is_unable = last.time == fix.time || is_leap(last, fix, limit);
            // The bits of a distance are in its order.
            (is_unable, fix.time - last.time > silence, distance(last, fix).to_bits())
        };
        let best = (0..latest.len()).min_by_key(rank);
        match best.filter(|best| !rank(best).0 || latest.len() == MOST_VEHICLES) {
            Some(vehicle) => {
                latest[vehicle] = fix;
                vehicle
            }
            None => {
                latest.push(fix);
                latest.len() - 1
            }
        }
    };
    let mut vehicles: Vec<usize> = own.iter().map(vehicle_of).collect();
    // Stray fixes stay with the first vehicle, where they are cut out as teleports.
    let mut counts = [0.0; MOST_VEHICLES];
    vehicles.iter().for_each(|&vehicle| counts[vehicle] += 1.0);
    let mut order: Vec<usize> = (0..MOST_VEHICLES).collect();
    order.sort_by(|&a, &b| f64::total_cmp(&counts[b], &counts[a]));
    order.retain(|&vehicle| counts[vehicle] >= LEAST_FIX_SHARE * own.len() as f64);
    for vehicle in &mut vehicles {
        *vehicle = order.iter().position(|own| own == vehicle).unwrap_or(0);
    }
    vehicles
}

fn is_borne_out(own: &OwnFixes, vehicles: &[usize]) -> bool {
    let (mut latest, mut length) = ([None; MOST_VEHICLES], 0.0);
    for (&(_, fix), &vehicle) in own.iter().zip(vehicles) {
        length += latest[vehicle].replace(fix).map_or(0.0, |last| distance(last, fix));
    }
    let whole: f64 = own.windows(2).map(|step| distance(step[0].1, step[1].1)).sum();
    // Vehicles take turns if their runs of fixes are short, unlike a ferry's stays at two quays.
    let runs = vehicles.chunk_by(|a, b| a == b).map(|run| run.len() as f64);
    let places = own.iter().zip(vehicles).filter(|(_, vehicle)| **vehicle == 1);
    let second_moves = Bounds::around(places.map(|((_, fix), _)| fix.place)).size() > 0.0;
    length < MOST_LENGTH_SHARE * whole && quantile(runs, 0.25) <= 2.0 && second_moves
}

fn is_leap(from: Fix, to: Fix, limit: f64) -> bool {
    distance(from, to) > limit * (to.time - from.time)
}

fn distance(from: Fix, to: Fix) -> f64 {
    (to.place - from.place).length()
}
