//! Offsets, kinds and potentials at one resolution.

use super::crowd::Crowd;
use super::ladder::Ladder;
use super::mesh::Mesh;
use super::outline::Outline;
use crate::analysis::matrix::Matrix;
use crate::model::{Network, Vector};

/// Bounds the memory, to 360 MB.
const MAX_NUMBERS: usize = 45_000_000;
/// The copies of a law that the linear solver may hold.
const COPIES: usize = 90;
/// The work of one flow between two kinds, and of one fresh area, in multiplications.
const FLOW_WORK: usize = 12;
const AREA_WORK: usize = 40;

pub(super) struct Grid<'a> {
    pub network: &'a Network,
    /// The sign of the pull. Every x below is multiplied by it.
    pub facing: f64,
    pub outline: &'a Outline,
    pub mesh: Mesh,
    pub crowd: Crowd,
    pub ladder: Ladder,
    /// The mean cost of a hop to each site.
    pub costs: Vec<f64>,
}

impl<'a> Grid<'a> {
    /// `None` if a chain on it would take too much memory.
    pub fn new(
        network: &'a Network,
        pull: f64,
        outline: &'a Outline,
        fineness: usize,
    ) -> Option<Self> {
        let crowd = Crowd::new(network, pull, outline.depth(), fineness);
        let mesh = Mesh::new(outline, network.density, &crowd.leads(outline.depth()), fineness);
        let (sites, tiers, kinds) = (mesh.sites.len(), crowd.tiers.len(), crowd.kinds.len());
        let numbers = sites * (sites + COPIES * tiers)
            + kinds * kinds
            + (kinds + 2 * tiers) * tiers * ways(&mesh);
        (numbers <= MAX_NUMBERS).then(|| {
            let ladder = Ladder::new(&crowd.tiers, &mesh, network.density, fineness);
            let facing = pull.signum();
            let mirror = Vector::new(facing, 1.0);
            let costs = mesh.means(outline, |hop| network.cost(hop.stretched(mirror)));
            Self { network, facing, outline, mesh, crowd, ladder, costs }
        })
    }

    /// With half the sites, if that leaves the figures as they are.
    pub fn folded(self) -> Self {
        match self.mesh.fold().filter(|fold| fold.is_even(&self.costs)) {
            Some(fold) => {
                Self { mesh: self.mesh.folded(&fold), costs: fold.values(&self.costs), ..self }
            }
            None => self,
        }
    }

    /// The multiplications that it takes to build a chain, and to take one stage.
    pub fn work(&self) -> (usize, usize) {
        let (sites, tiers) = (self.mesh.sites.len(), self.crowd.tiers.len());
        let kinds = self.crowd.kinds.len();
        let to_build = FLOW_WORK * kinds * kinds * ways(&self.mesh) + AREA_WORK * sites * sites;
        let relays =
            sites * ((tiers + 2) * sites + 2 * self.ladder.terms() + 10 * self.ladder.slabs);
        (to_build, relays + 4 * kinds * (kinds + tiers * ways(&self.mesh)))
    }

    /// A row of sites for each tier.
    pub fn no_hops(&self) -> Matrix {
        Matrix::zeros(self.crowd.tiers.len(), self.mesh.sites.len())
    }

    /// Adds hops at `rate(column, tier)` to every node of the tier in the column.
    pub fn add_evenly(&self, hops: &mut Matrix, rate: impl Fn(usize, usize) -> f64) {
        for (column, cells) in self.mesh.cells() {
            let nodes = self.network.density * self.mesh.sites[cells.start].size;
            for (index, tier) in self.crowd.tiers.iter().enumerate() {
                let added = nodes * tier.weight * rate(column, index);
                hops[index][cells.clone()].iter_mut().for_each(|hops| *hops += added);
            }
        }
    }

    /// Sums a value for each kind over each tier.
    pub fn by_tier(&self, values: &[f64]) -> Vec<f64> {
        self.crowd.tiers.iter().map(|tier| values[tier.kinds.clone()].iter().sum()).collect()
    }
}

/// The gates and the stacks, through which family D can come.
fn ways(mesh: &Mesh) -> usize {
    2 * mesh.columns.len() + mesh.stacks.len()
}

/// The parts into which to divide a stretch that is `length` steps long at a fineness of one.
/// Extrapolation needs them in proportion to the fineness, but a sliver is not worth that.
pub(super) fn parts(length: f64, fineness: usize) -> usize {
    let in_proportion = (length.round() as usize).max(1) * fineness;
    if length > 0.3 {
        in_proportion
    } else {
        ((2.0 * length * fineness as f64).ceil() as usize).max(1)
    }
}
