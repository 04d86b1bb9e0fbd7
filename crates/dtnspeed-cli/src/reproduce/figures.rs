//! The figure of a study.

use dtnspeed::Engine;
use dtnspeed_plot::{Colour, DataPoint, Figure, Label, Panel, Scale, Series};

use super::measurement::Measurement;
use super::study::{GridPoint, Metric, Study};

/// Speed and cost by both engines, above how far apart the engines are.
pub(super) fn of_study(study: &Study) -> Figure {
    let [speed, cost] = Metric::BOTH;
    Figure::new([
        values(study, speed, "Packet speed $V_p$"),
        values(study, cost, "Packet cost $C_p$"),
        deviations(study, speed),
        deviations(study, cost),
    ])
    .legend_entry(Series::line([]).colour(Colour::Black).label("analysis"))
    .legend_entry(
        Series::points([]).colour(Colour::Black).label("simulation, with its 95% interval"),
    )
    .note(if study.points.iter().any(GridPoint::is_under_floor) {
        "The deviation is analysis / simulation − 1. Points under the speed floor have none."
    } else {
        "The deviation is analysis / simulation − 1."
    })
}

fn values(study: &Study, metric: Metric, label: &str) -> Panel {
    let along = study.grid.abscissa;
    panel(study, Label::math(label), |line| {
        let solved =
            |it: &&GridPoint| [it.at[along], it.measurement(Engine::Analysis, metric).value];
        let simulated = |it: &&GridPoint| {
            point_with_bar(it.at[along], it.measurement(Engine::Simulation, metric))
        };
        [Series::line(line.iter().map(solved)), Series::points(line.iter().map(simulated))]
    })
}

fn deviations(study: &Study, metric: Metric) -> Panel {
    let along = study.grid.abscissa;
    let percent = |point: &GridPoint| point.deviation(metric) / Measurement::exact(0.01);
    panel(study, format!("Deviation of the {metric} (%)").into(), |line| {
        let above_floor = || line.iter().filter(|point| !point.is_under_floor());
        [
            Series::line(above_floor().map(|it| [it.at[along], percent(it).value])).dashed(),
            Series::points(above_floor().map(|it| point_with_bar(it.at[along], percent(it)))),
        ]
    })
}

/// `draw` gives the line and the points of one curve.
fn panel(study: &Study, label: Label, draw: impl Fn(&[&GridPoint]) -> [Series; 2]) -> Panel {
    let along = study.grid.abscissa;
    let [abscissa, other] = [along, 1 - along].map(|axis| &study.grid.quantities[axis]);
    let lines = study.lines(along);
    let curves = lines.iter().enumerate().flat_map(|(index, line)| {
        let name = Label::math(&format!("${}$ = ", other.symbol));
        let name = name.then(other.formatted(line[0].at[1 - along]));
        let [stroke, points] = draw(line).map(|it| it.colour(Colour::among(index, lines.len())));
        [stroke, points.label(name)]
    });
    let x_label = Label::math(&format!("{} ${}$", abscissa.meaning, abscissa.symbol));
    Panel::new(Scale::linear(x_label).including(0.0), Scale::linear(label).including(0.0))
        .with(curves)
}

fn point_with_bar(x: f64, y: Measurement) -> DataPoint {
    DataPoint::at(x, y.value).y_bar([y.value - y.margin(), y.value + y.margin()])
}
