//! `dtnspeed deliver`.

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use dtnspeed::{DeliverOptions, Delivery, Endpoint, Settings, Trace, Worded, deliver};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments, read_settings};
use super::trace::TraceArguments;
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, check_distinct, check_name};
use crate::output::{Format, delivery};
use crate::plot::PlotFile;
use crate::progress;
use crate::spelling::Flags;

/// A report's title names at most this many destinations.
const MOST_IN_TITLE: usize = 3;
const SCENARIO: &str = "A TOML scenario with your rule, the cost and the radio [default: the paper's \
                        rule, on a radio that suits the trace]";
const SETTINGS: &str = "Change a key, as in range=150 or beacon=5; repeat it for more";
const PROTOCOLS: &str = "\
Protocols:
  rule       The scenario's rule, in its region
  direct     The source keeps the packet until it meets the destination
  greedy     To the node nearest the destination
  move       To the node whose course passes nearest to it, after MoVe
  aerorp     To the node that will be in range of it soonest, after AeroRP
  paper      To the node that heads most directly for it
  spray      Binary spray and wait, with --copies copies
  epidemic   A copy to every node; no protocol arrives sooner
  prophet    A copy to each node that is likelier to deliver it; runs only if named
  oracle     Knows the future, and has the least delay + --weight * cost";

#[derive(clap::Args)]
#[command(after_long_help = format!(
    "{PROTOCOLS}\n\n{KEYS}\nHere the trace stands in for [nodes] and [headings], lengths are metres \
     and times are seconds.\nA missing range or beacon is chosen to suit the trace."
))]
#[command(mut_arg("file", |it| it.help(SCENARIO)), mut_arg("settings", |it| it.help(SETTINGS)))]
#[command(group = ArgGroup::new("destination").args(["to", "to_node"]).required(true).multiple(true))]
#[command(
    override_usage = "dtnspeed deliver <TRACE> [SCENARIO] <--to <X,Y>|--to-node <ID>> [OPTIONS]"
)]
pub(crate) struct DeliverCommand {
    /// A destination, in the file's coordinates, longitude first; repeat it if any of several will do
    #[arg(long, value_name = "X,Y", value_parser = place, allow_hyphen_values = true)]
    to: Vec<[f64; 2]>,

    /// A node that is a destination; repeat it for more
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    to_node: Vec<String>,

    /// A node that starts packets; repeat it for more [default: every node]
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    from: Vec<String>,

    /// A fixed sensor that starts packets; repeat it for more
    #[arg(long, value_name = "X,Y", value_parser = place, allow_hyphen_values = true)]
    from_place: Vec<[f64; 2]>,

    /// The age at which a packet is late: seconds, or as 15min or 2h [default: to suit the trace]
    #[arg(long, value_name = "T", value_parser = seconds, allow_hyphen_values = true)]
    deadline: Option<f64>,

    /// The time between one source's packets [default: about a quarter of the deadline]
    #[arg(long, value_name = "T", value_parser = seconds, allow_hyphen_values = true)]
    every: Option<f64>,

    /// The protocols to run, compared with the first; repeat it or use commas [default: rule, direct,
    /// greedy, move, aerorp, paper, spray, epidemic; and oracle with --weight]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    protocol: Vec<String>,

    /// One more rule, named after its file; repeat it for more
    #[arg(long, value_name = "FILE.toml")]
    rule: Vec<PathBuf>,

    /// The copies that spray makes of a packet, the source's included
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    #[arg(default_value_t = DeliverOptions::default().copies)]
    copies: u32,

    /// The seconds of delay that one unit of cost is worth to oracle
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    weight: Option<f64>,

    /// The random seed, for losses and ties
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = DeliverOptions::default().seed)]
    seed: u64,

    /// Write a row for each packet and protocol
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,

    /// Draw the share delivered against time and against cost, and maps, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Write the tables, figures and settings as one page that needs no other file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    #[command(flatten)]
    trace: TraceArguments,

    #[command(flatten)]
    scenario: ScenarioArguments,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl DeliverCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let (settings, options) = (self.scenario.settings()?, self.options()?);
        options.validate(&settings)?;
        self.check_paths()?;
        let prepare = |path: &Option<PathBuf>, extension| {
            path.iter().for_each(|path| check_name(path, extension));
            path.as_ref().map(|path| OutputFile::prepare(path, self.overwrite)).transpose()
        };
        let (table_file, page_file) = (prepare(&self.out, "csv")?, prepare(&self.report, "html")?);
        let plot_file =
            self.plot.as_ref().map(|path| PlotFile::prepare(path, self.overwrite)).transpose()?;

        let trace = self.trace.load()?;
        let result = deliver(&trace, &settings, &options, progress::observer())?.worded(&Flags);
        format.print(&result, &delivery::report(&result), &result.warnings)?;
        if let Some(file) = table_file {
            file.write(|out| result.write_csv(out))?;
        }
        let outcome = Outcome::of(&[result.status]);
        if let Some(file) = plot_file {
            file.write(&dtnspeed_plot::delivery(&result, &trace))?;
        }
        if let Some(file) = page_file {
            file.write(|out| out.write_all(self.page(&result, &trace).as_bytes()))?;
        }
        Ok(outcome)
    }

    fn page(&self, result: &Delivery, trace: &Trace) -> String {
        let places = self.to.iter().map(|[x, y]| format!("{x}, {y}"));
        let mut destinations: Vec<_> =
            places.chain(self.to_node.iter().map(|name| format!("node {name}"))).collect();
        if destinations.len() > MOST_IN_TITLE {
            destinations = vec![format!("{} destinations", result.destinations.len())];
        }
        let file = self.trace.file.file_name().unwrap_or_default().to_string_lossy();
        let title = format!("Delivery to {} on {file}", destinations.join(" or "));
        dtnspeed_plot::delivery_report(result, trace, &title)
    }

    fn options(&self) -> Result<DeliverOptions, Failure> {
        let mut options = DeliverOptions::default();
        options.to = endpoints(&self.to, &self.to_node);
        options.from = endpoints(&self.from_place, &self.from);
        (options.deadline, options.every) = (self.deadline, self.every);
        options.protocols = self.protocol.iter().map(|name| name.trim().to_owned()).collect();
        options.rules = self.rule.iter().map(|path| named_rule(path)).collect::<Result<_, _>>()?;
        (options.copies, options.weight, options.seed) = (self.copies, self.weight, self.seed);
        Ok(options)
    }

    /// One file may be several of the inputs, but no output may be any of them.
    fn check_paths(&self) -> Result<(), Failure> {
        let outputs = [&self.out, &self.plot, &self.report].map(Option::as_deref);
        self.trace.check_outputs(&[], &outputs)?;
        let mut inputs = self.scenario.file.iter().chain(&self.rule);
        inputs.try_for_each(|input| {
            check_distinct([Some(input.as_path())].into_iter().chain(outputs))
        })
    }
}

fn endpoints(places: &[[f64; 2]], nodes: &[String]) -> Vec<Endpoint> {
    let nodes = nodes.iter().cloned().map(Endpoint::Node);
    places.iter().copied().map(Endpoint::Place).chain(nodes).collect()
}

fn named_rule(path: &Path) -> Result<(String, Settings), Failure> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok((name, read_settings(Some(path), &[])?))
}

fn place(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    (text.split_once(',').and_then(|(x, y)| Some([number(x)?, number(y)?]))).ok_or(
        "write two numbers with a comma and no space between them, longitude first, such as \
         -97.713,30.2565; for a node, use --to-node or --from",
    )
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    dtnspeed::parse_duration(text)
        .ok_or("write seconds, or a number with a unit, such as 900, 15min or 2h")
}
