//! A sweep's rows, in the order in which they are drawn.

use std::collections::HashMap;

use dtnspeed::{Engine, Estimate, Sweep};

use super::faceting::Faceting;

/// A value and the ends of its 95% interval, with NaN for what is missing.
pub(super) type ValueWithInterval = [f64; 3];

/// What one engine found.
pub(super) struct EngineResults {
    pub engine: Engine,
    /// The speeds and the costs, in the order of [`Faceting::order`].
    pub values: [Vec<ValueWithInterval>; 2],
}

impl EngineResults {
    /// One for each engine that has a row.
    pub fn of(sweep: &Sweep, faceting: &Faceting) -> Vec<Self> {
        let ranks: Vec<HashMap<String, usize>> = faceting
            .order()
            .map(|key| key.values.iter().map(ToString::to_string).zip(0..).collect())
            .collect();
        let points = ranks.iter().map(HashMap::len).product();
        let mut all = [Engine::Analysis, Engine::Simulation].map(|engine| (engine, None));
        for row in sweep.rows() {
            let point = faceting.order().zip(&ranks).fold(0, |point, (key, ranks)| {
                point * key.len() + ranks[&row.values[key.index].to_string()]
            });
            let [speeds, costs] = all[usize::from(row.engine == Engine::Simulation)]
                .1
                .get_or_insert_with(|| [0, 1].map(|_| vec![value_with_interval(None); points]));
            (speeds[point], costs[point]) =
                (value_with_interval(row.speed), value_with_interval(row.cost));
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
