//! The rows of a sweep, as an aligned table.

use dtnspeed::{AxisValue, Engine, Row, Sweep};

use super::table::{aligned, estimates};

const MARGINS: [(Engine, &str); 2] = [
    (Engine::Analysis, "the numerical error of the analysis, which approximates the network"),
    (Engine::Simulation, "the 95% confidence interval of the simulation, which is exact"),
];

pub(crate) fn table(sweep: &Sweep) -> String {
    let rows: Vec<Row> = sweep.rows().collect();
    let column = |heading: &str, cells: Vec<String>| [vec![heading.to_owned()], cells].concat();
    let of_rows = |cell: &dyn Fn(&Row) -> String| rows.iter().map(cell).collect();
    let axes = sweep.axes().iter().enumerate();
    let mut columns: Vec<_> = axes
        .map(|(index, axis)| column(axis.key(), of_rows(&|row| to_eight_digits(row.values[index]))))
        .collect();
    columns.extend([
        column("engine", of_rows(&|row| row.engine.to_string())),
        column("speed", estimates(rows.iter().map(|row| row.speed))),
        column("cost", estimates(rows.iter().map(|row| row.cost))),
        column("hop rate", estimates(rows.iter().map(|row| row.hop_rate))),
        column("", of_rows(&|row| row.status.to_string().replace("converged", ""))),
    ]);
    let ran = MARGINS
        .iter()
        .filter(|(engine, _)| rows.is_empty() || rows.iter().any(|row| row.engine == *engine));
    let margins: Vec<_> = ran.map(|(_, margin)| *margin).collect();
    format!("{}\n± is {}.", aligned(&columns), margins.join(",\nand "))
}

fn to_eight_digits(value: &AxisValue) -> String {
    match value {
        AxisValue::Number(number) => format!("{number:.7e}").parse().unwrap_or(*number).to_string(),
        other => super::printable(&other.to_string()),
    }
}
