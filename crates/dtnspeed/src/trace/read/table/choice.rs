//! Chooses a table's columns from their names and their content together, or asks the user.

use super::columns::{ColumnRoles, TableColumns};
use super::content::{self, TableSample};
use super::label::{ColumnLabel, ColumnRole};
use super::sumo::SumoColumns;
use crate::message::{message, option, option_with};
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;
use crate::{Error, Message};

/// The columns, and a note if their names alone did not settle them.
pub(super) fn choose_columns(
    sample: TableSample,
    named: &[(ColumnRole, String)],
    options: &TraceOptions,
) -> Result<(TableColumns, Option<Message>), Error> {
    let mut roles = match sample.header {
        Some(header) => ColumnRoles::of_header(header, named, options)
            .map_err(|mismatch| lacking(sample, &mismatch.problem))?,
        None if named.is_empty() => {
            let width = sample.rows.iter().map(|row| row.width()).max().unwrap_or(0);
            ColumnRoles::new(vec![ColumnLabel::default(); width], options)
        }
        None => return Err(lacking(sample, "")),
    };
    let by_names = roles.clone();
    let is_known = !SumoColumns::of_nodes(&roles.labels).is_empty();
    let doubt = if is_known { None } else { content::complete(&mut roles, sample) };
    if sample.is_one_of_several && roles.column(ColumnRole::Id).is_none() && sample.rows.len() < 2 {
        roles.leave_out(ColumnRole::Id);
    }
    let is_by_content = roles != by_names;
    let columns = roles.choose().map_err(|problem| lacking(sample, &problem))?;
    let choice = option_with("columns", columns.as_option(sample.header));
    if let Some(doubt) = doubt {
        let (problem, mut remedy) = match sample.header {
            Some(_) => (doubt, Message::default()),
            None => (format!("there is no header, and {doubt}"), Message::default()),
        };
        remedy += message!["give ", choice, " if that is right, or else correct it"];
        if sample.header.is_none() {
            remedy += message!["; for frames, write frame for time and add ", option("frame_rate")];
        }
        return Err(Error::trace(None, problem, remedy));
    }
    let note = if columns.coordinates == Some(Coordinates::Feet) && options.coordinates.is_none() {
        Some(message!["the columns are NGSIM's, so they were read in feet, as ", choice])
    } else {
        is_by_content.then(|| message!["the columns were told from their content, as ", choice])
    };
    Ok((columns, note))
}

/// The error for a table in which some column was not found.
pub(super) fn lacking(sample: TableSample, problem: &str) -> Error {
    let quote = |row: &super::row::TableRow| quoted(&row.cells().collect::<Vec<_>>().join(","));
    match sample.header {
        Some(header) => Error::trace(
            None,
            format!("the header {} {problem}", quote(header)),
            message![
                "say which is which, as in ",
                option_with("columns", "id=NAME,time=NAME,x=NAME,y=NAME"),
                " (or lon= and lat=; id=_ for a single node)"
            ],
        ),
        None => no_header(&sample.rows.first().map(quote).unwrap_or_default()),
    }
}

pub(super) fn no_header(quoted_line: &str) -> Error {
    Error::trace(
        None,
        format!("no header names an id, a time and a position in {quoted_line}"),
        message![
            "name the columns in order, as in ",
            option_with("columns", "id,time,lon,lat"),
            ", or ",
            option_with("columns", "frame,id,x,y"),
            " with ",
            option("frame_rate")
        ],
    )
}
