//! What a fit returns.

use serde::Serialize;

use super::curve::FitCurve;
use crate::warning::sentences;
use crate::{Estimate, Message, Scenario, Spelling, Warning, Worded};

/// The model that is closest to a trace, and how far to trust it. Units are metres and seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The distinct nodes in the file.
    pub nodes: usize,
    /// The rows, waypoints or commands in the file.
    pub records: usize,
    /// The time from the first fix to the last.
    pub duration: f64,
    /// λ, nodes per unit area.
    pub density: Estimate,
    /// The mean speed along the nodes' paths, parked nodes included.
    pub mean_speed: Estimate,
    /// r0, the rate at which a node's velocity decorrelates.
    pub turn_rate: Estimate,
    /// The area that the density refers to.
    pub area: f64,
    /// The duration, less the long stretches in which nothing moves in the area.
    pub time_used: f64,
    /// The share of their time that nodes spend standing.
    pub parked_share: f64,
    /// The fitted nodes and headings, with a disk that suits them and the default rule.
    pub scenario: Scenario,
    /// What was used, dropped and assumed.
    pub notes: Vec<String>,
    /// Where the trace breaks the model, or says too little.
    pub warnings: Vec<String>,
    /// The data against the model: speeds, headings, velocity correlation and nodes present.
    #[serde(skip)]
    pub curves: Vec<FitCurve>,
    /// The radius of the scenario's disk.
    #[serde(skip)]
    pub(crate) radius: f64,
    /// The errors of the heading law's parameters, in words.
    #[serde(skip)]
    pub(super) heading_remark: String,
    #[serde(skip)]
    pub(super) note_values: Vec<Message>,
    #[serde(skip)]
    pub(super) warning_values: Vec<Warning>,
}

impl Fit {
    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }

    /// The [`notes`](Self::notes), with their options still to be spelled.
    pub(crate) fn note_values(&self) -> &[Message] {
        &self.note_values
    }
}

impl Worded for Fit {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.notes = self.note_values().iter().map(|note| note.spelled(spelling)).collect();
        self.warnings = sentences(&self.warning_values, spelling);
    }
}
