//! The Pareto front: its two ends first, and then a rule in the widest gap, again and again.

use super::OptimizeOptions;
use super::descent::Descent;
use super::goal::{Goal, LENIENT, Levels, STRICT};
use super::lab::{Lab, Verdict};
use super::space::Point;

const RULES: usize = 14;
/// A gap whose search found nothing new is not tried again, and nor are more than this many in all.
const MOST_TRIES: usize = 20;
/// The swings at which the search of a gap starts, and at which every search ends.
const FIRST_SWING: f64 = 0.25;
const LAST_SWING: f64 = 0.14;
/// Rules that differ by less than this share in speed or in cost have no trade between them.
const LEAST_TRADE: f64 = 0.02;
/// A speed with more noise than this in the survey belongs to a packet that hardly ever rides.
const WELL_TIMED: f64 = 0.06;
/// Where no rule is fast, a front starts at this many times less than the best speed.
const LEAST_SPAN: f64 = 3.0;

pub(super) fn rules(lab: &mut Lab, options: &OptimizeOptions) -> Vec<Verdict> {
    let found = search(lab);
    let points: Vec<Point> = match lab.stop() {
        None => found.iter().map(|rule| rule.centre().clone()).collect(),
        Some(_) => best_samples(lab),
    };
    lab.set_fraction(0.8);
    let verdicts = lab.confirm(&points, options.final_effort());
    undominated(verdicts, |verdict| Levels {
        speed: verdict.metrics.speed.value,
        cost: verdict.metrics.cost.map_or(f64::INFINITY, |cost| cost.value),
    })
}

/// From the slowest rule to the fastest.
fn search(lab: &mut Lab) -> Vec<Descent> {
    let (chart, span) = (Chart::of_survey(lab), lab.space.speeds_of_interest());
    let goals = span.map_or([Goal::CHEAPEST, Goal::FASTEST], |span| {
        attainable(span, lab).map(|min_speed| Goal::Cheapest { min_speed })
    });
    let ends = goals.map(|goal| {
        let start = Descent::new(lab, goal, lab.best(goal, LENIENT));
        let end = start.narrow_to(lab, LAST_SWING);
        end.look_afar(lab);
        end.or_restart(lab, LAST_SWING)
    });
    let chart = if span.is_some() { Chart::up_to(ends[1].levels()) } else { chart };
    let mut found = undominated(ends.into(), Descent::levels);
    let mut tried = Vec::new();
    while found.len() < RULES && tried.len() < MOST_TRIES && lab.stop().is_none() {
        lab.set_fraction(0.1 + 0.7 * found.len() as f64 / RULES as f64);
        let levels: Vec<Levels> = found.iter().map(Descent::levels).collect();
        let Some((gap, goal)) = chart.widest_gap(&levels, &tried) else { break };
        tried.push([levels[gap], levels[gap + 1]]);
        let start = Descent::between(lab, goal, [&found[gap], &found[gap + 1]], FIRST_SWING)
            .unwrap_or_else(|| Descent::new(lab, goal, lab.best(goal, STRICT)));
        let rule = start.narrow_to(lab, LAST_SWING).or_restart(lab, LAST_SWING);
        let is_twin = |other: &Levels| {
            let Levels { speed, cost } = rule.levels();
            (speed - other.speed).abs().max((cost - other.cost).abs()) < LEAST_TRADE / 2.0
        };
        if !levels.iter().any(is_twin) {
            found.push(rule);
            found = undominated(found, Descent::levels);
        }
    }
    found
}

/// The logarithms of the speeds that a front is to span, as far as any rule can.
fn attainable([slowest, fastest]: [f64; 2], lab: &Lab) -> [f64; 2] {
    let best = lab.best(Goal::FASTEST, STRICT).1.levels.speed;
    [slowest.ln().min(best - LEAST_SPAN.ln()), fastest.ln()]
}

/// The front as far as the runs so far show it.
fn best_samples(lab: &Lab) -> Vec<Point> {
    let mut best = undominated(lab.readings().collect(), |(_, reading)| reading.levels);
    if let Some(span) = lab.space.speeds_of_interest() {
        let [slowest, fastest] = attainable(span, lab);
        let below = |speed| best.partition_point(|(_, reading)| reading.levels.speed < speed);
        // As at the end of a search, the fastest rule is the first to reach the end of the span.
        let (first, last) = (below(slowest), below(fastest).min(best.len() - 1));
        best = best[first.min(last)..=last].to_vec();
    }
    let count = best.len().min(RULES);
    let pick = |rank: usize| best[rank * (best.len() - 1) / (count - 1).max(1)].0.clone();
    (0..count).map(pick).collect()
}

/// Those that no other beats in both speed and cost, from the slowest to the fastest.
fn undominated<T>(mut rules: Vec<T>, levels: impl Fn(&T) -> Levels) -> Vec<T> {
    rules.sort_by(|a, b| levels(b).speed.total_cmp(&levels(a).speed));
    rules.dedup_by(|slower, faster| levels(slower).cost >= levels(faster).cost);
    rules.reverse();
    rules
}

/// Where gaps are measured. Its axes are linear up to a typical value and logarithmic beyond, so
/// that the rules crowd neither among packets that barely move nor among the very fastest.
struct Chart {
    typical: Levels,
    /// Speeds above this all count as the same.
    ceiling: f64,
}

impl Chart {
    fn of_survey(lab: &Lab) -> Self {
        let timed = lab.readings().filter(|(_, reading)| reading.noise.speed < WELL_TIMED);
        let fastest = timed.map(|(_, reading)| reading.levels.speed).reduce(f64::max);
        let ceiling = fastest.map_or(f64::INFINITY, |speed| speed + 1.0);
        let median = |part: fn(Levels) -> f64| {
            let all = lab.readings().map(|(_, reading)| reading.levels);
            let mut values: Vec<f64> = all.filter(|it| it.speed < ceiling).map(part).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        let typical = Levels { speed: median(|it| it.speed), cost: median(|it| it.cost) };
        Self { typical, ceiling }
    }

    /// For a front whose fast end is known, and not extreme.
    fn up_to(fastest: Levels) -> Self {
        let typical = Levels { speed: fastest.speed - 1.0, cost: fastest.cost - 1.0 };
        Self { typical, ceiling: f64::INFINITY }
    }

    fn place(&self, levels: Levels) -> [f64; 2] {
        let speed = levels.speed.min(self.ceiling) - self.typical.speed;
        [speed, levels.cost - self.typical.cost].map(|level| level.min(100.0).exp().asinh())
    }

    /// The index of the rule before the widest untried gap, and the goal that halves that gap.
    fn widest_gap(&self, rules: &[Levels], tried: &[[Levels; 2]]) -> Option<(usize, Goal)> {
        let places: Vec<[f64; 2]> = rules.iter().map(|&rule| self.place(rule)).collect();
        let sides = |gap: usize| {
            let span = |axis: usize| places[rules.len() - 1][axis] - places[0][axis];
            [0, 1].map(|axis| (places[gap + 1][axis] - places[gap][axis]) / span(axis).max(1e-12))
        };
        let width = |gap: usize| sides(gap)[0].hypot(sides(gap)[1]);
        let is_open = |&gap: &usize| {
            let [a, b] = [rules[gap], rules[gap + 1]];
            (b.speed - a.speed).min(b.cost - a.cost) > LEAST_TRADE && !tried.contains(&[a, b])
        };
        let gap =
            (0..rules.len() - 1).filter(is_open).max_by(|&a, &b| width(a).total_cmp(&width(b)))?;
        let middle = |axis: usize| places[gap][axis].midpoint(places[gap + 1][axis]).sinh().ln();
        let goal = match sides(gap) {
            [speed, cost] if speed >= cost => {
                Goal::Cheapest { min_speed: self.typical.speed + middle(0) }
            }
            _ => Goal::Fastest { max_cost: self.typical.cost + middle(1) },
        };
        Some((gap, goal))
    }
}
