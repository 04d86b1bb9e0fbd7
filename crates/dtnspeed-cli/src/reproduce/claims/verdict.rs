//! From noisy cases to a verdict.

use std::fmt;

use serde::Serialize;

use crate::reproduce::reading::Reading;

/// One place where a claim can be put to the test.
pub(super) struct Case {
    pub place: String,
    /// A share, such as a relative change.
    pub measure: Reading,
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
    /// Positive where the bound is kept.
    fn slack(self, measure: Reading) -> Reading {
        match self {
            Self::Above(least) => measure - Reading::exact(least),
            Self::Below(most) => Reading::exact(most) - measure,
            Self::Within(most) => Reading::exact(most) - measure.abs(),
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
    pub worst: Option<Worst>,
}

/// The case least kind to a claim, among those against it if there are any.
#[derive(Serialize)]
pub(crate) struct Worst {
    pub place: String,
    pub value: f64,
    pub error: f64,
}

impl Finding {
    pub(super) fn weigh(by: impl ToString, cases: &[Case], bound: Bound) -> Self {
        let slack = |case: &Case| bound.slack(case.measure);
        let clear = cases.iter().filter(|case| slack(case).is_clear_of_zero());
        let (agreeing, against): (Vec<_>, Vec<_>) = clear.partition(|case| slack(case).value > 0.0);
        let (cases_for, cases_against) = (agreeing.len(), against.len());
        let cases_in_noise = cases.len() - cases_for - cases_against;
        let verdict = match cases_against {
            0 if cases_for >= cases_in_noise.max(1) => Verdict::Holds,
            0 => Verdict::Undecided,
            _ if cases_for > cases_against => Verdict::HasExceptions,
            _ => Verdict::Fails,
        };
        let suspects = if against.is_empty() { cases.iter().collect() } else { against };
        let worst = suspects
            .into_iter()
            .filter(|case| case.measure.is_known())
            .min_by(|one, other| slack(one).value.total_cmp(&slack(other).value))
            .map(|Case { place, measure }| Worst {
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

    fn weigh(values: &[f64], bound: Bound) -> Finding {
        let case = |&value: &f64| Case {
            place: value.to_string(),
            measure: Reading { value, error: 0.01 },
        };
        Finding::weigh("simulation", &values.iter().map(case).collect::<Vec<_>>(), bound)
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
            assert_eq!(weigh(values, Bound::Above(0.0)).verdict, verdict, "{values:?}");
        }
    }

    #[test]
    fn the_worst_case_is_the_furthest_past_the_bound() {
        let values = [0.2, f64::NAN, -0.3, 0.0];
        let worst = |bound| weigh(&values, bound).worst.unwrap().place;
        assert_eq!([Bound::Within(0.1), Bound::Below(0.1)].map(worst), ["-0.3", "0.2"]);
    }
}
