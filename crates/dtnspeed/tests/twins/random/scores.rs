//! Judges many comparisons at once, without crying wolf and without missing a small, steady bias.

use std::collections::BTreeMap;

use super::trial::{Run, Trial};
use crate::tally::{Estimate, Metrics};

const FIGURES: [&str; 3] = ["speed", "cost", "hop rate"];
/// Among hundreds of scores some are large by chance. One beyond the first limit therefore earns
/// a fresh and longer run, which must be within the second.
const SUSPECT: f64 = 3.0;
const WRONG: f64 = 4.0;
const SECOND_LOOK: f64 = 6.0;
/// A cost is far from Gaussian unless the speed that divides it is this many errors above zero.
const CLEAR_HEADWAY: f64 = 10.0;

/// The engine's figures less the twin's, in combined standard errors.
type Score = [Option<f64>; 3];

#[derive(Default)]
pub struct Scores {
    by_choice: BTreeMap<String, Vec<Score>>,
    faults: Vec<String>,
}

impl Scores {
    /// `answers` gives the engine's answer and the twin's.
    pub fn compare(
        &mut self,
        trial: &Trial,
        answers: impl Fn(Run) -> (dtnspeed::Metrics, Metrics),
    ) {
        let look = |run| {
            let (engine, twin) = answers(run);
            let score = score(&engine, &twin);
            let share = twin.hop_rate.error / twin.hop_rate.value;
            println!("case {}: z = {score:+.1?}, hop rate to {share:.3}", trial.number);
            (score, format!("{:?} against {twin:?}", (engine.speed, engine.cost, engine.hop_rate)))
        };
        let is_within = |score: Score, limit| score.iter().flatten().all(|z| z.abs() < limit);
        let (first, _) = look(Run { seed: 2 * trial.number + 1, length: 1.0 });
        for choice in trial.choices.iter().cloned().chain(["all".to_owned()]) {
            self.by_choice.entry(choice).or_default().push(first);
        }
        if !is_within(first, SUSPECT) {
            let (second, report) = look(Run { seed: 2 * trial.number + 2, length: SECOND_LOOK });
            if !is_within(second, WRONG) {
                self.fault(format!("{trial}\n  z = {second:+.1?}: {report}"));
            }
        }
    }

    pub fn fault(&mut self, report: String) {
        println!("FAULT {report}");
        self.faults.push(report);
    }

    /// Also pools the cases that share a choice: their sum over √n is again a standard score.
    #[track_caller]
    pub fn assert_no_faults(mut self) {
        for (choice, scores) in std::mem::take(&mut self.by_choice) {
            let pooled = [0, 1, 2].map(|figure| {
                let column = || scores.iter().filter_map(|score| score[figure]);
                column().sum::<f64>() / (column().count().max(1) as f64).sqrt()
            });
            println!("{choice:36}{:4} cases, pooled z = {pooled:+.1?}", scores.len());
            for (figure, z) in FIGURES.iter().zip(pooled).filter(|(_, z)| z.abs() >= WRONG) {
                self.fault(format!("the {figure} is biased for `{choice}`: pooled z = {z:+.1}"));
            }
        }
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
    }
}

fn score(engine: &dtnspeed::Metrics, twin: &Metrics) -> Score {
    let z = |engine: dtnspeed::Estimate, twin: Estimate| {
        (engine.value - twin.value) / engine.error.hypot(twin.error)
    };
    let has_headway = twin.speed.value > CLEAR_HEADWAY * twin.speed.error.max(engine.speed.error);
    let cost = has_headway.then(|| engine.cost.map_or(f64::INFINITY, |cost| z(cost, twin.cost)));
    [Some(z(engine.speed, twin.speed)), cost, Some(z(engine.hop_rate, twin.hop_rate))]
}
