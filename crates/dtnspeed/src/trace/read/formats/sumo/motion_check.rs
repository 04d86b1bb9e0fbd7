//! Checks SUMO's positions against its stated speeds, step by step.
//!
//! A node that moves much farther than speed × interval was teleported, as SUMO does to clear a
//! jam. The same comparison, summed over the file, shows whether x and y are metres or degrees.
//! That is only known at the end, so teleports are listed for both cases.

use std::collections::HashMap;

use crate::Error;
use crate::message::{message, option_with};
use crate::model::Vector;
use crate::trace::motion::FixKind;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::node::NodeId;
use crate::trace::read::options::Coordinates;
use crate::trace::read::sumo::HeldPlaces;

/// A step may be this many times speed × interval, since a lane's geometry can exceed its length.
const LENGTH_ALLOWANCE: f64 = 1.2;
/// In metres. A change of lane moves a vehicle sideways, whatever its speed.
const LANE_CHANGE: f64 = 5.0;
/// In m/s². If the output skips steps, a vehicle may be faster between two than at either.
const ACCELERATION: f64 = 5.0;
const METRES_PER_DEGREE: f64 = 111_200.0;

#[derive(Default)]
pub(super) struct MotionCheck {
    step: usize,
    time: f64,
    /// The time since the step before, and whether steps were left out in it.
    interval: f64,
    follows_gap: bool,
    latest: HashMap<NodeId, ReportedState>,
    /// The teleports if the places are metres, and those if they are degrees.
    teleports: [Vec<(NodeId, f64)>; 2],
    gaps: usize,
    /// The total distance moved according to the positions, and according to the speeds.
    displacement: f64,
    distance: f64,
    /// The first place, and the farthest that any other is from it.
    origin: Option<Vector>,
    extent: f64,
    is_off_globe: bool,
    lacks_speeds: bool,
    held_places: HeldPlaces,
}

#[derive(Clone, Copy)]
struct ReportedState {
    step: usize,
    place: Vector,
    speed: Option<f64>,
}

impl MotionCheck {
    pub fn begin_step(&mut self, time: f64) {
        let interval = time - self.time;
        if self.step == 0 || interval != 0.0 {
            self.follows_gap = interval < 0.0 || (self.step > 1 && interval > 1.5 * self.interval);
            (self.step, self.time, self.interval) = (self.step + 1, time, interval.abs());
        }
    }

    pub fn observe(
        &mut self,
        node: NodeId,
        place: Vector,
        speed: Option<f64>,
        builder: &mut TraceBuilder,
    ) {
        if let Some((index, speed)) = builder.push(node, self.time, place.x, place.y).zip(speed) {
            self.held_places.observe(index, node, place, speed);
        }
        self.is_off_globe |= place.x.abs() > 180.0 || place.y.abs() > 90.0;
        self.extent = self.extent.max((place - *self.origin.get_or_insert(place)).length());
        self.lacks_speeds |= speed.is_none();
        let now = ReportedState { step: self.step, place, speed };
        match self.latest.insert(node, now).filter(|before| before.step < now.step) {
            Some(before) if before.step + 1 < now.step || self.follows_gap => {
                builder.break_track(node, self.time);
                self.gaps += 1;
            }
            Some(before) => self.compare(node, before, now),
            None => {}
        }
    }

    fn compare(&mut self, node: NodeId, before: ReportedState, now: ReportedState) {
        let Some((from, to)) = before.speed.zip(now.speed) else { return };
        let (step, distance) = (now.place - before.place, from.abs().max(to.abs()) * self.interval);
        self.displacement += step.length();
        self.distance += distance;
        let by_accelerating = ACCELERATION * self.interval * (self.interval - 1.0).max(0.0) / 4.0;
        let longest_step = LENGTH_ALLOWANCE * distance + by_accelerating + LANE_CHANGE;
        if step.length() > longest_step {
            self.teleports[0].push((node, self.time));
        }
        if !self.is_off_globe {
            let east = step.x * now.place.y.to_radians().cos();
            if METRES_PER_DEGREE * east.hypot(step.y) > longest_step {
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
        builder: &mut TraceBuilder,
    ) -> Result<FixProperties, Error> {
        // SUMO writes metres even when asked for degrees, if the network has no projection.
        let coordinates = match chosen.or(self.inferred_coordinates()).or(declared) {
            Some(coordinates) => coordinates,
            None if self.extent == 0.0 || self.extent >= 1.0 => Coordinates::Metres,
            None => {
                let problem = "x and y could be metres or degrees, and no speeds tell which";
                return Err(Error::trace(
                    None,
                    problem,
                    message!["give ", option_with("coordinates", "metres"), " or degrees"],
                ));
            }
        };
        let teleports = &self.teleports[usize::from(coordinates == Coordinates::Degrees)];
        let is_mesoscopic = self.held_places.finish(builder);
        let teleports = if is_mesoscopic { &[][..] } else { teleports };
        teleports.iter().for_each(|&(node, time)| builder.break_track(node, time));
        for (count, cause) in [
            (self.gaps, "gaps, where a node is missing from a timestep"),
            (teleports.len(), "teleports, too far for the node's stated speed"),
        ] {
            if count > 0 {
                builder.note(format!("tracks were cut at {count} {cause}"));
            }
        }
        Ok(FixProperties {
            coordinates,
            kind: if is_mesoscopic { FixKind::Waypoints } else { FixKind::Samples },
            has_marked_breaks: is_mesoscopic || !self.lacks_speeds,
        })
    }

    fn inferred_coordinates(&self) -> Option<Coordinates> {
        if self.is_off_globe {
            return Some(Coordinates::Metres);
        }
        // The ratio is near 1 for metres, and near 1e-5 for degrees.
        let is_degrees = self.displacement < 3e-3 * self.distance;
        let coordinates = if is_degrees { Coordinates::Degrees } else { Coordinates::Metres };
        (self.displacement > 0.0 && self.distance > 0.0).then_some(coordinates)
    }
}
