//! A scenario as the engines see it, in units where the region's size and the top speed are 1.

use super::formula::Formula;
use super::{Headings, Piece, Region, Speeds, Vector};

/// The variables of a merit formula, in the order of their values.
pub(super) const MERIT_VARIABLES: [&str; 2] = ["theta", "v"];
/// The variables of a cost formula, in the order of their values.
pub(super) const COST_VARIABLES: [&str; 4] = ["r", "phi", "x", "y"];

/// The engines' units, measured in the scenario's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    pub length: f64,
    pub speed: f64,
}

impl Units {
    pub fn time(&self) -> f64 {
        self.length / self.speed
    }
}

/// The validated parts of a scenario, in its own units.
pub(super) struct Parts {
    pub density: f64,
    pub speeds: Speeds,
    pub turn_rate: f64,
    pub headings: Headings,
    pub region: Region,
    pub merit: Formula,
    pub pull: f64,
    pub cost: Formula,
}

/// Lengths, speeds and times are in [`Units`]. Merits and costs keep the scenario's scale.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Network {
    pub units: Units,
    /// λ, nodes per unit area.
    pub density: f64,
    /// The law of a node's speed. Each piece is an atom or uniform.
    pub speeds: Vec<Piece>,
    /// r0, turns per unit time.
    pub turn_rate: f64,
    /// f_D.
    pub headings: Headings,
    /// F.
    pub region: Region,
    /// The potential of a node at offset (x, y) is U = merit + pull · x.
    pub pull: f64,
    merit: Formula,
    cost: Formula,
    /// Whether the cost formula reads `r` and `phi`, which are slow to find.
    cost_uses_polar: [bool; 2],
}

impl Network {
    pub(super) fn new(parts: Parts) -> Self {
        let units = Units { length: parts.region.size(), speed: parts.speeds.top() };
        let in_units = |piece: Piece| Piece {
            from: piece.from / units.speed,
            to: piece.to / units.speed,
            ..piece
        };
        Self {
            units,
            density: parts.density * units.length * units.length,
            speeds: parts.speeds.pieces().into_iter().map(in_units).collect(),
            turn_rate: parts.turn_rate * units.time(),
            headings: parts.headings,
            region: parts.region.scaled(1.0 / units.length),
            pull: parts.pull * units.length,
            merit: parts.merit,
            cost_uses_polar: [parts.cost.uses(0), parts.cost.uses(1)],
            cost: parts.cost,
        }
    }

    /// m = λ|F|, the mean number of nodes in the region.
    pub fn neighbours(&self) -> f64 {
        self.density * self.region.area()
    }

    /// The merit of a node of this kind. It is −∞ at worst, and then only at isolated headings,
    /// which an atom of the heading law can hit.
    pub fn merit(&self, heading: f64, speed: f64) -> f64 {
        self.merit.eval(&[heading, speed * self.units.speed])
    }

    pub fn merit_uses_speed(&self) -> bool {
        self.merit.uses(1)
    }

    /// C(r), the cost of a hop to `offset`.
    #[inline]
    pub fn cost(&self, offset: Vector) -> f64 {
        let offset = offset * self.units.length;
        let [uses_r, uses_phi] = self.cost_uses_polar;
        let r = if uses_r { offset.length() } else { 0.0 };
        let phi = if uses_phi { offset.angle() } else { 0.0 };
        self.cost.eval(&[r, phi, offset.x, offset.y])
    }
}
