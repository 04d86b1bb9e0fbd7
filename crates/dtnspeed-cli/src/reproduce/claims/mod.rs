//! The paper's statements about its figures, each with a numerical test.

mod accuracy;
mod curves;
mod trends;
mod verdict;

use dtnspeed::Engine;
use serde::Serialize;

pub(super) use verdict::{Finding, Verdict};

use super::study::Study;
use verdict::{Bound, Case};

/// The error that the paper calls modest. Its "almost" and "little" are held to the same.
const MODEST_ERROR: f64 = 0.1;

#[derive(Serialize)]
pub(super) struct Claim {
    /// A name for scripts, which stays when the wording changes.
    pub name: &'static str,
    /// The study that it is about, or `None` if it is about the agreement of the engines.
    pub study: Option<&'static str>,
    pub statement: &'static str,
    pub test: &'static str,
    /// One for each engine, or one for both. The last gives the claim's verdict, since it rests on
    /// the simulation.
    pub findings: Vec<Finding>,
}

impl Claim {
    pub fn verdict(&self) -> Verdict {
        self.findings.last().map_or(Verdict::Undecided, |finding| finding.verdict)
    }
}

pub(super) fn check(studies: &[Study; 3]) -> Vec<Claim> {
    let [region, nodes, headings] = studies;
    let groups = [
        accuracy::claims(studies),
        trends::of_region(region),
        trends::of_nodes(nodes),
        trends::of_headings(headings),
    ];
    groups.into_iter().flatten().collect()
}

/// A claim that has not been tested yet.
struct ClaimText {
    name: &'static str,
    statement: &'static str,
    test: &'static str,
}

impl ClaimText {
    /// Tests a trend by each engine on its own.
    fn trend(self, study: &Study, bound: Bound, cases: impl Fn(Engine) -> Vec<Case>) -> Claim {
        let findings = [Engine::Analysis, Engine::Simulation]
            .map(|engine| Finding::evaluate(engine, &cases(engine), bound));
        self.with(Some(study.grid.name), findings.into())
    }

    /// Tests one engine against the other.
    fn agreement(self, bound: Bound, cases: &[Case]) -> Claim {
        self.with(None, vec![Finding::evaluate("both", cases, bound)])
    }

    fn with(self, study: Option<&'static str>, findings: Vec<Finding>) -> Claim {
        Claim { name: self.name, study, statement: self.statement, test: self.test, findings }
    }
}
