//! The formats of text that hold a trace, each with its reader.

mod bonnmotion;
pub(super) mod detect;
mod fields;
mod gpx;
mod ns2;
mod ns3;
mod one;
mod one_snapshots;
mod sumo;
mod waypoints;
mod xml;

use super::builder::TraceBuilder;
use super::failure::ReadFailure;
use super::fix_properties::FixProperties;
use super::format::TraceFormat;
use super::input::TraceInput;
use super::options::TraceOptions;
use super::table::TableReader;

/// The format that the options name, or else that the first lines show.
pub(super) fn recognise(sample: &str, options: &TraceOptions) -> Result<TraceFormat, ReadFailure> {
    let is_table = options.format.map_or(options.columns.is_some(), TraceFormat::is_tabular);
    match options.format {
        _ if is_table && detect::is_json(sample) => Ok(TraceFormat::Json),
        Some(format) => Ok(format),
        None if is_table => Ok(TraceFormat::Table),
        None => detect::format(sample).map_err(ReadFailure::NotATrace),
    }
}

/// Reads a text. What tables say of their fixes is only known after the last, from `tables`.
pub(super) fn read(
    format: TraceFormat,
    input: &mut TraceInput,
    tables: &mut TableReader,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<Option<FixProperties>, ReadFailure> {
    let read = match format {
        TraceFormat::Table | TraceFormat::Waypoints => {
            return tables.read_text(input, builder).map(|()| None);
        }
        TraceFormat::Json => return tables.read_json(input, builder).map(|()| None),
        TraceFormat::Gpx => gpx::read,
        TraceFormat::Sumo => sumo::read,
        TraceFormat::Ns2 => ns2::read,
        TraceFormat::Ns3 => ns3::read,
        TraceFormat::One => one::read,
        TraceFormat::OneSnapshots => one_snapshots::read,
        TraceFormat::BonnMotion => bonnmotion::read,
    };
    Ok(Some(read(input, builder, options)?))
}
