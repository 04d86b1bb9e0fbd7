//! What the solvers have in common. Nothing here uses a solver.

pub(super) mod details;
pub(super) mod solver;
pub(super) mod symmetry;
