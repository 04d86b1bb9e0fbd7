//! Follows SUMO's nodes from step to step, where their stated speeds give teleports and degrees away.

use std::collections::HashMap;

use crate::Error;
use crate::model::Vector;
use crate::trace::motion::FixKind;
use crate::trace::read::builder::{Builder, Node};
use crate::trace::read::{Coordinates, Layout, fault};

/// Lanes are drawn a little longer than they are driven, and a change of lane is a sideways hop.
const STRETCH: f64 = 1.2;
const HOP: f64 = 5.0;
/// In m/s². Between thinned steps a vehicle may be faster than at either of them.
const ACCELERATION: f64 = 5.0;
const METRES_PER_DEGREE: f64 = 111_200.0;

#[derive(Default)]
pub(super) struct Traffic {
    step: usize,
    time: f64,
    /// The time since the step before, and whether steps were left out in it.
    interval: f64,
    follows_gap: bool,
    latest: HashMap<Node, Sighting>,
    /// The teleports if the places are metres, and those if they are degrees.
    teleports: [Vec<(Node, f64)>; 2],
    gaps: usize,
    /// How far the nodes went by their places, and by their speeds.
    displacement: f64,
    distance: f64,
    /// The first place, and the farthest that any other is from it.
    origin: Option<Vector>,
    extent: f64,
    is_off_globe: bool,
    lacks_speeds: bool,
}

#[derive(Clone, Copy)]
struct Sighting {
    step: usize,
    place: Vector,
    speed: Option<f64>,
}

impl Traffic {
    pub fn begin_step(&mut self, time: f64) {
        let interval = time - self.time;
        if self.step == 0 || interval != 0.0 {
            self.follows_gap = interval < 0.0 || (self.step > 1 && interval > 1.5 * self.interval);
            (self.step, self.time, self.interval) = (self.step + 1, time, interval.abs());
        }
    }

    pub fn see(&mut self, node: Node, place: Vector, speed: Option<f64>, builder: &mut Builder) {
        builder.push(node, self.time, place.x, place.y);
        self.is_off_globe |= place.x.abs() > 180.0 || place.y.abs() > 90.0;
        self.extent = self.extent.max((place - *self.origin.get_or_insert(place)).length());
        self.lacks_speeds |= speed.is_none();
        let now = Sighting { step: self.step, place, speed };
        match self.latest.insert(node, now).filter(|before| before.step < now.step) {
            Some(before) if before.step + 1 < now.step || self.follows_gap => {
                builder.break_track(node, self.time);
                self.gaps += 1;
            }
            Some(before) => self.compare(node, before, now),
            None => {}
        }
    }

    fn compare(&mut self, node: Node, before: Sighting, now: Sighting) {
        let Some((from, to)) = before.speed.zip(now.speed) else { return };
        let (step, distance) = (now.place - before.place, from.abs().max(to.abs()) * self.interval);
        self.displacement += step.length();
        self.distance += distance;
        let spurt = ACCELERATION * self.interval * (self.interval - 1.0).max(0.0) / 4.0;
        let reach = STRETCH * distance + spurt + HOP;
        if step.length() > reach {
            self.teleports[0].push((node, self.time));
        }
        if !self.is_off_globe {
            let east = step.x * now.place.y.to_radians().cos();
            if METRES_PER_DEGREE * east.hypot(step.y) > reach {
                self.teleports[1].push((node, self.time));
            }
        }
    }

    /// Cuts the tracks at teleports, in the coordinates that the user has `chosen`, or else those
    /// that the motion shows or the file has `declared`.
    pub fn finish(
        self,
        chosen: Option<Coordinates>,
        declared: Option<Coordinates>,
        builder: &mut Builder,
    ) -> Result<Layout, Error> {
        // SUMO writes metres even when asked for degrees, if the network has no projection.
        let coordinates = match chosen.or(self.evident_coordinates()).or(declared) {
            Some(coordinates) => coordinates,
            None if self.extent == 0.0 || self.extent >= 1.0 => Coordinates::Metres,
            None => {
                let problem = "x and y could be metres or degrees, and no speeds tell which";
                return Err(fault(None, problem, "give --coordinates metres or degrees"));
            }
        };
        let teleports = &self.teleports[usize::from(coordinates == Coordinates::Degrees)];
        teleports.iter().for_each(|&(node, time)| builder.break_track(node, time));
        for (count, cause) in [
            (self.gaps, "gaps, where a node is missing from a timestep"),
            (teleports.len(), "teleports, too far for the node's stated speed"),
        ] {
            if count > 0 {
                builder.note(format!("tracks were cut at {count} {cause}"));
            }
        }
        Ok(Layout { coordinates, kind: FixKind::Samples, is_clean: !self.lacks_speeds })
    }

    fn evident_coordinates(&self) -> Option<Coordinates> {
        if self.is_off_globe {
            return Some(Coordinates::Metres);
        }
        // The ratio is near 1 for metres, and near 1e-5 for degrees.
        let is_degrees = self.displacement < 3e-3 * self.distance;
        let coordinates = if is_degrees { Coordinates::Degrees } else { Coordinates::Metres };
        (self.displacement > 0.0 && self.distance > 0.0).then_some(coordinates)
    }
}
