//! The grid's kinds of node: N headings, each with every speed, in *bands* of nearly equal merit.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use crate::model::{Headings, Network, Piece, Vector};
use crate::numerics::gauss::GaussRule;

/// Merits that differ by this share or less are equal but for rounding, unless that is a
/// marked part of their spread.
const TIE: f64 = 1e-13;
/// Lets a band or a cell be exactly full in spite of rounding.
const SLACK: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy)]
pub(super) struct GridKind {
    pub heading: f64,
    pub speed: f64,
    pub velocity: Vector,
    /// Its share of all nodes.
    pub weight: f64,
    pub band: usize,
    merit: f64,
}

/// Kinds that the rule does not tell apart.
pub(super) struct GridBand {
    pub kinds: Range<usize>,
    pub weight: f64,
    pub merit: f64,
}

/// How large a share of the nodes may be treated as equals.
#[derive(Clone, Copy)]
pub(super) struct BandWidths {
    headings: f64,
    /// The share of the nodes, from the best down, that the packet mostly rides.
    top_share: f64,
}

impl BandWidths {
    pub fn new(network: &Network, headings: usize) -> Self {
        let met_between_turns = network.neighbours() + 2.0 * network.density / network.turn_rate;
        Self { headings: headings as f64, top_share: (1.0 / (1.0 + met_between_turns)).max(1e-9) }
    }

    /// The largest share of the nodes in a band that starts at `rank`. It is 2 / N, a mirrored pair
    /// of uniform headings, or less near the top, so that a dense network has few nodes in the
    /// bands that matter.
    pub fn width(&self, rank: f64) -> f64 {
        SLACK * (8.0 * (rank + self.top_share)).min(2.0) / self.headings
    }
}

/// Both lists run from the best to the worst.
#[derive(Default)]
pub(super) struct GridKinds {
    pub all: Vec<GridKind>,
    pub bands: Vec<GridBand>,
}

impl GridKinds {
    /// `None` if there would be more than `most`. If `splits_ties`, nodes of equal merit are dealt
    /// into several bands, as a random tie-break would order them.
    pub fn new(network: &Network, headings: usize, splits_ties: bool, most: usize) -> Option<Self> {
        let widths = BandWidths::new(network, headings);
        let (mut kinds, mut rank) = (Self::default(), 0.0);
        let is_tie = |a: &GridKind, b: &GridKind| {
            let rounding = TIE * a.merit.abs().min(b.merit.abs());
            a.merit == b.merit || a.merit - b.merit <= rounding.min(network.widest_tie)
        };
        for tied in by_merit(network, headings, most)?.chunk_by(is_tie) {
            let weight: f64 = tied.iter().map(|kind| kind.weight).sum();
            // Each band of a tie repeats all its kinds, so a wide tie gets fewer bands.
            let widening = (tied.len() as f64 / 8.0).min(widths.headings.sqrt() / 2.0).max(1.0);
            let mut left = weight;
            while left > 0.0 {
                let width = widening * widths.width(rank);
                let part = if splits_ties { left / (left / width).ceil() } else { left };
                kinds.add(tied, part / weight, widths.width(rank) - part);
                (rank, left) = (rank + part, left - part);
                if kinds.all.len() > most {
                    return None;
                }
            }
        }
        Some(kinds)
    }

    /// Adds a `share` of each tied kind: to the last band, if that weighs no more than `room`.
    fn add(&mut self, tied: &[GridKind], share: f64, room: f64) {
        if self.bands.last().is_none_or(|band| band.weight > room) {
            let first = self.all.len();
            self.bands.push(GridBand { kinds: first..first, weight: 0.0, merit: tied[0].merit });
        }
        let index = self.bands.len() - 1;
        let band = &mut self.bands[index];
        for kind in tied {
            let weight = kind.weight * share;
            self.all.push(GridKind { weight, band: index, ..*kind });
            band.kinds.end += 1;
            band.weight += weight;
            if kind.merit.is_finite() && band.merit.is_finite() {
                band.merit += (kind.merit - band.merit) * weight / band.weight;
            }
        }
    }
}

/// Every pair of a heading and a speed, the best first.
fn by_merit(network: &Network, count: usize, most: usize) -> Option<Vec<GridKind>> {
    let headings = heading_cells(&network.headings, count);
    let slices = ((count as f64).sqrt().ceil() as usize).max(count / headings.len());
    let speeds: Vec<Piece> = network.speeds.iter().flat_map(|&s| speed_cells(s, slices)).collect();
    if headings.len() * speeds.len() > most {
        return None;
    }
    let pairs =
        headings.iter().flat_map(|heading| speeds.iter().map(move |speed| (heading, speed)));
    let mut kinds: Vec<GridKind> = pairs
        .map(|(heading, speed)| (heading.from, speed.at(0.5), heading.weight * speed.weight))
        .filter(|&(_, _, weight)| weight > 1e-100)
        .map(|(heading, speed, weight)| {
            // Adding zero turns −0 into 0, which a total order would tell apart.
            let (velocity, merit) =
                (Vector::polar(speed, heading), network.rule.merit(heading, speed) + 0.0);
            GridKind { heading, speed, velocity, weight, band: 0, merit }
        })
        .collect();
    kinds.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    Some(kinds)
}

/// Parts of a piece that narrow towards its ends, where the best nodes usually are. An atom stays
/// whole.
fn speed_cells(piece: Piece, parts: usize) -> impl Iterator<Item = Piece> {
    let parts = if piece.is_atom() { 1 } else { parts };
    let edge = move |part: usize| (1.0 - (PI * part as f64 / parts as f64).cos()) / 2.0;
    (0..parts).map(move |part| (edge(part), edge(part + 1))).map(move |(from, to)| Piece {
        from: piece.at(from),
        to: piece.at(to),
        weight: piece.weight * (to - from),
    })
}

/// Equal parts of a piece.
fn cut(piece: Piece, parts: usize) -> impl Iterator<Item = Piece> {
    let parts = parts.max(1);
    let edge = move |part: usize| piece.at(part as f64 / parts as f64);
    let weight = piece.weight / parts as f64;
    (0..parts).map(move |part| Piece { from: edge(part), to: edge(part + 1), weight })
}

/// An atom for each of `count` equal cells, with the cell's true weight, at its mean heading. A
/// cell with several times its share is cut up, so that a narrow law is resolved too.
fn heading_cells(law: &Headings, count: usize) -> Vec<Piece> {
    let (width, fair_share) = (TAU / count as f64, 1.0 / count as f64);
    let cell_of = |heading: f64| ((heading + PI) / width) as usize;
    let weighed = |Piece { from, to, .. }: Piece| {
        let heading = |t: f64| from + t * (to - from);
        let mean = GaussRule::of_order(6).integral(|t| law.shape(heading(t)));
        let centre = GaussRule::of_order(6).integral(|t| t * law.shape(heading(t))) / mean;
        Piece::atom(heading(centre), mean * (to - from))
    };
    let mut cells: Vec<Piece> = Vec::new();
    for piece in law.pieces() {
        if piece.is_atom() {
            cells.push(piece);
            continue;
        }
        let edge = |cell: usize| (cell as f64 * width - PI).clamp(piece.from, piece.to);
        let scale = piece.weight / cut(piece, 4).map(|part| weighed(part).weight).sum::<f64>();
        let overlaps = (cell_of(piece.from).saturating_sub(1)..=cell_of(piece.to) + 1)
            .map(|cell| Piece { from: edge(cell), to: edge(cell + 1), ..piece })
            .filter(|overlap| overlap.to - overlap.from > 1e-9 * (piece.to - piece.from));
        let parts = overlaps.flat_map(|overlap| {
            cut(overlap, (SLACK * scale * weighed(overlap).weight / fair_share) as usize)
        });
        let atoms: Vec<Piece> = parts.map(weighed).collect();
        let total: f64 = atoms.iter().map(|atom| atom.weight).sum();
        for atom in atoms {
            let (heading, weight) = (atom.from, piece.weight * atom.weight / total);
            match cells.last_mut() {
                Some(last)
                    if cell_of(last.from) == cell_of(heading)
                        && last.weight + weight < 1.5 * fair_share =>
                {
                    let sum = last.weight + weight;
                    *last = Piece::atom(last.from + (heading - last.from) * weight / sum, sum);
                }
                _ => cells.push(Piece::atom(heading, weight)),
            }
        }
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniform_headings_sit_at_the_middles_of_equal_cells() {
        for count in [7, 32] {
            let cells = heading_cells(&Headings::Uniform, count);
            assert_eq!(cells.len(), count);
            for (i, cell) in cells.iter().enumerate() {
                assert!((cell.from + PI - PI * (2 * i + 1) as f64 / count as f64).abs() < 1e-12);
                assert!((cell.weight * count as f64 - 1.0).abs() < 1e-12);
            }
        }
    }
}
