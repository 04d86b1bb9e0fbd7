//! The rules that a search on a trace found, as CSV.

use std::io::{self, Write};

use super::result::{TraceMetrics, TraceOptimization, TraceRule};

impl TraceOptimization {
    /// Writes one line for each rule: its `family` if it has one, the [keys](Self::keys) that the
    /// search set, each held-out estimate with its error, and the same with `search_` before them.
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        let mut csv = ::csv::Writer::from_writer(writer);
        csv.write_record(self.cells(&self.front[0]).into_iter().map(|(heading, _)| heading))?;
        for rule in &self.front {
            csv.write_record(self.cells(rule).into_iter().map(|(_, cell)| cell))?;
        }
        csv.flush()
    }

    /// Each with the heading of its column.
    fn cells(&self, rule: &TraceRule) -> Vec<(String, String)> {
        let family = rule.family.map(|family| ("family".to_owned(), family.to_string()));
        let values =
            self.keys.iter().map(|key| (key.clone(), rule.value_of(key).unwrap_or_default()));
        let estimates = |prefix: &'static str, metrics: TraceMetrics| {
            metrics.estimates().into_iter().flat_map(move |(name, estimate)| {
                let (value, error) = estimate.map(|it| (it.value, it.error)).unzip();
                [("", value), ("_error", error)].map(|(suffix, number)| {
                    let cell = number.map(|number| format!("{number:?}")).unwrap_or_default();
                    (format!("{prefix}{name}{suffix}"), cell)
                })
            })
        };
        let figures = estimates("", rule.held_out).chain(estimates("search_", rule.search));
        family.into_iter().chain(values).chain(figures).collect()
    }
}
