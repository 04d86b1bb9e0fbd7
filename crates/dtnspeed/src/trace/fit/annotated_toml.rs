//! A fit as a scenario file, with its errors and diagnostics in the comments.

use super::diagnostics::four_digits;
use super::result::Fit;
use crate::Estimate;
use crate::wording::to_digits;

const COMMENT_WIDTH: usize = 98;

impl Fit {
    /// The scenario as a file, with the errors, notes and warnings in its comments.
    pub fn to_toml(&self) -> String {
        let mut text = comment(&format!(
            "Fitted to a trace of {} nodes and {} records. Units are metres and seconds, and \
             errors are one standard error.",
            self.nodes, self.records
        ));
        text.extend(self.notes.iter().map(|note| comment(&format!("Note: {note}"))));
        text.extend(self.warnings.iter().map(|warning| comment(&format!("Warning: {warning}"))));
        text.push('\n');
        for line in self.scenario.to_toml().lines() {
            text.extend(self.remark(line).map(|remark| comment(&remark)));
            text.extend([line, "\n"]);
        }
        text
    }

    /// What to say above a line of the scenario.
    fn remark(&self, line: &str) -> Option<String> {
        Some(match line.split(' ').next()? {
            "density" => format!("Nodes per m²: {}", with_error(self.density)),
            "speed" => format!("Mean speed: {}", with_error(self.mean_speed)),
            "turn_rate" => format!("Turns per second: {}", with_error(self.turn_rate)),
            "kind" => self.heading_remark.clone(),
            "bearing" => "The compass direction that headings are measured from, and that replay \
                          sends packets in."
                .to_owned(),
            "shape" => format!(
                "Not fitted: a round range that suits the trace's density and area, and holds \
                 about {} nodes. Put your radio's here.",
                to_digits(self.density.value * std::f64::consts::PI * self.radius.powi(2), 2)
            ),
            "merit" => "Not fitted: the default rule.".to_owned(),
            _ => return None,
        })
    }
}

/// Wrapped comment lines. Notes can quote the trace, whose text must not end a comment.
fn comment(sentences: &str) -> String {
    let words = sentences.split(|c: char| c.is_whitespace() || c.is_control());
    let (mut text, mut width) = ("#".to_owned(), 1);
    for word in words.filter(|word| !word.is_empty()) {
        let length = word.chars().count() + 1;
        if width + length > COMMENT_WIDTH && width > 1 {
            text.push_str("\n#  ");
            width = 3;
        }
        text.extend([" ", word]);
        width += length;
    }
    text + "\n"
}

fn with_error(estimate: Estimate) -> String {
    if estimate.lower_bound {
        return format!("at least {}", four_digits(estimate.value));
    }
    format!("{} ± {}", four_digits(estimate.value), four_digits(to_digits(estimate.error, 2)))
}
