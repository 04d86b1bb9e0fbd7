//! Notices when columns named x and y seem to hold degrees.

use std::collections::HashMap;

use super::super::builder::Node;
use super::super::{Coordinates, fault};
use crate::Error;

/// Degrees a second: about twice an airliner's speed, and in metres a snail's.
const FASTEST_IN_DEGREES: f64 = 0.005;
const ENOUGH_STEPS: usize = 10_000;

/// Small values prove nothing, since a square or a crossing is small in metres. Slowness does.
#[derive(Default)]
pub(super) struct DegreeWatch {
    last: HashMap<Node, [f64; 3]>,
    steps: usize,
    slow_steps: usize,
    is_off_globe: bool,
    has_decimals: bool,
}

impl DegreeWatch {
    pub fn see(&mut self, node: Node, time: f64, x: f64, y: f64) {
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

    pub fn verdict(&self) -> Result<Coordinates, Error> {
        if self.is_off_globe || !self.has_decimals || 2 * self.slow_steps <= self.steps {
            return Ok(Coordinates::Metres);
        }
        Err(fault(
            None,
            "x and y may be degrees or metres: they fit on the globe, and as metres hardly move",
            "give --coordinates degrees (x is then the longitude) or --coordinates metres",
        ))
    }
}
