//! A mobility and a routing rule that suit each other.

use super::key::{Key, MERIT};
use super::{
    Cost, Mobility, Network, Radio, Region, Rounds, RoutingRule, assumptions, merit_check, scales,
};
use crate::{Error, Warning};

/// A network and a routing rule. The default is the paper's.
///
/// Build one from its parts with [`new`](Self::new), or read one from TOML. It serialises as the
/// scenario file would spell it, with every default filled in.
///
/// ```
/// use dtnspeed::Scenario;
///
/// let town = Scenario::from_toml("[headings]\nkind = 'cross'\nwidth = 'pi/8'")?;
/// let crowded = town.with(["density=4", "shape=disk"])?;
/// assert!(crowded.to_toml().contains("density = 4.0"));
/// assert!(town.with(["density=-1"]).is_err());
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    mobility: Mobility,
    rule: RoutingRule,
    radio: Radio,
    network: Network,
}

impl Scenario {
    /// The rule's merit must rank every node that can occur, and the numbers of nodes in the region
    /// and of turns across it must be within the engines' limits.
    pub fn new(mobility: Mobility, rule: RoutingRule) -> Result<Self, Error> {
        Self::blaming(mobility, rule, |keys| keys[0])
    }

    /// The same, where `blame` says which of several keys that share a fault the error is about.
    pub(crate) fn blaming(
        mobility: Mobility,
        rule: RoutingRule,
        blame: impl Fn(&[Key]) -> Key,
    ) -> Result<Self, Error> {
        // A merit that uses the distance can be judged only on a trace.
        let is_judged = !rule.potential().uses_distance();
        if is_judged {
            merit_check::ranks_every_node(&rule.potential().merit, &mobility)?;
        }
        let network = Network::new(&mobility, &rule);
        scales::check(&network, &rule, blame)?;
        Ok(Self { mobility, rule, radio: Radio::default(), network })
    }

    /// The same with another radio than the ideal one. Its range must hold the region.
    pub fn with_radio(self, radio: Radio) -> Result<Self, Error> {
        radio.range_for(self.region())?;
        let units = self.network.rule.units;
        let network =
            Network { rounds: Rounds::of(&radio, units.length, units.time()), ..self.network };
        scales::check_beacon(&network)?;
        Ok(Self { radio, network, ..self })
    }

    /// How nodes find each other.
    pub fn radio(&self) -> &Radio {
        &self.radio
    }

    /// How the nodes move.
    pub fn mobility(&self) -> &Mobility {
        &self.mobility
    }

    /// When the packet hops.
    pub fn rule(&self) -> &RoutingRule {
        &self.rule
    }

    /// The rule's region.
    pub fn region(&self) -> &Region {
        self.rule.region()
    }

    /// The rule's cost.
    pub fn cost(&self) -> &Cost {
        self.rule.cost()
    }

    /// Refuses what the engines that send packets along a bearing do not cover.
    pub(crate) fn require_bearing_model(&self) -> Result<(), Error> {
        require_bearing_model(&self.rule, &self.radio)
    }

    /// The same for the analysis, which has no rounds.
    pub(crate) fn require_paper_model(&self) -> Result<(), Error> {
        self.radio.require_ideal()?;
        self.require_bearing_model()
    }

    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    /// Warnings about the rule itself, which hold whatever the engine.
    pub(crate) fn notes(&self) -> Vec<Warning> {
        Vec::from_iter(assumptions::negative_pull(&self.rule))
    }

    /// A warning for each of the paper's assumptions that the rule breaks. Only the analysis rests
    /// on them.
    pub(crate) fn broken_assumptions(&self) -> Vec<Warning> {
        assumptions::notes(&self.mobility, &self.rule)
    }
}

impl Default for Scenario {
    fn default() -> Self {
        Self::new(Mobility::default(), RoutingRule::default())
            .expect("the paper's scenario is valid")
    }
}

/// Refuses a real destination, which only delivery has, and a cost that the ideal radio cannot price.
pub(crate) fn require_bearing_model(rule: &RoutingRule, radio: &Radio) -> Result<(), Error> {
    rule.check_cost_for(radio)?;
    if rule.potential().uses_distance() {
        let problem =
            format!("{MERIT} uses d, the distance to a destination, which only deliver has");
        return Err(MERIT.refuse(
            problem,
            "use deliver on a trace, or write the merit in theta and v and set a pull",
        ));
    }
    Ok(())
}
