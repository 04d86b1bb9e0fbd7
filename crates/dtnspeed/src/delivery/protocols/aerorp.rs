//! After AeroRP (Jabbar and Sterbenz, 2009): the packet goes to the node that will soonest be in
//! range of the destination. U = max(0, v cos θ) / (d − range), which is one over that time.

use super::SingleCopy;

pub(super) fn protocol(range: f64) -> SingleCopy {
    let potential = SingleCopy::new("aerorp", move |node| match node.distance() - range {
        gap if gap > 0.0 => node.closing_speed().max(0.0) / gap,
        _ => f64::INFINITY,
    });
    potential.over_whole_range()
}
