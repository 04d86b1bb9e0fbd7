//! The parts of an HTML page that needs no other file. Each function returns HTML.
//!
//! ```
//! use dtnspeed_plot::{Figure, Panel, Scale, Series, report};
//!
//! let line = Series::line([[1.0, 1.62], [2.0, 2.18]]);
//! let panel = Panel::new(Scale::linear("Density"), Scale::linear("Speed")).with([line]);
//! let rows = [["density", "speed"], ["<2", "1.62"]];
//! let body = report::figure(&Figure::new([panel])) + &report::table(rows, report::escaped);
//!
//! let page = report::page("Speed & density", "", &body);
//! assert!(page.contains("<h1>Speed &amp; density</h1>") && page.contains("<td>&lt;2</td>"));
//! assert!(page.contains("<figure><svg"));
//! ```

use crate::Figure;
pub use crate::markup::escaped;

const STYLE: &str = include_str!("style.css");

/// A whole page. `title` is plain text, `extra_style` is CSS to follow the standard style sheet,
/// and `body` is HTML to follow the title.
pub fn page(title: &str, extra_style: &str, body: &str) -> String {
    let title = escaped(title);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}{extra_style}</style>\n</head>\n<body>\n\
         <h1>{title}</h1>\n{body}</body>\n</html>\n"
    )
}

/// A figure, embedded as SVG.
pub fn figure(figure: &Figure) -> String {
    format!("<figure>{}</figure>\n", figure.svg())
}

/// A table whose first row is its heading, and whose columns after the first are aligned as
/// numbers. `html` turns a cell's text into HTML; for plain text, pass [`escaped`].
pub fn table(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    html: impl Fn(&str) -> String,
) -> String {
    let rows = rows.into_iter().enumerate().map(|(index, row)| {
        let tag = if index == 0 { "th" } else { "td" };
        let cells = row.into_iter().map(|cell| format!("<{tag}>{}</{tag}>", html(cell.as_ref())));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    });
    format!("<table class=\"numbers\">\n{}</table>\n", rows.collect::<String>())
}
