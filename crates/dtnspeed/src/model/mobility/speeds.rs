//! The law of the speed that a node draws when it turns, independently of its heading.

use super::piece::{Piece, normalised};
use crate::Error;
use crate::model::key::SPEED;
use crate::model::limits::Allowed;
use crate::wording::exact;

/// The most speeds in a weighted list.
const MAX_SPEEDS: usize = 100;
/// One speed among several may be zero.
const ONE_OF_SEVERAL: Allowed = Allowed::new(0.0, Allowed::LARGEST_SCALE, "from 0 to 1e30");

/// The law of a node's speed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Speeds {
    /// v0, the paper's one speed.
    Fixed(f64),
    /// Uniform between two speeds.
    Range {
        /// The lowest, which may be zero.
        min: f64,
        /// The highest.
        max: f64,
    },
    /// A few speeds, each with its share of the nodes.
    Weighted {
        /// The speeds. A value of zero is a parked node.
        values: Vec<f64>,
        /// One for each value. They need not sum to one.
        weights: Vec<f64>,
    },
}

impl Speeds {
    pub(super) fn check(&self) -> Result<(), Error> {
        match *self {
            Self::Fixed(speed) => Allowed::SCALE.number(SPEED, speed)?,
            Self::Range { min, max } => {
                ONE_OF_SEVERAL.part(SPEED, || format!("{SPEED}.min"), min)?;
                Allowed::SCALE.part(SPEED, || format!("{SPEED}.max"), max)?;
                if min > max {
                    let [min, max] = [min, max].map(exact);
                    let problem = format!("{SPEED} has a min of {min}, above its max of {max}");
                    return Err(SPEED.refuse(problem, "swap them"));
                }
            }
            Self::Weighted { ref values, ref weights } => {
                ONE_OF_SEVERAL.list(SPEED, "nodes.speed.values", values, MAX_SPEEDS)?;
                Allowed::WEIGHT.list(SPEED, "nodes.speed.weights", weights, MAX_SPEEDS)?;
                let [values, weights] = [values, weights].map(Vec::len);
                if values != weights {
                    let problem = format!("{SPEED} has {values} values but {weights} weights");
                    return Err(SPEED.refuse(problem, "give one weight for each value"));
                }
            }
        }
        if !Allowed::SCALE.holds(self.top()) {
            let problem = format!("{SPEED} leaves every node parked");
            return Err(SPEED.refuse(problem, "give some weight to a speed of 1e-30 or more"));
        }
        Ok(())
    }

    /// The law as pieces, each an atom or uniform.
    pub(crate) fn pieces(&self) -> Vec<Piece> {
        match *self {
            Self::Fixed(speed) => vec![Piece::atom(speed, 1.0)],
            Self::Range { min, max } => vec![Piece { from: min, to: max, weight: 1.0 }],
            Self::Weighted { ref values, ref weights } => {
                normalised(values.iter().zip(weights).map(|(&v, &weight)| Piece::atom(v, weight)))
            }
        }
    }

    /// The highest speed that a node can have.
    pub(crate) fn top(&self) -> f64 {
        self.pieces().iter().map(|piece| piece.to).fold(0.0, f64::max)
    }
}
