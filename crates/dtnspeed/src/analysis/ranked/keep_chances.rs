//! P_E, the chance that the receiver of a hop keeps the packet.
//!
//! It does so if none of the newly drawn nodes is better. Their number is Poisson, so for a
//! receiver of rank u at the offset r
//!
//! ```text
//! P_E = exp(−m u |G(r)| / |F|),
//! ```
//!
//! where G(r) is the part of its region that the sender could not see. Without memory the whole
//! region is drawn again, and P_E = exp(−m u).

use super::geometry::Geometry;
use super::kinds::RankPanel;
use crate::analysis::options::Approximation;
use crate::model::Network;
use crate::numerics::matrix::Matrix;

/// P_E for each rank of a panel and each position.
pub(super) fn keep_chances(
    network: &Network,
    approximation: Approximation,
    geometry: &Geometry,
    panel: &RankPanel,
) -> Matrix {
    let mut keep_chances = Matrix::zeros(panel.ranks.len(), geometry.positions());
    for (keep_chances, rank) in keep_chances.rows_mut().zip(&panel.ranks) {
        let better = network.neighbours() * rank;
        if approximation == Approximation::SecondOrder {
            for (keep_chances, unseen) in keep_chances.iter_mut().zip(&geometry.unseen_totals) {
                *keep_chances = (-better * unseen).exp();
            }
        } else {
            keep_chances.fill((-better).exp());
        }
    }
    keep_chances
}
