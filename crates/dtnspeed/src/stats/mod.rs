//! Estimates from samples, with their standard errors and 95% intervals.
//!
//! Dependent observations are first summed over *blocks* that are independent of each other: the
//! packets of a simulation, or parts of a trace. Then:
//!
//! | To get | Use |
//! | --- | --- |
//! | A ratio of totals, such as progress over time | [`Blocks::equal`] or [`Blocks::of_sizes`], then [`Blocks::ratio`] |
//! | The same, with less noise | [`ControlVariates::new`], then [`ControlVariates::ratio`] |
//! | The mean of independent values | [`Sampled::mean_of`] |
//! | A mean over blocks of unequal size | [`Blocks::ratio`] of the totals to the sizes |
//! | The same, for successive blocks of time | [`Blocks::serial_ratio`] |
//! | The difference of two means on the same blocks | The same, of the blocks' differences |
//! | Any other smooth statistic | [`jackknife`] |
//! | The half-width of a 95% interval | [`Sampled::margin`], or [`factor_95`] times the error |
//! | A median or another quantile | [`quantile`] |
//!
//! A result is a [`Sampled`], which becomes a public estimate by
//! `Estimate::sampled(it.value, it.error, it.margin())`. The margin depends on the degrees of
//! freedom, so whatever stores an estimate should store its margin too.

mod control_variates;
mod interval;
mod jackknife;
mod quantile;
mod ratio;

pub(crate) use control_variates::ControlVariates;
pub(crate) use interval::Sampled;
pub use interval::factor_95;
pub(crate) use jackknife::jackknife;
pub(crate) use quantile::quantile;
pub(crate) use ratio::Blocks;

/// The arithmetic mean; zero if there are no values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, n), value| (sum + value, n + 1));
    sum / f64::from(count.max(1))
}
