//! The kinds that stand in for the law of heading and speed, in the order of their merit.
//!
//! The law is covered with *lines*, and each line is cut into monotone *branches*. The merits at
//! which branches end cut the ranks into *bands*, and bands are cut into *panels*, on which the
//! packet's law is smooth.

mod bands;
mod branches;
mod hatching;
mod line;
mod panel;

use std::f64::consts::FRAC_PI_2;

use bands::Band;
pub(super) use panel::{Kind, Panel};

use super::gauss::Rule;
use crate::model::{Bounds, Network};

/// Bounds the time, which grows with the pairs of kinds, to a second or two.
const MAX_PAIRS: usize = 120_000_000;
/// A pair within one panel costs as much as this many others.
const NEAR_PAIR_COST: usize = 8;
/// Bounds a panel's matrix, to 26 MB.
const MAX_PANEL_KINDS: usize = 1800;
/// No panel is cut below this share of the nodes, where rounding blurs their order.
const THINNEST: f64 = 1e-11;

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
}

const RESOLUTIONS: [Resolution; 8] = [
    Resolution { order: 4, fineness: 1.0, lines: 4, tied_kinds: 10, tail: 14.0 },
    Resolution { order: 6, fineness: 1.0, lines: 6, tied_kinds: 16, tail: 17.0 },
    Resolution { order: 8, fineness: 1.0, lines: 9, tied_kinds: 24, tail: 20.0 },
    Resolution { order: 8, fineness: 2.0, lines: 14, tied_kinds: 36, tail: 23.0 },
    Resolution { order: 9, fineness: 3.0, lines: 21, tied_kinds: 54, tail: 26.0 },
    Resolution { order: 9, fineness: 6.0, lines: 32, tied_kinds: 80, tail: 28.0 },
    Resolution { order: 9, fineness: 12.0, lines: 48, tied_kinds: 120, tail: 30.0 },
    Resolution { order: 9, fineness: 24.0, lines: 72, tied_kinds: 180, tail: 32.0 },
];

/// The panels, from the best rank to the worst. `None` past the finest affordable level.
pub(super) fn panels(network: &Network, level: usize) -> Option<Vec<Panel>> {
    let resolution = RESOLUTIONS.get(level)?;
    let mut cutter = Cutter::new(network, resolution);
    let lines = hatching::lines(network, cutter.elite(), resolution);
    let steps = |line: &line::Line| {
        let extent = line.turn().max(line.length()) / FRAC_PI_2;
        4 + (4.0 * resolution.lines as f64 * extent) as usize
    };
    let branches = lines.iter().flat_map(|line| branches::branches(line, steps(line))).collect();
    for band in bands::bands(branches) {
        if cutter.is_done() {
            break;
        }
        if band.is_tied { cutter.cut_tied(&band)? } else { cutter.cut_sloped(band)? }
    }
    Some(cutter.panels)
}

/// Cuts bands into panels of size at most one, the best first.
struct Cutter<'a> {
    resolution: &'a Resolution,
    neighbours: f64,
    /// How many nodes enter the region between two turns, at a drift of one.
    entries_per_turn: f64,
    panels: Vec<Panel>,
    /// Holds the velocities of the panels so far.
    velocities: Bounds,
    kinds: usize,
    pairs: usize,
}

impl<'a> Cutter<'a> {
    fn new(network: &Network, resolution: &'a Resolution) -> Self {
        Self {
            resolution,
            neighbours: network.neighbours(),
            entries_per_turn: 2.0 * network.density * network.region.size() / network.turn_rate,
            panels: Vec::new(),
            velocities: Bounds::around([]),
            kinds: 0,
            pairs: 0,
        }
    }

    /// Roughly the share of the best nodes that do most of the carrying.
    fn elite(&self) -> f64 {
        (1.0 / (1.0 + self.neighbours / 4.0 + self.entries_per_turn.powf(0.75))).max(THINNEST)
    }

    /// The rank at which the next panel starts.
    fn start(&self) -> f64 {
        self.panels.last().map_or(0.0, |panel| panel.ends[1])
    }

    fn is_done(&self) -> bool {
        self.neighbours * self.start() > self.resolution.tail
    }

    fn velocities_with(&self, band: &Band) -> Bounds {
        let velocities = band.stretches.iter().flat_map(|stretch| {
            [0.0, 0.5, 1.0].map(|fraction| stretch.line.velocity(stretch.place(fraction)))
        });
        velocities.fold(self.velocities, Bounds::including)
    }

    /// The next `mass` of ranks, measured against the scales on which the packet's law changes.
    fn size_in_rank(&self, mass: f64, velocities: Bounds) -> f64 {
        let (start, better) = (self.start(), self.neighbours * self.start());
        let decay = self.neighbours * mass / (3.0 + better);
        // A carrier's stay shortens with its rank, once hops outnumber its own turns.
        let hops_per_turn =
            self.neighbours + self.entries_per_turn * velocities.half_extent().length();
        let stay = mass / (2.0 * (start + 1.0 / hops_per_turn));
        decay.max(stay).max(mass) * self.resolution.fineness
    }

    fn size_of(&self, band: &Band) -> f64 {
        let bend = |stretch: &line::Stretch| {
            let density = |place| stretch.line.density(place);
            let fall = (density(stretch.from) / density(stretch.to)).ln().abs();
            let turn = stretch.extent() * stretch.line.turn().max(stretch.line.length());
            (turn / 1.6).max(fall / 4.0 * stretch.mass().powf(0.125))
        };
        let bend = band.stretches.iter().map(bend).fold(0.0, f64::max) * self.resolution.fineness;
        self.size_in_rank(band.mass(), self.velocities_with(band)).max(bend)
    }

    fn cut_sloped(&mut self, band: Band) -> Option<()> {
        let mut rest = band;
        while !self.is_done() {
            let (mut fraction, mut size) = (1.0, self.size_of(&rest));
            let mut parts = (rest.clone(), None);
            while size > 1.0 && parts.0.mass() > THINNEST && fraction > THINNEST {
                fraction /= size.ceil().min(3.0);
                let (better, worse) = rest.split(fraction);
                size = self.size_of(&better);
                parts = (better, Some(worse));
            }
            self.velocities = self.velocities_with(&parts.0);
            self.push(Panel::sloped(self.start(), &parts.0, size, self.resolution))?;
            let Some(worse) = parts.1 else { break };
            rest = worse;
        }
        Some(())
    }

    fn cut_tied(&mut self, band: &Band) -> Option<()> {
        self.velocities = self.velocities_with(band);
        let mixture = panel::mixture(band, self.resolution);
        let mut rest = band.mass();
        while rest > 0.0 && !self.is_done() {
            let size = self.size_in_rank(rest, self.velocities);
            let parts = size.ceil().min((rest / THINNEST).ceil());
            let rule = Rule::for_size(size / parts, self.resolution.order);
            self.push(Panel::tied(self.start(), rest / parts, &mixture, rule))?;
            rest -= rest / parts;
        }
        Some(())
    }

    /// `None` once the panels cost too much.
    fn push(&mut self, panel: Panel) -> Option<()> {
        let count = panel.kinds.len();
        self.pairs += count * (self.kinds + NEAR_PAIR_COST * count);
        self.kinds += count;
        self.panels.push(panel);
        (count <= MAX_PANEL_KINDS && self.pairs <= MAX_PAIRS).then_some(())
    }
}
