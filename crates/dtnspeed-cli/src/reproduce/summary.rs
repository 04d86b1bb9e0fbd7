//! The results in brief, for a script or a terminal.

use std::slice;

use dtnspeed::{Error, Scenario, SimulateOptions, Status};
use serde::Serialize;

use super::claims::{Claim, Verdict};
use super::study::{Metric, SPEED_FLOOR, Study, mean_deviation};
use crate::output::table::aligned;
use crate::spelling::Flags;

#[derive(Serialize)]
pub(crate) struct Summary {
    pub(super) studies: Vec<StudySummary>,
    /// Over the points of all the studies.
    pub(super) mean_deviation: MeanDeviation,
    pub(super) speed_floor: f64,
    pub(super) note: String,
    /// Empty if the run was interrupted.
    pub(super) claims: Vec<Claim>,
    pub(super) precision: f64,
    pub(super) seed: u64,
    pub(super) version: &'static str,
    pub status: Status,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct StudySummary {
    name: &'static str,
    points: usize,
    points_under_floor: usize,
    mean_deviation: MeanDeviation,
    /// Apart from the two keys that vary.
    scenario: Scenario,
}

/// Mean absolute relative deviations, as shares.
#[derive(Serialize)]
pub(super) struct MeanDeviation {
    speed: f64,
    cost: f64,
}

impl MeanDeviation {
    fn of(studies: &[Study]) -> Self {
        let [speed, cost] = Metric::BOTH.map(|metric| mean_deviation(studies, metric).value);
        Self { speed, cost }
    }
}

impl StudySummary {
    fn of(study: &Study) -> Result<Self, Error> {
        Ok(Self {
            name: study.grid.name,
            points: study.points.len(),
            points_under_floor: study.points.len() - study.above_floor().count(),
            mean_deviation: MeanDeviation::of(slice::from_ref(study)),
            scenario: study.grid.scenario()?,
        })
    }
}

impl Summary {
    pub(super) fn new(
        studies: &[Study],
        claims: Vec<Claim>,
        options: &SimulateOptions,
        status: Status,
    ) -> Result<Self, Error> {
        let warnings = studies.iter().flat_map(|study| study.sweep.warning_values());
        let mut warnings: Vec<_> = warnings
            .map(|it| {
                dtnspeed::internal::limit_advice(it.message(), &["precision"]).spelled(&Flags)
            })
            .collect();
        match status {
            Status::Converged => {}
            Status::Cancelled => warnings.push("interrupted, so no file was written".to_owned()),
            _ => warnings.push("some rows fell short; see their status in the tables".to_owned()),
        }
        Ok(Self {
            studies: studies.iter().map(StudySummary::of).collect::<Result<_, _>>()?,
            mean_deviation: MeanDeviation::of(studies),
            speed_floor: SPEED_FLOOR,
            note: format!(
                "The means of |analysis / simulation − 1| leave out the points under the floor, \
                 where the simulated speed is less than {}% of the node speed.",
                100.0 * SPEED_FLOOR
            ),
            claims,
            precision: options.precision,
            seed: options.seed,
            version: env!("CARGO_PKG_VERSION"),
            status,
            warnings,
        })
    }

    /// A heading, a row for each study, and one for them all.
    pub(super) fn table(&self) -> Vec<[String; 5]> {
        let row = |name: &str, points: usize, under_floor: usize, mean: &MeanDeviation| {
            let [speed, cost] = [mean.speed, mean.cost].map(|share| {
                if share.is_finite() { format!("{:.1}%", 100.0 * share) } else { "none".into() }
            });
            [name.to_owned(), points.to_string(), under_floor.to_string(), speed, cost]
        };
        let total = |count: fn(&StudySummary) -> usize| self.studies.iter().map(count).sum();
        let heading = ["grid", "points", "under the floor", "speed deviation", "cost deviation"];
        let mut rows = vec![heading.map(String::from)];
        for study in &self.studies {
            rows.push(row(
                study.name,
                study.points,
                study.points_under_floor,
                &study.mean_deviation,
            ));
        }
        let (points, under_floor) = (total(|it| it.points), total(|it| it.points_under_floor));
        rows.push(row("all", points, under_floor, &self.mean_deviation));
        rows
    }

    /// How many claims have each verdict, in a sentence.
    pub(super) fn verdict_counts(&self) -> String {
        let count = |verdict| self.claims.iter().filter(|it| it.verdict() == verdict).count();
        let parts = [
            (Verdict::Holds, "hold"),
            (Verdict::HasExceptions, "have exceptions"),
            (Verdict::Fails, "fail"),
            (Verdict::Undecided, "are undecided"),
        ];
        let parts = parts.into_iter().filter_map(|(verdict, plural)| match count(verdict) {
            0 => None,
            1 if verdict == Verdict::Undecided => Some(format!("1 is {verdict}")),
            1 => Some(format!("1 {verdict}")),
            many => Some(format!("{many} {plural}")),
        });
        format!("Of {} claims, {}.", self.claims.len(), parts.collect::<Vec<_>>().join(", "))
    }

    /// The claims that do not simply hold.
    pub(super) fn not_holding(&self) -> impl Iterator<Item = &Claim> {
        self.claims.iter().filter(|claim| claim.verdict() != Verdict::Holds)
    }

    pub fn text(&self) -> String {
        let rows = self.table();
        let columns: Vec<Vec<String>> =
            (0..5).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect();
        let mut text = format!("{}\n{}\n", aligned(&columns), self.note.replace(", ", ",\n"));
        if !self.claims.is_empty() {
            text += &format!("\n{}\n", self.verdict_counts());
        }
        for claim in self.not_holding() {
            text += &format!("  {:<16}{}\n", claim.verdict().to_string(), claim.statement);
        }
        text
    }
}
