//! The estimates over a sweep's grid.

mod engine_results;
mod faceting;
mod quantity;
mod swept_key;

use dtnspeed::internal::table_axes;
use dtnspeed::{Axis, Engine, Sweep};

use crate::figure::HeatMap;
use crate::{Colour, DataPoint, Error, Figure, Label, Panel, Scale, Series};
use engine_results::{EngineResults, ValueWithInterval};
use faceting::Faceting;
use quantity::Quantity;
use swept_key::SweptKey;

const MAX_PANEL_ROWS: usize = 25;
/// Values that span a larger ratio get a logarithmic scale.
const MAX_LINEAR_RATIO: f64 = 100.0;
/// A scale spans at least this share of its values, so that numerical error is not seen as a trend.
const MIN_RELATIVE_RANGE: f64 = 1e-3;

/// Refuses a grid that would need too many rows of panels, so that a sweep can fail before it runs.
pub fn check_sweep(axes: &[Axis]) -> Result<(), Error> {
    match Faceting::new(axes).map(|faceting| faceting.row_keys.combinations()) {
        Some(rows) if rows > MAX_PANEL_ROWS => {
            Err(Error::TooManyPanels { rows, most: MAX_PANEL_ROWS })
        }
        _ => Ok(()),
    }
}

/// A sweep's speed and cost, or the four estimates of a delivery, as curves or as heat maps, from the rows that are finished.
pub fn sweep(sweep: &Sweep) -> Figure {
    let (axes, quantities) = (table_axes(sweep), Quantity::of(sweep.engines()));
    let Some(faceting) = Faceting::new(&axes) else { return Figure::new([]) };
    let results = EngineResults::of(sweep, &faceting, quantities.len());
    let scales = quantities.iter().enumerate();
    let scales = scales.map(|(index, &it)| scale(&faceting, &results, index, it)).collect();
    let plot = SweepPlot { scales, faceting, results };
    let figure = match plot.faceting.heat_map_key() {
        Some(y_key) if !plot.results.is_empty() => plot.heat_maps(y_key),
        _ => plot.curves(),
    };
    figure.title(plot.faceting.fixed.label(0)).note(plot.note())
}

struct SweepPlot<'a> {
    faceting: Faceting<'a>,
    results: Vec<EngineResults>,
    /// For each quantity. All panels share them, so that they can be compared.
    scales: Vec<Scale>,
}

impl SweepPlot<'_> {
    fn curves(&self) -> Figure {
        let Faceting { x_key, curve_keys, row_keys, .. } = &self.faceting;
        let count = curve_keys.combinations();
        let panel = |panel_row: usize, quantity: usize| {
            let series = self.results.iter().flat_map(|results| {
                let curves = self.panel_row(results, quantity, panel_row).chunks(x_key.len());
                curves.enumerate().flat_map(move |(index, values)| {
                    // Protocols have the colours that the figure of one delivery gives them.
                    let colour = if curve_keys.is_protocol_alone() {
                        Colour::Index(index)
                    } else {
                        Colour::among(index, count)
                    };
                    // A trace has no line of the analysis for the eye to follow.
                    let is_joined = x_key.is_numeric()
                        && matches!(results.engine, Engine::Replay | Engine::Delivery);
                    let line = is_joined.then(|| {
                        let line = Series::line(
                            x_key.positions().into_iter().zip(values).map(|(x, it)| [x, it[0]]),
                        );
                        if curve_keys.is_protocol_alone() && index >= Colour::DISTINCT {
                            line.dashed()
                        } else {
                            line
                        }
                    });
                    let series = line.into_iter().chain([curve(
                        x_key,
                        results.engine,
                        values,
                        index,
                        count,
                    )]);
                    series.map(move |it| it.colour(colour).label(curve_keys.label(index)))
                })
            });
            let panel = Panel::new(x_key.scale(), self.scales[quantity].clone());
            panel.title(row_keys.label(panel_row)).with(series)
        };
        let panels = (0..row_keys.combinations())
            .flat_map(|panel_row| (0..self.scales.len()).map(move |it| panel(panel_row, it)));
        let columns = if row_keys.combinations() > 1 { self.scales.len() } else { 2 };
        let colour = if count == 1 { Colour::Index(0) } else { Colour::Black };
        self.results.iter().fold(Figure::new(panels).columns(columns), |figure, results| {
            let sample = match results.engine {
                Engine::Analysis => Series::line([]).label("analysis"),
                engine => Series::points([]).label(format!("{engine}, with 95% interval")),
            };
            figure.legend_entry(sample.colour(colour))
        })
    }

    fn heat_maps(&self, y_key: &SweptKey) -> Figure {
        let Faceting { x_key, row_keys, .. } = &self.faceting;
        let panel = |panel_row: usize, results: &EngineResults, quantity: usize| {
            let engine = match results.engine {
                Engine::Analysis => "Analysis",
                Engine::Replay => "Replay",
                Engine::Delivery => "Delivery",
                _ => "Simulation",
            };
            Panel::new(x_key.scale(), y_key.scale())
                .title(Label::joined([engine.into(), row_keys.label(panel_row)], ": "))
                .size(250.0, 230.0)
                .heat_map(HeatMap {
                    centres: [x_key.positions(), y_key.positions()],
                    values: self
                        .panel_row(results, quantity, panel_row)
                        .iter()
                        .map(|it| it[0])
                        .collect(),
                    scale: self.scales[quantity].clone(),
                })
        };
        let panels = (0..row_keys.combinations()).flat_map(|panel_row| {
            self.results.iter().flat_map(move |results| {
                (0..self.scales.len()).map(move |it| panel(panel_row, results, it))
            })
        });
        let columns =
            if row_keys.combinations() > 1 { self.results.len() * self.scales.len() } else { 2 };
        Figure::new(panels).columns(columns)
    }

    fn panel_row<'a>(
        &self,
        results: &'a EngineResults,
        quantity: usize,
        panel_row: usize,
    ) -> &'a [ValueWithInterval] {
        let size = self.faceting.curve_keys.combinations() * self.faceting.x_key.len();
        &results.values[quantity][panel_row * size..][..size]
    }

    /// Says why values are missing.
    fn note(&self) -> Label {
        let points = || self.results.iter().flat_map(|it| it.values[0].iter().zip(&it.values[1]));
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
    x_key: &SweptKey,
    engine: Engine,
    values: &[ValueWithInterval],
    index: usize,
    count: usize,
) -> Series {
    // Categories are not joined by a line: each value is a horizontal dash, and the series are
    // dodged, that is, shifted sideways so as not to overlap.
    let dodge_width = if x_key.is_numeric() { 0.0 } else { 0.7 / count as f64 };
    let shift = dodge_width * (index as f64 - (count - 1) as f64 / 2.0);
    let points = x_key.positions().into_iter().map(|x| x + shift).zip(values);
    match engine {
        Engine::Analysis if x_key.is_numeric() => Series::line(points.map(|(x, &[y, ..])| [x, y])),
        Engine::Analysis => Series::line(points.flat_map(|(x, &[y, ..])| {
            [[x - 0.4 * dodge_width, y], [x + 0.4 * dodge_width, y], Series::GAP]
        })),
        _ => Series::points(
            points.map(|(x, &[y, low, high])| DataPoint::at(x, y).y_bar([low, high])),
        ),
    }
}

/// The scale of the quantity with this index.
fn scale(
    faceting: &Faceting,
    results: &[EngineResults],
    index: usize,
    quantity: Quantity,
) -> Scale {
    let range = |columns: usize| {
        let values = results.iter().flat_map(|results| &results.values[index]);
        let values = values.flat_map(|value| &value[..columns]);
        values.fold([f64::NAN; 2], |[low, high], &value| [low.min(value), high.max(value)])
    };
    let [low, high] = range(1);
    // A speed that falls to nearly zero is best read on a linear scale, unless the x axis
    // is logarithmic, where it may follow a power law.
    let may_be_log =
        quantity.is_cost() || (quantity == Quantity::Speed && faceting.x_key.is_geometric());
    let label = quantity.label();
    let is_log = may_be_log && low > 0.0 && high > MAX_LINEAR_RATIO * low;
    let scale = if is_log { Scale::log(label) } else { Scale::linear(label) };
    // Categories are compared by height, as in a bar chart, so their axis starts at zero.
    let baseline =
        if faceting.x_key.is_numeric() || faceting.heat_map_key().is_some() { low } else { 0.0 };
    let bars = range(if faceting.heat_map_key().is_some() { 1 } else { 3 });
    let min_range = [-0.5, 0.5].map(|side| low.midpoint(high) * (1.0 + side * MIN_RELATIVE_RANGE));
    [baseline, low, bars[0], bars[1], min_range[0], min_range[1]]
        .into_iter()
        .fold(scale, Scale::including)
}
