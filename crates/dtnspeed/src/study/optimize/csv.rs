//! The rules that a search found, as CSV with the columns of a sweep.

use std::io::{self, Write};

use super::result::Optimization;
use crate::study::evaluator::ESTIMATE_COLUMNS;

impl Optimization {
    /// Writes one line for each rule: its `family` if it has one, the [keys](Self::keys) that the
    /// search set, and then the columns of a [sweep](crate::Sweep::write_csv). A cell is empty for a
    /// key that the rule leaves alone, and for the cost of a packet that makes no headway.
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        let mut csv = ::csv::WriterBuilder::new().has_headers(false).from_writer(writer);
        let has_families = self.front.iter().any(|rule| rule.family.is_some());
        let keys = self.keys.iter().map(String::as_str);
        let headings: Vec<&str> =
            has_families.then_some("family").into_iter().chain(keys).collect();
        csv.serialize((headings, "engine", ESTIMATE_COLUMNS, "status"))?;
        for rule in &self.front {
            let family = rule.family.map(|family| family.to_string());
            let values = self.keys.iter().map(|key| rule.value_of(key).unwrap_or_default());
            let cells: Vec<String> = family.into_iter().chain(values).collect();
            let metrics = &rule.metrics;
            let estimates = [Some(metrics.speed), metrics.cost, Some(metrics.hop_rate)]
                .map(|estimate| estimate.map(|it| (it.value, it.error)).unzip());
            csv.serialize((cells, self.engine, estimates, metrics.status))?;
        }
        csv.flush()
    }
}
