//! Recognises the persons and containers that ride in a vehicle, and so are not nodes.
//!
//! SUMO writes them just after their vehicle, at its very place. With `--fcd-output.utm` it shifts
//! vehicles but not persons. A passenger then still has its vehicle's angle, speed and distance
//! along the lane, and so shows by how much those on foot must be shifted too.

use std::collections::HashSet;

use crate::Error;
use crate::model::{Bounds, Vector};
use crate::stats::quantile;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::node::NodeId;

/// Why such a record is dropped: it would only duplicate its vehicle.
pub(in crate::trace::read) const IN_A_VEHICLE: &str =
    "a person or container that rides in a vehicle";
/// In metres. UTM's eastings are all larger.
const LEAST_SHIFT: f64 = 1e5;
const ENOUGH_SHIFTS: usize = 1000;

#[derive(Clone, Copy)]
pub(in crate::trace::read) struct SumoRecord {
    pub time: f64,
    pub place: Vector,
    /// The attributes `angle`, `speed` and `pos`, where they are given.
    pub state: [Option<f64>; 3],
}

#[derive(Default)]
pub(in crate::trace::read) struct Passengers {
    latest_vehicle: Option<SumoRecord>,
    /// From passengers to their vehicles.
    shifts: Vec<Vector>,
    on_foot: HashSet<NodeId>,
    /// Where the vehicles have been, and those on foot.
    bounds: [Option<Bounds>; 2],
}

impl Passengers {
    pub fn add_vehicle(&mut self, record: SumoRecord) {
        self.latest_vehicle = Some(record);
        self.include(0, record.place);
    }

    pub fn add_on_foot(&mut self, node: NodeId, place: Vector) {
        self.on_foot.insert(node);
        self.include(1, place);
    }

    /// Whether the record is that of a passenger of the latest vehicle.
    pub fn is_aboard(&mut self, record: SumoRecord) -> bool {
        let Some(vehicle) = self.latest_vehicle.filter(|it| it.time == record.time) else {
            return false;
        };
        let shift = vehicle.place - record.place;
        let is_shifted = shift.length() > LEAST_SHIFT
            && record.state == vehicle.state
            && record.state.iter().flatten().count() >= 2;
        self.shifts.extend((is_shifted && self.shifts.len() < ENOUGH_SHIFTS).then_some(shift));
        is_shifted || shift == Vector::ZERO
    }

    /// Brings those on foot into the vehicles' coordinates, if the two lie far apart.
    pub fn finish(self, builder: &mut TraceBuilder) -> Result<(), Error> {
        let [Some(vehicles), Some(on_foot)] = self.bounds else { return Ok(()) };
        let sizes = vehicles.half_extent().length() + on_foot.half_extent().length();
        if (vehicles.centre() - on_foot.centre()).length() < LEAST_SHIFT + sizes {
            return Ok(());
        }
        let finding = "persons lie far from all vehicles, since --fcd-output.utm shifts only those";
        if self.shifts.is_empty() {
            return Err(Error::trace(None, finding, "run SUMO without that option"));
        }
        let median = |part: fn(&Vector) -> f64| quantile(self.shifts.iter().map(part), 0.5);
        let shift = Vector::new(median(|shift| shift.x), median(|shift| shift.y));
        builder.shift(|node| self.on_foot.contains(&node), shift);
        builder.note(format!("{finding}; they were shifted by as much as the passengers show"));
        Ok(())
    }

    fn include(&mut self, group: usize, place: Vector) {
        if (place.x + place.y).is_finite() {
            let bounds = self.bounds[group].unwrap_or(Bounds { low: place, high: place });
            self.bounds[group] = Some(bounds.including(place));
        }
    }
}
