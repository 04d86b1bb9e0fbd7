//! The law of the speed that a node draws when it turns, independently of its heading.

use super::piece::{Piece, normalised};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Speeds {
    /// v0, the paper's one speed.
    Fixed(f64),
    /// Uniform between the two.
    Range { min: f64, max: f64 },
    /// The weights need not sum to one. A value of zero is a parked node.
    Weighted { values: Vec<f64>, weights: Vec<f64> },
}

impl Speeds {
    /// The law as pieces, each an atom or uniform.
    pub fn pieces(&self) -> Vec<Piece> {
        match *self {
            Self::Fixed(speed) => vec![Piece::atom(speed, 1.0)],
            Self::Range { min, max } => vec![Piece { from: min, to: max, weight: 1.0 }],
            Self::Weighted { ref values, ref weights } => {
                normalised(values.iter().zip(weights).map(|(&v, &weight)| Piece::atom(v, weight)))
            }
        }
    }

    /// The highest speed that a node can have.
    pub fn top(&self) -> f64 {
        self.pieces().iter().map(|piece| piece.to).fold(0.0, f64::max)
    }
}
