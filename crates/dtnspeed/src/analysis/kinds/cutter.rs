//! Cuts the ranks into panels on which the packet's law is smooth.

use super::Resolution;
use super::bands::{Band, Sweep};
use super::line::Stretch;
use super::mixture::mixture;
use super::panel::{Kind, Panel};
use crate::analysis::gauss::Rule;
use crate::model::{Bounds, Network};

/// Bounds a panel's matrices, to about 64 MB.
const MAX_PANEL_PAIRS: usize = 8_000_000;
/// Bounds the time spent on a resolution that turns out to be too fine.
const MAX_KINDS: usize = 40_000;
/// No panel is cut below this share of the nodes, where rounding blurs their order.
const THINNEST: f64 = 1e-11;
/// A band that holds a smaller share of the nodes comes from rounding in the merit.
const NEGLIGIBLE: f64 = 1e-13;

/// Makes panels of *size* at most one, the best first. Each measure of size is the panel's extent
/// over a scale on which something changes.
pub(super) struct Cutter<'a> {
    resolution: &'a Resolution,
    neighbours: f64,
    /// How many nodes enter the region between two turns, at a drift of one.
    entries_per_turn: f64,
    panels: Vec<Panel>,
    /// Holds the velocities of the panels so far.
    velocities: Bounds,
    kinds: usize,
}

impl<'a> Cutter<'a> {
    pub fn new(network: &Network, resolution: &'a Resolution) -> Self {
        Self {
            resolution,
            neighbours: network.neighbours(),
            entries_per_turn: 2.0 * network.density * network.region.size() / network.turn_rate,
            panels: Vec::new(),
            velocities: Bounds::around([]),
            kinds: 0,
        }
    }

    /// Roughly the share of the best nodes that do most of the carrying.
    pub fn elite(&self) -> f64 {
        (1.0 / (1.0 + self.neighbours / 4.0 + self.entries_per_turn.powf(0.75))).max(THINNEST)
    }

    /// `None` if the panels would hold too many kinds.
    pub fn cut(mut self, mut sweep: Sweep) -> Option<Vec<Panel>> {
        let is_crowded = sweep.stops_left() > 2 * self.resolution.slabs;
        let mut stops = 1;
        while sweep.stops_left() > 0 && !self.is_done() {
            if is_crowded {
                stops = self.stops_in_slab(&sweep, stops);
            }
            let band = sweep.peek(stops);
            sweep.pass(stops);
            match band {
                _ if band.mass() < NEGLIGIBLE => {}
                _ if stops > 1 => self.push_slab(&band)?,
                Band { is_tied: true, .. } => self.cut_tied(&band)?,
                Band { is_tied: false, .. } => self.cut_sloped(band)?,
            }
        }
        Some(self.panels)
    }

    /// How many of the next bands are thin enough together to count as tied, to within a factor of
    /// two. The error is of the second order in their thickness.
    fn stops_in_slab(&self, sweep: &Sweep, guess: usize) -> usize {
        let fits = |stops: usize| {
            let thickness = 1.0 / self.resolution.slabs as f64;
            stops <= sweep.stops_left() && self.size_of(&sweep.peek(stops)) <= thickness
        };
        let mut stops = guess;
        while fits(2 * stops) {
            stops *= 2;
        }
        while stops > 1 && !fits(stops) {
            stops /= 2;
        }
        stops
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
        decay.max(stay).max(mass)
    }

    fn size_of(&self, band: &Band) -> f64 {
        let bend = |stretch: &Stretch| {
            let density = |place| stretch.line.density(place);
            let fall = (density(stretch.from) / density(stretch.to)).ln().abs();
            let turn = stretch.extent() * stretch.line.turn().max(stretch.line.length());
            (turn / 1.6).max(fall / 4.0 * stretch.mass().powf(0.125))
        };
        let bend = band.stretches.iter().map(bend).fold(0.0, f64::max);
        self.size_in_rank(band.mass(), self.velocities_with(band)).max(bend)
    }

    fn cut_sloped(&mut self, band: Band) -> Option<()> {
        // Only here can kinks in the rate of entries fall between ranks, which short panels cure.
        let fineness = self.resolution.fineness;
        let mut rest = band;
        while !self.is_done() {
            let (mut fraction, mut size) = (1.0, fineness * self.size_of(&rest));
            let mut parts = (rest.clone(), None);
            while size > 1.0 && parts.0.mass() > THINNEST && fraction > THINNEST {
                fraction /= size.ceil().min(3.0);
                let (better, worse) = rest.split(fraction);
                size = fineness * self.size_of(&better);
                parts = (better, Some(worse));
            }
            self.velocities = self.velocities_with(&parts.0);
            self.push(Panel::sloped(self.start(), &parts.0, size, self.resolution))?;
            let Some(worse) = parts.1 else { break };
            rest = worse;
        }
        Some(())
    }

    fn mixture_of(&mut self, band: &Band) -> Vec<Kind> {
        self.velocities = self.velocities_with(band);
        let half = self.velocities.half_extent();
        mixture(band, 2.0 * half.x.max(half.y), self.resolution)
    }

    fn push_slab(&mut self, band: &Band) -> Option<()> {
        let mixture = self.mixture_of(band);
        self.push(Panel::tied(self.start(), band.mass(), &mixture, Rule::of_order(1)))
    }

    fn cut_tied(&mut self, band: &Band) -> Option<()> {
        let mixture = self.mixture_of(band);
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

    fn push(&mut self, panel: Panel) -> Option<()> {
        let pairs = panel.kinds.len() * panel.distinct.len();
        self.kinds += panel.kinds.len();
        self.panels.push(panel);
        (pairs <= MAX_PANEL_PAIRS && self.kinds <= MAX_KINDS).then_some(())
    }
}
