//! The model's own mobility, written as a trace for other simulators.

mod options;
mod output;
mod samples;
mod settings;
mod turns;
mod walker;
mod waypoints;

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use crate::message::{Plain, message, option};
use crate::model::Vector;
use crate::warning::sentences;
use crate::{Error, Progress, Scenario, Spelling, Warning, Worded};
pub use options::{Edge, GenerateOptions};
use output::{OutputFormat, ProgressReporter, RecordCounts};
use settings::GenerateSettings;

const BUFFER_BYTES: usize = 1 << 16;

/// What [`generate`] wrote.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// Distinct nodes.
    pub nodes: u64,
    /// Positions: samples or turning points.
    pub records: u64,
    /// The corners `[x0, y0, x1, y1]`.
    pub area: [f64; 4],
    /// The last time in the trace.
    pub duration: f64,
    /// The time between samples, in the formats that have them.
    pub interval: Option<f64>,
    /// The seed that was used.
    pub seed: u64,
    /// Where the trace differs from the model or from what was asked.
    pub warnings: Vec<String>,
    #[serde(skip)]
    warning_values: Vec<Warning>,
}

impl Generated {
    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }

    /// The text of `NAME.params`, without which BonnMotion does not load `NAME.movements.gz`.
    pub fn bonnmotion_params(&self) -> String {
        // BonnMotion's area starts at the origin. The seed is left out, as it is none of its own.
        let (&Self { nodes, duration, .. }, [_, _, x, y]) = (self, self.area);
        format!(
            "model=dtnspeed\nignore=0\nx={x}\ny={y}\nduration={duration}\nnn={nodes}\ncircular=false\nJ=2D\n"
        )
    }
}

impl Worded for Generated {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.warnings = sentences(&self.warning_values, spelling);
    }
}

/// Writes the motion of the scenario's nodes to `out`, as it is made.
///
/// By default a table is a window on the infinite plane, where nodes come and go. With
/// [`Edge::Reflect`], and in the other formats, a fixed set of nodes is reflected at the walls.
///
/// # Errors
/// If an option is out of range or the trace would be too large, in which case nothing is written,
/// or if writing fails.
pub fn generate(
    scenario: &Scenario,
    options: &GenerateOptions,
    out: impl Write,
) -> Result<Generated, Error> {
    generate_with_observer(scenario, options, out, |_| ControlFlow::Continue(()))
}

/// [`generate`], which reports its progress after every few thousand positions.
///
/// # Errors
/// As for [`generate`], and [`Error::Cancelled`] if the observer breaks. What was written until then
/// is not a whole trace.
pub fn generate_with_observer(
    scenario: &Scenario,
    options: &GenerateOptions,
    mut out: impl Write,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Generated, Error> {
    generate_into(scenario, options, &mut out, &mut ProgressReporter::new(&mut observer))
}

/// Not generic, so that it is compiled here, with the library's optimisation and not the caller's.
fn generate_into(
    scenario: &Scenario,
    options: &GenerateOptions,
    out: &mut dyn Write,
    progress: &mut ProgressReporter,
) -> Result<Generated, Error> {
    let settings = GenerateSettings::new(scenario.network(), options)?;
    let written = if options.gzip {
        let mut packer = GzEncoder::new(out, Compression::fast());
        write(&settings, &mut packer, progress)
            .and_then(|counts| packer.finish()?.flush().map(|()| counts))
    } else {
        write(&settings, out, progress)
    };
    let RecordCounts { nodes, records } = written.map_err(|cause| match cause.downcast() {
        Ok(Error::Cancelled) => Error::Cancelled,
        Ok(other) => Error::Write { path: "trace".into(), cause: io::Error::other(other) },
        Err(cause) => Error::Write { path: "trace".into(), cause },
    })?;

    let mut warnings = settings.warnings(options);
    if scenario.mobility().bearing() != crate::View::default().bearing {
        let text = "the trace has the destination to the east, whatever headings.bearing is; \
                    replay it with a bearing of 90";
        warnings.push(Warning::new("unused-bearing", text));
    }
    if matches!(settings.format, OutputFormat::BonnMotion) && settings.area.low != Vector::ZERO {
        let finding = "BonnMotion takes every area to start at 0,0, and this one does not; give ";
        let message = message![finding, option("area"), " as a width and a height"];
        warnings.push(Warning::new("area-off-origin", message));
    }
    if records == 0 {
        let message = message![
            "no node came into view; enlarge ",
            option("area"),
            " or ",
            option("duration")
        ];
        warnings.push(Warning::new("empty-trace", message));
    }
    let (low, high) = (settings.area.low, settings.area.high);
    let is_sampled = settings.format.is_sampled();
    Ok(Generated {
        nodes,
        records,
        area: [low.x, low.y, high.x, high.y],
        duration: if is_sampled {
            settings.time_of(settings.last_step())
        } else {
            settings.duration
        },
        interval: is_sampled.then_some(settings.interval),
        seed: options.seed,
        warnings: sentences(&warnings, &Plain),
        warning_values: warnings,
    })
}

fn write(
    settings: &GenerateSettings,
    out: impl Write,
    progress: &mut ProgressReporter,
) -> io::Result<RecordCounts> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    let counts = match settings.format {
        OutputFormat::Table if settings.population.is_walled => {
            samples::closed_table(settings, &mut out, progress)
        }
        OutputFormat::Table => samples::open_table(settings, &mut out, progress),
        OutputFormat::One => samples::one(settings, &mut out, progress),
        OutputFormat::Ns2 => waypoints::ns2(settings, &mut out, progress),
        OutputFormat::BonnMotion => waypoints::bonn_motion(settings, &mut out, progress),
    }?;
    out.flush()?;
    Ok(counts)
}
