//! A radio that works in rounds, with a limit on hops and with links that can be down.

use super::Region;
use super::formula::{Enclosure, Formula, Interval};
use super::key::{BEACON, HOP_TIME, LOSS, RANGE};
use super::limits::Allowed;
use crate::Error;
use crate::wording::{coordinate, exact, rounded};

const TIME: Allowed = Allowed::new(0.0, Allowed::LARGEST_SCALE, "from 0 to 1e30");
/// Numbers that differ by this share are meant to be equal, as 0.3 and three times 0.1 are.
const ROUNDING: f64 = 1e-9;

/// How nodes find each other. The default is the paper's ideal radio, which hops the instant that a
/// better node appears.
///
/// With a beacon, time passes in *rounds*. In each, nodes learn the positions and velocities of
/// their neighbours, and make all their hops on that snapshot. Between rounds the packet rides.
///
/// ```
/// use dtnspeed::Radio;
///
/// let radio = Radio::new(0.3)?.with_hop_time(0.1)?.with_loss("(r/200)^2")?.with_range(200.0)?;
/// assert_eq!(radio.hops_per_round(), Some(3));
/// assert_eq!(radio.loss_at(100.0), 0.25);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Radio {
    beacon: f64,
    hop_time: f64,
    loss: Formula,
    range: Option<f64>,
}

impl Radio {
    /// A radio with this time between rounds. Zero is the ideal radio.
    pub fn new(beacon: f64) -> Result<Self, Error> {
        TIME.number(BEACON, beacon)?;
        Ok(Self { beacon, ..Self::default() })
    }

    /// The same, where each hop takes this much of a round. Zero is no limit.
    pub fn with_hop_time(self, hop_time: f64) -> Result<Self, Error> {
        TIME.number(HOP_TIME, hop_time)?;
        if hop_time > self.beacon * (1.0 + ROUNDING) {
            let [hop_time, beacon] = [hop_time, self.beacon].map(exact);
            let problem = format!("{HOP_TIME} is {hop_time}, but {BEACON} is only {beacon}");
            let remedy =
                format!("a round must hold one hop, so set {BEACON} to {hop_time} or more");
            return Err(HOP_TIME.refuse(problem, remedy));
        }
        Ok(Self { hop_time, ..self })
    }

    /// The same, where a link is down for a round with this chance, a formula in its length `r`.
    pub fn with_loss(self, formula: &str) -> Result<Self, Error> {
        let loss = Formula::parse(formula, &["r"]).map_err(|error| error.for_key(LOSS, formula))?;
        let radio = Self { loss, ..self };
        radio.check_loss(0.0)?;
        if radio.beacon == 0.0 && radio.has_losses() {
            let problem = format!("{LOSS} is a chance for each round, but there is no {BEACON}");
            return Err(LOSS.refuse(problem, format!("set {BEACON} to the time between rounds")));
        }
        Ok(radio)
    }

    /// The same, where no protocol hops farther than this.
    pub fn with_range(self, range: f64) -> Result<Self, Error> {
        Allowed::SCALE.number(RANGE, range)?;
        Ok(Self { range: Some(range), ..self })
    }

    /// The time between rounds, or zero.
    pub fn beacon(&self) -> f64 {
        self.beacon
    }

    /// The time that a hop takes of a round, or zero.
    pub fn hop_time(&self) -> f64 {
        self.hop_time
    }

    /// The formula of the chance that a link is down.
    pub fn loss(&self) -> &str {
        self.loss.text()
    }

    /// The longest hop. `None` leaves it to the region's farthest point.
    pub fn range(&self) -> Option<f64> {
        self.range
    }

    /// The most hops that a packet makes in a round, if there is a limit.
    pub fn hops_per_round(&self) -> Option<usize> {
        (self.hop_time > 0.0)
            .then(|| (self.beacon / self.hop_time * (1.0 + 2.0 * ROUNDING)) as usize)
    }

    /// The chance that a link of this length is down for a round.
    pub fn loss_at(&self, length: f64) -> f64 {
        self.loss.eval(&[length])
    }

    /// For the analysis, which does not work in rounds.
    pub(crate) fn require_ideal(&self) -> Result<(), Error> {
        if self.beacon == 0.0 {
            return Ok(());
        }
        let problem = format!("{BEACON} is set, but the analysis covers only the ideal radio");
        let remedy = format!(
            "use simulate (in a sweep, the simulation engine), or remove {BEACON} with any hop_time and loss"
        );
        Err(BEACON.refuse(problem, remedy))
    }

    pub(super) fn loss_formula(&self) -> &Formula {
        &self.loss
    }

    pub(crate) fn has_losses(&self) -> bool {
        self.loss.uses(0) || self.loss_at(0.0) != 0.0
    }

    /// The range, once it is known to hold the region and the loss is a chance throughout it.
    pub(crate) fn range_for(&self, region: &Region) -> Result<f64, Error> {
        let (reach, range) = (region.reach(), self.range.unwrap_or(region.reach()));
        if reach > range * (1.0 + ROUNDING) {
            let problem = format!(
                "the region reaches {}, beyond the {RANGE} of {}",
                exact(reach),
                exact(range)
            );
            return Err(
                RANGE.refuse(problem, format!("raise {RANGE}, or lower {}", region.size_key()))
            );
        }
        self.check_loss(range)?;
        Ok(range)
    }

    fn check_loss(&self, range: f64) -> Result<(), Error> {
        let is_bad = |chance: f64| !(-ROUNDING..=1.0 + ROUNDING).contains(&chance);
        let suspicion = |it: Enclosure| {
            it.doubt.max(-it.range.low - ROUNDING).max(it.range.high - 1.0 - ROUNDING)
        };
        let lengths = [[Interval::between(0.0, range)]];
        let inside = || self.loss.find_witness(&lengths, suspicion, |_, chance| is_bad(chance));
        let at_an_end = [[0.0], [range]].into_iter().find(|end| is_bad(self.loss.eval(end)));
        let Some([length]) = at_an_end.or_else(inside) else { return Ok(()) };
        let chance = self.loss_at(length);
        let chance = if chance.is_finite() { rounded(chance) } else { "not finite".to_owned() };
        let (place, example) = match self.loss.uses(0) {
            true => (
                format!(" at r = {}", coordinate(length, range)),
                " throughout the range; min(1, ...) caps it",
            ),
            false => (String::new(), "; 0.1 is 10%"),
        };
        Err(LOSS.refuse(
            format!("{LOSS} is {chance}{place}"),
            format!("it is a chance, from 0 to 1{example}"),
        ))
    }
}

impl Default for Radio {
    fn default() -> Self {
        let loss = Formula::parse("0", &["r"]).expect("zero is a formula");
        Self { beacon: 0.0, hop_time: 0.0, loss, range: None }
    }
}
