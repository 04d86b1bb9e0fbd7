//! Cuts the ranks into panels on which the packet's law is smooth.
//!
//! A panel's *size* is its extent divided by the scale on which the integrand changes. There are
//! several such scales: the decay exp(−m u) of the law, the length of a ride, the heading and the
//! density of headings. Each band is divided until the largest of these ratios is at most one.

use super::bands::{MeritBand, MeritSweep};
use super::line::LineInterval;
use super::mixture::mixture;
use super::panel::{QuadratureKind, RankPanel};
use super::resolution::KindResolution;
use crate::model::{Bounds, Network};
use crate::numerics::gauss::GaussRule;

/// Bounds a panel's matrices, to about 64 MB.
const MAX_PANEL_PAIRS: usize = 8_000_000;
/// Bounds the time spent on a resolution that turns out to be too fine.
const MAX_KINDS: usize = 40_000;
/// No panel is cut below this share of the nodes, where rounding would mix up their order.
const THINNEST: f64 = 1e-11;
/// A band that holds a smaller share of the nodes comes from rounding in the merit.
const NEGLIGIBLE: f64 = 1e-13;

/// Makes panels of size at most one, the best first.
pub(super) struct PanelBuilder<'a> {
    resolution: &'a KindResolution,
    neighbours: f64,
    /// How many nodes enter the region between two turns, at a relative speed of one.
    entries_per_turn: f64,
    panels: Vec<RankPanel>,
    /// The bounding box of the velocities in the panels so far.
    velocities: Bounds,
    kinds: usize,
}

impl<'a> PanelBuilder<'a> {
    pub fn new(network: &Network, resolution: &'a KindResolution) -> Self {
        Self {
            resolution,
            neighbours: network.neighbours(),
            entries_per_turn: 2.0 * network.density * network.rule.region.size()
                / network.turn_rate,
            panels: Vec::new(),
            velocities: Bounds::around([]),
            kinds: 0,
        }
    }

    /// Roughly the share of the best nodes that do most of the carrying.
    pub fn top_share(&self) -> f64 {
        (1.0 / (1.0 + self.neighbours / 4.0 + self.entries_per_turn.powf(0.75))).max(THINNEST)
    }

    /// `None` if the panels would hold too many kinds.
    pub fn cut(mut self, mut sweep: MeritSweep) -> Option<Vec<RankPanel>> {
        let has_many_bands = sweep.breakpoints_left() > 2 * self.resolution.merged;
        let mut count = 1;
        while sweep.breakpoints_left() > 0 && !self.is_done() {
            if has_many_bands {
                count = self.bands_to_merge(&sweep, count);
            }
            let band = sweep.peek(count);
            sweep.pass(count);
            match band {
                _ if band.mass() < NEGLIGIBLE => {}
                _ if count > 1 => self.push_merged(&band)?,
                MeritBand { is_tied: true, .. } => self.cut_tied(&band)?,
                MeritBand { is_tied: false, .. } => self.cut_ordered(band)?,
            }
        }
        Some(self.panels)
    }

    /// How many of the next bands are thin enough to merge into one tied band, to within a factor
    /// of two. The error is of the second order in their thickness.
    fn bands_to_merge(&self, sweep: &MeritSweep, guess: usize) -> usize {
        let fits = |count: usize| {
            let thickness = 1.0 / self.resolution.merged as f64;
            count <= sweep.breakpoints_left() && self.size_of(&sweep.peek(count)) <= thickness
        };
        let mut count = guess;
        while fits(2 * count) {
            count *= 2;
        }
        while count > 1 && !fits(count) {
            count /= 2;
        }
        count
    }

    /// The rank at which the next panel starts.
    fn start(&self) -> f64 {
        self.panels.last().map_or(0.0, |panel| panel.ends[1])
    }

    fn is_done(&self) -> bool {
        self.neighbours * self.start() > self.resolution.tail
    }

    fn velocities_with(&self, band: &MeritBand) -> Bounds {
        let velocities = band.intervals.iter().flat_map(|interval| {
            [0.0, 0.5, 1.0].map(|fraction| interval.line.velocity(interval.coordinate(fraction)))
        });
        velocities.fold(self.velocities, Bounds::including)
    }

    /// The size of a panel that holds the next `mass` of the nodes, as far as it is due to the
    /// ranks.
    fn size_in_rank(&self, mass: f64, velocities: Bounds) -> f64 {
        let (start, better) = (self.start(), self.neighbours * self.start());
        let decay = self.neighbours * mass / (3.0 + better);
        // A ride shortens as the carrier's rank worsens, once hops outnumber the carrier's own
        // turns.
        let hops_per_turn =
            self.neighbours + self.entries_per_turn * velocities.half_extent().length();
        let ride = mass / (2.0 * (start + 1.0 / hops_per_turn));
        decay.max(ride).max(mass)
    }

    /// The size of a panel that holds all of `band`.
    fn size_of(&self, band: &MeritBand) -> f64 {
        let bend = |interval: &LineInterval| {
            let density = |coordinate| interval.line.density(coordinate);
            let fall = (density(interval.from) / density(interval.to)).ln().abs();
            let turn = interval.extent() * interval.line.turn().max(interval.line.length());
            (turn / 1.6).max(fall / 4.0 * interval.mass().powf(0.125))
        };
        let bend = band.intervals.iter().map(bend).fold(0.0, f64::max);
        self.size_in_rank(band.mass(), self.velocities_with(band)).max(bend)
    }

    fn cut_ordered(&mut self, band: MeritBand) -> Option<()> {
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
            self.push(RankPanel::ordered(self.start(), &parts.0, size, self.resolution))?;
            let Some(worse) = parts.1 else { break };
            rest = worse;
        }
        Some(())
    }

    fn mixture_of(&mut self, band: &MeritBand) -> Vec<QuadratureKind> {
        self.velocities = self.velocities_with(band);
        let half = self.velocities.half_extent();
        mixture(band, 2.0 * half.x.max(half.y), self.resolution)
    }

    fn push_merged(&mut self, band: &MeritBand) -> Option<()> {
        let mixture = self.mixture_of(band);
        self.push(RankPanel::tied(self.start(), band.mass(), &mixture, GaussRule::of_order(1)))
    }

    fn cut_tied(&mut self, band: &MeritBand) -> Option<()> {
        let mixture = self.mixture_of(band);
        let mut rest = band.mass();
        while rest > 0.0 && !self.is_done() {
            let size = self.size_in_rank(rest, self.velocities);
            let parts = size.ceil().min((rest / THINNEST).ceil());
            let rule = GaussRule::for_size(size / parts, self.resolution.order);
            self.push(RankPanel::tied(self.start(), rest / parts, &mixture, rule))?;
            rest -= rest / parts;
        }
        Some(())
    }

    fn push(&mut self, mut panel: RankPanel) -> Option<()> {
        panel.follow(self.panels.last());
        let pairs = panel.kinds.len() * panel.distinct.len();
        self.kinds += panel.kinds.len();
        self.panels.push(panel);
        (pairs <= MAX_PANEL_PAIRS && self.kinds <= MAX_KINDS).then_some(())
    }
}
