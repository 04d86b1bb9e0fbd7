//! A segment in the plane of heading and speed that holds a share of the nodes.

use crate::model::{Headings, Network, Piece, Vector};
use crate::numerics::gauss::GaussRule;
use crate::numerics::illinois::falls_to;

/// The Gauss rule of this order integrates a von Mises density over any interval to about 1e-12.
const MASS_ORDER: usize = 16;

/// Either the heading or the speed varies along it, or neither. Its coordinate runs from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct KindLine<'a> {
    network: &'a Network,
    headings: Piece,
    speeds: Piece,
    /// The share of the nodes per unit of the coordinate, where the heading law's shape is one.
    scale: f64,
    /// Whether its shares are of the nodes that are met, and these differ from those at a turn.
    is_weighted_by_duration: bool,
}

impl<'a> KindLine<'a> {
    pub fn new(network: &'a Network, headings: Piece, speeds: Piece) -> Self {
        let unscaled =
            Self { network, headings, speeds, scale: 1.0, is_weighted_by_duration: false };
        Self { scale: headings.weight * speeds.weight / unscaled.mass(0.0, 1.0), ..unscaled }
    }

    /// The same line, with the shares of the nodes that are met in place of those at a turn.
    pub fn as_met(self) -> Self {
        Self { is_weighted_by_duration: self.network.turn_rates.is_some(), ..self }
    }

    /// The part between two places.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let cut = |whole: Piece| Piece { from: whole.at(from), to: whole.at(to), ..whole };
        let scale = self.scale * (to - from);
        Self { headings: cut(self.headings), speeds: cut(self.speeds), scale, ..*self }
    }

    pub fn has_varying_rate(&self) -> bool {
        self.network.turn_rates.is_some() && !self.is_point()
    }

    /// The turn rate over the mean rate.
    pub fn relative_rate(&self, coordinate: f64) -> f64 {
        self.network.relative_turn_rate(self.heading(coordinate), self.speeds.at(coordinate))
    }

    /// How much its nodes differ: the [`length`](Self::length), or the turn if that is more and can
    /// change the turn rate.
    pub fn variety(&self) -> f64 {
        if self.is_weighted_by_duration { self.length().max(self.turn()) } else { self.length() }
    }

    pub fn is_point(&self) -> bool {
        self.headings.is_atom() && self.speeds.is_atom()
    }

    pub fn merit(&self, coordinate: f64) -> f64 {
        // `max` turns a NaN into the worst merit.
        self.network
            .rule
            .merit(self.heading(coordinate), self.speeds.at(coordinate))
            .max(f64::NEG_INFINITY)
    }

    pub fn velocity(&self, coordinate: f64) -> Vector {
        Vector::polar(self.speeds.at(coordinate), self.heading(coordinate))
    }

    /// Exact at both ends, so that lines which meet agree on the merit there.
    pub fn heading(&self, coordinate: f64) -> f64 {
        if coordinate == 1.0 { self.headings.to } else { self.headings.at(coordinate) }
    }

    /// The length of the curve that the velocity traces along the whole line.
    pub fn length(&self) -> f64 {
        self.turn() * self.speeds.to + (self.speeds.to - self.speeds.from)
    }

    /// The change of heading along the whole line.
    pub fn turn(&self) -> f64 {
        self.headings.to - self.headings.from
    }

    pub fn density(&self, coordinate: f64) -> f64 {
        let at_turns = self.scale * self.network.headings.shape(self.heading(coordinate));
        if self.is_weighted_by_duration {
            at_turns / self.relative_rate(coordinate)
        } else {
            at_turns
        }
    }

    /// The share of the nodes between two places, in either order.
    pub fn mass(&self, from: f64, to: f64) -> f64 {
        let is_curved = self.is_weighted_by_duration
            || matches!(self.network.headings, Headings::VonMises { .. });
        let rule = GaussRule::of_order(if is_curved { MASS_ORDER } else { 1 });
        (to - from).abs() * rule.integral(|t| self.density(from + t * (to - from)))
    }
}

/// Part of a line. Where the merit varies along it, the merit decreases from `from` to `to`.
#[derive(Clone, Copy)]
pub(super) struct LineInterval<'a> {
    pub line: &'a KindLine<'a>,
    pub from: f64,
    pub to: f64,
}

impl LineInterval<'_> {
    pub fn coordinate(&self, fraction: f64) -> f64 {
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
        self.line.merit(if fraction == 1.0 { self.to } else { self.coordinate(fraction) })
    }

    /// The fraction of the way at which the merit has fallen to `merit`.
    pub fn fraction_at(&self, merit: f64) -> f64 {
        falls_to(merit, |fraction| self.merit(fraction))
    }

    /// The parts before and after `fraction`.
    pub fn split(&self, fraction: f64) -> (Self, Self) {
        let middle = if fraction == 1.0 { self.to } else { self.coordinate(fraction) };
        (Self { to: middle, ..*self }, Self { from: middle, ..*self })
    }
}
