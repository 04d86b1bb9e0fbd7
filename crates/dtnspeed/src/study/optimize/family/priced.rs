//! Priced rules over the whole of the radio's range.
//!
//! In the raw keys, the good rules lie along a thin ridge between cascades that never end and hops
//! that never pay. So the coordinates describe the hop to a *good* node, one that gains on the
//! carrier at the nodes' typical speed:
//!
//! 1. the *reach*, at which that hop stops paying its price;
//! 2. the *worth* of the node's better velocity, as a length;
//! 3. the toll, as a share of what the best such hop gains.

use super::super::space::{Point, Settings, Space};
use super::scales::{Scales, edge};
use super::{Family, VELOCITY, between, by_key, short, valid_point};
use crate::Scenario;
use crate::model::Vector;

/// The worth, in units of the distance that a good node keeps the packet for.
const WORTHS: [f64; 2] = [0.03, 6.0];
const HIGHEST_TOLL: f64 = 0.8;
/// At a reach of this many times the range, the price has all but vanished.
const FARTHEST_PAST_RANGE: f64 = 6.0;
/// The reaches span at least this factor below the range, however tight it is.
const LEAST_SPAN: f64 = 10.0;
/// The hop lengths among which the best is sought.
const STEPS: u32 = 64;
const FINE_STEP: f64 = 1.01;

pub(super) struct Priced<'a> {
    scales: Scales<'a>,
    reaches: [f64; 2],
}

/// The terms of the gain, all as lengths of progress.
struct Terms {
    worth: f64,
    price: f64,
    toll: f64,
}

impl<'a> Priced<'a> {
    pub fn new(scales: Scales<'a>) -> Self {
        let ([shortest, longest], range) = (scales.reaches(), scales.farthest.length());
        // In a range that holds few nodes, even free hops end in a ride.
        let longest = if longest < range { longest } else { FARTHEST_PAST_RANGE * range };
        Self { reaches: [shortest.min(range / LEAST_SPAN), longest], scales }
    }

    fn terms(&self, point: &[f64]) -> Terms {
        let scales = &self.scales;
        let reach = between(self.reaches, point[0]);
        let in_range = reach.min(scales.farthest.length());
        // A ride ends when the node turns, or when it has passed its neighbours.
        let ride = 1.0 / (scales.turn_rate / scales.speed + 1.0 / in_range.max(scales.spacing));
        let worth = ride * between(WORTHS, point[1]);
        // The cost is known only within range, so past that the price just fades.
        let price = self.price_that_ends_at(in_range, worth) * (in_range / reach).powi(2);
        let free = Terms { worth, price, toll: 0.0 };
        let hops = (0..=STEPS).map(|step| in_range * f64::from(step) / f64::from(STEPS));
        let best = hops.map(|length| self.gain(&free, scales.ahead(length))).fold(0.0, f64::max);
        Terms { toll: HIGHEST_TOLL * point[2] * best, ..free }
    }

    /// The price at which no hop to a good node beyond `reach` pays.
    fn price_that_ends_at(&self, reach: f64, worth: f64) -> f64 {
        let break_even = |length: f64| match self.scales.cost(self.scales.ahead(length)) {
            0.0 => 0.0,
            cost => (length + worth) / cost,
        };
        // Where hops have a fixed cost, a longer one may bear a higher price.
        let mut last = reach;
        while FINE_STEP * last <= self.scales.farthest.length()
            && break_even(FINE_STEP * last) > break_even(last)
        {
            last *= FINE_STEP;
        }
        // A reach shorter than that raises the price on, so that only ever better nodes pay.
        break_even(last) * (last / reach).powf(0.25)
    }

    /// What a hop to a good node gains.
    fn gain(&self, terms: &Terms, hop: Vector) -> f64 {
        terms.worth + hop.x - terms.price * self.scales.cost(hop) - terms.toll
    }
}

impl Space for Priced<'_> {
    fn base(&self) -> &Scenario {
        self.scales.base
    }

    fn keys(&self) -> usize {
        3
    }

    fn family(&self) -> Option<Family> {
        Some(Family::Priced)
    }

    fn foothold(&self) -> Point {
        valid_point(self).expect("the family was checked")
    }

    fn speeds_of_interest(&self) -> Option<[f64; 2]> {
        Some(self.scales.front_span())
    }

    fn settings(&self, point: &[f64]) -> Settings {
        let Terms { worth, price, toll } = self.terms(point);
        // The gain's scale is free. This one leaves the merit without a factor.
        let pull = self.scales.speed / worth;
        Settings {
            choices: by_key([("potential.merit", VELOCITY)]),
            numbers: by_key([
                ("potential.pull", short(pull)),
                ("potential.price", short(pull * price)),
                ("potential.toll", short(pull * toll)),
            ]),
        }
    }

    fn warnings(&self, chosen: &[&Point], is_single: bool) -> Vec<String> {
        let is_cut = |terms| edge(&self.scales.range).any(|hop| self.gain(&terms, hop) > 0.0);
        let binds = chosen.iter().map(|point| self.terms(point)).any(is_cut);
        binds.then(|| Family::Priced.range_binds(is_single)).into_iter().collect()
    }
}
