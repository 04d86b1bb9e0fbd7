//! A user's routing rule: U = merit(θ, v, d) − pull · d, in its region and with its price and toll.
//!
//! Far from the destination d falls as x rises, so this is the rule of the other engines.

use super::SingleCopy;
use crate::RoutingRule;

pub(in crate::delivery) fn of_rule(name: &str, rule: &RoutingRule) -> SingleCopy {
    let potential = rule.potential().clone();
    SingleCopy::new(name, move |node| {
        potential.at_distance(node.theta(), node.speed(), node.distance())
    })
    .on_terms_of(rule)
}
