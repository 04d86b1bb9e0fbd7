//! Notices when columns named x and y seem to hold degrees.
//!
//! Small values prove nothing, since a town square is small in metres too. The evidence is speed:
//! degrees that are read as metres make every node about 100,000 times too slow.

use std::collections::HashMap;

use crate::Error;
use crate::message::{message, option_with};
use crate::trace::read::node::NodeId;
use crate::trace::read::options::Coordinates;

/// In degrees per second this is about twice an airliner's speed. In metres it is only 5 mm/s.
pub(super) const FASTEST_IN_DEGREES: f64 = 0.005;
const ENOUGH_STEPS: usize = 10_000;

#[derive(Default)]
pub(super) struct DegreesCheck {
    last: HashMap<NodeId, [f64; 3]>,
    steps: usize,
    slow_steps: usize,
    is_off_globe: bool,
    has_decimals: bool,
}

impl DegreesCheck {
    pub fn observe(&mut self, node: NodeId, time: f64, x: f64, y: f64) {
        // Either may be the longitude, and AIS writes 181 for no fix.
        self.is_off_globe |= x.abs().max(y.abs()) > 360.0 || x.abs().min(y.abs()) > 91.0;
        if self.is_off_globe || self.steps == ENOUGH_STEPS || (time + x + y).is_nan() {
            return;
        }
        self.has_decimals |= x.fract() != 0.0 || y.fract() != 0.0;
        if let Some([then, from_x, from_y]) = self.last.insert(node, [time, x, y]) {
            let speed = (x - from_x).hypot(y - from_y) / (time - then).abs();
            if speed.is_normal() {
                self.steps += 1;
                self.slow_steps += usize::from(speed < FASTEST_IN_DEGREES);
            }
        }
    }

    /// Metres, unless most steps are so slow that the user must say.
    pub fn coordinates(&self) -> Result<Coordinates, Error> {
        if self.is_off_globe || !self.has_decimals || 2 * self.slow_steps <= self.steps {
            return Ok(Coordinates::Metres);
        }
        Err(Error::trace(
            None,
            "x and y may be degrees or metres: they fit on the globe, and as metres hardly move",
            message![
                "give ",
                option_with("coordinates", "degrees"),
                " (x is then the longitude) or ",
                option_with("coordinates", "metres")
            ],
        ))
    }
}
