//! Settings for a trace, which has nodes of its own and may suggest what the settings leave open.

use super::Settings;
use super::reader::Reader;
use crate::model::key::{BEACON, BEARING, HOP_TIME, Key, RADIUS, RANGE, SHAPE};
use crate::model::{ConvexSet, HopCost};
use crate::wording::{exact, listed};
use crate::{Error, Radio, RoutingRule, View, Warning};

impl Settings {
    /// A copy whose packets go towards this compass direction, in degrees, when they are replayed.
    pub fn towards(&self, bearing: f64) -> Result<Self, Error> {
        View { bearing }.check()?;
        self.with_number(BEARING.path, bearing)
    }

    /// Whether any key of the region is given.
    pub(crate) fn has_region(&self) -> bool {
        self.has_section(SHAPE.section())
    }

    /// A copy in which a region with no shape is a disk. Its radius, if it needs one, is the radio's
    /// range; with no region at all, it may also be the `suggested` one.
    pub(crate) fn or_disk(&self, suggested: Option<f64>) -> Self {
        let shape = Reader(self).given(SHAPE).map(|shape| shape.as_str().unwrap_or_default());
        let is_bare = self.keys_of(SHAPE.section()).all(|key| key == RADIUS);
        let needs_radius = self.get(RADIUS).is_none()
            && shape.map_or(is_bare, |shape| RADIUS.choices.contains(&shape));
        let radius = self.range().ok().flatten().or(suggested.filter(|_| is_bare));
        let mut changed = self.clone();
        if let Some(radius) = radius.filter(|_| needs_radius) {
            changed.assign_values([(RADIUS, radius.into())]);
        }
        if is_bare && changed.has_region() {
            changed.assign_values([(SHAPE, "disk".into())]);
        }
        changed
    }

    /// The rule for nodes that may head anywhere, unless these keys say otherwise.
    pub(crate) fn rule_for_any_heading(&self) -> Result<RoutingRule, Error> {
        let (rule, mobility) = (self.rule()?, self.mobility().unwrap_or_default());
        rule.potential().check_headings(&mobility).map_err(|error| self.locate(error))?;
        Ok(rule)
    }

    /// The radio's range alone, if it is given.
    pub(crate) fn range(&self) -> Result<Option<f64>, Error> {
        let Some(_) = self.get(RANGE) else { return Ok(None) };
        self.build(|keys| Ok(Radio::default().with_range(keys.number(RANGE, 0.0)?)?.range()))
    }

    /// The radio, where a missing beacon comes from a function of the hop time.
    pub(crate) fn radio_or(&self, beacon: impl FnOnce(f64) -> f64) -> Result<Radio, Error> {
        let (given, hop_time) =
            self.build(|keys| Ok((keys.number(BEACON, 0.0)?, keys.number(HOP_TIME, 0.0)?)))?;
        let mut changed = self.clone();
        if given == 0.0 {
            // A hop time that is out of range is for `radio` to refuse.
            changed.assign_values([(
                BEACON,
                beacon(if hop_time <= 1e30 { hop_time } else { 0.0 }).into(),
            )]);
        }
        changed.radio()
    }

    pub(crate) fn check_radio(&self, radio: &Radio, rule: &RoutingRule) -> Result<(), Error> {
        radio.range_for(rule.region()).map(drop).map_err(|error| self.locate(error))
    }

    /// The cost of hops in any direction, up to this length.
    pub(crate) fn cost_within(&self, range: f64) -> Result<HopCost, Error> {
        self.cost()?.within(&ConvexSet::ellipse(range, 0.0)).map_err(|error| {
            let why = format!(
                "; here that is the whole range of {}, which other protocols use",
                exact(range)
            );
            self.locate(error).rephrased(|_, remedy| *remedy += why)
        })
    }

    /// A warning if settings gave keys of the nodes or headings.
    pub(crate) fn needless_on_a_trace(&self) -> Option<Warning> {
        let is_set = |key: &Key| self.get(*key).is_some_and(|given| given.is_setting());
        let keys = self.keys_of("headings").chain(self.keys_of("nodes")).filter(is_set);
        let keys = listed(keys.map(|key| key.path), "and");
        let sentence = format!("setting {keys} has no effect, since the nodes are the trace's");
        (!keys.is_empty()).then(|| Warning::new("needless-setting", sentence))
    }
}
