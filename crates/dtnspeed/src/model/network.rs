//! A scenario as the engines see it, in units where the reach of a hop and the top speed are 1.

use std::f64::consts::{PI, TAU};

use super::merit_check::sample_speeds;
use super::{Headings, Mobility, Piece, Rounds, RoutingRule, ScaledRule, TurnRates};

/// The headings, round the whole circle, at which the spread of merits is judged.
const SPREAD_HEADINGS: f64 = 64.0;
/// Where hops barely pay, the unit of length is still this share of the nodes' spacing.
const LEAST_SPACINGS: f64 = 0.01;

/// Lengths, speeds and times are in the units of its rule.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Network {
    /// λ, nodes per unit area.
    pub density: f64,
    /// The law of a node's speed. Each piece is an atom or uniform.
    pub speeds: Vec<Piece>,
    /// r0, turns per unit time. If the rate varies, this is its mean over the nodes that are met.
    pub turn_rate: f64,
    /// `None` if all nodes turn at that rate. Otherwise `speeds` and `headings` are the laws at a turn.
    pub turn_rates: Option<TurnRates>,
    /// `None` for the ideal radio.
    pub rounds: Option<Rounds>,
    /// f_D.
    pub headings: Headings,
    pub rule: ScaledRule,
    /// Merits further apart than this never tie, however large they are.
    pub widest_tie: f64,
}

impl Network {
    pub(super) fn new(mobility: &Mobility, rule: &RoutingRule) -> Self {
        let (speeds, least_length) =
            (mobility.speeds(), LEAST_SPACINGS / mobility.density().sqrt());
        let widest_tie = rule.potential().widest_tie(&sample_speeds(speeds));
        let rule =
            ScaledRule::new(rule, speeds.top(), || merit_spread(mobility, rule), least_length);
        let units = rule.units;
        let in_units = |piece: Piece| Piece {
            from: piece.from / units.speed,
            to: piece.to / units.speed,
            ..piece
        };
        Self {
            density: mobility.density() * units.length * units.length,
            speeds: speeds.pieces().into_iter().map(in_units).collect(),
            turn_rate: mobility.turn_rate() * units.time(),
            turn_rates: mobility.turn_rates().map(|it| it.in_units(units.speed, units.time())),
            rounds: None,
            headings: mobility.headings().clone(),
            rule,
            widest_tie,
        }
    }

    /// The rate at which a node of this kind turns.
    pub fn turn_rate_at(&self, heading: f64, speed: f64) -> f64 {
        self.turn_rates.as_ref().map_or(self.turn_rate, |rates| rates.at(heading, speed))
    }

    /// The same over the mean rate r0. It is the ratio of the law at a turn to that of a met node.
    pub fn relative_turn_rate(&self, heading: f64, speed: f64) -> f64 {
        self.turn_rates.as_ref().map_or(1.0, |rates| rates.at(heading, speed) / rates.mean)
    }

    /// m = λ|F|, the mean number of nodes in the region; for a priced rule, roughly those in reach.
    pub fn neighbours(&self) -> f64 {
        let most_area = if self.rule.is_priced() { PI } else { f64::MAX };
        self.density * self.rule.region.area().min(most_area)
    }
}

/// Roughly how far apart finite merits lie. It only sets the units.
fn merit_spread(mobility: &Mobility, rule: &RoutingRule) -> f64 {
    let mut merits = Vec::new();
    for heading in mobility.headings().pieces() {
        let count = (SPREAD_HEADINGS * (heading.to - heading.from) / TAU).ceil().max(8.0);
        for theta in (0..count as u32).map(|step| heading.at((f64::from(step) + 0.5) / count)) {
            let speeds = mobility.speeds().pieces().into_iter().flat_map(|it| [it.from, it.to]);
            merits.extend(speeds.map(|v| rule.merit(theta, v)).filter(|merit| merit.is_finite()));
        }
    }
    let highest = merits.iter().copied().fold(f64::MIN, f64::max);
    merits.iter().map(|merit| highest - merit).fold(0.0, f64::max)
}
