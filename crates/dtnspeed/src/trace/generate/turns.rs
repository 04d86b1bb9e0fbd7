//! Samples a node's turns: the exponential time to the next one, and the new velocity, in the
//! scenario's units.

use std::f64::consts::PI;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::model::{Headings, Network, Piece, TurnRates, Vector};

pub(super) struct TurnSampler {
    /// The mean, if it varies.
    pub turn_rate: f64,
    turn_rates: Option<TurnRates>,
    pub top_speed: f64,
    headings: Headings,
    heading_pieces: CumulativePieces,
    speed_pieces: CumulativePieces,
}

impl TurnSampler {
    pub fn new(network: &Network) -> Self {
        Self {
            turn_rate: network.turn_rate / network.rule.units.time(),
            turn_rates: network.turn_rates.clone(),
            top_speed: network.rule.units.speed,
            headings: network.headings.clone(),
            heading_pieces: CumulativePieces::new(network.headings.pieces()),
            speed_pieces: CumulativePieces::new(network.speeds.clone()),
        }
    }

    /// The velocity of a node that has just turned, and the time to its next turn.
    pub fn leg(&self, random: &mut impl Rng) -> (Vector, f64) {
        let (velocity, relative_rate) = self.kind(random);
        (velocity, random.sample::<f64, _>(Exp1) / (self.turn_rate * relative_rate))
    }

    /// The same for a node that is met, whose kind is the likelier the longer it lasts.
    pub fn first_leg(&self, random: &mut impl Rng) -> (Vector, f64) {
        let Some(rates) = &self.turn_rates else { return self.leg(random) };
        // Half the least sampled rate, in case a lower one lies between the samples.
        let floor = rates.range[0] / rates.mean / 2.0;
        loop {
            let (velocity, relative_rate) = self.kind(random);
            if relative_rate * random.random::<f64>() < floor {
                return (
                    velocity,
                    random.sample::<f64, _>(Exp1) / (self.turn_rate * relative_rate),
                );
            }
        }
    }

    /// A velocity, and its turn rate over the mean.
    fn kind(&self, random: &mut impl Rng) -> (Vector, f64) {
        let speed = self.speed_pieces.pick(random).at(random.random());
        let heading = self.heading(random);
        // A node that drives along an axis stays exactly on its line.
        let snapped = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part };
        let Vector { x, y } = Vector::polar(1.0, heading);
        let rate = self.turn_rates.as_ref().map_or(1.0, |it| it.at(heading, speed) / it.mean);
        (Vector::new(snapped(x), snapped(y)) * (self.top_speed * speed), rate)
    }

    /// Whether the heading law and the turn rate are their own mirror images in both axes, so that
    /// walls leave them alone.
    pub fn survives_reflection(&self) -> bool {
        let is_even = |rates: &TurnRates| {
            (0..16).map(|step| 0.1 * f64::from(step)).all(|heading| {
                let is_alike =
                    |image| (rates.at(image, 1.0) / rates.at(heading, 1.0) - 1.0).abs() < 1e-9;
                [-heading, PI - heading, heading - PI].into_iter().all(is_alike)
            })
        };
        self.turn_rates.iter().all(is_even) && self.has_even_headings()
    }

    fn has_even_headings(&self) -> bool {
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
