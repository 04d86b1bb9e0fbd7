//! `dtnspeed optimize`.

use std::io;
use std::path::{Path, PathBuf};

use clap::ArgGroup;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use dtnspeed::{Constraint, Error, Family, KeyRange, Optimization, OptimizeOptions, Settings};
use dtnspeed::{TraceSearch, optimize_on_trace};
use dtnspeed::{Worded, optimize_families_from_settings, optimize_from_settings};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use super::trace::{OptionalTrace, TraceArguments};
use super::workload::WorkloadArguments;
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, check_distinct, check_name};
use crate::output::{Format, front, trace_front};
use crate::plot::{self, PlotFile};
use crate::progress;
use crate::spelling::Flags;

const EXAMPLES: &str = "\
Examples:
  dtnspeed optimize --set shape=disk --set radius=5 --family paper --family priced --min-speed 0.8
  dtnspeed optimize --over semi_major=0.3:2 --over eccentricity=0:0.95 --plot front.svg
  dtnspeed optimize town.toml --over semi_major=0.3:2 --min-speed 1.2 --out best.toml
  dtnspeed optimize --trace buses.csv --to -97.713,30.2565 --deadline 1h --set range=300 \\
    --family priced --min-delivered 0.8 --out best.toml --plot best.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, after_long_help = format!("{EXAMPLES}\n\n{KEYS}"))]
#[command(group = ArgGroup::new("rules").args(["over", "family"]).required(true).multiple(true))]
#[command(group = ArgGroup::new("limit").args(["min_speed", "min_delivered", "max_cost"]))]
pub(crate) struct OptimizeCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// A numeric key to choose, and its range; repeat it for up to six keys
    #[arg(long, value_name = "KEY=LOW:HIGH")]
    over: Vec<String>,

    /// A kind of rule to tune instead, within the scenario's region as the radio's range; repeat it
    /// to compare several. With --trace, --over may add keys of the radio
    #[arg(long, value_parser = families(), value_delimiter = ',')]
    family: Vec<Family>,

    /// Find the cheapest rule that is at least this fast [default: the whole front]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    min_speed: Option<f64>,

    /// Find the cheapest rule that delivers this share of the packets in time, with --trace and --to
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    min_delivered: Option<f64>,

    /// Find the fastest rule that costs at most this much; with --to, the one that delivers most
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    max_cost: Option<f64>,

    /// Write the front as CSV, or the one best rule as a scenario file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Draw the rules' cost against their speed or their delivery, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// The relative half-width of the reported 95% intervals [default: 0.0025 for one rule and 0.01
    /// for a front, or wider where that is slow]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    precision: Option<f64>,

    /// The random seed; one seed gives one answer
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = OptimizeOptions::default().seed)]
    seed: u64,

    /// Stop searching after this many seconds, and print the best so far
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    max_seconds: Option<f64>,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten, next_help_heading = "On a trace")]
    trace: OptionalTrace,

    /// Without a destination, the compass direction in which packets go [default: the scenario's, or 90]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    #[arg(requires = "trace", conflicts_with = "destination")]
    bearing: Option<f64>,

    #[command(flatten, next_help_heading = "To a destination on a trace")]
    workload: WorkloadArguments,
}

type OutFile = (OutputFile, OutForm);

/// The forms of `--out`.
#[derive(Clone, Copy)]
enum OutForm {
    Scenario,
    Csv,
}

impl OptimizeCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let ranges: Vec<KeyRange> =
            self.over.iter().map(|text| KeyRange::parse(text)).collect::<Result<_, _>>()?;
        let settings = self.scenario.settings()?;
        if let Some(trace) = self.trace.given() {
            return self.run_on_trace(&trace, settings, ranges, format);
        } else if !self.family.is_empty() && !ranges.is_empty() {
            return Err(Failure::OverWithFamily);
        }
        let (out, plot) = self.prepare_files()?;
        let found = self.search(&settings, &ranges)?.worded(&Flags);
        format.print(&found, &front::table(&found), &found.warnings)?;
        match out {
            Some((file, OutForm::Scenario)) => {
                file.write(|sink| front::write_scenario(&found, sink))?
            }
            Some((file, OutForm::Csv)) => file.write(|sink| found.write_csv(sink))?,
            None => {}
        }
        if let Some(file) = plot {
            file.write(&plot::front::figure(&found, &ranges))?;
        }
        Ok(Outcome::of(&[found.status]))
    }

    fn run_on_trace(
        &self,
        trace: &TraceArguments,
        mut settings: Settings,
        ranges: Vec<KeyRange>,
        format: Format,
    ) -> Result<Outcome, Failure> {
        let (mut search, options) = (TraceSearch::default(), self.options());
        (search.families, search.ranges) = (self.family.clone(), ranges);
        let packets = self.workload.has_destination().then(|| self.workload.options(self.seed));
        search.delivery = packets.transpose()?;
        if let Some(bearing) = self.bearing {
            settings = settings.towards(bearing)?;
        }
        search.validate(&settings, &options)?;
        let outputs = [&self.out, &self.plot].map(Option::as_deref);
        trace.check_outputs(&[], &outputs)?;
        for rule in &self.workload.rule {
            check_distinct([Some(rule.as_path())].into_iter().chain(outputs))?;
        }
        let (out, plot) = self.prepare_files()?;

        let trace = trace.load()?;
        let found = optimize_on_trace(&trace, &settings, &search, &options, progress::observer())?;
        let found = found.worded(&Flags);
        format.print(&found, &trace_front::report(&found), &found.warnings)?;
        match out {
            Some((file, OutForm::Scenario)) => {
                file.write(|sink| trace_front::write_scenario(&found, sink))?
            }
            Some((file, OutForm::Csv)) => file.write(|sink| found.write_csv(sink))?,
            None => {}
        }
        if let Some(file) = plot {
            file.write(&dtnspeed_plot::trace_front(&found).title(trace_front::title(&found)))?;
        }
        Ok(Outcome::of(&[found.status]))
    }

    fn prepare_files(&self) -> Result<(Option<OutFile>, Option<PlotFile>), Failure> {
        check_distinct([&self.scenario.file, &self.out, &self.plot].map(Option::as_deref))?;
        let out = self.out.as_deref().map(|path| self.prepare_out(path)).transpose()?;
        let plot = self.plot.as_deref().map(|path| PlotFile::prepare(path, self.overwrite));
        Ok((out, plot.transpose()?))
    }

    fn search(&self, settings: &Settings, ranges: &[KeyRange]) -> Result<Optimization, Error> {
        let (options, observer) = (self.options(), progress::observer());
        if self.family.is_empty() {
            return optimize_from_settings(settings, ranges, &options, observer);
        }
        optimize_families_from_settings(settings, &self.family, &options, observer)
    }

    fn constraint(&self) -> Option<Constraint> {
        let least = self.min_speed.map(Constraint::MinSpeed);
        least
            .or(self.min_delivered.map(Constraint::MinDelivered))
            .or(self.max_cost.map(Constraint::MaxCost))
    }

    fn options(&self) -> OptimizeOptions {
        let mut options = OptimizeOptions::default();
        options.constraint = self.constraint();
        options.precision = self.precision;
        options.seed = self.seed;
        options.max_seconds = self.max_seconds;
        options
    }

    fn prepare_out(&self, path: &Path) -> Result<OutFile, Failure> {
        let is = |kind| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(kind));
        let (form, extension) = match self.constraint() {
            Some(_) if !is("csv") => (OutForm::Scenario, "toml"),
            None if is("toml") => {
                return Err(wrong_extension(
                    path,
                    "without --min-speed, --min-delivered or --max-cost the result is CSV",
                ));
            }
            _ => (OutForm::Csv, "csv"),
        };
        check_name(path, extension);
        Ok((OutputFile::prepare(path, self.overwrite)?, form))
    }
}

fn families() -> impl TypedValueParser<Value = Family> {
    let families = [
        ("paper", "The best heading in an ellipse"),
        ("pull", "The best velocity in an ellipse, with a pull towards nodes ahead"),
        ("priced", "Any hop in range that gains more than it costs"),
    ];
    PossibleValuesParser::new(families.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|name| name.parse::<Family>())
}

fn wrong_extension(path: &Path, reason: &str) -> Failure {
    Failure::Unwritable { path: path.to_owned(), cause: io::Error::other(reason) }
}
