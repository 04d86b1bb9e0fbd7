//! Finds the column that names the node.

use super::TableContent;
use super::profile::CellKind;
use super::steps::Steps;
use crate::model::Vector;
use crate::trace::read::table::label::ColumnRole;

/// The ends of names that suggest an id.
const ID_ENDINGS: [&str; 9] = ["id", "no", "nr", "num", "number", "name", "key", "tag", "plate"];
/// With fewer rows than this, an id need not repeat.
const ENOUGH_ROWS: usize = 8;

impl TableContent<'_> {
    /// Settles the id, or that there is none, and returns the steps that it makes.
    pub(super) fn find_node(&mut self, points: &[Vector]) -> Option<Steps> {
        let (time, named) = (self.roles.time()?, self.roles.column(ColumnRole::Id));
        let never_repeats = |column: usize| {
            let own = &self.profiles[column];
            own.filled >= ENOUGH_ROWS && own.distinct == own.filled
        };
        if self.roles.is_given(ColumnRole::Id) || named.is_some_and(|id| !never_repeats(id)) {
            return self.steps(named, time, points);
        }
        // The first rows of a large table may all be of different nodes. Then no other column makes
        // steps either, and the named one stays.
        let ids = self.id_candidates().into_iter().map(Some).chain([None]);
        let mut tried: Vec<(Option<usize>, Steps)> =
            ids.filter_map(|id| Some((id, self.steps(id, time, points)?))).collect();
        let most = tried.iter().map(|(_, steps)| steps.count).max()?;
        tried.retain(|(_, steps)| 2 * steps.count >= most);
        let shortest = tried.iter().map(|(_, steps)| steps.length).fold(f64::INFINITY, f64::min);
        tried.retain(|(_, steps)| steps.length <= 1.5 * shortest);

        let columns: Vec<usize> = tried.iter().filter_map(|(id, _)| *id).collect();
        let columns = self.prefer(columns, |it| self.roles.labels[it].role.is_some());
        let columns = self.prefer(columns, |it| self.is_named_like_an_id(it));
        let fewest = columns.iter().map(|&it| self.profiles[it].distinct).min();
        let mut columns = self.prefer(columns, |it| Some(self.profiles[it].distinct) == fewest);
        columns.sort_by_key(|&it| self.roles.labels[it].role.map(|(_, rank)| rank));
        let is_named = columns.first().is_some_and(|&it| self.is_named_like_an_id(it));
        // One node's rows need no id. But a constant column may be one, in a table of many nodes
        // whose first has filled the sample.
        let may_change = fewest == Some(1) && !self.sample.is_one_of_several;
        let id = if tried.iter().any(|(id, _)| id.is_none()) && !is_named && !may_change {
            None
        } else if is_named || fewest > Some(1) {
            columns.first().copied()
        } else {
            self.first_of(&columns, "the node")
        };
        match id {
            Some(id) => self.roles.assign(ColumnRole::Id, id),
            None => self.roles.leave_out(ColumnRole::Id),
        }
        tried.into_iter().find(|(own, _)| *own == id).map(|(_, steps)| steps)
    }

    /// The columns of words or whole numbers that repeat.
    pub(super) fn id_candidates(&self) -> Vec<usize> {
        let is_candidate = |&column: &usize| {
            let own = &self.profiles[column];
            matches!(self.roles.labels[column].role, None | Some((ColumnRole::Id, _)))
                && matches!(own.kind, CellKind::Text | CellKind::Number | CellKind::UnixTime)
                && !own.has_fractions()
                && own.distinct < own.filled
                && 10 * own.filled >= 9 * self.sample.rows.len()
        };
        (0..self.profiles.len()).filter(is_candidate).collect()
    }

    fn is_named_like_an_id(&self, column: usize) -> bool {
        let label = &self.roles.labels[column];
        label.role.is_some()
            || (self.sample.header.is_none() && column == 0)
            || ID_ENDINGS.iter().any(|ending| label.name.ends_with(ending))
    }
}
