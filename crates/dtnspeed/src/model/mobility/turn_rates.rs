//! A turn rate r(θ, v) that depends on a node's heading and speed.
//!
//! The laws of headings and speeds, w, say what is drawn at a turn. A kind that turns seldom lasts
//! longer, so a node that is *met* has the law π ∝ w / r, and turns at the mean rate 1 / E_w[1 / r].

use super::{Headings, Piece, Speeds};
use crate::Error;
use crate::model::formula::{Enclosure, Formula, Interval};
use crate::model::key::TURN_RATE;
use crate::model::merit_check::support;
use crate::numerics::gauss::GaussRule;
use crate::wording::{coordinate, rounded};

/// The most by which the rate may vary. The engines slow down in proportion.
const WIDEST_RATIO: f64 = 1000.0;
/// The rate is sampled in this many cells of headings round the circle, and across a range of speeds.
const HEADING_CELLS: f64 = 256.0;
const SPEED_CELLS: f64 = 16.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TurnRates {
    formula: Formula,
    /// The least and the greatest rate among the samples. A narrow peak may lie outside.
    pub range: [f64; 2],
    /// The mean over the nodes that are met.
    pub mean: f64,
    /// The units of its speeds and times, measured in the scenario's.
    speed_unit: f64,
    time_unit: f64,
}

impl TurnRates {
    pub(super) fn new(text: &str, headings: &Headings, speeds: &Speeds) -> Result<Self, Error> {
        let formula = Formula::parse(text, &["theta", "v"])
            .map_err(|error| error.for_key(TURN_RATE, text))?;
        let (mut time, mut samples) = (0.0, Vec::new());
        let speed_cells: Vec<_> =
            speeds.pieces().iter().flat_map(|it| cells(it, SPEED_CELLS)).collect();
        for piece in headings.pieces() {
            let share = piece.weight.max((piece.to - piece.from) / std::f64::consts::TAU);
            let cells: Vec<_> = cells(&piece, (share * HEADING_CELLS).ceil()).collect();
            let total: f64 = cells.iter().map(|&(theta, _)| headings.shape(theta)).sum();
            for (theta, _) in cells {
                let weight = piece.weight * headings.shape(theta) / total;
                for &(v, share) in &speed_cells {
                    let rate = formula.eval(&[theta, v]);
                    time += weight * share / rate;
                    samples.push(rate);
                }
            }
        }
        let usable = samples.into_iter().filter(|rate| rate.is_normal() && *rate > 0.0);
        let range = usable.fold([f64::MAX, 0.0], |[low, high], it| [it.min(low), it.max(high)]);
        check(&formula, range, headings, speeds)?;
        let mean = if range[0] == range[1] { range[0] } else { 1.0 / time };
        Ok(Self { formula, range, mean, speed_unit: 1.0, time_unit: 1.0 })
    }

    pub(super) fn text(&self) -> &str {
        self.formula.text()
    }

    /// Whether the nodes that can occur differ in it.
    pub fn varies(&self) -> bool {
        self.range[1] > self.range[0] * (1.0 + 1e-12)
    }

    /// The same rates, for speeds and times in these units.
    pub fn in_units(&self, speed_unit: f64, time_unit: f64) -> Self {
        let (range, mean) = (self.range.map(|rate| rate * time_unit), self.mean * time_unit);
        Self { formula: self.formula.clone(), range, mean, speed_unit, time_unit }
    }

    /// r(θ, v). It is positive and finite, even at a point that the check has missed.
    pub fn at(&self, heading: f64, speed: f64) -> f64 {
        let rate = self.formula.eval(&[heading, speed * self.speed_unit]) * self.time_unit;
        rate.max(self.range[1] / WIDEST_RATIO).min(self.range[0] * WIDEST_RATIO)
    }
}

/// Two Gauss nodes in each of so many equal cells, or an atom, each with its weight.
fn cells(piece: &Piece, count: f64) -> impl Iterator<Item = (f64, f64)> + use<> {
    let (piece, nodes) = (*piece, if piece.is_atom() { 1 } else { 2 * count as u32 });
    (0..nodes).map(move |node| {
        let within = GaussRule::of_order(2).nodes[node as usize % 2];
        (piece.at((f64::from(node / 2) + within) / count), piece.weight / f64::from(nodes))
    })
}

/// Refuses a rate that is not positive and finite, or strays too far from its sampled `range`.
fn check(
    formula: &Formula,
    range: [f64; 2],
    headings: &Headings,
    speeds: &Speeds,
) -> Result<(), Error> {
    let [least, most] = [range[1] / WIDEST_RATIO, range[0] * WIDEST_RATIO];
    let is_bad = |rate: f64| !(rate > 0.0 && (least..=most).contains(&rate));
    let speed_ranges = support(&speeds.pieces());
    let kinds = support(&headings.pieces()).into_iter();
    let kinds: Vec<[Interval; 2]> =
        kinds.flat_map(|heading| speed_ranges.iter().map(move |&speed| [heading, speed])).collect();
    let corners = kinds.iter().flat_map(|[heading, speed]| {
        let headings = [heading.low, 0f64.clamp(heading.low, heading.high), heading.high];
        headings.into_iter().flat_map(|theta| [[theta, speed.low], [theta, speed.high]])
    });
    let suspicion = |it: Enclosure| it.doubt.max(least - it.range.low).max(it.range.high - most);
    let is_unusable =
        |kind: &[f64; 2]| !(f64::MIN_POSITIVE..f64::INFINITY).contains(&formula.eval(kind));
    let witness = (corners.clone().find(is_unusable))
        .or_else(|| corners.clone().find(|kind| is_bad(formula.eval(kind))))
        .or_else(|| formula.find_witness(&kinds, suspicion, |_, rate| is_bad(rate)));
    let Some(kind @ [theta, v]) = witness else { return Ok(()) };
    let rate = formula.eval(&kind);
    let value = if rate.is_finite() { rounded(rate) } else { "not finite".to_owned() };
    let place = format!("theta = {}, v = {}", coordinate(theta, 1.0), coordinate(v, speeds.top()));
    let problem = format!("{TURN_RATE} is {value} at {place}");
    if is_unusable(&kind) {
        let remedy = "it must be positive and finite for every heading and speed that a node can \
                      have; max(0.01, ...) gives it a floor";
        return Err(TURN_RATE.refuse(problem, remedy));
    }
    let other = rounded(if rate < least { range[1] } else { range[0] });
    let remedy =
        format!("it may vary by a factor of {WIDEST_RATIO} at most, so bound it with max or min");
    Err(TURN_RATE.refuse(format!("{problem}, but {other} elsewhere"), remedy))
}
