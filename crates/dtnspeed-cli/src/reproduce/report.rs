//! The report: one HTML page with the figures, the points and each claim's verdict.

use std::io::{self, Write};

use dtnspeed::Engine;
use dtnspeed_plot::report::{self, escaped};

use super::claims::{Claim, Finding, Verdict};
use super::measurement::{Measurement, SIGNIFICANCE};
use super::study::{GridPoint, Metric, Study};
use super::summary::Summary;
use super::{figures, setting};
use crate::output::digits::with_margin;

const TITLE: &str = "Packet speed and cost: the paper's results, reproduced";
const STYLE: &str = include_str!("report.css");

pub(super) fn write(file: &mut dyn Write, summary: &Summary, studies: &[Study]) -> io::Result<()> {
    let mut html = Vec::new();
    body(&mut html, summary, studies)?;
    file.write_all(report::page(TITLE, STYLE, &String::from_utf8_lossy(&html)).as_bytes())
}

fn body(page: &mut dyn Write, summary: &Summary, studies: &[Study]) -> io::Result<()> {
    writeln!(
        page,
        "<p>The figures of arXiv:1801.02229, computed by the paper's analysis, which is an \
         approximation, and by a simulation of the exact model. Made by dtnspeed {} with seed {}, \
         to a precision of {}.</p>",
        summary.version, summary.seed, summary.precision,
    )?;
    overview(page, summary)?;
    writeln!(page, "<h2>How close is the analysis?</h2>")?;
    claims(page, summary, None, &["Analysis against simulation"])?;
    write!(
        page,
        "<h2>The setting</h2>\n<p>{}</p>\n{}",
        html(
            "Unless a grid varies them, the density λ, the turn rate r_0, the node speed and the \
             semi-major axis a are 1, the eccentricity ε is 0.7, and headings are uniform. The \
             packet hops to the node in its region that heads most nearly for the destination, \
             and a hop costs the square of its length."
        ),
        report::figure(&setting::figure()),
    )?;
    for study in studies {
        let (title, figure) = (study.grid.title, report::figure(&figures::of_study(study)));
        write!(page, "<h2>{title}</h2>\n{figure}")?;
        claims(page, summary, Some(study.grid.name), &["Analysis", "Simulation"])?;
        points(page, study)?;
    }
    judging(page, summary)
}

fn overview(page: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    writeln!(page, "<h2>In brief</h2>\n<p>{} Trends are judged here", summary.verdict_counts())?;
    writeln!(page, "by the simulation. Every claim that is not listed holds.</p>\n<ul>")?;
    for claim in summary.not_holding() {
        let (name, statement) = (claim.name, html(claim.statement));
        let (badge, worst) = (badge(claim.verdict()), claim.findings.last().map(worst));
        let worst = worst.unwrap_or_default();
        writeln!(page, "<li>{badge} <a href=\"#{name}\">{statement}</a>{worst}</li>")?;
    }
    writeln!(page, "</ul>")?;
    write!(page, "{}", report::table(summary.table(), html))?;
    writeln!(
        page,
        "<p>{} Relative precision is out of reach there, so those points are simulated to an \
         absolute one. Their deviations can be large, and are in each grid's table.</p>",
        html(&summary.note)
    )
}

fn claims(
    page: &mut dyn Write,
    summary: &Summary,
    study: Option<&str>,
    headings: &[&str],
) -> io::Result<()> {
    let headings = headings.join("</th><th>");
    writeln!(
        page,
        "<table class=\"claims\">\n<tr><th>Claim and test</th><th>{headings}</th></tr>"
    )?;
    for Claim { name, statement, test, findings, .. } in
        summary.claims.iter().filter(|claim| claim.study == study)
    {
        let (statement, test) = (html(statement), html(test));
        let cells: String = findings.iter().map(finding).collect();
        writeln!(page, "<tr id=\"{name}\"><td>{statement}<small>{test}</small></td>{cells}</tr>")?;
    }
    writeln!(page, "</table>")
}

fn finding(finding: &Finding) -> String {
    let counts = [
        (finding.cases_for, "for"),
        (finding.cases_against, "against"),
        (finding.cases_in_noise, "within noise"),
    ];
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let counts: Vec<_> = counts.map(|(count, side)| format!("{count} {side}")).collect();
    let (badge, counts) = (badge(finding.verdict), counts.join(", "));
    format!("<td>{badge}<small>Cases: {counts}</small>{}</td>", worst(finding))
}

fn worst(finding: &Finding) -> String {
    finding.worst.as_ref().map_or(String::new(), |worst| {
        let measure = percent(Measurement { value: worst.value, error: worst.error });
        format!("<small>Worst: {measure} ({})</small>", html(&worst.place))
    })
}

fn badge(verdict: Verdict) -> String {
    format!("<b class=\"verdict {}\">{verdict}</b>", verdict.to_string().replace(' ', "-"))
}

fn points(page: &mut dyn Write, study: &Study) -> io::Result<()> {
    let columns = |metric| {
        [format!("{metric}, analysis"), format!("{metric}, simulation"), "deviation".to_owned()]
    };
    let mut rows = vec![vec!["point".to_owned()]];
    rows[0].extend(Metric::BOTH.into_iter().flat_map(columns));
    for point in &study.points {
        let remark = if point.is_under_floor() { " (under the floor)" } else { "" };
        let mut row = vec![study.place(point) + remark];
        row.extend(Metric::BOTH.into_iter().flat_map(|metric| cells(point, metric)));
        rows.push(row);
    }
    let (count, name) = (study.points.len(), study.grid.name);
    writeln!(page, "<details><summary>All {count} points of the {name} grid</summary>")?;
    writeln!(page, "{}</details>", report::table(rows, html))
}

fn cells(point: &GridPoint, metric: Metric) -> [String; 3] {
    let [solved, simulated] = [Engine::Analysis, Engine::Simulation].map(|engine| {
        let measurement = point.measurement(engine, metric);
        measurement.is_known().then(|| with_margin(measurement.value, measurement.margin()))
    });
    [
        solved.map_or("none".to_owned(), |[value, _]| value),
        simulated.map_or("none".to_owned(), |parts| parts.join(" ± ")),
        percent(point.deviation(metric)),
    ]
}

fn judging(page: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    writeln!(
        page,
        "<h2>How the claims are judged</h2>\n\
         <p>The claims are paraphrased. The paper gives most of them without numbers, so the \
         thresholds are this report's own, and each test states its one. A test has many cases, \
         such as each step along each curve. A case counts for or against only if it clears the \
         threshold by {SIGNIFICANCE} standard errors, or that many numerical errors of the analysis. \
         A ± is a 95% interval. Points under the floor take part in the trends, but not in the \
         claims about the deviation.</p>\n<table>"
    )?;
    for (verdict, meaning) in [
        (Verdict::Holds, "No case is against, and at least half are for."),
        (Verdict::HasExceptions, "Some cases are against, but more are for."),
        (Verdict::Fails, "Some cases are against, and no more are for."),
        (Verdict::Undecided, "No case is against, but noise hides most. Try a smaller precision."),
    ] {
        writeln!(page, "<tr><td>{}</td><td>{meaning}</td></tr>", badge(verdict))?;
    }
    writeln!(page, "</table>")?;
    summary.warnings.iter().try_for_each(|it| writeln!(page, "<p>Warning: {}</p>", escaped(it)))
}

/// To a tenth of a percent at most.
fn percent(share: Measurement) -> String {
    let (value, margin) = (100.0 * share.value, 100.0 * share.margin());
    if !share.is_known() {
        "none".to_owned()
    } else if margin < 0.05 {
        format!("{value:+.1}%")
    } else {
        let decimals = usize::from(margin < 2.0);
        format!("{value:+.decimals$}% ± {margin:.decimals$}")
    }
}

/// Escapes the text, sets its symbols' subscripts, and keeps each equation on one line.
fn html(text: &str) -> String {
    let text = escaped(text).replace("_0", "<sub>0</sub>").replace("_w", "<sub>w</sub>");
    text.replace(" = ", "&nbsp;=&nbsp;").replace(" → ", "&nbsp;→&nbsp;")
}
