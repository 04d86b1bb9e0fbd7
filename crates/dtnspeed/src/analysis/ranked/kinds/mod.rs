//! The quadrature over heading and speed: weighted kinds, in the order of their merit.
//!
//! The packet's law is a function of the rank, so the integral over the kinds is arranged as
//!
//! ```text
//! ∫ f(θ, v) dP(θ, v) = ∫ du Σ f(θ_b(u), v_b(u)) w_b(u),
//! ```
//!
//! where b runs over the branches that hold nodes of rank u, each with its share w_b.
//!
//! The law is covered with *lines*, and each line is cut into *branches*, on which the merit is
//! monotone. The merits at which branches end cut the ranks into *bands*. Bands are cut into
//! *panels*, on which the packet's law is smooth, and each panel has one Gauss rule.

mod bands;
mod branches;
mod line;
mod line_cover;
mod mixture;
mod panel;
mod panel_builder;
mod rate_breaks;
mod resolution;
mod speeds;

use bands::MeritSweep;
pub(super) use panel::{QuadratureKind, RankPanel};
use panel_builder::PanelBuilder;
use resolution::{KindResolution, RESOLUTIONS};

use crate::model::{Network, Piece};

/// If a smaller share of the nodes does the carrying, a long list of speeds is not condensed, since
/// single speeds then matter.
const LEAST_SHARE_TO_CONDENSE: f64 = 0.02;

/// Whether heading and speed both vary, so that the lines have gaps between them.
pub(super) fn is_two_dimensional(network: &Network) -> bool {
    let varies = |pieces: &[Piece]| pieces.iter().any(|piece| !piece.is_atom());
    varies(&network.speeds) && varies(&network.headings.pieces())
}

/// The width of those gaps, up to a factor.
pub(super) fn spacing(merit: usize) -> f64 {
    1.0 / RESOLUTIONS[merit].lines as f64
}

/// The panels, from the best rank to the worst. `None` past the finest affordable level.
pub(super) fn panels(network: &Network, merit: usize) -> Option<Vec<RankPanel>> {
    panels_at(network, RESOLUTIONS.get(merit)?)
}

/// The same, down to the very worst rank.
pub(super) fn all_panels(network: &Network, merit: usize) -> Option<Vec<RankPanel>> {
    panels_at(network, &KindResolution { tail: f64::INFINITY, ..*RESOLUTIONS.get(merit)? })
}

fn panels_at(network: &Network, resolution: &KindResolution) -> Option<Vec<RankPanel>> {
    let top_share = PanelBuilder::new(network, resolution).top_share();
    let with_speeds = |speeds: &[Piece]| {
        let lines = line_cover::lines(network, speeds, top_share, resolution);
        let branches = lines.iter().flat_map(|line| branches::branches(line, resolution.lines));
        PanelBuilder::new(network, resolution).cut(MeritSweep::new(branches.collect()))
    };
    let count = network.speeds.len();
    let exact = (count <= 4 * resolution.lines || top_share < LEAST_SHARE_TO_CONDENSE)
        .then(|| with_speeds(&network.speeds));
    exact.flatten().or_else(|| {
        let is_long = count > 2 * resolution.lines;
        is_long.then(|| with_speeds(&speeds::condensed(&network.speeds, resolution.lines)))?
    })
}
