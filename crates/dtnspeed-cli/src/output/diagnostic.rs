//! Errors and warnings, in colour on a terminal.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use dtnspeed::{Error, Place};

use super::printable;
use crate::failure::Failure;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const HELP: Style = AnsiColor::Cyan.on_default().bold();

pub(crate) fn print_error(failure: &Failure) {
    match failure {
        Failure::Input(Error::Scenario { problem, remedy, place, .. }) => {
            let excerpt = place.as_deref().map_or(String::new(), excerpt);
            let [problem, remedy] = [problem, remedy].map(|text| printable(text));
            print_to_stderr(&format!(
                "{ERROR}error:{ERROR:#} {problem}\n{excerpt}{HELP}help:{HELP:#} {remedy}"
            ));
        }
        other => {
            print_to_stderr(&format!("{ERROR}error:{ERROR:#} {}", printable(&other.to_string())))
        }
    }
}

pub(crate) fn warn(warning: &str) {
    print_to_stderr(&format!("{WARNING}warning:{WARNING:#} {}", printable(warning)));
}

/// The line at fault, underlined.
fn excerpt(place: &Place) -> String {
    let (heading, margin) = match place.line {
        Some(line) => (format!("  in {}\n", printable(&place.to_string())), format!("  {line} | ")),
        None => (String::new(), "  --set ".to_owned()),
    };
    let indent = " ".repeat(margin.len() + place.highlight.start);
    let underline = "^".repeat(place.highlight.len());
    format!("{heading}{margin}{}\n{indent}{ERROR}{underline}{ERROR:#}\n", printable(&place.excerpt))
}

fn print_to_stderr(message: &str) {
    // A failure to print cannot itself be reported.
    let _ = writeln!(anstream::stderr(), "{message}");
}
