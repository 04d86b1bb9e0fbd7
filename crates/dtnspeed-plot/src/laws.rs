//! The laws of the carrier's heading and of the hops, by either engine or both.

use std::f64::consts::PI;

use dtnspeed::{Comparison, Laws, Table};

use crate::figure::HeatMap;
use crate::{Colour, DataPoint, Figure, Label, Panel, Scale, Series};

/// The height of a panel that is as wide as a path's.
const WIDE_HEIGHT: f64 = 170.0;

/// One engine's laws, with its name and its colour.
#[derive(Clone, Copy)]
struct EngineLaws<'a> {
    laws: &'a Laws,
    name: &'static str,
    colour: Colour,
}

/// The densities of the carrier's heading and of the hops: the analysis's, the simulation's, or one
/// over the other. Each engine has its own map of the offsets, on a common scale.
pub fn laws(analysis: Option<&Laws>, simulation: Option<&Laws>) -> Figure {
    let engines = engines(analysis, simulation);
    let mut panels = vec![headings(&engines), lengths(&engines)];
    let densities = engines.iter().flat_map(|it| column(&it.laws.hop_offsets, "density"));
    let highest = densities.copied().fold(0.0, f64::max);
    let with_hops = engines.iter().filter(|it| it.laws.hop_offsets.rows() > 0);
    panels.extend(with_hops.map(|engine| offsets(engine, highest)));
    if engines.iter().any(|it| it.laws.edge_hops.rows() > 0) {
        panels.push(edge(&engines));
    }
    Figure::new(panels).columns(2).note(note(&engines))
}

/// Both engines' densities of the heading and of a hop's length, above one simulated packet's path.
/// It leaves out whichever of them the comparison was not asked for.
pub fn comparison(comparison: &Comparison) -> Figure {
    let (solved, simulation) = (comparison.analysis.laws(), &comparison.simulation);
    let engines = engines(solved.as_ref(), simulation.laws.as_ref());
    let mut panels = Vec::new();
    if !engines.is_empty() {
        panels.extend(
            [headings(&engines), lengths(&engines)]
                .map(|it| it.size(crate::path::WIDTH, WIDE_HEIGHT)),
        );
    }
    if !simulation.path.is_empty() {
        let distance = simulation.trips.as_ref().map(|trips| trips.distance);
        panels.extend(crate::path(&simulation.path, distance).panels);
    }
    Figure::new(panels).columns(1).note(note(&engines))
}

/// The analysis comes last, so that its smooth line is on top. The colours are not a path's.
fn engines<'a>(analysis: Option<&'a Laws>, simulation: Option<&'a Laws>) -> Vec<EngineLaws<'a>> {
    let engine = |(laws, name, colour): (Option<_>, _, _)| {
        Some(EngineLaws { laws: laws?, name, colour: Colour::Index(colour) })
    };
    [(simulation, "simulation", 2), (analysis, "analysis", 3)]
        .into_iter()
        .filter_map(engine)
        .collect()
}

impl EngineLaws<'_> {
    fn styled(&self, series: Series) -> Series {
        series.colour(self.colour).label(self.name)
    }
}

fn column<'a>(table: &'a Table, name: &str) -> &'a [f64] {
    table.column(name).unwrap_or_default()
}

fn points<'a>(table: &'a Table, x: &str, y: &str) -> impl Iterator<Item = [f64; 2]> + use<'a> {
    column(table, x).iter().zip(column(table, y)).map(|(&x, &y)| [x, y])
}

fn headings(engines: &[EngineLaws]) -> Panel {
    let has_density = engines.iter().any(|it| it.laws.headings.rows() > 0);
    let series = engines.iter().map(|engine| {
        let Laws { headings, atoms, .. } = engine.laws;
        if !has_density {
            let moving =
                points(atoms, "theta", "share").zip(column(atoms, "v")).filter(|it| *it.1 > 0.0);
            return engine.styled(Series::points(moving.map(|([x, y], _)| DataPoint::at(x, y))));
        }
        let (mut line, mut end) = (Vec::new(), -PI);
        for ([theta, density], width) in
            points(headings, "theta", "density").zip(column(headings, "width"))
        {
            // No node has a heading between the arms of a cross.
            let start = theta - width / 2.0;
            if start - end > 1e-9 {
                line.extend(line.last().map(|&[_, last]: &[f64; 2]| [end, last]));
                line.extend([[end, 0.0], [start, 0.0], [start, density]]);
            }
            line.push([theta, density]);
            end = theta + width / 2.0;
        }
        if PI - end > 1e-9 {
            line.extend(line.last().map(|&[_, last]| [end, last]));
            line.extend([[end, 0.0], [PI, 0.0]]);
        }
        engine.styled(Series::line(line))
    });
    let x = Scale::angle(Label::math("Heading $θ$")).including(-PI).including(PI);
    let y = Scale::linear(if has_density { "Density per radian" } else { "Share of the time" });
    Panel::new(x, y.including(0.0)).title("The carrier's heading, by time").with(series)
}

fn lengths(engines: &[EngineLaws]) -> Panel {
    let line = |it: &EngineLaws| {
        it.styled(Series::line(points(&it.laws.hop_lengths, "length", "density")))
    };
    let y = Scale::linear("Density per unit length").including(0.0);
    Panel::new(Scale::linear("Length").including(0.0), y)
        .title("The length of a hop")
        .with(engines.iter().map(line))
}

fn offsets(engine: &EngineLaws, highest: f64) -> Panel {
    let table = &engine.laws.hop_offsets;
    let (x, y) = (column(table, "x"), column(table, "y"));
    let columns = y.iter().take_while(|&&row| row == y[0]).count();
    let map = HeatMap {
        centres: [x[..columns].to_vec(), y.iter().step_by(columns).copied().collect()],
        values: column(table, "density")
            .iter()
            .map(|&it| if it > 0.0 { it } else { f64::NAN })
            .collect(),
        scale: Scale::linear("Density per unit area").including(0.0).including(highest),
    };
    let aspect = (y[y.len() - 1] - y[0]) / (x[columns - 1] - x[0]);
    Panel::new(
        Scale::linear(Label::math("Progress $x$")),
        Scale::linear(Label::math("Sideways $y$")),
    )
    .title(format!("Hops inside the region: {}", engine.name))
    .size((230.0 / aspect).clamp(120.0, 300.0), (300.0 * aspect).clamp(120.0, 230.0))
    .heat_map(map)
}

fn edge(engines: &[EngineLaws]) -> Panel {
    let line =
        |it: &EngineLaws| it.styled(Series::line(points(&it.laws.edge_hops, "along", "density")));
    let y = Scale::linear("Density per unit length").including(0.0);
    Panel::new(Scale::linear("Distance along the edge, from its front"), y)
        .title("Hops to the region's edge")
        .with(engines.iter().map(line))
}

/// The shares that a density leaves out.
fn note(engines: &[EngineLaws]) -> String {
    let sentence = |subject: &str, share: fn(&Laws) -> f64| {
        let each = engines.iter().map(|it| format!("{:.1}% ({})", 100.0 * share(it.laws), it.name));
        let is_needed = engines.iter().any(|it| share(it.laws) > 0.0);
        is_needed.then(|| format!("{subject}: {}.", each.collect::<Vec<_>>().join(", ")))
    };
    let parked = sentence("Time on parked carriers", |laws| {
        points(&laws.atoms, "v", "share").filter(|[v, _]| *v == 0.0).map(|[_, share]| share).sum()
    });
    let on_edge =
        sentence("Hops to the edge", |laws| column(&laws.edge_hops, "share").iter().sum());
    [parked, on_edge].into_iter().flatten().collect::<Vec<_>>().join(" ")
}
