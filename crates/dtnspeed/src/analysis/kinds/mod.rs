//! The kinds that stand in for the law of heading and speed, in the order of their merit.
//!
//! The law is covered with *lines*, and each line is cut into monotone *branches*. The merits at
//! which branches end cut the ranks into *bands*, and bands are cut into *panels*, on which the
//! packet's law is smooth.

mod bands;
mod branches;
mod cutter;
mod hatching;
mod line;
mod mixture;
mod panel;
mod speeds;

use bands::Sweep;
use cutter::Cutter;
pub(super) use panel::{Kind, Panel};

use crate::model::{Network, Piece};

/// Where a smaller share of the nodes does the carrying, single speeds of a long list matter.
const SELECT: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
struct Resolution {
    /// The ranks in a panel of size one.
    order: usize,
    /// How many times shorter than usual the panels are.
    fineness: f64,
    /// Lines across a range of speeds as wide as the top speed.
    lines: usize,
    /// Kinds round a whole circle of tied headings.
    tied_kinds: usize,
    /// Ranks that have more than this many better nodes in the region, on average, are dropped.
    /// The packet's law falls as the exponential of that number.
    tail: f64,
    /// Where bands are legion, this many slabs of tied nodes replace a panel of size one.
    slabs: usize,
}

/// Ranks must be refined along with lines: the drift between neighbouring lines is nearly kinked.
#[rustfmt::skip]
const RESOLUTIONS: [Resolution; 8] = [
    Resolution { order: 4, fineness: 1.0, lines: 4, tied_kinds: 10, tail: 14.0, slabs: 24 },
    Resolution { order: 6, fineness: 1.0, lines: 6, tied_kinds: 18, tail: 17.0, slabs: 48 },
    Resolution { order: 8, fineness: 1.0, lines: 9, tied_kinds: 32, tail: 20.0, slabs: 96 },
    Resolution { order: 8, fineness: 2.0, lines: 14, tied_kinds: 56, tail: 23.0, slabs: 192 },
    Resolution { order: 9, fineness: 3.0, lines: 21, tied_kinds: 96, tail: 26.0, slabs: 384 },
    Resolution { order: 9, fineness: 6.0, lines: 32, tied_kinds: 160, tail: 28.0, slabs: 768 },
    Resolution { order: 9, fineness: 12.0, lines: 48, tied_kinds: 256, tail: 30.0, slabs: 1536 },
    Resolution { order: 9, fineness: 24.0, lines: 72, tied_kinds: 400, tail: 32.0, slabs: 3072 },
];

/// Whether heading and speed both vary, so that the lines have gaps between them.
pub(super) fn is_hatched(network: &Network) -> bool {
    let varies = |pieces: &[Piece]| pieces.iter().any(|piece| !piece.is_atom());
    varies(&network.speeds) && varies(&network.headings.pieces())
}

/// The width of those gaps, up to a factor.
pub(super) fn spacing(level: usize) -> f64 {
    1.0 / RESOLUTIONS[level].lines as f64
}

/// The panels, from the best rank to the worst. `None` past the finest affordable level.
pub(super) fn panels(network: &Network, level: usize) -> Option<Vec<Panel>> {
    panels_at(network, RESOLUTIONS.get(level)?)
}

/// The same, down to the very worst rank.
pub(super) fn all_panels(network: &Network, level: usize) -> Option<Vec<Panel>> {
    panels_at(network, &Resolution { tail: f64::INFINITY, ..*RESOLUTIONS.get(level)? })
}

fn panels_at(network: &Network, resolution: &Resolution) -> Option<Vec<Panel>> {
    let elite = Cutter::new(network, resolution).elite();
    let with_speeds = |speeds: &[Piece]| {
        let lines = hatching::lines(network, speeds, elite, resolution);
        let branches = lines.iter().flat_map(|line| branches::branches(line, resolution.lines));
        Cutter::new(network, resolution).cut(Sweep::new(branches.collect()))
    };
    let count = network.speeds.len();
    let exact =
        (count <= 4 * resolution.lines || elite < SELECT).then(|| with_speeds(&network.speeds));
    exact.flatten().or_else(|| {
        let is_long = count > 2 * resolution.lines;
        is_long.then(|| with_speeds(&speeds::condensed(&network.speeds, resolution.lines)))?
    })
}
