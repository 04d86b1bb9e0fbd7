//! A user's routing rule: U = merit(θ, v, d) − pull · d, in its region and with its price and toll.
//!
//! Far from the destination d falls as x rises, so this is the rule of the other engines.

use super::SingleCopy;
use crate::{Potential, RoutingRule};

pub(in crate::delivery) fn of_rule(name: &str, rule: &RoutingRule) -> SingleCopy {
    let potential = rule.potential().clone();
    if potential.merit() == Potential::VELOCITY_MERIT {
        // A search tries hundreds of these, and would spend half its time on the angle.
        let pull = potential.pull();
        return SingleCopy::new(name, move |node| node.closing_speed() - pull * node.distance())
            .on_terms_of(rule);
    }
    // The spread of a potential that uses more than the heading depends on the trace.
    let is_by_heading = rule.is_by_rank() && !potential.uses_speed() && !potential.uses_distance();
    let widest_tie = if is_by_heading { potential.widest_tie(&[1.0]) } else { f64::INFINITY };
    let mut protocol = SingleCopy::new(name, move |node| {
        potential.at_distance(node.theta(), node.speed(), node.distance())
    });
    protocol.widest_tie = widest_tie;
    protocol.on_terms_of(rule)
}
