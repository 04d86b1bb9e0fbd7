//! Finds the column of times.

use super::TableContent;
use super::profile::CellKind;
use crate::model::Vector;
use crate::trace::read::table::label::ColumnRole;

const TIME_WORDS: [&str; 6] = ["time", "stamp", "sec", "clock", "zeit", "elapsed"];
/// Pairs of columns are tried as the time and the id among at most this many.
const MOST_TRIED: usize = 12;

impl TableContent<'_> {
    /// Finds dates, times of day or Unix times, unless a column that is named so holds the time.
    pub(super) fn find_clock_time(&mut self) {
        if [ColumnRole::Time, ColumnRole::Frame].iter().any(|&role| self.roles.is_given(role)) {
            return;
        }
        let named = self.roles.column(ColumnRole::Time).or(self.roles.column(ColumnRole::Date));
        let is_lacking = named.is_none_or(|column| {
            let (own, name) = (&self.profiles[column], self.roles.labels[column].name.as_str());
            // A bare `t` may be a temperature.
            matches!(own.kind, CellKind::Date)
                || (own.kind == CellKind::Text && own.numbers().next().is_none())
                || (own.kind == CellKind::Number && name == "t" && !own.is_ordered())
        });
        if is_lacking {
            let times =
                self.free(|it| it.holds_clock_times() && (named.is_none() || it.is_ordered()));
            let times = self.prefer(times, |it| self.profiles[it].is_ordered());
            let times = self.prefer(times, |it| self.profiles[it].kind != CellKind::TimeOfDay);
            let most = times.iter().map(|&it| self.profiles[it].distinct).max().unwrap_or(0);
            let mut times = self.prefer(times, |it| 2 * self.profiles[it].distinct > most);
            // Columns that spell the same times differently leave no doubt.
            times.dedup_by(|a, b| self.profiles[*a].numbers().eq(self.profiles[*b].numbers()));
            let is_better =
                named.is_none_or(|it| self.profiles[it].kind != CellKind::Date) || most > 1;
            let dates = self.free(|it| named.is_none() && it.kind == CellKind::Date);
            let found = if times.is_empty() { dates } else { times };
            if is_better && let Some(time) = self.first_of(&found, "the time") {
                self.roles.assign(ColumnRole::Time, time);
            }
        }
        self.find_date();
    }

    /// Finds the dates that belong to times of day.
    fn find_date(&mut self) {
        let time = self.roles.column(ColumnRole::Time);
        if time.is_some_and(|time| self.profiles[time].kind == CellKind::TimeOfDay)
            && self.roles.column(ColumnRole::Date).is_none()
            && !self.roles.is_given(ColumnRole::Date)
            && let [date] = self.free(|it| it.kind == CellKind::Date && it.is_ordered())[..]
        {
            self.roles.assign(ColumnRole::Date, date);
        }
    }

    /// As a last resort, takes for seconds the rising numbers that put the rows in an order of
    /// motion. Without a header they could as well count frames, so that stays in doubt.
    pub(super) fn find_plain_time(&mut self, points: &[Vector]) {
        if self.roles.time().is_some() {
            return;
        }
        let mut ids: Vec<Option<usize>> = vec![self.roles.column(ColumnRole::Id)];
        if ids == [None] {
            ids.extend(self.id_candidates().into_iter().take(MOST_TRIED).map(Some));
        }
        let times = self.free(|it| it.kind == CellKind::Number && it.distinct > 1);
        let times = self.prefer(times, |it| self.is_named_like(it, &TIME_WORDS));
        let step = |&time: &usize| {
            let others = ids.iter().filter(|&&id| id != Some(time));
            let steps = others.filter_map(|&id| self.steps(id, time, points));
            Some((time, steps.map(|steps| steps.length).min_by(f64::total_cmp)?))
        };
        let mut tried: Vec<(usize, f64)> = times.iter().take(MOST_TRIED).filter_map(step).collect();
        tried.sort_by(|a, b| a.1.total_cmp(&b.1));
        let good = tried.iter().filter(|(_, length)| *length <= 1.2 * tried[0].1);
        let times =
            self.prefer(good.map(|&(time, _)| time).collect(), |it| self.profiles[it].is_ordered());
        // Numbers that never repeat may only count the rows.
        let times = self.prefer(times, |it| self.profiles[it].distinct < self.profiles[it].filled);
        let Some(time) = self.first_of(&times, "the time") else { return };
        self.roles.assign(ColumnRole::Time, time);
        let own = &self.profiles[time];
        let counts_rows = own.numbers().zip(own.numbers().skip(1)).all(|(a, b)| b == a + 1.0);
        let is_named = self.is_named_like(time, &TIME_WORDS);
        if self.sample.header.is_none() || !(is_named || (own.is_ordered() && !counts_rows)) {
            let doubt = format!("nothing says that column {} is in seconds", self.name(time));
            self.doubt.get_or_insert(doubt);
        }
    }
}
