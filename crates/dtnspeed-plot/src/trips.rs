//! How the delay, the hops and the cost vary from trip to trip.

use dtnspeed::Trips;

use crate::digits::three_digits;
use crate::{Figure, Panel, Scale, Series};

/// A curve has at most this many steps.
const STEPS: usize = 500;
/// Small panels keep a PNG small in memory, beside a million trips.
const SIDE: f64 = 180.0;

/// The distribution functions of a trip's delay, hops and total cost.
///
/// They are not histograms, since all three can have atoms: a delay does on a single ride, and with a
/// beacon.
pub fn trips(trips: &Trips) -> Figure {
    let columns = [("delay", "Delay"), ("hops", "Hops"), ("total_cost", "Total cost")];
    let panels = columns.map(|(name, label)| {
        let share = Scale::linear("Trips with at most this (%)").including(0.0).including(100.0);
        Panel::new(Scale::linear(label).including(0.0), share)
            .size(SIDE, SIDE)
            .with([distribution(trips.table.column(name).unwrap_or_default())])
    });
    let title =
        format!("{} trips over a distance of {}", trips.count, three_digits(trips.distance));
    Figure::new(panels).title(title).note("The curves leave out the last 0.1% of the trips.")
}

fn distribution(values: &[f64]) -> Series {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let steps = STEPS.min(sorted.len());
    Series::line((0..steps).flat_map(|step| {
        let value = sorted[(2 * step + 1) * sorted.len() / (2 * steps)];
        [step, step + 1].map(|end| [value, 100.0 * end as f64 / steps as f64])
    }))
}
