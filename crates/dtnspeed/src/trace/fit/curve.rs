//! The curves that compare a trace with its fitted model.

/// One view of a trace beside the fitted model. It has no points if the trace says nothing of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitCurve {
    /// What x is, with its unit.
    pub x_label: &'static str,
    /// What y is.
    pub y_label: &'static str,
    /// What the trace shows.
    pub data: Vec<[f64; 2]>,
    /// What the model would show, if it were sampled as the trace was.
    pub model: Vec<[f64; 2]>,
}
