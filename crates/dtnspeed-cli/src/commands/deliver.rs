//! `dtnspeed deliver`.

use std::path::PathBuf;

use dtnspeed::{DeliverOptions, Delivery, Trace, Worded, deliver};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use super::trace::TraceArguments;
use super::workload::WorkloadArguments;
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
#[command(mut_group("destination", |it| it.required(true)))]
#[command(
    override_usage = "dtnspeed deliver <TRACE> [SCENARIO] <--to <X,Y>|--to-node <ID>> [OPTIONS]"
)]
pub(crate) struct DeliverCommand {
    #[command(flatten)]
    workload: WorkloadArguments,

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
        let (settings, options) = (self.scenario.settings()?, self.workload.options(self.seed)?);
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
        let places = self.workload.to.iter().map(|[x, y]| format!("{x}, {y}"));
        let mut destinations: Vec<_> =
            places.chain(self.workload.to_node.iter().map(|name| format!("node {name}"))).collect();
        if destinations.len() > MOST_IN_TITLE {
            destinations = vec![format!("{} destinations", result.destinations.len())];
        }
        let file = self.trace.file.file_name().unwrap_or_default().to_string_lossy();
        let title = format!("Delivery to {} on {file}", destinations.join(" or "));
        dtnspeed_plot::delivery_report(result, trace, &title)
    }

    /// One file may be several of the inputs, but no output may be any of them.
    fn check_paths(&self) -> Result<(), Failure> {
        let outputs = [&self.out, &self.plot, &self.report].map(Option::as_deref);
        self.trace.check_outputs(&[], &outputs)?;
        let mut inputs = self.scenario.file.iter().chain(&self.workload.rule);
        inputs.try_for_each(|input| {
            check_distinct([Some(input.as_path())].into_iter().chain(outputs))
        })
    }
}
