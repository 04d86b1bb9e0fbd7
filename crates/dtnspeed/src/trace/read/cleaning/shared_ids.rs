//! Splits an id under which two vehicles report, so that its fixes leap to and fro between them.
//!
//! Each fix is given to the nearest vehicle that can have reached it. The split is kept only if
//! there is a stretch in which the vehicles take turns and each has a smooth path of its own, which
//! neither a fast node nor a receiver's errors fake.

use std::ops::Range;

use crate::model::Bounds;
use crate::stats::quantile;
use crate::trace::motion::Fix;
use crate::trace::read::node::NodeId;

const MOST_VEHICLES: usize = 3;
/// A step is a leap at this many times the top speed of a typical node.
const LEAP_FACTOR: f64 = 2.0;
/// A stretch is evidence if it has this many leaps, and the split leaves at most this share of them,
const FEWEST_LEAPS: usize = 12;
const MOST_LEAPS_LEFT: f64 = 0.2;
/// and at most this share of its path.
const MOST_LENGTH_LEFT: f64 = 0.4;
/// A vehicle has at least this share of a stretch's fixes, and this many steps. Fewer are a
/// receiver's errors.
const LEAST_FIX_SHARE: f64 = 0.1;
const FEWEST_OWN_STEPS: f64 = 8.0;
/// A vehicle's usual step is at most this share of the usual leap, unlike that between wild fixes.
const MOST_STEP_SHARE: f64 = 0.3;
/// Some vehicle ranges over this share of the usual leap, unlike a ferry that reports at its quays.
const LEAST_RANGE_SHARE: f64 = 0.1;
/// A vehicle has stopped reporting after this many of the id's usual intervals.
const SILENT_INTERVALS: usize = 20;
/// A node's top speed is judged from at most this many steps.
const MOST_STEPS: usize = 500;

type OwnFixes = [(NodeId, Fix)];

/// Gives the further vehicles nodes of their own from `new_node`, which takes the shared node and
/// the vehicle's number. The fixes are ordered by node and time, but not so afterwards.
pub(super) fn split(fixes: &mut OwnFixes, mut new_node: impl FnMut(NodeId, usize) -> NodeId) {
    let limit = LEAP_FACTOR * typical_top_speed(fixes);
    for own in fixes.chunk_by_mut(|a, b| a.0 == b.0) {
        let Some(vehicles) = SuspectId::new(own, limit).and_then(|id| id.vehicles()) else {
            continue;
        };
        // The vehicle with the most fixes keeps the name.
        let count = |vehicle: usize| vehicles.iter().filter(|&&it| it == vehicle).count();
        let mut order: Vec<usize> = (0..MOST_VEHICLES).filter(|&it| count(it) > 0).collect();
        order.sort_by_key(|&vehicle| std::cmp::Reverse(count(vehicle)));
        let mut nodes = [own[0].0; MOST_VEHICLES];
        for (rank, &vehicle) in order.iter().enumerate().skip(1) {
            nodes[vehicle] = new_node(own[0].0, rank + 1);
        }
        own.iter_mut().zip(vehicles).for_each(|((node, _), vehicle)| *node = nodes[vehicle]);
    }
}

/// The median over the nodes that travel, so that neither shared ids nor parked nodes set it.
fn typical_top_speed(fixes: &OwnFixes) -> f64 {
    const AHEAD: usize = MOST_VEHICLES;
    let extent_and_speed = |own: &OwnFixes| {
        let runs = own.windows(AHEAD + 1).step_by(own.len() / MOST_STEPS + 1);
        let top = |ahead: usize| {
            let least = |run: &OwnFixes| {
                let speeds = run[1..=ahead].iter().map(|&(_, to)| Step(run[0].1, to).speed());
                speeds.reduce(f64::min).filter(|speed| speed.is_finite())
            };
            quantile(runs.clone().filter_map(least), 0.98)
        };
        // One of the next few fixes is the same vehicle's, which bounds the speed even where most
        // ids are shared.
        let speed = top(1).min(AHEAD as f64 * top(AHEAD));
        (Bounds::around(runs.clone().map(|run| run[0].1.place)).size(), speed)
    };
    let nodes = fixes.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() > 2 * AHEAD);
    let nodes: Vec<(f64, f64)> = nodes.map(extent_and_speed).collect();
    let wide = quantile(nodes.iter().map(|(extent, _)| *extent), 0.75);
    let travelling = nodes.iter().filter(|(extent, speed)| *extent >= 0.02 * wide && *speed > 0.0);
    Some(quantile(travelling.map(|(_, speed)| *speed), 0.5))
        .filter(|&it| it > 0.0)
        .unwrap_or(f64::INFINITY)
}

#[derive(Clone, Copy)]
struct Step(Fix, Fix);

impl Step {
    fn all(own: &OwnFixes) -> impl Iterator<Item = Self> + Clone {
        own.windows(2).map(|pair| Self(pair[0].1, pair[1].1))
    }

    fn length(self) -> f64 {
        (self.1.place - self.0.place).length()
    }

    fn duration(self) -> f64 {
        self.1.time - self.0.time
    }

    fn speed(self) -> f64 {
        self.length() / self.duration()
    }
}

/// An id with many leaps.
struct SuspectId<'a> {
    own: &'a OwnFixes,
    /// The speed above which a step is a leap.
    limit: f64,
    /// The median time between fixes.
    interval: f64,
}

impl<'a> SuspectId<'a> {
    fn new(own: &'a OwnFixes, limit: f64) -> Option<Self> {
        Step::all(own).filter(|step| step.speed() > limit).nth(FEWEST_LEAPS - 1)?;
        let interval = quantile(Step::all(own).map(Step::duration).filter(|&it| it > 0.0), 0.5);
        Some(Self { own, limit, interval })
    }

    /// Each fix's vehicle, if there are several.
    fn vehicles(&self) -> Option<Vec<usize>> {
        let length = |vehicles: &[usize]| -> f64 {
            steps_by_vehicle(self.own, vehicles).into_iter().flatten().map(Step::length).sum()
        };
        let splits = (2..=MOST_VEHICLES).filter_map(|count| {
            let vehicles = self.assign(count);
            let mut stretches = shared_stretches(&vehicles).into_iter();
            stretches.any(|it| self.is_evidence(it, &vehicles, count)).then_some(vehicles)
        });
        // One more vehicle always shortens the paths a little.
        splits.reduce(|few, more| if length(&more) < 0.5 * length(&few) { more } else { few })
    }

    /// Noise and rounded times make a very short step look fast, so it counts as a longer one.
    fn is_leap(&self, step: Step) -> bool {
        step.length() > self.limit * step.duration().max(self.interval / 2.0)
    }

    /// Gives each fix to the nearest vehicle that can reach it and still reports, or else to a
    /// silent or a new one.
    fn assign(&self, most: usize) -> Vec<usize> {
        let mut latest: Vec<Fix> = Vec::new();
        let vehicle_of = |&(_, fix): &(NodeId, Fix)| {
            let rank = |vehicle: &usize| {
                let step = Step(latest[*vehicle], fix);
                let is_unable = step.duration() == 0.0 || self.is_leap(step);
                let is_silent = step.duration() > SILENT_INTERVALS as f64 * self.interval;
                // The bits of a length are in its order.
                (is_unable, is_silent, step.length().to_bits())
            };
            let best = (0..latest.len()).min_by_key(rank);
            match best.filter(|best| !rank(best).0 || latest.len() == most) {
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
        self.own.iter().map(vehicle_of).collect()
    }

    /// Whether the stretch shows all of `count` vehicles.
    fn is_evidence(&self, stretch: Range<usize>, vehicles: &[usize], count: usize) -> bool {
        let (own, vehicles) = (&self.own[stretch.clone()], &vehicles[stretch]);
        let leaps = Step::all(own).filter(|&step| self.is_leap(step));
        let leap_count = leaps.clone().count();
        if leap_count < FEWEST_LEAPS {
            return false;
        }
        let paths = steps_by_vehicle(own, vehicles);
        let left = paths.iter().flatten().copied();
        let leaps_left = left.clone().filter(|&step| self.is_leap(step)).count();
        let [length, length_left]: [f64; 2] =
            [Step::all(own).map(Step::length).sum(), left.map(Step::length).sum()];

        let leap = quantile(leaps.map(Step::length), 0.5);
        let is_vehicle = |path: &&Vec<Step>| {
            path.len() as f64 >= (LEAST_FIX_SHARE * own.len() as f64).max(FEWEST_OWN_STEPS)
                && quantile(path.iter().map(|step| step.length()), 0.5) <= MOST_STEP_SHARE * leap
        };
        let range = |path: &Vec<Step>| {
            2.0 * Bounds::around(path.iter().map(|it| it.1.place)).half_extent().length()
        };
        // A place that never changes stands for a missing fix.
        let ranges: Vec<f64> =
            paths.iter().filter(is_vehicle).map(range).filter(|&it| it > 0.0).collect();
        // Vehicles take turns if their runs of fixes are short, unlike a ferry's stays at its quays.
        let runs = vehicles.chunk_by(|a, b| a == b).map(|run| run.len() as f64);
        leaps_left as f64 <= MOST_LEAPS_LEFT * leap_count as f64
            && length_left <= MOST_LENGTH_LEFT * length
            && ranges.len() == count
            && ranges.iter().any(|&range| range >= LEAST_RANGE_SHARE * leap)
            && quantile(runs, 0.25) <= 2.0
    }
}

/// The stretches of fixes in which no vehicle reports alone for long.
fn shared_stretches(vehicles: &[usize]) -> Vec<Range<usize>> {
    let changes: Vec<usize> =
        (1..vehicles.len()).filter(|&it| vehicles[it] != vehicles[it - 1]).collect();
    let close = changes.chunk_by(|a, b| b - a <= SILENT_INTERVALS);
    close.map(|changes| changes[0] - 1..changes[changes.len() - 1] + 1).collect()
}

fn steps_by_vehicle(own: &OwnFixes, vehicles: &[usize]) -> [Vec<Step>; MOST_VEHICLES] {
    let (mut latest, mut paths) = ([None; MOST_VEHICLES], [const { Vec::new() }; MOST_VEHICLES]);
    for (&(_, fix), &vehicle) in own.iter().zip(vehicles) {
        paths[vehicle].extend(latest[vehicle].replace(fix).map(|last| Step(last, fix)));
    }
    paths
}
