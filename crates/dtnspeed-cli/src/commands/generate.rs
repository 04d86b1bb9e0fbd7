//! `dtnspeed generate`.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use dtnspeed::internal::shown;
use dtnspeed::{Edge, Error, GenerateOptions, Generated, TraceFormat, Worded};

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use crate::failure::Failure;
use crate::output::file::{OutputFile, Overwrite, check_distinct, check_name};
use crate::output::{Format, warn};
use crate::progress;
use crate::spelling::Flags;

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct GenerateCommand {
    #[command(flatten)]
    scenario: ScenarioArguments,

    /// The area, by its corners or as W,H [default: a square for 900 to 10,000 nodes]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = corners, allow_hyphen_values = true)]
    area: Option<[f64; 4]>,

    /// How long the trace lasts [default: 500 intervals]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    duration: Option<f64>,

    /// The time between samples, for csv and one [default: a fifth of a mean leg, or less]
    #[arg(long, value_name = "DT", allow_hyphen_values = true)]
    interval: Option<f64>,

    /// open, where nodes come and go, or reflect, which none leaves [default: open for csv]
    #[arg(long, value_name = "KIND")]
    edge: Option<Edge>,

    /// The random seed; one seed gives one trace
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = GenerateOptions::default().seed)]
    seed: u64,

    /// csv, ns2, one or bonnmotion [default: what the name of --out suggests, or csv]
    #[arg(long, value_name = "NAME")]
    format: Option<TraceFormat>,

    /// Write the trace to this file instead of stdout; a name ending in .gz is compressed
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,
}

impl GenerateCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let (scenario, options) = (self.scenario.load()?, self.options());
        // An error in the input is wrapped in an I/O error, which makes `OutputFile` discard the
        // unfinished file. `input_error_or` unwraps it.
        let write = |out: &mut dyn Write| {
            // A bar would be drawn among the lines of a trace that goes to the terminal.
            let has_bar = self.out.is_some() || !io::stdout().is_terminal();
            let mut bar = has_bar.then(|| progress::bar("Ctrl-C abandons the trace"));
            let trace = dtnspeed::generate_with_observer(&scenario, &options, out, |progress| {
                bar.iter_mut().for_each(|show| show(progress));
                ControlFlow::Continue(())
            });
            trace.map(|trace| trace.worded(&Flags)).map_err(|error| match error {
                Error::Write { cause, .. } => cause,
                input => io::Error::other(input),
            })
        };
        let Some(path) = &self.out else {
            match write(&mut io::stdout().lock()) {
                Ok(trace) => trace.warnings.iter().for_each(|warning| warn(warning)),
                // A reader such as `head` closed the pipe early, which is no error.
                Err(cause) if cause.kind() == ErrorKind::BrokenPipe => return Ok(Outcome::Done),
                Err(cause) => return Err(input_error_or(cause, Failure::Output)),
            }
            if matches!(format, Format::Json) {
                warn("the trace went to stdout, so there is no JSON summary; add --out for one");
            }
            return Ok(Outcome::Done);
        };

        let params_path = params_path(path).filter(|_| options.format == TraceFormat::BonnMotion);
        check_distinct([self.scenario.file.as_deref(), Some(path), params_path.as_deref()])?;
        if options.format == TraceFormat::Table && !options.gzip {
            check_name(path, "csv");
        }
        let mut trace = None;
        let file = OutputFile::prepare(path, self.overwrite)?;
        let prepare = |path: &PathBuf| OutputFile::prepare(path, self.overwrite);
        let params_file = params_path.as_ref().map(prepare).transpose()?;
        match file.write(|out| write(out).map(|written| trace = Some(written))) {
            Err(Failure::Unwritten { path, cause }) => {
                return Err(input_error_or(cause, |cause| Failure::Unwritten { path, cause }));
            }
            other => other?,
        }
        let trace = trace.expect("the file was written");
        if let Some(file) = params_file {
            file.write(|out| out.write_all(trace.bonnmotion_params().as_bytes()))?;
        }
        format.print(&trace, &summary(&trace, path, params_path.as_deref()), &trace.warnings)?;
        Ok(Outcome::Done)
    }

    fn options(&self) -> GenerateOptions {
        let name =
            self.out.as_ref().map_or(String::new(), |out| out.to_string_lossy().to_lowercase());
        let suggested = match name.trim_end_matches(".gz").rsplit_once('.') {
            Some((_, "ns2" | "ns_movements" | "tcl")) => TraceFormat::Ns2,
            Some((_, "one")) => TraceFormat::One,
            Some((_, "movements")) => TraceFormat::BonnMotion,
            _ => TraceFormat::Table,
        };
        let mut options = GenerateOptions::default();
        (options.area, options.duration, options.interval) =
            (self.area, self.duration, self.interval);
        (options.edge, options.seed) = (self.edge, self.seed);
        options.format = self.format.unwrap_or(suggested);
        options.gzip = name.ends_with(".gz");
        options
    }
}

/// `NAME.params`, if the path is `NAME.movements` or `NAME.movements.gz`.
fn params_path(path: &Path) -> Option<PathBuf> {
    let ends_in =
        |path: &Path, end| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(end));
    let plain = if ends_in(path, "gz") { path.with_extension("") } else { path.to_owned() };
    ends_in(&plain, "movements").then(|| plain.with_extension("params"))
}

fn input_error_or(cause: io::Error, failure: impl FnOnce(io::Error) -> Failure) -> Failure {
    cause.downcast::<Error>().map_or_else(failure, Failure::from)
}

fn corners(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[width, height]) => Ok([0.0, 0.0, width, height]),
        Ok(&[x0, y0, x1, y1]) => Ok([x0, y0, x1, y1]),
        _ => Err("write four numbers X0,Y0,X1,Y1, or a width and a height W,H"),
    }
}

fn summary(trace: &Generated, path: &Path, params: Option<&Path>) -> String {
    let params = params
        .map_or(String::new(), |path| format!(", and BonnMotion's parameters to {}", shown(path)));
    let Generated { nodes, records, area: [x0, y0, x1, y1], duration, seed, .. } = trace;
    let sampling = trace.interval.map_or("at each turn".to_owned(), |step| format!("every {step}"));
    format!(
        "Wrote {records} positions of {nodes} nodes to {}{params}.\n\
         Area {x0},{y0},{x1},{y1}; times 0 to {duration}, {sampling}; seed {seed}.",
        shown(path)
    )
}
