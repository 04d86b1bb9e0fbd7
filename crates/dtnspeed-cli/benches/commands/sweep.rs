//! How a sweep's time and memory grow with its points.

use crate::memory::seconds_and_peak;
use crate::timing::Row;

pub fn rows() -> Vec<Row> {
    let sweep = |step: f64| {
        let axes = format!("--vary density={step}:5:{step} --vary turn_rate={step}:5:{step}");
        seconds_and_peak(&format!("sweep {axes} --engine analysis --threads 1 --out table.csv"))
    };
    let ((_, few), (seconds, many)) = (sweep(0.5), sweep(0.05));
    let pace = format!("{:.2} ms", seconds * 1e3 / 10_000.0);
    let mut rows =
        vec![Row::new("solve over density and turn rate, one thread", pace, "a point".to_owned())];
    if let Some((few, many)) = few.zip(many) {
        let remark = format!("{many:.1} MB against {few:.1} MB");
        rows.push(Row::new(
            "memory, 10,000 points against 100",
            format!("{:.2} ×", many / few),
            remark,
        ));
    }
    rows
}
