//! Comparisons along a figure's curves, which test a claim of the paper: values, steps and ratios.

use std::ops::RangeBounds;

use dtnspeed::Engine;

use super::verdict::Case;
use crate::reproduce::measurement::Measurement;
use crate::reproduce::study::{GridPoint, Metric, Study};

/// One metric against one quantity, with a curve for each value of the other.
pub(super) struct Curves<'a> {
    study: &'a Study,
    metric: Metric,
    along: usize,
    lines: Vec<Vec<&'a GridPoint>>,
}

impl<'a> Curves<'a> {
    /// `symbol` is that of the quantity along the curves.
    pub fn new(study: &'a Study, metric: Metric, symbol: &str) -> Self {
        let along = study.grid.quantities.iter().position(|quantity| quantity.symbol == symbol);
        let along = along.expect("the grid varies the quantity");
        Self { study, metric, along, lines: study.lines(along) }
    }

    /// Keeps the part of each curve that lies in `range`.
    pub fn over(mut self, range: impl RangeBounds<f64>) -> Self {
        for line in &mut self.lines {
            line.retain(|point| range.contains(&point.at[self.along]));
        }
        self
    }

    /// Keeps the curves on which the other quantity lies in `range`.
    pub fn only(mut self, range: impl RangeBounds<f64>) -> Self {
        self.lines.retain(|line| range.contains(&line[0].at[1 - self.along]));
        self
    }

    /// A case for each point.
    pub fn points(&self, measure: impl Fn(&GridPoint) -> Measurement) -> Vec<Case> {
        let case =
            |point: &&GridPoint| Case { place: self.study.place(point), measure: measure(point) };
        self.lines.iter().flatten().map(case).collect()
    }

    /// A case for each pair of neighbours that has a measure.
    pub fn pairs(
        &self,
        measure: impl Fn(&GridPoint, &GridPoint) -> Option<Measurement>,
    ) -> Vec<Case> {
        let pairs = self.lines.iter().flat_map(|line| line.windows(2));
        pairs.filter_map(|it| Some(self.case(it[0], it[1], measure(it[0], it[1])?))).collect()
    }

    /// The relative change from each point to the next.
    pub fn steps(&self, engine: Engine) -> Vec<Case> {
        self.pairs(|from, to| Some(self.change(engine, from, to)))
    }

    /// The relative change from the point at `start` to each other point of its curve.
    pub fn changes_from(&self, start: f64, engine: Engine) -> Vec<Case> {
        let mut cases = Vec::new();
        for line in &self.lines {
            let from = self.nearest(line, start);
            let others = line.iter().filter(|to| to.at != from.at);
            cases.extend(others.map(|to| self.case(from, to, self.change(engine, from, to))));
        }
        cases
    }

    /// The relative change from `start` to `end` on each curve.
    pub fn changes_between(&self, [start, end]: [f64; 2], engine: Engine) -> Vec<Case> {
        let case = |line: &Vec<&GridPoint>| {
            let [from, to] = [start, end].map(|value| self.nearest(line, value));
            self.case(from, to, self.change(engine, from, to))
        };
        self.lines.iter().map(case).collect()
    }

    /// The increase over the `late` span as a share of that over the `early` one, on each curve.
    pub fn increase_ratios(&self, early: [f64; 2], late: [f64; 2], engine: Engine) -> Vec<Case> {
        let increase =
            |[from, to]: [&GridPoint; 2]| self.read(engine, to) - self.read(engine, from);
        let case = |line: &Vec<&GridPoint>| {
            let [early, late] = [early, late].map(|span| span.map(|at| self.nearest(line, at)));
            self.case(late[0], late[1], increase(late) / increase(early))
        };
        self.lines.iter().map(case).collect()
    }

    /// The relative change from each curve's lowest point in `range` to its lowest outside.
    pub fn minimum_in(&self, range: impl RangeBounds<f64>, engine: Engine) -> Vec<Case> {
        let value = |point: &GridPoint| self.read(engine, point).value;
        let case = |line: &Vec<&GridPoint>| {
            let lowest = |inside: bool| {
                let part = line.iter().filter(|it| range.contains(&it.at[self.along]) == inside);
                part.min_by(|one, other| value(one).total_cmp(&value(other)))
            };
            let (from, to) = lowest(true).zip(lowest(false))?;
            Some(self.case(from, to, self.change(engine, from, to)))
        };
        self.lines.iter().filter_map(case).collect()
    }

    pub fn change(&self, engine: Engine, from: &GridPoint, to: &GridPoint) -> Measurement {
        self.read(engine, to).change_from(self.read(engine, from))
    }

    fn read(&self, engine: Engine, point: &GridPoint) -> Measurement {
        point.measurement(engine, self.metric)
    }

    fn case(&self, from: &GridPoint, to: &GridPoint, measure: Measurement) -> Case {
        Case { place: self.study.step(from, to), measure }
    }

    fn nearest<'p>(&self, line: &[&'p GridPoint], value: f64) -> &'p GridPoint {
        let distance = |point: &GridPoint| (point.at[self.along] - value).abs();
        let nearest = line.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        nearest.expect("a curve has points")
    }
}
