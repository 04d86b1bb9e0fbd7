//! A sweep's rows, in the order in which they are drawn.

use std::collections::HashMap;

use dtnspeed::{Engine, Estimate, Sweep};

use super::plan::Plan;

/// A value and the ends of its 95% interval, with NaN for what is missing.
pub(super) type Reading = [f64; 3];

/// What one engine found.
pub(super) struct Results {
    pub engine: Engine,
    /// The speeds and the costs, in the plan's order.
    pub readings: [Vec<Reading>; 2],
}

impl Results {
    /// One for each engine that has a row.
    pub fn of(sweep: &Sweep, plan: &Plan) -> Vec<Self> {
        let ranks: Vec<HashMap<String, usize>> = plan
            .order()
            .map(|key| key.values.iter().map(ToString::to_string).zip(0..).collect())
            .collect();
        let points = ranks.iter().map(HashMap::len).product();
        let mut all = [Engine::Analysis, Engine::Simulation].map(|engine| (engine, None));
        for row in sweep.rows() {
            let point = plan.order().zip(&ranks).fold(0, |point, (key, ranks)| {
                point * key.len() + ranks[&row.values[key.index].to_string()]
            });
            let [speeds, costs] = all[usize::from(row.engine == Engine::Simulation)]
                .1
                .get_or_insert_with(|| [0, 1].map(|_| vec![reading(None); points]));
            (speeds[point], costs[point]) = (reading(row.speed), reading(row.cost));
        }
        let found = |(engine, readings): (_, Option<_>)| Some(Self { engine, readings: readings? });
        all.into_iter().filter_map(found).collect()
    }
}

/// A bound is left out, since it would be read as the value.
fn reading(estimate: Option<Estimate>) -> Reading {
    estimate.filter(|estimate| !estimate.lower_bound).map_or([f64::NAN; 3], |estimate| {
        let [low, high] = estimate.interval.unwrap_or([f64::NAN; 2]);
        [estimate.value, low, high]
    })
}
