//! Samples a node's turns: the exponential time to the next one, and the new velocity, in the
//! scenario's units.

use std::f64::consts::PI;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::model::{Headings, Network, Piece, Vector};

pub(super) struct TurnSampler {
    pub turn_rate: f64,
    pub top_speed: f64,
    headings: Headings,
    heading_pieces: CumulativePieces,
    speed_pieces: CumulativePieces,
}

impl TurnSampler {
    pub fn new(network: &Network) -> Self {
        Self {
            turn_rate: network.turn_rate / network.rule.units.time(),
            top_speed: network.rule.units.speed,
            headings: network.headings.clone(),
            heading_pieces: CumulativePieces::new(network.headings.pieces()),
            speed_pieces: CumulativePieces::new(network.speeds.clone()),
        }
    }

    pub fn velocity(&self, random: &mut impl Rng) -> Vector {
        let speed = self.top_speed * self.speed_pieces.pick(random).at(random.random());
        // A node that drives along an axis stays exactly on its line.
        let snapped = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part };
        let Vector { x, y } = Vector::polar(1.0, self.heading(random));
        Vector::new(snapped(x), snapped(y)) * speed
    }

    pub fn time_to_turn(&self, random: &mut impl Rng) -> f64 {
        random.sample::<f64, _>(Exp1) / self.turn_rate
    }

    /// Whether the heading law is its own mirror image in both axes, so that walls leave it alone.
    pub fn survives_reflection(&self) -> bool {
        match &self.headings {
            Headings::Uniform | Headings::Cross { .. } => true,
            Headings::VonMises { concentration, .. } => *concentration == 0.0,
            Headings::Histogram { weights } => {
                let bins = weights.len();
                // Half bins, since half a turn is not a whole number of bins if they are odd.
                let half_bin = |index: usize| weights[index / 2 % bins];
                weights.iter().eq(weights.iter().rev())
                    && (0..bins).all(|index| half_bin(index) == half_bin(index + bins))
            }
        }
    }

    /// Picks a piece of the heading law by weight. Within it, the law is uniform, or else von
    /// Mises, which is sampled by rejection under its highest density on the piece.
    fn heading(&self, random: &mut impl Rng) -> f64 {
        let piece = self.heading_pieces.pick(random);
        let Headings::VonMises { mean, .. } = self.headings else {
            return piece.at(random.random());
        };
        let mode = (mean + PI).rem_euclid(2.0 * PI) - PI;
        let peaks = [piece.from, piece.to, mode.clamp(piece.from, piece.to)];
        let ceiling = peaks.map(|at| self.headings.shape(at)).into_iter().fold(0.0, f64::max);
        loop {
            let heading = piece.at(random.random());
            if ceiling * random.random::<f64>() <= self.headings.shape(heading) {
                return heading;
            }
        }
    }
}

/// The pieces of a law with their cumulative weights, for sampling by inversion.
struct CumulativePieces(Vec<(f64, Piece)>);

impl CumulativePieces {
    fn new(pieces: Vec<Piece>) -> Self {
        let with_total = |total: &mut f64, piece: Piece| {
            *total += piece.weight;
            Some((*total, piece))
        };
        Self(pieces.into_iter().scan(0.0, with_total).collect())
    }

    fn pick(&self, random: &mut impl Rng) -> Piece {
        let point: f64 = random.random();
        self.0[self.0.partition_point(|&(end, _)| end <= point).min(self.0.len() - 1)].1
    }
}
