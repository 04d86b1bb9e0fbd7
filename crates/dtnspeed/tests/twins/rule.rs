//! The routing rule: which node takes the packet, and when.

use crate::case::Case;
use crate::mobility::Kind;
use crate::region::{Span, length, moved};

/// Enough steps for a search by thirds to pin a time to 1e-10 of its bracket.
const SEARCH_STEPS: u32 = 60;
/// Where the level line runs along a side of the region, rounding can leave a sliver between them.
/// A path through the eligible places that is shorter than this share of the reach is no entry.
const SLIVER: f64 = 1e-12;

/// Another node, as the carrier sees it.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub offset: [f64; 2],
    pub kind: Kind,
}

impl Case {
    fn gain(&self, carrier: &Kind, node: &Neighbour) -> f64 {
        let charge = self.price * self.cost.at(node.offset) + self.toll;
        node.kind.merit - carrier.merit + self.pull * node.offset[0] - charge
    }

    /// Orders the carrier's neighbours, the best last.
    pub fn standing(&self, carrier: &Kind, node: &Neighbour) -> (f64, f64) {
        (self.gain(carrier, node), node.kind.tie_break)
    }

    pub fn is_eligible(&self, carrier: &Kind, node: &Neighbour) -> bool {
        self.region.contains(node.offset) && self.standing(carrier, node) > (0.0, carrier.tie_break)
    }

    /// The best of the eligible nodes, with the label that it came with.
    pub fn winner<Label>(
        &self,
        carrier: &Kind,
        nodes: impl Iterator<Item = (Label, Neighbour)>,
    ) -> Option<(Label, Neighbour)> {
        nodes.filter(|(_, node)| self.is_eligible(carrier, node)).reduce(|best, next| {
            let better = self.standing(carrier, &next.1) > self.standing(carrier, &best.1);
            if better { next } else { best }
        })
    }

    /// When the node becomes eligible if neither turns, in the past or the future. The eligible
    /// places are a convex set, so there is at most one such time.
    pub fn entry_time(&self, carrier: &Kind, node: &Neighbour) -> Option<f64> {
        let velocity = node.kind.velocity_from(carrier);
        let passage = self.region.passage(node.offset, velocity)?;
        if self.price != 0.0 {
            return first_positive(passage, |time| {
                let offset = moved(node.offset, velocity, time);
                self.gain(carrier, &Neighbour { offset, ..*node })
            });
        }
        let slope = self.pull * velocity[0];
        if slope == 0.0 {
            let better = self.standing(carrier, node) > (0.0, carrier.tie_break);
            return better.then_some(passage.start);
        }
        let eligible = passage.where_not_negative(self.gain(carrier, node), slope)?;
        let path = (eligible.end - eligible.start) * length(velocity);
        (path > SLIVER * self.region.reach).then_some(eligible.start)
    }
}

/// The first time in the span at which a concave function is positive.
fn first_positive(span: Span, function: impl Fn(f64) -> f64) -> Option<f64> {
    if function(span.start) > 0.0 {
        return Some(span.start);
    }
    let (mut before, mut peak) = (span.start, span.end);
    for _ in 0..SEARCH_STEPS {
        let third = (peak - before) / 3.0;
        if function(before + third) < function(peak - third) {
            before += third;
        } else {
            peak -= third;
        }
    }
    if function(peak) <= 0.0 {
        return None;
    }
    let (mut before, mut after) = (span.start, peak);
    for _ in 0..SEARCH_STEPS {
        let middle = (before + after) / 2.0;
        if function(middle) > 0.0 {
            after = middle;
        } else {
            before = middle;
        }
    }
    Some(after)
}
