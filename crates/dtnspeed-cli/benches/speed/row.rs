//! A line of the printed table.

use std::fmt;

pub struct Row {
    label: String,
    figure: String,
    remark: String,
}

impl Row {
    pub fn new(label: impl Into<String>, figure: String, remark: impl Into<String>) -> Self {
        Self { label: label.into(), figure, remark: remark.into() }
    }

    pub fn time(label: impl Into<String>, seconds: f64, remark: impl Into<String>) -> Self {
        let (figure, unit) = match seconds {
            ..1e-3 => (seconds * 1e6, "µs"),
            ..1.0 => (seconds * 1e3, "ms"),
            _ => (seconds, "s "),
        };
        let decimals = (2.0 - figure.log10().floor()).clamp(0.0, 2.0) as usize;
        Self::new(label, format!("{figure:.decimals$} {unit}"), remark)
    }

    pub fn ratio(label: impl Into<String>, ratio: f64, remark: impl Into<String>) -> Self {
        Self::new(label, format!("{ratio:.2} × "), remark)
    }
}

/// The remark on a figure that has a target.
pub fn target(what: &str, is_met: bool) -> String {
    format!("target {what}: {}", if is_met { "met" } else { "missed" })
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "  {:<60}{:>11}   {}", self.label, self.figure, self.remark)
    }
}
