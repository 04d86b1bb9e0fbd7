//! A network and a routing rule, validated.

use serde::Serialize;

use super::formula::Formula;
use super::network::{COST_VARIABLES, MERIT_VARIABLES, Parts};
use super::{Headings, Network, Region, Speeds};

/// A network and a routing rule. The default is the paper's.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scenario {
    #[serde(skip)]
    network: Network,
}

impl Scenario {
    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    /// Warnings about the rule itself, which hold whatever the engine.
    pub(crate) fn notes(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Default for Scenario {
    fn default() -> Self {
        let formula = |text, variables| Formula::parse(text, variables).expect("a valid default");
        let network = Network::new(Parts {
            density: 1.0,
            speeds: Speeds::Fixed(1.0),
            turn_rate: 1.0,
            headings: Headings::Uniform,
            region: Region::ellipse(1.0, 0.7),
            merit: formula("-abs(theta)", &MERIT_VARIABLES),
            pull: 0.0,
            cost: formula("r^2", &COST_VARIABLES),
        });
        Self { network }
    }
}
