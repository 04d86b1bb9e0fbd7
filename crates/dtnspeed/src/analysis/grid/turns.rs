//! Families A, B and C: what follows when the carrier or a neighbour turns.

use super::layout::Layout;
use super::relays::wins_tie;
use crate::analysis::kernels::{add_scaled, dot};
use crate::analysis::matrix::Matrix;

pub(super) struct Turns<'a> {
    layout: &'a Layout,
    turn_rate: f64,
    nodes_per_point: f64,
    /// Whether a carrier that turns knows that no neighbour beat its old kind.
    remembers: bool,
    /// The mean number of nodes in each column.
    crowds: Vec<f64>,
    /// For each band and column, the shares of the nodes that beat a carrier and that do not.
    better: Matrix,
    worse: Matrix,
}

/// Rates for each share of the nodes.
pub(super) struct Outcomes {
    /// Family A, for each band that the carrier turns to.
    pub stays: Vec<f64>,
    /// Family B, to one point on each level.
    pub carrier_turns: Vec<f64>,
    /// Family C, to one point on each level and in each column.
    pub neighbour_turns: Matrix,
}

impl<'a> Turns<'a> {
    pub fn new(layout: &'a Layout, turn_rate: f64, nodes_per_point: f64, remembers: bool) -> Self {
        let Layout { kinds, lattice, ladder, .. } = layout;
        let columns = lattice.columns.len();
        let mut better = Matrix::zeros(kinds.bands.len(), columns);
        let mut worse = better.clone();
        let (mut above, mut below) = (vec![0.0; columns], vec![0.0; columns]);
        for (down, up) in (0..ladder.height()).zip((0..ladder.height()).rev()) {
            ladder.bands_on(down).for_each(|band| better[band].copy_from_slice(&above));
            add_scaled(&mut above, 1.0, &ladder.shares[down]);
            add_scaled(&mut below, 1.0, &ladder.shares[up]);
            ladder.bands_on(up).for_each(|band| worse[band].copy_from_slice(&below));
        }
        let crowds = lattice.columns.iter().map(|c| nodes_per_point * c.points.len() as f64);
        Self {
            layout,
            turn_rate,
            nodes_per_point,
            remembers,
            crowds: crowds.collect(),
            better,
            worse,
        }
    }

    /// r_C.
    pub fn neighbour_rate(&self, band: usize) -> f64 {
        let shares = self.better[band].iter().zip(&self.worse[band]);
        let turning = shares.zip(&self.crowds).map(|((better, worse), all)| better * worse * all);
        self.turn_rate * turning.sum::<f64>()
    }

    /// r_A. The rest of the turn rate is r_B.
    pub fn stay_rate(&self, band: usize) -> f64 {
        let rivals = |band: usize| dot(&self.better[band], &self.crowds);
        let known_absent = if self.remembers { rivals(band) } else { 0.0 };
        let bands = self.layout.kinds.bands.iter().enumerate();
        let stays =
            bands.map(|(to, band)| band.weight * (known_absent - rivals(to)).min(0.0).exp());
        self.turn_rate * stays.sum::<f64>()
    }

    /// What turns lead to, given the time that the packet spends in each band.
    pub fn after(&self, time_shares: &[f64]) -> Outcomes {
        let Layout { kinds, lattice, ladder, .. } = self.layout;
        let (bands, height, columns) = (kinds.bands.len(), ladder.height(), lattice.columns.len());
        let per_point = self.turn_rate * self.nodes_per_point;
        let (mut stays, mut carrier_turns) = (vec![0.0; bands], vec![0.0; height]);
        let mut neighbour_turns = Matrix::zeros(height, columns);

        // Up the ladder, summing over the carriers that the level beats.
        let (mut weight, mut time, mut rising) = (0.0, 0.0, vec![0.0; columns]);
        for level in (0..height).rev() {
            carrier_turns[level] = per_point * weight;
            neighbour_turns[level].copy_from_slice(&rising);
            for band in ladder.bands_on(level) {
                stays[band] = if self.remembers { self.turn_rate * time } else { 0.0 };
            }
            for band in ladder.bands_on(level) {
                weight += kinds.bands[band].weight;
                time += time_shares[band];
                add_scaled(&mut rising, per_point * time_shares[band], &self.worse[band]);
            }
        }
        // Down it, with the time of the carriers that have met no neighbour so far.
        let mut alone = if self.remembers { 0.0 } else { time };
        for (level, rate) in carrier_turns.iter_mut().enumerate() {
            if self.remembers {
                alone += time_shares[ladder.bands_on(level)].iter().sum::<f64>();
            }
            ladder.bands_on(level).for_each(|band| stays[band] += self.turn_rate * alone);
            let mean = dot(&ladder.shares[level], &self.crowds);
            *rate *= alone * wins_tie(mean);
            alone *= (-mean).exp();
        }
        Outcomes { stays, carrier_turns, neighbour_turns }
    }
}
