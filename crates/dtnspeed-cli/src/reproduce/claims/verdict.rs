//! The verdict on a claim, from how many of its cases are significantly for and against it.

use std::fmt;

use serde::Serialize;

use crate::reproduce::measurement::Measurement;

/// One point, or pair of points, at which a claim is tested.
pub(super) struct Case {
    pub place: String,
    /// A share, such as a relative change.
    pub measure: Measurement,
}

/// What a claim asks of the measure of each case.
#[derive(Clone, Copy)]
pub(super) enum Bound {
    Above(f64),
    Below(f64),
    /// On either side of zero.
    Within(f64),
}

impl Bound {
    /// The slack: how far inside the bound the measure is, or negative if it is outside.
    fn slack(self, measure: Measurement) -> Measurement {
        match self {
            Self::Above(least) => measure - Measurement::exact(least),
            Self::Below(most) => Measurement::exact(most) - measure,
            Self::Within(most) => Measurement::exact(most) - measure.abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    /// No case is against, and at least half are clearly for.
    Holds,
    /// Some cases are clearly against, but more are clearly for.
    HasExceptions,
    /// Some cases are clearly against, and no more are clearly for.
    Fails,
    /// No case is against, but noise hides most.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Holds => "holds",
            Self::HasExceptions => "has exceptions",
            Self::Fails => "fails",
            Self::Undecided => "undecided",
        })
    }
}

/// How a claim fared against one source of numbers.
#[derive(Serialize)]
pub(crate) struct Finding {
    /// `analysis`, `simulation`, or `both` for a claim about how they agree.
    pub by: String,
    pub verdict: Verdict,
    pub cases_for: usize,
    pub cases_against: usize,
    pub cases_in_noise: usize,
    pub worst: Option<WorstCase>,
}

/// The case with the least slack, among those against the claim if there are any.
#[derive(Serialize)]
pub(crate) struct WorstCase {
    pub place: String,
    pub value: f64,
    pub error: f64,
}

impl Finding {
    pub(super) fn evaluate(by: impl ToString, cases: &[Case], bound: Bound) -> Self {
        let slack = |case: &Case| bound.slack(case.measure);
        let clear = cases.iter().filter(|case| slack(case).is_significant());
        let (agreeing, against): (Vec<_>, Vec<_>) = clear.partition(|case| slack(case).value > 0.0);
        let (cases_for, cases_against) = (agreeing.len(), against.len());
        let cases_in_noise = cases.len() - cases_for - cases_against;
        let verdict = match cases_against {
            0 if cases_for >= cases_in_noise.max(1) => Verdict::Holds,
            0 => Verdict::Undecided,
            _ if cases_for > cases_against => Verdict::HasExceptions,
            _ => Verdict::Fails,
        };
        let candidates = if against.is_empty() { cases.iter().collect() } else { against };
        let worst = candidates
            .into_iter()
            .filter(|case| case.measure.is_known())
            .min_by(|one, other| slack(one).value.total_cmp(&slack(other).value))
            .map(|Case { place, measure }| WorstCase {
                place: place.clone(),
                value: measure.value,
                error: measure.error,
            });
        Self { by: by.to_string(), verdict, cases_for, cases_against, cases_in_noise, worst }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluate(values: &[f64], bound: Bound) -> Finding {
        let case = |&value: &f64| Case {
            place: value.to_string(),
            measure: Measurement { value, error: 0.01 },
        };
        Finding::evaluate("simulation", &values.iter().map(case).collect::<Vec<_>>(), bound)
    }

    #[test]
    fn only_cases_beyond_the_noise_decide() {
        for (values, verdict) in [
            (&[0.1, 0.2, -0.02][..], Verdict::Holds),
            (&[0.1, 0.2, -0.04], Verdict::HasExceptions),
            (&[0.1, 0.02, -0.04], Verdict::Fails),
            (&[0.1, 0.02, 0.02], Verdict::Undecided),
            (&[f64::NAN], Verdict::Undecided),
            (&[], Verdict::Undecided),
        ] {
            assert_eq!(evaluate(values, Bound::Above(0.0)).verdict, verdict, "{values:?}");
        }
    }

    #[test]
    fn the_worst_case_is_the_furthest_past_the_bound() {
        let values = [0.2, f64::NAN, -0.3, 0.0];
        let worst = |bound| evaluate(&values, bound).worst.unwrap().place;
        assert_eq!([Bound::Within(0.1), Bound::Below(0.1)].map(worst), ["-0.3", "0.2"]);
    }
}
