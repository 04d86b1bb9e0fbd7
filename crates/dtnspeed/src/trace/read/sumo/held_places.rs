//! Recognises SUMO's mesoscopic model, which holds a vehicle at the start of a road segment while
//! stating its speed, and then moves it to the next in one step.

use std::collections::HashMap;

use crate::model::Vector;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::node::NodeId;

/// In m/s. A slower node may keep its place because positions are rounded.
const CLEAR_SPEED: f64 = 0.5;
/// The output is mesoscopic if over this share of the steps at a clear speed keep their place.
const LEAST_HELD_SHARE: f64 = 0.05;

#[derive(Default)]
pub(in crate::trace::read) struct HeldPlaces {
    latest: HashMap<NodeId, Vector>,
    /// The indices of the fixes that keep their place although the node moves.
    held: Vec<usize>,
    clear_steps: usize,
    clear_holds: usize,
}

impl HeldPlaces {
    /// Takes the fix that has this `index` in the builder.
    pub fn observe(&mut self, index: usize, node: NodeId, place: Vector, speed: f64) {
        let Some(before) = self.latest.insert(node, place) else { return };
        let is_held = before == place && speed > 0.0;
        self.held.extend(is_held.then_some(index));
        self.clear_steps += usize::from(speed > CLEAR_SPEED);
        self.clear_holds += usize::from(speed > CLEAR_SPEED && is_held);
    }

    /// If the output is mesoscopic, says so, and drops the held fixes so that a vehicle moves evenly
    /// from segment to segment.
    pub fn finish(self, builder: &mut TraceBuilder) -> bool {
        let is_mesoscopic = self.clear_holds as f64 > LEAST_HELD_SHARE * self.clear_steps as f64;
        if is_mesoscopic {
            builder.drop_fixes(&self.held, "a held place");
            builder.note(
                "vehicles hold a place and then jump, as with sumo --mesosim; they were taken to \
                 move evenly from jump to jump",
            );
        }
        is_mesoscopic
    }
}
