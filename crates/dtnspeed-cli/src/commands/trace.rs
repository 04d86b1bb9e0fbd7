//! The arguments that choose a trace and say how to read it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use dtnspeed::internal::is_file_of_trace;
use dtnspeed::{Trace, TraceOptions, View};

use crate::failure::Failure;
use crate::output::file::check_distinct;

#[derive(clap::Args)]
pub(super) struct TraceArguments {
    /// A table of id, time and position (CSV, Parquet, xlsx, JSON); a GPX, SUMO, ns-2, ns-3, ONE or
    /// BonnMotion file; or a folder, zip or tar of tables or GPX files; gzipped or not
    #[arg(value_name = "TRACE", id = "trace")]
    pub file: PathBuf,

    #[command(flatten)]
    reading: ReadingArguments,
}

/// The trace of a study that runs on the model if there is none.
#[derive(clap::Args)]
pub(super) struct OptionalTrace {
    /// Run on the motion in this trace, in place of the model; any file that `fit` reads
    #[arg(long = "trace", value_name = "FILE", id = "trace")]
    file: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadingArguments,
}

impl OptionalTrace {
    pub fn given(&self) -> Option<TraceArguments> {
        Some(TraceArguments { file: self.file.clone()?, reading: self.reading.clone() })
    }
}

#[derive(Clone, clap::Args)]
#[group(requires = "trace")]
struct ReadingArguments {
    /// Leave out the time before this: seconds on the file's clock, a date, or +2h from its start
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    since: Option<String>,

    /// Leave out the time after this, written in the same way
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    until: Option<String>,

    /// The box to study, in the file's coordinates, longitude first [default: the fixes' hull, or
    /// the traffic's core where the hull is mostly empty]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = corners, allow_hyphen_values = true)]
    area: Option<[f64; 4]>,

    /// csv, waypoints, json, gpx, sumo, ns2, ns3, one, one-snapshots or bonnmotion [default: told
    /// from the content]
    #[arg(long, value_name = "NAME")]
    format: Option<String>,

    /// A table's columns: in order, as frame,id,x,y with _ to skip one; or by name, as id=MMSI
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<String>,

    /// Frames per second, for a table that counts time in frames
    #[arg(long, value_name = "FPS", allow_hyphen_values = true, alias = "fps")]
    frame_rate: Option<f64>,

    /// metres, kilometres, feet or degrees, where the file does not say
    #[arg(long, value_name = "UNIT")]
    coordinates: Option<String>,

    /// day-first or month-first, where the dates do not say
    #[arg(long, value_name = "ORDER")]
    dates: Option<String>,

    /// The longest time between two fixes to bridge [default: from the usual interval]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    max_gap: Option<f64>,
}

impl TraceArguments {
    pub fn load(&self) -> Result<Trace, Failure> {
        self.load_with(&[])
    }

    /// Reads the trace together with `more` of its files.
    pub fn load_with(&self, more: &[PathBuf]) -> Result<Trace, Failure> {
        let reading = &self.reading;
        let mut options = TraceOptions::default();
        options.format = reading.format.as_deref().map(str::parse).transpose()?;
        options.coordinates = reading.coordinates.as_deref().map(str::parse).transpose()?;
        options.date_order = reading.dates.as_deref().map(str::parse).transpose()?;
        options.columns = reading.columns.clone();
        (options.since, options.until) = (reading.since.clone(), reading.until.clone());
        (options.frame_rate, options.area, options.max_gap) =
            (reading.frame_rate, reading.area, reading.max_gap);
        Ok(Trace::load_all(&self.paths(more), &options, |_| ControlFlow::Continue(()))?)
    }

    /// Refuses outputs that would replace each other or any of the trace's data, even with `--force`.
    pub fn check_outputs(
        &self,
        more: &[PathBuf],
        outputs: &[Option<&Path>],
    ) -> Result<(), Failure> {
        let paths = self.paths(more);
        for &path in &paths {
            check_distinct([Some(path)].into_iter().chain(outputs.iter().copied()))?;
        }
        let taken = outputs.iter().flatten().find(|output| is_file_of_trace(output, &paths));
        taken.map_or(Ok(()), |path| Err(Failure::InTrace(path.to_path_buf())))
    }

    fn paths<'a>(&'a self, more: &'a [PathBuf]) -> Vec<&'a Path> {
        [&self.file].into_iter().chain(more).map(PathBuf::as_path).collect()
    }
}

#[derive(clap::Args)]
pub(super) struct BearingArgument {
    /// The compass direction of the destination: 0 is north (+y), 90 is east (+x) [default: 90]
    #[arg(long, value_name = "DEG", allow_hyphen_values = true)]
    pub bearing: Option<f64>,
}

impl BearingArgument {
    /// The settings with this bearing, if one was given.
    pub fn applied_to(
        &self,
        settings: dtnspeed::Settings,
    ) -> Result<dtnspeed::Settings, dtnspeed::Error> {
        match self.bearing {
            Some(bearing) => settings.towards(bearing),
            None => Ok(settings),
        }
    }

    pub fn view(&self) -> View {
        let mut view = View::default();
        view.bearing = self.bearing.unwrap_or(view.bearing);
        view
    }
}

fn corners(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    (numbers.and_then(|numbers| numbers.try_into().ok()))
        .ok_or("write four numbers with commas between them, such as 0,0,500,300")
}
