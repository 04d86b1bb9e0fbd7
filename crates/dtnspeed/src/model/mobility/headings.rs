//! The law f_D of the heading that a node draws when it turns.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::piece::{Piece, normalised};
use crate::Error;
use crate::model::key::{CONCENTRATION, MEAN, WEIGHTS, WIDTH};
use crate::model::limits::Allowed;

/// The most bins in a histogram: one for each tenth of a degree.
const MAX_BINS: usize = 3600;
/// Rounding would collapse some narrower arms of a cross and not others, so all become lines.
const NARROWEST_ARM: f64 = 1e-12;
/// A von Mises law is cut off where its density has fallen by a factor of e to this power.
const VON_MISES_TAIL: f64 = 36.0;
/// Simpson panels that weigh one piece of a von Mises law, to about 1e-10.
const VON_MISES_PANELS: usize = 256;

/// The law of a node's heading. Angles are in radians, anticlockwise from the direction of the destination.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Headings {
    /// Every heading is as likely.
    Uniform,
    /// Uniform within `width / 2` of the four half-axes, as on a street grid.
    Cross {
        /// Θw, from 0 to π/2.
        width: f64,
    },
    /// A density proportional to exp(`concentration` · cos(θ − `mean`)).
    VonMises {
        /// The likeliest heading.
        mean: f64,
        /// κ, from 0 to 1e6.
        concentration: f64,
    },
    /// Equal bins from −π to π.
    Histogram {
        /// One for each bin. They need not sum to one.
        weights: Vec<f64>,
    },
}

impl Headings {
    pub(super) fn check(&self) -> Result<(), Error> {
        match *self {
            Self::Uniform => Ok(()),
            Self::Cross { width } => {
                Allowed::new(0.0, FRAC_PI_2, "from 0 to pi/2").angle(WIDTH, width)
            }
            Self::VonMises { mean, concentration } => {
                Allowed::DIRECTION.angle(MEAN, mean)?;
                Allowed::new(0.0, 1e6, "from 0 to 1e6").number(CONCENTRATION, concentration)
            }
            Self::Histogram { ref weights } => {
                Allowed::WEIGHT.list(WEIGHTS, WEIGHTS.path, weights, MAX_BINS)?;
                if weights.iter().all(|&weight| weight == 0.0) {
                    let remedy = "give at least one bin a positive weight";
                    return Err(WEIGHTS.refuse(format!("{WEIGHTS} are all zero"), remedy));
                }
                Ok(())
            }
        }
    }

    /// The law as ascending pieces of [−π, π]. Within a piece the density is smooth and
    /// proportional to [`Self::shape`], and no piece straddles 0, where most merits have a corner.
    pub(crate) fn pieces(&self) -> Vec<Piece> {
        let span = |from: f64, to: f64| Piece { from, to, weight: to - from };
        match *self {
            Self::Cross { width } if width < NARROWEST_ARM => {
                [-FRAC_PI_2, 0.0, FRAC_PI_2, PI].map(|axis| Piece::atom(axis, 0.25)).to_vec()
            }
            Self::Cross { width } if width < FRAC_PI_2 => {
                let half = width / 2.0;
                let arm = |from, to, weight| Piece { from, to, weight };
                vec![
                    arm(-PI, -PI + half, 0.125),
                    arm(-FRAC_PI_2 - half, -FRAC_PI_2 + half, 0.25),
                    arm(-half, 0.0, 0.125),
                    arm(0.0, half, 0.125),
                    arm(FRAC_PI_2 - half, FRAC_PI_2 + half, 0.25),
                    arm(PI - half, PI, 0.125),
                ]
            }
            Self::Uniform | Self::Cross { .. } => normalised([span(-PI, 0.0), span(0.0, PI)]),
            Self::VonMises { mean, concentration } => self.von_mises_pieces(mean, concentration),
            Self::Histogram { ref weights } => {
                let edge = |bin: usize| PI * ((2 * bin) as f64 / weights.len() as f64 - 1.0);
                let largest = weights.iter().copied().fold(0.0, f64::max);
                normalised(weights.iter().enumerate().flat_map(|(bin, weight)| {
                    let (from, to) = (edge(bin), edge(bin + 1));
                    let zero = 0f64.clamp(from, to);
                    [span(from, zero), span(zero, to)]
                        .map(|part| Piece { weight: part.weight * (weight / largest), ..part })
                }))
            }
        }
    }

    /// The density at `heading`, up to a factor that is constant within each piece.
    pub(crate) fn shape(&self, heading: f64) -> f64 {
        match *self {
            // 1 − cos δ = 2 sin²(δ/2), which keeps its digits for a narrow law.
            Self::VonMises { mean, concentration } => {
                (-2.0 * concentration * ((heading - mean) / 2.0).sin().powi(2)).exp()
            }
            _ => 1.0,
        }
    }

    /// Pieces that end at the mode and at a few multiples of the spread on either side, so that
    /// a low-order rule resolves each of them however narrow the law is.
    fn von_mises_pieces(&self, mean: f64, concentration: f64) -> Vec<Piece> {
        let wrapped = |angle: f64| (angle + PI).rem_euclid(TAU) - PI;
        let mut edges = vec![-PI, 0.0, PI];
        if concentration > 1.0 {
            edges.push(wrapped(mean));
        }
        for fall in [3.0, 12.0, VON_MISES_TAIL] {
            if fall < 2.0 * concentration {
                let offset = 2.0 * (fall / (2.0 * concentration)).sqrt().asin();
                edges.extend([wrapped(mean - offset), wrapped(mean + offset)]);
            }
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let pieces = edges.windows(2).map(|ends| Piece { from: ends[0], to: ends[1], weight: 0.0 });
        normalised(
            pieces
                .filter(|piece| self.shape(piece.at(0.5)) > (-VON_MISES_TAIL).exp())
                .map(|piece| Piece { weight: self.integral_of_shape(&piece), ..piece }),
        )
    }

    fn integral_of_shape(&self, piece: &Piece) -> f64 {
        let panels = VON_MISES_PANELS as f64;
        let shape = |panel: f64| self.shape(piece.at(panel / panels));
        let sum: f64 = (0..VON_MISES_PANELS)
            .map(|panel| panel as f64)
            .map(|panel| shape(panel) + 4.0 * shape(panel + 0.5) + shape(panel + 1.0))
            .sum();
        sum * (piece.to - piece.from) / (6.0 * panels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weight_above_zero(headings: &Headings) -> f64 {
        headings.pieces().iter().filter(|piece| piece.from >= 0.0).map(|piece| piece.weight).sum()
    }

    #[test]
    fn histogram_skips_empty_bins_and_splits_at_zero() {
        let pieces = Headings::Histogram { weights: vec![0.0, 2.0, 2.0] }.pieces();
        let weights: Vec<f64> = pieces.iter().map(|piece| piece.weight).collect();
        assert_eq!(weights.len(), 3);
        for (weight, expected) in weights.iter().zip([0.25, 0.25, 0.5]) {
            assert!((weight - expected).abs() < 1e-15);
        }
    }

    #[test]
    fn narrow_von_mises_tends_to_the_normal_law() {
        // One standard deviation above zero leaves Φ(1) of the weight there.
        let headings = Headings::VonMises { mean: 1e-3, concentration: 1e6 };
        assert!((weight_above_zero(&headings) - 0.841_344_746).abs() < 1e-6);
    }

    #[test]
    fn von_mises_wraps_round_the_circle() {
        let headings = Headings::VonMises { mean: 3.0 * PI, concentration: 50.0 };
        assert!((weight_above_zero(&headings) - 0.5).abs() < 1e-9);
    }
}
