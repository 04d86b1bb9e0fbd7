//! The runs of a search: their seeds, and the record of what they showed.

use super::goal::{Goal, Reading};
use super::runner::{Effort, Runner};
use super::space::{Point, Space};
use crate::study::seed_for;
use crate::{Metrics, Status};

/// Enough to rank far-apart rules, and over before a slow or an airborne packet gets dear.
pub(super) const GLANCE: Effort = Effort { precision: 0.1, rounds: 6, speed_floor: 0.0 };
/// For the fresh runs after a stop, which the user is waiting for, or of a hopeless rule.
pub(super) const HASTY: Effort = Effort { precision: 0.02, rounds: 7, speed_floor: 0.0 };
const SURVEY_RUNS_PER_KEY: usize = 20;
/// A survey that finds no headway is extended, up to this many times its length.
const MOST_SURVEYS: usize = 4;

/// A point that was tried.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub point: Point,
    /// `None` where the scenario is invalid, or the packet makes no headway.
    pub reading: Option<Reading>,
    /// In the scenario's units, and known also without headway.
    speed: Option<f64>,
}

/// A chosen rule, and its fresh run.
pub(super) struct Verdict {
    pub point: Point,
    pub metrics: Metrics,
    pub seed: u64,
}

pub(super) struct Lab<'a> {
    pub space: &'a dyn Space,
    pub samples: Vec<Sample>,
    runner: Runner<'a>,
    seed: u64,
    seeds_drawn: usize,
}

impl<'a> Lab<'a> {
    pub fn new(space: &'a dyn Space, runner: Runner<'a>, seed: u64) -> Self {
        Self { space, samples: Vec::new(), runner, seed, seeds_drawn: 0 }
    }

    pub fn stop(&self) -> Option<Status> {
        self.runner.stop()
    }

    pub fn set_fraction(&self, fraction: f64) {
        self.runner.set_fraction(fraction);
    }

    /// A seed that nothing has used yet. It is short enough for any reader of JSON to keep exact.
    pub fn fresh_seed(&mut self) -> u64 {
        self.seeds_drawn += 1;
        seed_for(self.seed, [&self.seeds_drawn.to_string(), "optimize"]) >> 11
    }

    /// Glances at the whole space.
    pub fn survey(&mut self) {
        let runs = SURVEY_RUNS_PER_KEY * self.space.keys();
        self.measure(vec![self.space.foothold()], GLANCE);
        for survey in 0..MOST_SURVEYS {
            let indices = survey * runs + 1..=(survey + 1) * runs;
            self.measure(indices.map(|index| self.space.spread(index)).collect(), GLANCE);
            if self.has_headway() {
                break;
            }
        }
    }

    /// Simulates the points and records them. Returns the reading of the first.
    pub fn measure(&mut self, points: Vec<Point>, effort: Effort) -> Option<Reading> {
        if self.stop().is_some() {
            return None;
        }
        let first = self.samples.len();
        let runs = self.run(&points, effort);
        self.samples.extend(points.into_iter().zip(runs).map(|(point, run)| Sample {
            point,
            reading: run.as_ref().and_then(|run| Reading::of(&run.metrics)),
            speed: run.map(|run| run.metrics.speed.value),
        }));
        self.samples[first].reading
    }

    /// Simulates chosen rules afresh. After a stop they still get a run each, but a hasty one.
    pub fn confirm(&mut self, points: &[Point], effort: Effort) -> Vec<Verdict> {
        let mut verdicts = match self.stop() {
            None => self.run(points, effort),
            Some(_) => points.iter().map(|_| None).collect(),
        };
        if self.stop().is_some() {
            let is_fair = |verdict: &mut Verdict| {
                Reading::of(&verdict.metrics).is_some_and(|read| read.blur() < HASTY.precision)
            };
            verdicts.iter_mut().for_each(|slot| drop(slot.take_if(|verdict| !is_fair(verdict))));
            let lacking = points.iter().zip(&verdicts).filter(|(_, verdict)| verdict.is_none());
            let lacking: Vec<Point> = lacking.map(|(point, _)| point.clone()).collect();
            verdicts.extend(self.run(&lacking, HASTY));
        }
        verdicts.into_iter().flatten().collect()
    }

    /// The samples that made headway.
    pub fn readings(&self) -> impl Iterator<Item = (&Point, Reading)> {
        self.samples.iter().filter_map(|sample| Some((&sample.point, sample.reading?)))
    }

    pub fn has_headway(&self) -> bool {
        self.readings().next().is_some()
    }

    /// The best sample, after an allowance for luck. There must be one that made headway.
    pub fn best(&self, goal: Goal, penalty: f64) -> (Point, Reading) {
        let score = |reading: &Reading| goal.score(reading.levels, penalty) + reading.blur();
        let best = self.readings().min_by(|a, b| score(&a.1).total_cmp(&score(&b.1)));
        best.map(|(point, reading)| (point.clone(), reading)).expect("a sample made headway")
    }

    /// The point that came nearest to making headway.
    pub fn least_slow(&self) -> Point {
        let speeds = self.samples.iter().filter_map(|sample| Some((&sample.point, sample.speed?)));
        speeds
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or_else(|| self.space.foothold(), |best| best.0.clone())
    }

    /// One run for each point, unless it is invalid or a stop came first.
    fn run(&mut self, points: &[Point], effort: Effort) -> Vec<Option<Verdict>> {
        let space = self.space;
        let (valid, jobs): (Vec<_>, Vec<_>) = (points.iter().enumerate())
            .filter_map(|(at, point)| Some((at, (space.scenario(point).ok()?, self.fresh_seed()))))
            .unzip();
        let mut verdicts: Vec<_> = points.iter().map(|_| None).collect();
        for ((at, &(_, seed)), run) in
            valid.into_iter().zip(&jobs).zip(self.runner.run(&jobs, effort))
        {
            verdicts[at] = run.map(|metrics| Verdict { point: points[at].clone(), metrics, seed });
        }
        verdicts
    }
}
