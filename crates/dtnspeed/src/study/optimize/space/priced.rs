//! Priced rules over the whole of the radio's range.
//!
//! In pull, price and toll, the good rules lie in a thin layer between those whose cascades of hops
//! never end and those whose hops never pay. The coordinates here describe one *reference hop*
//! instead: forwards, to a node whose velocity exceeds the carrier's by the nodes' mean speed v.
//! Divided by the pull, the gain of that hop over a length x is itself a length,
//!
//! ```text
//! w + x − (price / pull) C(x) − toll / pull,      where w = v / pull.
//! ```
//!
//! The coordinates are:
//!
//! 1. the *break-even length*, the x beyond which that gain is negative even with no toll;
//! 2. w, the *merit length*, in units of the distance that a packet rides on one carrier;
//! 3. the toll, as a share of the largest gain at any x.

use super::scales::{FamilyScales, boundary_points};
use super::scales::{log_interpolate, range_is_limiting, shortened};
use super::{KeyValue, SearchSpace};
use crate::model::Vector;
use crate::model::key::{MERIT, PRICE, PULL, TOLL};
use crate::study::optimize::family::Family;
use crate::study::optimize::trust_region::CubePoint;
use crate::{Error, Potential, Scenario, Warning};

/// The ends of the second coordinate.
const MERIT_LENGTHS: [f64; 2] = [0.03, 6.0];
/// The upper end of the third.
const HIGHEST_TOLL: f64 = 0.8;
/// At a break-even length of this many times the range, the price is all but zero.
const MOST_RANGES: f64 = 6.0;
/// The break-even lengths start at least this factor below the range, however tight it is.
const LEAST_LENGTH_RATIO: f64 = 10.0;
/// The equal steps in x over which the largest gain is sought.
const GAIN_STEPS: u32 = 64;
/// The factor between the hop lengths over which the highest break-even price is sought.
const LENGTH_STEP: f64 = 1.01;

pub(super) struct PricedSpace<'a> {
    scales: &'a FamilyScales<'a>,
    /// The ends of the first coordinate.
    break_even_lengths: [f64; 2],
}

/// The terms of the reference hop's gain, each divided by the pull.
struct GainTerms {
    merit_length: f64,
    price: f64,
    toll: f64,
}

impl<'a> PricedSpace<'a> {
    pub fn new(scales: &'a FamilyScales) -> Self {
        let ([shortest, longest], range) = (scales.hop_lengths(), scales.longest_hop.length());
        // In a range that holds few nodes, cascades end even at no price, so that is tried too.
        let longest = if longest < range { longest } else { MOST_RANGES * range };
        Self { break_even_lengths: [shortest.min(range / LEAST_LENGTH_RATIO), longest], scales }
    }

    fn terms(&self, point: &[f64]) -> GainTerms {
        let scales = self.scales;
        let break_even = log_interpolate(self.break_even_lengths, point[0]);
        let in_range = break_even.min(scales.longest_hop.length());
        // A ride ends when the carrier turns, or when it has passed its neighbours. The rates add.
        let turns_per_length = scales.mobility.turn_rate() / scales.speed;
        let ride = 1.0 / (turns_per_length + 1.0 / in_range.max(scales.spacing));
        let merit_length = ride * log_interpolate(MERIT_LENGTHS, point[1]);
        // The cost is defined only within range. Beyond it, the price falls as an inverse square.
        let price = self.break_even_price(in_range, merit_length) * (in_range / break_even).powi(2);
        let no_toll = GainTerms { merit_length, price, toll: 0.0 };
        let lengths =
            (0..=GAIN_STEPS).map(|step| in_range * f64::from(step) / f64::from(GAIN_STEPS));
        let gains = lengths.map(|length| self.gain(&no_toll, scales.forward_hop(length)));
        GainTerms { toll: HIGHEST_TOLL * point[2] * gains.fold(0.0, f64::max), ..no_toll }
    }

    /// The price at which no reference hop that is longer than `length` pays.
    fn break_even_price(&self, length: f64, merit_length: f64) -> f64 {
        let price_at = |x: f64| match self.scales.hop_cost(self.scales.forward_hop(x)) {
            0.0 => 0.0,
            cost => (x + merit_length) / cost,
        };
        // Where each hop has a fixed cost, a longer one may still pay at a higher price.
        let mut peak = length;
        while LENGTH_STEP * peak <= self.scales.longest_hop.length()
            && price_at(LENGTH_STEP * peak) > price_at(peak)
        {
            peak *= LENGTH_STEP;
        }
        // Below that peak the price goes on rising, so that the coordinate keeps an effect. Only
        // hops to nodes of higher merit than the reference hop's then pay.
        price_at(peak) * (peak / length).powf(0.25)
    }

    /// The gain, as a length, of a hop to a node with the reference hop's merit.
    fn gain(&self, terms: &GainTerms, hop: Vector) -> f64 {
        terms.merit_length + hop.x - terms.price * self.scales.hop_cost(hop) - terms.toll
    }

    /// The pull, the price and the toll. A gain's scale is free; this one leaves the merit as it is.
    fn parameters(&self, point: &[f64]) -> [f64; 3] {
        let GainTerms { merit_length, price, toll } = self.terms(point);
        let pull = self.scales.speed / merit_length;
        [pull, pull * price, pull * toll].map(shortened)
    }
}

impl SearchSpace for PricedSpace<'_> {
    fn dimensions(&self) -> usize {
        3
    }

    fn scenario(&self, point: &[f64]) -> Result<Scenario, Error> {
        let [pull, price, toll] = self.parameters(point);
        let potential = Potential::new(Potential::VELOCITY_MERIT)?
            .with_pull(pull)?
            .with_price(price)?
            .with_toll(toll)?;
        self.scales.scenario(self.scales.range.clone(), potential)
    }

    fn key_values(&self, point: &[f64]) -> Vec<(&str, KeyValue)> {
        let [pull, price, toll] = self.parameters(point).map(KeyValue::Number);
        let merit = KeyValue::Text(Potential::VELOCITY_MERIT);
        vec![(MERIT.path, merit), (PULL.path, pull), (PRICE.path, price), (TOLL.path, toll)]
    }

    fn warnings(&self, chosen: &[&CubePoint], is_constrained: bool) -> Vec<Warning> {
        let pays_at_the_boundary = |terms| {
            boundary_points(self.scales.range.set()).any(|hop| self.gain(&terms, hop) > 0.0)
        };
        let is_limited = chosen.iter().map(|point| self.terms(point)).any(pays_at_the_boundary);
        is_limited.then(|| range_is_limiting(Family::Priced, is_constrained)).into_iter().collect()
    }

    fn family(&self) -> Option<Family> {
        Some(Family::Priced)
    }

    fn front_speeds(&self) -> Option<[f64; 2]> {
        Some(self.scales.front_speeds())
    }
}
