//! Tells columns by their content, where their names say nothing or are belied by it.
//!
//! The time is the column that reads as rising times, the position is the one of points or the pair
//! of fractions, and the node is the coarsest grouping of the rows that makes short steps. Where
//! the content leaves a doubt, the best reading is still made, so that a message can offer it.

mod node;
mod place;
mod profile;
mod steps;
mod time;

use super::columns::ColumnRoles;
use super::label::ColumnRole;
use super::row::TableRow;
use crate::model::Vector;
use crate::wording::{listed, quoted};
use profile::ColumnProfile;
use steps::Steps;

/// The first rows of a table, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct TableSample<'a> {
    pub header: Option<&'a TableRow>,
    pub rows: &'a [TableRow],
    /// Whether the table is one of several, so that its file may stand for its node.
    pub is_one_of_several: bool,
}

/// Gives roles to the columns that need one, and says what remains in doubt.
pub(super) fn complete(roles: &mut ColumnRoles, sample: TableSample) -> Option<String> {
    let profile = |column| ColumnProfile::of(sample.rows.iter().map(move |row| row.cell(column)));
    let profiles = (0..roles.labels.len()).map(profile).collect();
    let mut table = TableContent { roles, sample, profiles, doubt: None };
    table.find_clock_time();
    let place = table.find_place()?;
    table.find_plain_time(&place.points);
    let steps = table.find_node(&place.points);
    table.assign_place(&place, steps);
    table.doubt
}

struct TableContent<'a> {
    roles: &'a mut ColumnRoles,
    sample: TableSample<'a>,
    profiles: Vec<ColumnProfile>,
    doubt: Option<String>,
}

impl TableContent<'_> {
    /// The columns without a role yet whose content suits.
    fn free(&self, suits: impl Fn(&ColumnProfile) -> bool) -> Vec<usize> {
        let is_free = |&column: &usize| self.roles.labels[column].role.is_none();
        let suits =
            |&column: &usize| self.profiles[column].filled > 0 && suits(&self.profiles[column]);
        (0..self.profiles.len()).filter(is_free).filter(suits).collect()
    }

    /// Those of the `columns` that pass the test, or all if none does.
    fn prefer(&self, columns: Vec<usize>, test: impl Fn(usize) -> bool) -> Vec<usize> {
        let passed: Vec<usize> = columns.iter().copied().filter(|&column| test(column)).collect();
        if passed.is_empty() { columns } else { passed }
    }

    fn is_named_like(&self, column: usize, words: &[&str]) -> bool {
        words.iter().any(|word| self.roles.labels[column].name.contains(word))
    }

    /// The first of the `columns`, with a doubt if another would do as well.
    fn first_of(&mut self, columns: &[usize], what: &str) -> Option<usize> {
        if columns.len() > 1 {
            let names: Vec<String> = columns.iter().take(4).map(|&it| self.name(it)).collect();
            let names = listed(names.iter().map(String::as_str), "or");
            self.doubt.get_or_insert(format!("{what} may be column {names}"));
        }
        columns.first().copied()
    }

    fn name(&self, column: usize) -> String {
        self.sample.header.map_or((column + 1).to_string(), |header| quoted(header.cell(column)))
    }

    /// The steps that the rows make, with these columns for the id and the time.
    fn steps(&self, id: Option<usize>, time: usize, points: &[Vector]) -> Option<Steps> {
        let date = self.roles.column(ColumnRole::Date).filter(|&date| date != time);
        let rows = self.sample.rows.iter().enumerate().map(|(index, row)| {
            let value = |column: usize| self.profiles[column].values[index].x;
            let day = date.map(value).filter(|day| day.is_finite()).unwrap_or(0.0);
            (id.map_or("0", |id| row.cell(id)), day + value(time), points[index])
        });
        Steps::of(rows.filter(|(id, ..)| !id.is_empty()))
    }
}
