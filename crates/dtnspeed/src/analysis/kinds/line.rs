//! A segment in the plane of heading and speed that holds a share of the nodes.

use crate::analysis::gauss::Rule;
use crate::model::{Headings, Network, Piece, Vector};

/// Weighs any stretch of a heading law to about 1e-12.
const WEIGHING_ORDER: usize = 16;

/// Either the heading or the speed runs along it, or neither. Places on it run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    network: &'a Network,
    headings: Piece,
    speeds: Piece,
    /// The share of the nodes per unit of place, where the heading law's shape is one.
    scale: f64,
}

impl<'a> Line<'a> {
    pub fn new(network: &'a Network, headings: Piece, speeds: Piece) -> Self {
        let unscaled = Self { network, headings, speeds, scale: 1.0 };
        Self { scale: headings.weight * speeds.weight / unscaled.mass(0.0, 1.0), ..unscaled }
    }

    pub fn is_point(&self) -> bool {
        self.headings.is_atom() && self.speeds.is_atom()
    }

    pub fn merit(&self, place: f64) -> f64 {
        // `max` turns a NaN into the worst merit.
        self.network.merit(self.heading(place), self.speeds.at(place)).max(f64::NEG_INFINITY)
    }

    pub fn velocity(&self, place: f64) -> Vector {
        Vector::polar(self.speeds.at(place), self.heading(place))
    }

    /// Exact at both ends, so that lines which meet agree on the merit there.
    pub fn heading(&self, place: f64) -> f64 {
        if place == 1.0 { self.headings.to } else { self.headings.at(place) }
    }

    /// The length of the curve that the velocity traces along the whole line.
    pub fn length(&self) -> f64 {
        self.turn() * self.speeds.to + (self.speeds.to - self.speeds.from)
    }

    /// The change of heading along the whole line.
    pub fn turn(&self) -> f64 {
        self.headings.to - self.headings.from
    }

    pub fn density(&self, place: f64) -> f64 {
        self.scale * self.network.headings.shape(self.heading(place))
    }

    /// The share of the nodes between two places, in either order.
    pub fn mass(&self, from: f64, to: f64) -> f64 {
        let is_curved = matches!(self.network.headings, Headings::VonMises { .. });
        let rule = Rule::of_order(if is_curved { WEIGHING_ORDER } else { 1 });
        (to - from).abs() * rule.integral(|t| self.density(from + t * (to - from)))
    }
}

/// Part of a line. Where the merit varies along it, it falls from `from` to `to`.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub line: &'a Line<'a>,
    pub from: f64,
    pub to: f64,
}

impl Stretch<'_> {
    pub fn place(&self, fraction: f64) -> f64 {
        self.from + fraction * (self.to - self.from)
    }

    /// The share of its line that it covers.
    pub fn extent(&self) -> f64 {
        (self.to - self.from).abs()
    }

    pub fn mass(&self) -> f64 {
        self.line.mass(self.from, self.to)
    }

    pub fn merit(&self, fraction: f64) -> f64 {
        self.line.merit(if fraction == 1.0 { self.to } else { self.place(fraction) })
    }

    /// The fraction of the way at which the merit has fallen to `level`, by the Illinois method.
    pub fn fraction_at(&self, level: f64) -> f64 {
        let (mut high, mut low) = (0.0, 1.0);
        let (mut excess, mut shortfall) = (self.merit(high) - level, level - self.merit(low));
        if shortfall.is_nan() || shortfall <= 0.0 {
            return 1.0;
        } else if excess.is_nan() || excess <= 0.0 {
            return 0.0;
        }
        let close_enough = 2.0 * f64::EPSILON * level.abs();
        let mut was_above = None;
        for step in 0..200 {
            let secant = high + (low - high) * excess / (excess + shortfall);
            // Bisection copes with infinite merits, and with jumps, on which secants stall.
            let trusted = secant > high && secant < low && (step < 12 || step % 2 == 0);
            let middle = if trusted { secant } else { (high + low) / 2.0 };
            let gap = self.merit(middle) - level;
            if gap.abs() <= close_enough || low - high < 1e-14 {
                return middle;
            }
            let damping = if was_above == Some(gap > 0.0) { 0.5 } else { 1.0 };
            was_above = Some(gap > 0.0);
            if gap > 0.0 {
                (high, excess, shortfall) = (middle, gap, shortfall * damping);
            } else {
                (low, excess, shortfall) = (middle, excess * damping, -gap);
            }
        }
        (high + low) / 2.0
    }

    /// The parts before and after `fraction`.
    pub fn split(&self, fraction: f64) -> (Self, Self) {
        let middle = if fraction == 1.0 { self.to } else { self.place(fraction) };
        (Self { to: middle, ..*self }, Self { from: middle, ..*self })
    }
}
