//! The warnings of many rows, grouped by their codes so that each kind is told once.

use serde::{Deserialize, Serialize};

use super::grid::SweepGrid;
use crate::{Error, Warning};

/// A warning about one row, or the reason why it failed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct RowWarning {
    warning: Warning,
    /// The key that makes the point invalid. Faults in different keys are not grouped.
    key: Option<String>,
}

impl RowWarning {
    pub fn of_failure(error: &Error) -> Self {
        let (code, key) = match error {
            Error::Scenario { key, .. } => ("invalid-point", key.map(str::to_owned)),
            _ => ("point-refused", None),
        };
        Self { warning: Warning::new(code, error.message()), key }
    }

    fn kind(&self) -> (&str, Option<&str>) {
        (self.warning.code(), self.key.as_deref())
    }
}

impl From<Warning> for RowWarning {
    fn from(warning: Warning) -> Self {
        Self { warning, key: None }
    }
}

/// It does not depend on the order in which the rows finish.
#[derive(Debug, Default)]
pub(super) struct WarningSummary {
    groups: Vec<WarningGroup>,
    /// The other version of dtnspeed that began the table, if this one adds to it.
    pub begun_by: Option<String>,
}

/// The warnings of one kind. That of the first row stands for them all.
#[derive(Debug)]
struct WarningGroup {
    first_row: usize,
    first: RowWarning,
    count: usize,
}

impl WarningSummary {
    pub fn add(&mut self, row: usize, warning: RowWarning) {
        match self.groups.iter_mut().find(|group| group.first.kind() == warning.kind()) {
            Some(group) => {
                group.count += 1;
                if row < group.first_row {
                    (group.first_row, group.first) = (row, warning);
                }
            }
            None => self.groups.push(WarningGroup { first_row: row, first: warning, count: 1 }),
        }
    }

    pub fn warnings(&self, grid: &SweepGrid) -> Vec<Warning> {
        let mut groups: Vec<&WarningGroup> = self.groups.iter().collect();
        groups.sort_by_key(|group| (group.first_row, group.first.warning.to_string()));
        let summarised = |&WarningGroup { first_row, ref first, count }: &WarningGroup| {
            let (point, engine) =
                (grid.settings_of(first_row).join(", "), grid.engine_of(first_row));
            let more =
                if count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
            let warning = first.warning.about(format!("{engine} at {point}{more}"));
            // With both engines, a sweep's precision is the simulation's alone.
            let is_fixed = grid.engines.len() > 1 && warning.code() == "precision-not-reached";
            if is_fixed { warning.limited_to(&[]) } else { warning }
        };
        let mixed_versions = self.begun_by.as_ref().map(|version| {
            let text = format!(
                "the table was begun by dtnspeed {version}, whose random numbers may differ"
            );
            Warning::new("mixed-versions", text)
        });
        groups.into_iter().map(summarised).chain(mixed_versions).collect()
    }
}
