//! The figure of a study.

use dtnspeed::Engine;
use dtnspeed_plot::{Colour, DataPoint, Figure, Label, Panel, Scale, Series};

use super::reading::Reading;
use super::study::{Metric, Point, Study};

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
    .note(if study.points.iter().any(Point::is_under_floor) {
        "The deviation is analysis / simulation − 1. Points under the speed floor have none."
    } else {
        "The deviation is analysis / simulation − 1."
    })
}

fn values(study: &Study, metric: Metric, label: &str) -> Panel {
    let along = study.grid.abscissa;
    panel(study, Label::math(label), |line| {
        let solved = |it: &&Point| [it.at[along], it.reading(Engine::Analysis, metric).value];
        let simulated = |it: &&Point| mark(it.at[along], it.reading(Engine::Simulation, metric));
        [Series::line(line.iter().map(solved)), Series::points(line.iter().map(simulated))]
    })
}

fn deviations(study: &Study, metric: Metric) -> Panel {
    let along = study.grid.abscissa;
    let percent = |point: &Point| point.deviation(metric) / Reading::exact(0.01);
    panel(study, format!("Deviation of the {metric} (%)").into(), |line| {
        let counted = || line.iter().filter(|point| !point.is_under_floor());
        [
            Series::line(counted().map(|it| [it.at[along], percent(it).value])).dashed(),
            Series::points(counted().map(|it| mark(it.at[along], percent(it)))),
        ]
    })
}

/// `draw` gives the line and the points of one curve.
fn panel(study: &Study, label: Label, draw: impl Fn(&[&Point]) -> [Series; 2]) -> Panel {
    let along = study.grid.abscissa;
    let [abscissa, other] = [along, 1 - along].map(|axis| &study.grid.quantities[axis]);
    let lines = study.lines(along);
    let curves = lines.iter().enumerate().flat_map(|(index, line)| {
        let name = Label::math(&format!("${}$ = ", other.symbol));
        let name = name.then(other.written(line[0].at[1 - along]));
        let [stroke, points] = draw(line).map(|it| it.colour(Colour::among(index, lines.len())));
        [stroke, points.label(name)]
    });
    let across = Label::math(&format!("{} ${}$", abscissa.meaning, abscissa.symbol));
    Panel::new(Scale::linear(across).including(0.0), Scale::linear(label).including(0.0))
        .with(curves)
}

fn mark(x: f64, y: Reading) -> DataPoint {
    DataPoint::at(x, y.value).y_bar([y.value - y.margin(), y.value + y.margin()])
}
