//! A sweep's rows, in the order in which they are drawn.

use std::collections::HashMap;

use dtnspeed::{Engine, Estimate, Sweep};

use super::faceting::Faceting;

/// A value and the ends of its 95% interval, with NaN for what is missing.
pub(super) type ValueWithInterval = [f64; 3];

/// What one engine found.
pub(super) struct EngineResults {
    pub engine: Engine,
    /// For each quantity, its values in the order of [`Faceting::order`].
    pub values: Vec<Vec<ValueWithInterval>>,
}

impl EngineResults {
    /// One for each engine that has a row.
    pub fn of(sweep: &Sweep, faceting: &Faceting, quantities: usize) -> Vec<Self> {
        let ranks: Vec<HashMap<String, usize>> = faceting
            .order()
            .map(|key| key.values.iter().map(ToString::to_string).zip(0..).collect())
            .collect();
        let points = ranks.iter().map(HashMap::len).product();
        let mut all: Vec<_> = sweep.engines().iter().map(|&engine| (engine, None)).collect();
        for row in sweep.rows() {
            // The protocol is the key after the sweep's own.
            let value = |index: usize| match row.values.get(index) {
                Some(value) => value.to_string(),
                None => row.protocol.unwrap_or_default().to_owned(),
            };
            let point = (faceting.order().zip(&ranks))
                .fold(0, |point, (key, ranks)| point * key.len() + ranks[&value(key.index)]);
            for (_, values) in all.iter_mut().filter(|(engine, _)| *engine == row.engine) {
                let blank = || vec![vec![value_with_interval(None); points]; quantities];
                for (values, estimate) in
                    values.get_or_insert_with(blank).iter_mut().zip(row.estimates())
                {
                    values[point] = value_with_interval(estimate);
                }
            }
        }
        let found = |(engine, values): (_, Option<_>)| Some(Self { engine, values: values? });
        all.into_iter().filter_map(found).collect()
    }
}

/// A bound is left out, since it would be read as the value.
fn value_with_interval(estimate: Option<Estimate>) -> ValueWithInterval {
    estimate.filter(|estimate| !estimate.lower_bound).map_or([f64::NAN; 3], |estimate| {
        let [low, high] = estimate.interval.unwrap_or([f64::NAN; 2]);
        [estimate.value, low, high]
    })
}
