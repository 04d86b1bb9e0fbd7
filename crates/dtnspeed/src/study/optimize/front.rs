//! The Pareto front, by the adaptive ε-constraint method.
//!
//! Two local searches find its ends. Each further one has a limit on speed or cost in the middle of
//! the widest gap between neighbouring rules. Gaps are measured in the coordinates
//!
//! ```text
//! asinh(V_p / typical speed),      asinh(C_p / typical cost),
//! ```
//!
//! which are linear below the typical values and logarithmic above them. The rules therefore gather
//! neither among packets that barely move nor among the very fastest.

use super::local_search::LocalSearch;
use super::log::{Evaluation, EvaluationLog};
use super::objective::{HARD_PENALTY, Objectives, SOFT_PENALTY, Subproblem};
use super::options::OptimizeOptions;
use super::trust_region::CubePoint;
use crate::stats::quantile;

const MOST_RULES: usize = 14;
/// The most gaps to search. None is searched twice.
const MOST_GAPS: usize = 20;
/// The effect size at which the search of a gap starts.
const GAP_EFFECT_SIZE: f64 = 0.25;
/// The effect size at which every search ends.
const FINAL_EFFECT_SIZE: f64 = 0.14;
/// A gap is not searched if its ends differ by less than this share in speed or in cost.
const SMALLEST_GAP: f64 = 0.02;
/// In the initial design, a larger relative error in speed means that the packet hardly ever rides.
const RELIABLE_SPEED_ERROR: f64 = 0.06;
/// A front starts at least this factor below the highest speed that was seen.
const LEAST_SPEED_RATIO: f64 = 3.0;

pub(super) fn pareto_rules(log: &mut EvaluationLog, options: &OptimizeOptions) -> Vec<Evaluation> {
    let searches = search_ends_and_gaps(log);
    let points: Vec<CubePoint> = match log.stop_reason() {
        None => searches.iter().map(|search| search.centre().clone()).collect(),
        Some(_) => front_of_logged_points(log),
    };
    log.set_progress(0.8);
    let reported = log.evaluate_for_report(&points, options.report_budget());
    // Dominance needs no logarithms, and a rule without headway has none.
    nondominated(reported, |evaluation| Objectives {
        speed: evaluation.metrics.speed.value,
        cost: evaluation.metrics.cost.map_or(f64::INFINITY, |cost| cost.value),
    })
}

/// Finished searches, from the slowest rule to the fastest.
fn search_ends_and_gaps(log: &mut EvaluationLog) -> Vec<LocalSearch> {
    let (metric, speeds) = (GapMetric::from_initial_design(log), log.space.front_speeds());
    let problems = speeds.map_or([Subproblem::CHEAPEST, Subproblem::FASTEST], |speeds| {
        log_speed_limits(speeds, log).map(|min_speed| Subproblem::Cheapest { min_speed })
    });
    let ends = problems.map(|problem| {
        let start = LocalSearch::new(log, problem, log.best(problem, SOFT_PENALTY));
        let end = start.refine_to(log, FINAL_EFFECT_SIZE);
        end.scan_axes(log);
        end.restart_if_promising(log, FINAL_EFFECT_SIZE)
    });
    let metric =
        if speeds.is_some() { GapMetric::from_fast_end(ends[1].predicted()) } else { metric };
    let mut found = nondominated(ends.into(), LocalSearch::predicted);
    let mut tried = Vec::new();
    while found.len() < MOST_RULES && tried.len() < MOST_GAPS && log.stop_reason().is_none() {
        log.set_progress(0.1 + 0.7 * found.len() as f64 / MOST_RULES as f64);
        let front: Vec<Objectives> = found.iter().map(LocalSearch::predicted).collect();
        let Some((gap, problem)) = metric.widest_gap(&front, &tried) else { break };
        tried.push([front[gap], front[gap + 1]]);
        let start =
            LocalSearch::between(log, problem, [&found[gap], &found[gap + 1]], GAP_EFFECT_SIZE)
                .unwrap_or_else(|| LocalSearch::new(log, problem, log.best(problem, HARD_PENALTY)));
        let search =
            start.refine_to(log, FINAL_EFFECT_SIZE).restart_if_promising(log, FINAL_EFFECT_SIZE);
        let is_duplicate = |other: &Objectives| {
            let Objectives { speed, cost } = search.predicted();
            (speed - other.speed).abs().max((cost - other.cost).abs()) < SMALLEST_GAP / 2.0
        };
        if !front.iter().any(is_duplicate) {
            found.push(search);
            found = nondominated(found, LocalSearch::predicted);
        }
    }
    found
}

/// The logarithms of the speeds that a front is to span. The lower falls if no rule is fast.
fn log_speed_limits([slowest, fastest]: [f64; 2], log: &EvaluationLog) -> [f64; 2] {
    let highest = log.best(Subproblem::FASTEST, HARD_PENALTY).1.values.speed;
    [slowest.ln().min(highest - LEAST_SPEED_RATIO.ln()), fastest.ln()]
}

/// The front as far as the evaluations so far show it, for a search that was stopped.
fn front_of_logged_points(log: &EvaluationLog) -> Vec<CubePoint> {
    let mut best = nondominated(log.measurements().collect(), |(_, measured)| measured.values);
    if let Some(speeds) = log.space.front_speeds() {
        let [slowest, fastest] = log_speed_limits(speeds, log);
        let below = |speed| best.partition_point(|(_, measured)| measured.values.speed < speed);
        // As in a finished search, the last rule is the cheapest that reaches the upper limit.
        let (first, last) = (below(slowest), below(fastest).min(best.len() - 1));
        best = best[first.min(last)..=last].to_vec();
    }
    let count = best.len().min(MOST_RULES);
    let pick = |rank: usize| best[rank * (best.len() - 1) / (count - 1).max(1)].0.clone();
    (0..count).map(pick).collect()
}

/// The rules that no other beats in both speed and cost, from the slowest to the fastest.
fn nondominated<T>(mut rules: Vec<T>, objectives: impl Fn(&T) -> Objectives) -> Vec<T> {
    rules.sort_by(|a, b| objectives(b).speed.total_cmp(&objectives(a).speed));
    rules.dedup_by(|slower, faster| objectives(slower).cost >= objectives(faster).cost);
    rules.reverse();
    rules
}

/// The coordinates in which gaps are measured. Its fields are logarithms.
struct GapMetric {
    typical: Objectives,
    /// Speeds above this all count as the same.
    speed_cap: f64,
}

impl GapMetric {
    /// The typical values are medians, over the rules that are not extremely fast.
    fn from_initial_design(log: &EvaluationLog) -> Self {
        let reliable = log.measurements().filter(|(_, it)| it.errors.speed < RELIABLE_SPEED_ERROR);
        let fastest = reliable.map(|(_, it)| it.values.speed).reduce(f64::max);
        let speed_cap = fastest.map_or(f64::INFINITY, |speed| speed + 1.0);
        // Negated twice, to get the upper of two middle values.
        let median = |objective: fn(Objectives) -> f64| {
            let all = log.measurements().map(|(_, it)| it.values);
            -quantile(all.filter(|it| it.speed < speed_cap).map(|it| -objective(it)), 0.5)
        };
        let typical = Objectives { speed: median(|it| it.speed), cost: median(|it| it.cost) };
        Self { typical, speed_cap }
    }

    /// For a front whose fast end has a set speed. The typical values are 1/e of those at that end.
    fn from_fast_end(fastest: Objectives) -> Self {
        let typical = Objectives { speed: fastest.speed - 1.0, cost: fastest.cost - 1.0 };
        Self { typical, speed_cap: f64::INFINITY }
    }

    fn coordinates(&self, rule: Objectives) -> [f64; 2] {
        let speed = rule.speed.min(self.speed_cap) - self.typical.speed;
        [speed, rule.cost - self.typical.cost].map(|log_ratio| log_ratio.min(100.0).exp().asinh())
    }

    /// The index of the rule before the widest untried gap, and the problem that halves that gap.
    fn widest_gap(
        &self,
        rules: &[Objectives],
        tried: &[[Objectives; 2]],
    ) -> Option<(usize, Subproblem)> {
        let at: Vec<[f64; 2]> = rules.iter().map(|&rule| self.coordinates(rule)).collect();
        // A gap's extent in speed and in cost, as shares of the whole front's.
        let sides = |gap: usize| {
            let whole = |axis: usize| at[rules.len() - 1][axis] - at[0][axis];
            [0, 1].map(|axis| (at[gap + 1][axis] - at[gap][axis]) / whole(axis).max(1e-12))
        };
        let width = |gap: usize| sides(gap)[0].hypot(sides(gap)[1]);
        let is_open = |&gap: &usize| {
            let [a, b] = [rules[gap], rules[gap + 1]];
            (b.speed - a.speed).min(b.cost - a.cost) > SMALLEST_GAP && !tried.contains(&[a, b])
        };
        let gap =
            (0..rules.len() - 1).filter(is_open).max_by(|&a, &b| width(a).total_cmp(&width(b)))?;
        let middle = |axis: usize| at[gap][axis].midpoint(at[gap + 1][axis]).sinh().ln();
        let problem = match sides(gap) {
            [speed, cost] if speed >= cost => {
                Subproblem::Cheapest { min_speed: self.typical.speed + middle(0) }
            }
            _ => Subproblem::Fastest { max_cost: self.typical.cost + middle(1) },
        };
        Some((gap, problem))
    }
}
