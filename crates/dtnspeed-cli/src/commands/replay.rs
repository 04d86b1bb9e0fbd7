//! `dtnspeed replay`.

use std::path::PathBuf;

use dtnspeed::{JourneyReport, ReplayOptions, ReplayRule, Worded};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use super::trace::{BearingArgument, TraceArguments};
use crate::failure::Failure;
use crate::output::file::{Overwrite, check_distinct};
use crate::output::{Format, replay};
use crate::plot::PlotFile;
use crate::progress;
use crate::spelling::Flags;

const RULE: &str = "A TOML scenario with the region, potential and cost [default: the paper's rule, \
                    in a disk that suits the trace]";
const SETTINGS: &str = "Change a key of the rule, as in radius=50; repeat it for more";
const BEARING: &str = "The compass direction of the destination: 0 is north (+y), 90 is east (+x) \
                       [default: the scenario's, or 90]";

#[derive(clap::Args)]
#[command(mut_arg("bearing", |it| it.help(BEARING)))]
#[command(after_long_help = format!("{KEYS}\nHere the trace stands in for [nodes] and [headings]."))]
#[command(mut_arg("file", |it| it.help(RULE)), mut_arg("settings", |it| it.help(SETTINGS)))]
pub(crate) struct ReplayCommand {
    #[command(flatten)]
    trace: TraceArguments,

    #[command(flatten)]
    bearing: BearingArgument,

    #[command(flatten)]
    scenario: ScenarioArguments,

    /// Follow one packet, which starts on this node
    #[arg(long, value_name = "NODE", requires = "at", allow_hyphen_values = true)]
    from: Option<String>,

    /// When that packet starts: seconds on the file's clock, a date, or +2h from its start
    #[arg(long, value_name = "TIME", requires = "from", allow_hyphen_values = true)]
    at: Option<String>,

    /// The random seed, for the packets' starts and for ties
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = ReplayOptions::default().seed)]
    seed: u64,

    /// Draw the replay beside the prediction, or the one packet's path, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl ReplayCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let rule = ReplayRule::new(self.bearing.applied_to(self.scenario.settings()?)?);
        let plot = self.plot.as_deref();
        self.trace.check_outputs(&[], &[plot])?;
        check_distinct([self.scenario.file.as_deref(), plot])?;
        let plot = plot.map(|path| PlotFile::prepare(path, self.overwrite)).transpose()?;
        let trace = self.trace.load()?;
        let mut options = ReplayOptions::default();
        (options.view, options.seed) = (self.bearing.view(), self.seed);

        if let Some((node, time)) = self.from.as_deref().zip(self.at.as_deref()) {
            let time = trace.parse_time(time)?;
            let JourneyReport { journey, notes, .. } =
                rule.follow(&trace, &options, node, time)?.worded(&Flags);
            format.print(&journey, &replay::journey(&journey, &trace), &notes)?;
            if let Some(file) = plot {
                file.write(&dtnspeed_plot::journey(&journey, &trace, node, time))?;
            }
            return Ok(Outcome::Done);
        }
        let report = rule.replay(&trace, &options, progress::observer())?.worded(&Flags);
        let metrics = &report.replay.metrics;
        format.print(&report, &replay::report(&report), &metrics.warnings)?;
        if let Some(file) = plot {
            file.write(&dtnspeed_plot::replay(&report))?;
        }
        Ok(Outcome::of(&[metrics.status]))
    }
}
