//! A fit as the text of a scenario file.

use super::Fit;
use crate::model::{Headings, Speeds};
use crate::wording::{exact, to_digits};
use crate::{Error, Estimate, Scenario};

/// The digits kept in a scenario, well beyond those that any trace settles.
const DIGITS: usize = 5;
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

pub(super) fn scenario(
    density: f64,
    speeds: &Speeds,
    turn_rate: f64,
    headings: &Headings,
    radius: f64,
) -> Result<Scenario, Error> {
    let number = |value: &f64| format!("{:e}", to_digits(*value, DIGITS));
    let list = |values: &[f64]| values.iter().map(number).collect::<Vec<_>>().join(", ");
    let speed = match speeds {
        Speeds::Fixed(speed) => number(speed),
        Speeds::Range { min, max } => format!("{{ min = {}, max = {} }}", number(min), number(max)),
        Speeds::Weighted { values, weights } => {
            format!("{{ values = [{}], weights = [{}] }}", list(values), list(weights))
        }
    };
    let kind = match headings {
        Headings::Uniform => "'uniform'".to_owned(),
        // Rounding must not take the widest cross beyond a quarter turn.
        Headings::Cross { width } => format!("'cross'\nwidth = {}", number(&width.min(1.57))),
        Headings::VonMises { mean, concentration } => {
            format!(
                "'von-mises'\nmean = {}\nconcentration = {}",
                number(mean),
                number(concentration)
            )
        }
        Headings::Histogram { weights } => format!("'histogram'\nweights = [{}]", list(weights)),
    };
    let [density, turn_rate, radius] = [&density, &turn_rate, &radius].map(number);
    Scenario::from_toml(&format!(
        "[nodes]\ndensity = {density}\nspeed = {speed}\nturn_rate = {turn_rate}\n\
         [headings]\nkind = {kind}\n[region]\nshape = 'disk'\nradius = {radius}\n"
    ))
    .map_err(Error::without_place)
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
        return format!("at least {}", figure(estimate.value));
    }
    format!("{} ± {}", figure(estimate.value), figure(to_digits(estimate.error, 2)))
}

/// A number for a sentence.
pub(super) fn figure(value: f64) -> String {
    exact(to_digits(value, 4))
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", to_digits(100.0 * share, 2))
}
