//! Keeps the width of each sampled row's 95% intervals, for which the table has no column.
//!
//! An interval is value ± t · error, where the *interval factor* t is Student's quantile for the
//! degrees of freedom of that row. While a sweep runs, each factor is appended to a side file just
//! before its row is appended to the table, so a kill loses none. When the table is complete, the
//! factors move into its description and the side file goes. A delivery keeps the ends of its
//! intervals in the place of a factor.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::description;
use super::result::{Intervals, RowResult};

/// The description's list of factors, with one entry or null for each row.
const KEY: &str = "interval_factors";

#[derive(Debug)]
pub(super) struct IntervalFile {
    path: PathBuf,
    /// Opened for the first factor, so a sweep that samples nothing has no such file.
    file: Option<File>,
}

impl IntervalFile {
    pub fn beside(table: &Path) -> Self {
        Self { path: Self::path_for(table), file: None }
    }

    /// `table.csv.json.part` for `table.csv`.
    pub fn path_for(table: &Path) -> PathBuf {
        let mut name = description::path_for(table).into_os_string();
        name.push(".part");
        name.into()
    }

    /// Gives the results that were read from the table their factors, as far as those were kept.
    pub fn restore(&self, description: &Value, results: &mut [Option<RowResult>]) {
        let described = description[KEY].as_array().into_iter().flatten().enumerate();
        let described =
            described.filter_map(|(row, factor)| Some((row, Intervals::deserialize(factor).ok()?)));
        let text = fs::read_to_string(&self.path).unwrap_or_default();
        let appended = text.lines().filter_map(|line| serde_json::from_str(line).ok());
        for (row, factor) in described.chain(appended) {
            if let Some(Some(result)) = results.get_mut(row) {
                result.intervals =
                    Some(factor).filter(|it| !matches!(it, Intervals::Factor(..=0.0)));
            }
        }
    }

    pub fn append(&mut self, row: usize, factor: &Intervals) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(File::options().append(true).create(true).open(&self.path)?),
        };
        // The line break comes first, to part this entry from one that a kill left half written.
        file.write_all(format!("\n{}", json!((row, factor))).as_bytes())
    }

    pub fn remove(&mut self) -> io::Result<()> {
        self.file = None;
        match fs::remove_file(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            other => other,
        }
    }
}

/// Puts the factors of a complete table into its description.
pub(super) fn describe(description: &mut Value, results: &[Option<RowResult>]) {
    let factors = || results.iter().map(|result| result.as_ref()?.intervals.as_ref());
    if factors().any(|factor| factor.is_some()) {
        description[KEY] = factors().map(|factor| json!(factor)).collect();
    }
}
