//! The rows of a sweep, as an aligned table.

use dtnspeed::{AxisValue, Engine, Row, Sweep};

use super::delivery::metric_columns;
use super::table::{aligned, estimates};

const MARGINS: [(Engine, &str); 4] = [
    (Engine::Analysis, "the numerical error of the analysis, which approximates the network"),
    (Engine::Simulation, "the 95% confidence interval of the simulation, which is exact"),
    (Engine::Replay, "the 95% confidence interval of the replay"),
    (
        Engine::Delivery,
        "the 95% confidence interval of a mean over all packets, which are the same in every row",
    ),
];

pub(crate) fn table(sweep: &Sweep) -> String {
    let rows: Vec<Row> = sweep.rows().collect();
    let column = |heading: &str, cells: Vec<String>| [vec![heading.to_owned()], cells].concat();
    let of_rows = |cell: &dyn Fn(&Row) -> String| rows.iter().map(cell).collect();
    let axes = sweep.axes().iter().enumerate();
    let mut columns: Vec<_> = axes
        .map(|(index, axis)| column(axis.key(), of_rows(&|row| to_eight_digits(row.values[index]))))
        .collect();
    if sweep.engines() == [Engine::Delivery] {
        let name = |row: &Row| super::printable(row.protocol.unwrap_or_default());
        columns.push(column("protocol", of_rows(&name)));
        columns.extend(metric_columns(&Vec::from_iter(rows.iter().map(|row| row.delivery))));
    } else {
        columns.extend([
            column("engine", of_rows(&|row| row.engine.to_string())),
            column("speed", estimates(rows.iter().map(|row| row.speed))),
            column("cost", estimates(rows.iter().map(|row| row.cost))),
            column("hop rate", estimates(rows.iter().map(|row| row.hop_rate))),
        ]);
    }
    columns.push(column("", of_rows(&|row| row.status.to_string().replace("converged", ""))));
    let ran = MARGINS.iter().filter(|(engine, _)| sweep.engines().contains(engine));
    let margins: Vec<_> = ran.map(|(_, margin)| *margin).collect();
    format!("{}\n± is {}.", aligned(&columns), margins.join(",\nand "))
}

fn to_eight_digits(value: &AxisValue) -> String {
    match value {
        AxisValue::Number(number) => format!("{number:.7e}").parse().unwrap_or(*number).to_string(),
        other => super::printable(&other.to_string()),
    }
}
