//! The analysis's [`Laws`], from the nodes of its quadrature.
//!
//! The nodes have uneven weights, so a histogram of their probabilities has false dips. A node's
//! probability over its weight is a sample of a smooth function, which is interpolated and then
//! integrated over each bin.

mod headings;
mod hops;
mod interpolation;

use crate::{Laws, Solution};

impl Solution {
    /// The laws of the carrier's heading and of the hops, as densities. `None` without
    /// [`details`](Self::details), from which each call interpolates them.
    pub fn laws(&self) -> Option<Laws> {
        let (details, network) = (self.details.as_ref()?, self.metrics.scenario.network());
        let headings = headings::shares(network, &details.kinds);
        Some(Laws::new(network, &headings, &hops::shares(network, &details.hops)))
    }
}
