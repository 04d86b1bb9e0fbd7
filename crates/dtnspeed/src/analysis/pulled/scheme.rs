//! Everything that is discretised, at one resolution: the offsets, the nodes and the potentials.

use super::bins::PotentialBins;
use super::mesh::SiteMesh;
use super::population::Population;
use super::profile::RegionProfile;
use crate::model::{Network, Vector};
use crate::numerics::matrix::Matrix;

/// Bounds the memory, to 360 MB.
const MAX_NUMBERS: usize = 45_000_000;
/// The copies of a law that the linear solver may hold.
const COPIES: usize = 90;
/// The work of one flux between two kinds, and of one entry of the unseen areas, in
/// multiplications.
const FLUX_WORK: usize = 12;
const AREA_WORK: usize = 40;

pub(super) struct Discretisation<'a> {
    pub network: &'a Network,
    /// The sign of the pull. Every x below is multiplied by it.
    pub pull_sign: f64,
    pub profile: &'a RegionProfile,
    pub mesh: SiteMesh,
    pub population: Population,
    pub bins: PotentialBins,
    /// The mean cost of a hop to each site.
    pub costs: Vec<f64>,
}

impl<'a> Discretisation<'a> {
    /// `None` if a chain on it would take too much memory.
    pub fn new(
        network: &'a Network,
        pull: f64,
        profile: &'a RegionProfile,
        fineness: usize,
    ) -> Option<Self> {
        let population = Population::new(network, pull, profile.depth(), fineness);
        let mesh = SiteMesh::new(
            profile,
            network.density,
            &population.critical_offsets(profile.depth()),
            fineness,
        );
        let (sites, classes, kinds) =
            (mesh.sites.len(), population.classes.len(), population.kinds.len());
        let numbers = sites * (sites + COPIES * classes)
            + kinds * kinds
            + (kinds + 2 * classes) * classes * crossing_lines(&mesh);
        (numbers <= MAX_NUMBERS).then(|| {
            let bins = PotentialBins::new(&population.classes, &mesh, network.density, fineness);
            let pull_sign = pull.signum();
            let flip = Vector::new(pull_sign, 1.0);
            let costs = mesh.means(profile, |hop| network.rule.cost(hop.stretched(flip)));
            Self { network, pull_sign, profile, mesh, population, bins, costs }
        })
    }

    /// Folded along the x axis, with half the sites, if that leaves the figures as they are.
    pub fn folded(self) -> Self {
        match self.mesh.mirror_pairs().filter(|mirror| mirror.is_even(&self.costs)) {
            Some(mirror) => {
                Self { mesh: self.mesh.folded(&mirror), costs: mirror.values(&self.costs), ..self }
            }
            None => self,
        }
    }

    /// The multiplications that it takes to build a chain, and to take one stage.
    pub fn work(&self) -> (usize, usize) {
        let (sites, classes) = (self.mesh.sites.len(), self.population.classes.len());
        let kinds = self.population.kinds.len();
        let to_build =
            FLUX_WORK * kinds * kinds * crossing_lines(&self.mesh) + AREA_WORK * sites * sites;
        let relays = sites * ((classes + 2) * sites + 2 * self.bins.terms() + 10 * self.bins.count);
        (to_build, relays + 4 * kinds * (kinds + classes * crossing_lines(&self.mesh)))
    }

    /// A row of sites for each class.
    pub fn no_hops(&self) -> Matrix {
        Matrix::zeros(self.population.classes.len(), self.mesh.sites.len())
    }

    /// Adds hops at `rate(column, class)` to every node of the class in the column.
    pub fn add_per_node(&self, hops: &mut Matrix, rate: impl Fn(usize, usize) -> f64) {
        for (column, cells) in self.mesh.cells() {
            let nodes = self.network.density * self.mesh.sites[cells.start].size;
            for (index, class) in self.population.classes.iter().enumerate() {
                let added = nodes * class.weight * rate(column, index);
                hops[index][cells.clone()].iter_mut().for_each(|hops| *hops += added);
            }
        }
    }

    /// For each class, its time share weighted by its turn rate over r0.
    pub fn turns_by_class(&self, rides: &[f64]) -> Vec<f64> {
        let turns =
            rides.iter().zip(&self.population.kinds).map(|(p, kind)| p * kind.relative_rate);
        self.by_class(&turns.collect::<Vec<f64>>())
    }

    /// Sums a value for each kind over each class.
    pub fn by_class(&self, values: &[f64]) -> Vec<f64> {
        self.population
            .classes
            .iter()
            .map(|class| values[class.kinds.clone()].iter().sum())
            .collect()
    }
}

/// The number of boundary segments and stacks, which are the lines that family D can cross.
fn crossing_lines(mesh: &SiteMesh) -> usize {
    2 * mesh.columns.len() + mesh.stacks.len()
}
