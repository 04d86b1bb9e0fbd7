//! What the paper says of how well its analysis matches the simulation.

use std::f64::consts::PI;
use std::slice;

use dtnspeed::Engine;

use super::curves::Curves;
use super::verdict::{Bound, Case};
use super::{Claim, ClaimText, MODEST_ERROR};
use crate::reproduce::measurement::Measurement;
use crate::reproduce::study::{GridPoint, Metric, Study, mean_deviation};

const WITHIN_MODEST_ERROR: Bound = Bound::Within(MODEST_ERROR);

pub(super) fn claims(studies: &[Study; 3]) -> Vec<Claim> {
    let [_, nodes, headings] = studies;
    let for_each_study = |cases: fn(&Study, Metric) -> Vec<Case>| -> Vec<Case> {
        studies.iter().flat_map(|study| for_each_metric(|metric| cases(study, metric))).collect()
    };
    vec![
        ClaimText {
            name: "mean-error",
            statement: "On average over all the figures, the analysis is off by under 10%.",
            test: "The mean absolute deviation, of the speed and of the cost, is under 10%.",
        }
        .agreement(
            WITHIN_MODEST_ERROR,
            &for_each_metric(|metric| mean("all grids", studies, metric)),
        ),
        ClaimText {
            name: "mean-error-of-each-figure",
            statement: "On average over any one figure, the analysis is off by under 10%.",
            test: "A stricter reading: both means are under 10% on each grid.",
        }
        .agreement(
            WITHIN_MODEST_ERROR,
            &for_each_study(|study, metric| {
                mean(&format!("the {} grid", study.grid.name), slice::from_ref(study), metric)
            }),
        ),
        ClaimText {
            name: "error-of-each-point",
            statement: "Hardly any single result is off by much.",
            test: "The deviation is within 10% at each point.",
        }
        .agreement(WITHIN_MODEST_ERROR, &for_each_study(deviations)),
        ClaimText {
            name: "trends-agree",
            statement: "The simulation bears out every trend of the analysis.",
            test: "Where the analysis moves by over 1% between neighbouring points, the \
                   simulation moves the same way. A negative figure is a move the other way.",
        }
        .agreement(Bound::Above(0.0), &for_each_study(moves_along_with_analysis)),
        ClaimText {
            name: "error-rises-with-turns",
            statement: "The analysis gets worse as nodes turn more often.",
            test: "The absolute deviation of the speed grows from r_0 = 0.1 to 1, 2 and 4.",
        }
        .agreement(Bound::Above(0.0), &growth_with_turns(nodes)),
        ClaimText {
            name: "narrow-headings-are-sound",
            statement: "The paper's large gap for narrow headings and a large disk comes from \
                        its numerical grid, and not from the approximations.",
            test: "Solved without that grid, the deviation is within 10% for Θ_w ≤ 3π/16 and \
                   a ≥ 3.",
        }
        .agreement(
            WITHIN_MODEST_ERROR,
            &for_each_metric(|metric| {
                let corner = Curves::new(headings, metric, "a").only(..0.2 * PI).over(3.0..);
                corner.points(|point| point.deviation(metric))
            }),
        ),
    ]
}

/// The cases of both metrics, each of which says which it is.
fn for_each_metric(cases: impl Fn(Metric) -> Vec<Case>) -> Vec<Case> {
    let named = |metric| {
        let name = move |case: Case| Case { place: format!("{metric}, {}", case.place), ..case };
        cases(metric).into_iter().map(name)
    };
    Metric::BOTH.into_iter().flat_map(named).collect()
}

fn mean(place: &str, studies: &[Study], metric: Metric) -> Vec<Case> {
    vec![Case { place: place.to_owned(), measure: mean_deviation(studies, metric) }]
}

fn deviations(study: &Study, metric: Metric) -> Vec<Case> {
    let case = |point| Case { place: study.place(point), measure: point.deviation(metric) };
    study.above_floor().map(case).collect()
}

/// The simulation's relative change at each step, counted in the direction of the analysis's.
fn moves_along_with_analysis(study: &Study, metric: Metric) -> Vec<Case> {
    /// A smaller change does not show in a figure.
    const MIN_VISIBLE_CHANGE: f64 = 0.01;
    let along = |symbol| {
        let curves = Curves::new(study, metric, symbol);
        curves.pairs(|from, to| {
            let expected = curves.change(Engine::Analysis, from, to).value;
            let direction = Measurement::exact(expected.signum());
            (expected.abs() > MIN_VISIBLE_CHANGE)
                .then(|| curves.change(Engine::Simulation, from, to) / direction)
        })
    };
    study.grid.quantities.iter().flat_map(|quantity| along(quantity.symbol)).collect()
}

fn growth_with_turns(nodes: &Study) -> Vec<Case> {
    let size = |point: &GridPoint| point.deviation(Metric::Speed).abs();
    Curves::new(nodes, Metric::Speed, "r_0").pairs(|from, to| {
        (!from.is_under_floor() && !to.is_under_floor()).then(|| size(to) - size(from))
    })
}
