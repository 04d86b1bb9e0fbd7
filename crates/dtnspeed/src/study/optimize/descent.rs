//! A trust-region search on noisy runs: sample a box, fit a model, move to its best point.
//!
//! The box is sized by effect, not by distance. Along each key it reaches as far as changes speed or
//! cost by a set share, the *swing*, so keys of any scale and weight are searched alike. The swing
//! narrows as the gains dry up, and the runs get more precise with it.

use super::goal::{Goal, LENIENT, Levels, Reading, STRICT};
use super::lab::{GLANCE, Lab};
use super::model::{Model, Vicinity};
use super::quadratic::Quadratic;
use super::runner::Effort;
use super::space::{Point, evenly_spread};

/// The swing of a search that starts from a rough guess.
const WIDEST_SWING: f64 = 0.5;
const FIRST_RADIUS: f64 = 0.2;
/// A radius changes by no more than these factors in one step.
const RESIZING: [f64; 2] = [0.35, 1.8];
/// The precision of the runs, as a share of the swing.
const PRECISION_PER_SWING: f64 = 0.15;
/// Slower packets are dear, so they are timed less precisely.
const SPEED_FLOOR: f64 = 0.6;
/// The search has arrived if the outer part of its box gains less than this share of the swing.
const NEGLIGIBLE_GAIN: f64 = 0.02;
/// While it gains more than this share, it is still on its way and keeps its stride.
const STRONG_GAIN: f64 = 0.25;
const INNER_PART: f64 = 0.5;
const MOST_STEPS: usize = 24;
/// Closer together near zero, since a key that starts there often has all its effect early.
const FAR_SHARES: [f64; 7] = [0.0, 0.03, 0.1, 0.25, 0.5, 0.75, 1.0];
const WORTH_A_RESTART: f64 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct Descent {
    goal: Goal,
    pub vicinity: Vicinity,
    swing: f64,
    /// The last centre that proved sound, and its run.
    footing: (Point, Reading),
    pub model: Model,
}

impl Descent {
    /// Starts at a sample.
    pub fn new(lab: &Lab, goal: Goal, footing: (Point, Reading)) -> Self {
        let radii = vec![FIRST_RADIUS; lab.space.keys()];
        let vicinity = Vicinity { centre: footing.0.clone(), radii };
        let model = Model::fit(&lab.samples, &vicinity, footing.1.levels);
        Self { goal, vicinity, swing: WIDEST_SWING, footing, model }
    }

    /// Starts midway between two finished searches, with a box like theirs. `None` if there is no
    /// headway there.
    pub fn between(lab: &mut Lab, goal: Goal, ends: [&Self; 2], swing: f64) -> Option<Self> {
        let keys = 0..lab.space.keys();
        let centre = |key: usize| ends[0].centre()[key].midpoint(ends[1].centre()[key]);
        let radius = |key: usize| {
            let [a, b] = ends.map(|end| end.vicinity.radii[key] / end.swing);
            (swing * a.midpoint(b)).min(widest_radius(swing))
        };
        let centre: Point = keys.clone().map(centre).collect();
        let reading = lab.measure(vec![centre.clone()], effort(swing))?;
        let vicinity = Vicinity { centre: centre.clone(), radii: keys.map(radius).collect() };
        Some(Self { vicinity, swing, ..Self::new(lab, goal, (centre, reading)) })
    }

    pub fn centre(&self) -> &Point {
        &self.vicinity.centre
    }

    /// What the model expects at the centre.
    pub fn levels(&self) -> Levels {
        self.model.at(self.centre())
    }

    pub fn score(&self, penalty: f64) -> f64 {
        self.goal.score(self.levels(), penalty)
    }

    /// Goes on until the swing is below `swing`, or the search must stop.
    pub fn narrow_to(mut self, lab: &mut Lab, swing: f64) -> Self {
        for _ in 0..MOST_STEPS {
            if self.swing < swing || lab.stop().is_some() {
                break;
            }
            self.step(lab);
        }
        self
    }

    /// Tries each key alone over its whole range, since a plateau shows no way off it nearby.
    pub fn look_afar(&self, lab: &mut Lab) {
        let along = |key: usize| {
            FAR_SHARES.map(|share| {
                let mut point = self.centre().clone();
                point[key] = share;
                point
            })
        };
        lab.measure((0..lab.space.keys()).flat_map(along).collect(), GLANCE);
    }

    /// Searches again from any sample that promises clearly more, as this may be a side valley.
    pub fn or_restart(self, lab: &mut Lab, swing: f64) -> Self {
        let rate = self.rate_of_exchange(lab);
        let prospect =
            |reading: &Reading| self.goal.prospect(reading.levels, rate) + 3.0 * reading.blur();
        let here = self.goal.prospect(self.levels(), rate);
        let better =
            lab.readings().filter(|(_, reading)| prospect(reading) < here - WORTH_A_RESTART);
        let Some((point, reading)) =
            better.min_by(|a, b| prospect(&a.1).total_cmp(&prospect(&b.1)))
        else {
            return self;
        };
        let rival = Self::new(lab, self.goal, (point.clone(), reading)).narrow_to(lab, swing);
        self.or_better(rival)
    }

    /// What the objective gains for each share by which the constraint is relaxed.
    fn rate_of_exchange(&self, lab: &mut Lab) -> f64 {
        let (easing, seed) = (self.swing / 4.0, lab.fresh_seed());
        let [held, eased] = [self.goal, self.goal.tightened(-easing)].map(|goal| {
            let best = self.model.best(goal, &self.vicinity, seed);
            goal.score(self.model.at(&best), LENIENT)
        });
        ((held - eased) / easing).max(0.0)
    }

    pub fn or_better(self, rival: Self) -> Self {
        if rival.score(STRICT) < self.score(STRICT) { rival } else { self }
    }

    fn step(&mut self, lab: &mut Lab) {
        let keys = lab.space.keys();
        let indices = (lab.samples.len()..).take(Quadratic::term_count(keys) + 1);
        let around = indices.map(|index| self.vicinity.point(evenly_spread(keys, index)));
        let points = [self.centre().clone()].into_iter().chain(around).collect();
        let reading = lab.measure(points, effort(self.swing));
        match reading.filter(|reading| !self.is_setback(reading)) {
            Some(reading) => self.footing = (self.centre().clone(), reading),
            None => {
                self.vicinity.centre.clone_from(&self.footing.0);
                self.vicinity = self.vicinity.scaled(0.6);
            }
        }
        self.model = Model::fit(&lab.samples, &self.vicinity, self.footing.1.levels);
        let was_too_wide = self.resize();

        let best = self.model.best(self.goal, &self.vicinity, lab.fresh_seed());
        let near = self.model.best(self.goal, &self.vicinity.scaled(INNER_PART), lab.fresh_seed());
        let score = |point: &Point| self.goal.score(self.model.at(point), LENIENT);
        let gain = (score(&near) - score(&best)).abs() / self.swing;
        let narrowing = match gain {
            _ if was_too_wide => 1.0,
            ..NEGLIGIBLE_GAIN => 0.6,
            ..STRONG_GAIN => 0.85,
            _ => 0.97,
        };
        if lab.space.scenario(&best).is_ok() {
            self.vicinity.centre = best;
        }
        self.swing *= narrowing;
        self.vicinity = self.vicinity.scaled(narrowing);
    }

    /// Whether the last move led somewhere much worse, because the model was wrong.
    fn is_setback(&self, reading: &Reading) -> bool {
        let before = &self.footing.1;
        let allowance = self.swing / 2.0 + 3.0 * reading.blur().hypot(before.blur());
        let is_worse = |penalty| {
            self.goal.score(reading.levels, penalty)
                > self.goal.score(before.levels, penalty) + allowance
        };
        is_worse(LENIENT) && is_worse(STRICT)
    }

    /// Fits each radius to the swing. Says whether one was too far out to mend in one step.
    fn resize(&mut self) -> bool {
        let mut was_too_wide = false;
        for (key, radius) in self.vicinity.radii.iter_mut().enumerate() {
            let factor = self.swing / self.model.swing(key).max(f64::MIN_POSITIVE);
            was_too_wide |= factor < RESIZING[0];
            *radius =
                (*radius * factor.clamp(RESIZING[0], RESIZING[1])).min(widest_radius(self.swing));
        }
        was_too_wide
    }
}

/// Even a key that matters little is not quadratic over its whole range.
fn widest_radius(swing: f64) -> f64 {
    0.1 + 0.6 * swing
}

fn effort(swing: f64) -> Effort {
    let rounds = 5 + (0.6 / swing).min(6.0) as usize;
    Effort { precision: PRECISION_PER_SWING * swing, rounds, speed_floor: SPEED_FLOOR }
}
