//! `dtnspeed sweep`.

use std::fs;
use std::path::{Path, PathBuf};

use dtnspeed::internal::{shown, sweep_files, table_axes};
use dtnspeed::{Axis, Engine, ReplayOptions, RowStatus, Status, Sweep, SweepOptions};
use serde::{Serialize, Serializer};

use super::Outcome;
use super::analysis::AnalysisArguments;
use super::scenario::{KEYS, ScenarioArguments};
use super::simulate::SimulationArguments;
use super::trace::{BearingArgument, OptionalTrace, TraceArguments};
use super::workload::WorkloadArguments;
use crate::failure::Failure;
use crate::output::file::{Overwrite, check_distinct, check_name};
use crate::output::{Format, rows};
use crate::plot::{self, PlotFile};
use crate::progress;
use crate::signals::Listener;
use crate::spelling::Flags;

const FORCE: &str = "Replace a plot, or the table of another sweep; this sweep's own rows are kept";
const PRECISION: &str = "The relative half-width of the 95% intervals [default: 0.005]; with \
                         --engine analysis, the numerical error";

const BEARING: &str = "For a replay, the compass direction of the destination: 0 is north (+y), 90 is \
                       east (+x) [default: the scenario's, or 90]";
/// The flags that mean nothing on a trace.
const MODEL_FLAGS: [&str; 8] = [
    "engine",
    "precision",
    "time",
    "max_seconds",
    "speed_floor",
    "approximation",
    "method",
    "grid",
];

#[derive(clap::Args)]
#[command(mut_arg("trace", |it| it.conflicts_with_all(MODEL_FLAGS)))]
#[command(mut_arg("bearing", |it| it.help(BEARING).requires("trace").conflicts_with("destination")))]
#[command(after_long_help = KEYS)]
#[command(mut_arg("force", |it| it.help(FORCE)), mut_arg("precision", |it| it.help(PRECISION)))]
#[command(mut_arg("max_seconds", |it| it.help("Stop simulating each point after this many seconds")))]
pub(crate) struct SweepCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// A key and its values, as KEY=FROM:TO:STEP or KEY=A,B,C; repeat it for a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,

    /// What to run at each point [default: both, or the simulation for priced rules]
    #[arg(long, value_enum, value_name = "NAME")]
    engine: Option<EngineChoice>,

    /// Keep the table in this CSV file; the same command resumes from it
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,

    /// Draw the speed and the cost, or what was delivered, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    sampling: SimulationArguments,

    /// For a packet slower than this share of the top node speed, loosen the precision in proportion
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, allow_hyphen_values = true)]
    speed_floor: f64,

    #[command(flatten)]
    analysis: AnalysisArguments,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(
        flatten,
        next_help_heading = "On a trace, by replay; or by delivery, with --to or --to-node"
    )]
    trace: OptionalTrace,

    #[command(flatten)]
    bearing: BearingArgument,

    #[command(flatten)]
    workload: WorkloadArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineChoice {
    /// The paper's approximation: a millisecond or so a point
    Analysis,
    /// The exact model
    Simulation,
    /// A row for each
    Both,
}

impl SweepCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let axes: Vec<Axis> =
            self.vary.iter().map(|text| Axis::parse(text)).collect::<Result<_, _>>()?;
        self.check_paths()?;
        let mut sweep = match self.trace.given() {
            Some(trace) => self.on_trace(&trace, axes)?,
            None => Sweep::from_settings(&self.scenario.settings()?, axes, self.options()?)?,
        };
        // Opening writes the description, which a signal must not leave half done.
        let listener = Listener::new();
        let (resumed, plot_file) = self.open_files(&mut sweep)?;
        let status = sweep.run(progress::observer())?;
        drop(listener);

        let (finished, size) = (sweep.rows().count(), sweep.size());
        let mut warnings: Vec<String> =
            sweep.warning_values().iter().map(|it| it.message().spelled(&Flags)).collect();
        let short = sweep.rows().filter(|row| row.status != RowStatus::Converged).count();
        if short > 0 {
            warnings.push(format!("{short} of {size} rows failed or fell short; see their status"));
        }
        if status == Status::Cancelled {
            let remedy = if self.out.is_some() {
                "the same command resumes"
            } else {
                "with --out, a sweep can resume"
            };
            warnings.push(format!("interrupted after {finished} of {size} rows; {remedy}"));
        }
        let mut text = match (&self.out, format) {
            (_, Format::Json) => String::new(),
            (None, _) => rows::table(&sweep),
            (Some(path), _) if resumed == 0 => {
                format!("Wrote {finished} rows to {}.", shown(path))
            }
            (Some(path), _) => format!(
                "Resumed {resumed} rows and added {} to {}.",
                finished - resumed,
                shown(path)
            ),
        };
        let notes = sweep.notes().iter().map(|note| note.spelled(&Flags));
        match format {
            // The JSON is a list of rows, which has no place for them.
            Format::Json => warnings = notes.chain(warnings).collect(),
            Format::Text if sweep.notes().is_empty() => {}
            Format::Text => {
                text = notes.fold(text + "\n\nNotes:", |text, note| text + "\n- " + &note)
            }
        }
        format.print(&StreamedRows(&sweep), &text, &warnings)?;
        if let Some(file) = plot_file.filter(|_| status != Status::Cancelled) {
            file.write(&plot::sweep(&sweep))?;
        }
        Ok(Outcome::of(&[status]))
    }

    fn on_trace(&self, trace: &TraceArguments, axes: Vec<Axis>) -> Result<Sweep, Failure> {
        let (settings, seed) = (self.scenario.settings()?, self.sampling.options().seed);
        if self.workload.has_destination() {
            let options = self.workload.options(seed)?;
            return Ok(Sweep::delivery(trace.load()?, &settings, axes, &options)?);
        }
        let settings = self.bearing.applied_to(settings)?;
        let mut options = ReplayOptions::default();
        options.seed = seed;
        Ok(Sweep::replay(trace.load()?, &settings, axes, &options)?)
    }

    /// No output may be another, or any of the inputs.
    fn check_paths(&self) -> Result<(), Failure> {
        let stored = self.out.as_deref().map(sweep_files);
        let stored = stored.iter().flatten().map(|it| Some(&**it));
        let outputs: Vec<_> = [self.plot.as_deref()].into_iter().chain(stored).collect();
        let rules = self.workload.rule.iter().map(|it| Some(&**it));
        for input in [self.scenario.file.as_deref()].into_iter().chain(rules) {
            check_distinct([input].into_iter().chain(outputs.iter().copied()))?;
        }
        self.trace.given().map_or(Ok(()), |trace| trace.check_outputs(&[], &outputs))
    }

    /// Checks the output files, and returns how many rows were resumed and the plot still to write.
    fn open_files(&self, sweep: &mut Sweep) -> Result<(usize, Option<PlotFile>), Failure> {
        self.out.iter().for_each(|path| check_name(path, "csv"));
        if self.plot.is_some() {
            plot::check_sweep(&table_axes(sweep))?;
        }
        let mut resume =
            || self.out.as_ref().map_or(Ok(0), |out| sweep.store_in(out, self.overwrite.force));
        let Some(path) = &self.plot else { return Ok((resume()?, None)) };
        match PlotFile::prepare(path, self.overwrite) {
            // Repeating a finished command is no error, if the plot there is the one it would draw.
            Err(exists @ Failure::Exists(_)) if self.out.as_deref().is_some_and(Path::exists) => {
                let resumed = resume()?;
                let is_done = resumed == sweep.size() && self.is_drawn(sweep, path)?;
                if is_done { Ok((resumed, None)) } else { Err(exists) }
            }
            prepare => {
                let file = prepare?;
                Ok((resume()?, Some(file)))
            }
        }
    }

    fn is_drawn(&self, sweep: &Sweep, path: &Path) -> Result<bool, Failure> {
        let folder = tempfile::tempdir()?;
        let copy = folder.path().join(path.file_name().unwrap_or_default());
        PlotFile::prepare(&copy, self.overwrite)?.write(&plot::sweep(sweep))?;
        Ok(fs::read(copy)? == fs::read(path)?)
    }

    fn options(&self) -> Result<SweepOptions, Failure> {
        let mut options = SweepOptions::default();
        (options.solve, options.simulate) = (self.analysis.options()?, self.sampling.options());
        options.simulate.speed_floor = self.speed_floor;
        match self.engine {
            Some(EngineChoice::Analysis) => {
                options.engines = vec![Engine::Analysis];
                options.solve.precision = self.sampling.precision;
            }
            Some(EngineChoice::Simulation) => options.engines = vec![Engine::Simulation],
            Some(EngineChoice::Both) => {
                options.engines = vec![Engine::Analysis, Engine::Simulation]
            }
            None => {}
        }
        Ok(options)
    }
}

/// Serialises one row at a time, so that memory does not grow with the table.
struct StreamedRows<'a>(&'a Sweep);

impl Serialize for StreamedRows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.rows())
    }
}
