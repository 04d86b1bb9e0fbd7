//! The speed and the cost over a sweep's grid.

mod dimension;
mod plan;
mod results;

use dtnspeed::{Axis, Engine, Sweep};

use super::{Colour, Figure, HeatMap, Label, Mark, Panel, Scale, Series, names};
use crate::failure::Failure;
use dimension::Dimension;
use plan::Plan;
use results::{Reading, Results};

const MOST_SLICES: usize = 25;
/// Values that span a larger ratio get a logarithmic scale.
const WIDEST_LINEAR: f64 = 100.0;
/// A scale spans at least this share of its values, lest numerical error pass for a trend.
const NARROWEST: f64 = 1e-3;

/// Refuses a grid that is too deep to draw.
pub(crate) fn check_sweep(axes: &[Axis]) -> Result<(), Failure> {
    match Plan::new(axes).map(|plan| plan.slices.combinations()) {
        Some(slices) if slices > MOST_SLICES => {
            Err(Failure::PlotTooDeep { slices, most: MOST_SLICES })
        }
        _ => Ok(()),
    }
}

/// Draws the rows that are finished.
pub(crate) fn sweep(sweep: &Sweep) -> Figure {
    let Some(plan) = Plan::new(sweep.axes()) else { return Figure::new([]) };
    let results = Results::of(sweep, &plan);
    let drawing = Drawing { scales: [0, 1].map(|it| scale(&plan, &results, it)), plan, results };
    let figure = match drawing.plan.map_axis() {
        Some(up) if !drawing.results.is_empty() => drawing.maps(up),
        _ => drawing.curves(),
    };
    figure.title(drawing.plan.fixed.label(0)).note(drawing.note())
}

struct Drawing<'a> {
    plan: Plan<'a>,
    results: Vec<Results>,
    /// For the speed and for the cost. All panels share them, so that they can be compared.
    scales: [Scale; 2],
}

impl Drawing<'_> {
    fn curves(&self) -> Figure {
        let Plan { across, within, slices, .. } = &self.plan;
        let count = within.combinations();
        let panel = |slice: usize, quantity: usize| {
            let series = self.results.iter().flat_map(|results| {
                let curves = self.slice(results, quantity, slice).chunks(across.len());
                curves.enumerate().map(|(index, readings)| {
                    curve(across, results.engine, readings, index, count)
                        .colour(Colour::among(index, count))
                        .label(within.label(index))
                })
            });
            let panel = Panel::new(across.scale(), self.scales[quantity].clone());
            panel.title(slices.label(slice)).with(series)
        };
        let panels =
            (0..slices.combinations()).flat_map(|slice| [panel(slice, 0), panel(slice, 1)]);
        let colour = if count == 1 { Colour::Index(0) } else { Colour::Black };
        self.results.iter().fold(Figure::new(panels), |figure, results| {
            let sample = match results.engine {
                Engine::Analysis => Series::line([]).label("analysis"),
                _ => Series::points([]).label("simulation, with 95% interval"),
            };
            figure.key(sample.colour(colour))
        })
    }

    fn maps(&self, up: &Dimension) -> Figure {
        let Plan { across, slices, .. } = &self.plan;
        let panel = |slice: usize, results: &Results, quantity: usize| {
            let engine = match results.engine {
                Engine::Analysis => "Analysis",
                _ => "Simulation",
            };
            Panel::new(across.scale(), up.scale())
                .title(Label::joined([engine.into(), slices.label(slice)], ": "))
                .size(250.0, 230.0)
                .heat_map(HeatMap {
                    centres: [across.places(), up.places()],
                    values: self.slice(results, quantity, slice).iter().map(|it| it[0]).collect(),
                    scale: self.scales[quantity].clone(),
                })
        };
        let panels = (0..slices.combinations()).flat_map(|slice| {
            self.results.iter().flat_map(move |results| [0, 1].map(|it| panel(slice, results, it)))
        });
        let side_by_side = if slices.combinations() > 1 { self.results.len() } else { 1 };
        Figure::new(panels).columns(2 * side_by_side)
    }

    fn slice<'a>(&self, results: &'a Results, quantity: usize, slice: usize) -> &'a [Reading] {
        let size = self.plan.within.combinations() * self.plan.across.len();
        &results.readings[quantity][slice * size..][..size]
    }

    /// Says why values are missing.
    fn note(&self) -> Label {
        let points =
            || self.results.iter().flat_map(|it| it.readings[0].iter().zip(&it.readings[1]));
        let no_speed = self.results.is_empty() || points().any(|(speed, _)| speed[0].is_nan());
        let no_cost = points().any(|(speed, cost)| !speed[0].is_nan() && cost[0].is_nan());
        let reasons = [
            no_speed.then_some("Points that failed, were not run or gave only a bound are blank."),
            no_cost.then_some("A packet that makes no headway has no cost."),
        ];
        Label::joined(reasons.into_iter().flatten().map(Label::from), " ")
    }
}

/// Curve `index` of `count`.
fn curve(
    across: &Dimension,
    engine: Engine,
    readings: &[Reading],
    index: usize,
    count: usize,
) -> Series {
    // Nothing lies between categories, so there each curve has a level dash, beside the others.
    let lane = if across.is_numeric() { 0.0 } else { 0.7 / count as f64 };
    let shift = lane * (index as f64 - (count - 1) as f64 / 2.0);
    let points = across.places().into_iter().map(|x| x + shift).zip(readings);
    match engine {
        Engine::Analysis if across.is_numeric() => Series::line(points.map(|(x, &[y, ..])| [x, y])),
        Engine::Analysis => Series::line(
            points
                .flat_map(|(x, &[y, ..])| [[x - 0.4 * lane, y], [x + 0.4 * lane, y], Series::GAP]),
        ),
        _ => Series::points(points.map(|(x, &[y, low, high])| Mark::at(x, y).y_bar([low, high]))),
    }
}

/// The scale of the speed (0) or of the cost (1).
fn scale(plan: &Plan, results: &[Results], quantity: usize) -> Scale {
    let range = |columns: usize| {
        let readings = results.iter().flat_map(|results| &results.readings[quantity]);
        let values = readings.flat_map(|reading| &reading[..columns]);
        values.fold([f64::NAN; 2], |[low, high], &value| [low.min(value), high.max(value)])
    };
    let [low, high] = range(1);
    // A speed that falls to nearly zero is best read on a linear scale, unless it follows a power.
    let may_be_log = quantity == 1 || plan.across.is_geometric();
    let label = if quantity == 0 { names::speed() } else { names::cost() };
    let is_log = may_be_log && low > 0.0 && high > WIDEST_LINEAR * low;
    let scale = if is_log { Scale::log(label) } else { Scale::linear(label) };
    // Without a curve to follow, the eye compares heights.
    let floor = if plan.across.is_numeric() || plan.map_axis().is_some() { low } else { 0.0 };
    let bars = range(if plan.map_axis().is_some() { 1 } else { 3 });
    let least = [-0.5, 0.5].map(|side| low.midpoint(high) * (1.0 + side * NARROWEST));
    [floor, low, bars[0], bars[1], least[0], least[1]].into_iter().fold(scale, Scale::including)
}
