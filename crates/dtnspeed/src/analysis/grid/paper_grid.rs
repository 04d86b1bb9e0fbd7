//! A grid for one network, checked against the limits before anything large is built.

use super::bins::GridBins;
use super::kinds::{BandWidths, GridKinds};
use super::lattice::Lattice;
use super::segments::{ThresholdSegment, on_boundary, on_tie_lines};
use crate::message::{message, option_with};
use crate::model::Network;
use crate::{Error, Message};

pub(super) const MIN_SIDE: usize = 4;
const MAX_HEADINGS: usize = 4096;
const MAX_CELLS: usize = 400;
const MAX_KINDS: usize = 200_000;
const MAX_BYTES: f64 = 8e8;
/// Steps of the innermost loops, in one sweep.
const MAX_WORK: f64 = 4e8;

/// N and L.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::analysis) struct GridSize {
    pub headings: usize,
    pub cells: usize,
}

impl GridSize {
    fn refusal(self, allowed: impl Into<Message>) -> Error {
        let value = format!("{},{}", self.headings, self.cells);
        Error::option("--grid", value, allowed)
    }
}

pub(super) struct PaperGrid {
    pub kinds: GridKinds,
    pub lattice: Lattice,
    pub bins: GridBins,
    pub segments: Vec<ThresholdSegment>,
    /// Steps of the innermost loops, in one sweep.
    pub work: f64,
}

impl PaperGrid {
    pub fn new(network: &Network, pull: Option<f64>, size: GridSize) -> Result<Self, Error> {
        let GridSize { headings, cells } = size;
        if !(MIN_SIDE..=MAX_HEADINGS).contains(&headings)
            || !(MIN_SIDE..=MAX_CELLS).contains(&cells)
        {
            return Err(size.refusal(format!(
                "N,L with {MIN_SIDE} to {MAX_HEADINGS} headings and {MIN_SIDE} to {MAX_CELLS} \
                 cells, such as 256,60"
            )));
        }
        let too_large = |limit: String| {
            let advice = format!("coarser for this scenario, to stay within {limit}; lower N or L");
            size.refusal(message![advice, ", or use ", option_with("method", "quadrature")])
        };
        let lattice = Lattice::new(&network.rule.region, cells).ok_or_else(|| {
            size.refusal(
                "fine enough to have a point in the region; raise L, or make it odd to have \
                 points on the axes",
            )
        })?;
        // With a pull, position breaks the ties in merit.
        let kinds = GridKinds::new(network, headings, pull.is_none(), MAX_KINDS)
            .ok_or_else(|| too_large(format!("{MAX_KINDS} pairs of a heading and a speed")))?;
        let mut segments = on_boundary(network, &lattice);
        let bins = match pull {
            None => GridBins::by_merit(&kinds, &lattice),
            Some(pull) => {
                segments.extend(on_tie_lines(network, &lattice, pull.signum()));
                GridBins::by_potential(&kinds, &lattice, pull, BandWidths::new(network, headings))
            }
        };

        let (points, bands) = (lattice.points.len() as f64, kinds.bands.len() as f64);
        let crossings = (segments.len() * kinds.all.len()) as f64;
        let per_point = 2 * bins.count() + 5 * kinds.bands.len() + lattice.columns.len();
        if 8.0 * points * per_point as f64 + 20.0 * crossings > MAX_BYTES {
            return Err(too_large(format!("{} MB", MAX_BYTES / 1e6)));
        }
        let filled = bins.shares.entries().iter().filter(|&&share| share > 0.0).count();
        let work = points * (filled + per_point) as f64 + 3.0 * crossings * (bands + 1.0).log2();
        if work > MAX_WORK {
            return Err(too_large(format!(
                "{MAX_WORK:e} steps a sweep, where it needs {work:.1e}"
            )));
        }
        segments.iter_mut().for_each(|segment| segment.sort(&kinds));
        Ok(Self { kinds, lattice, bins, segments, work })
    }
}
