//! The `[nodes]` section.

use toml::{Table, Value};

use super::keys::{DENSITY, SPEED, SPEED_FORMS, TURN_RATE};
use super::reader::{Allowed, Reader};
use crate::Error;
use crate::model::Speeds;
use crate::wording::{clipped, exact, nearest};

/// The most speeds in a weighted list.
const MAX_SPEEDS: usize = 100;
/// One speed among several may be zero.
const ONE_OF_SEVERAL: Allowed = Allowed::new(0.0, Allowed::SCALE.high, "from 0 to 1e30");
const FORMS: &str = "a number, { min = 0.5, max = 1.5 } or { values = [0, 8], weights = [1, 3] }";

/// The density, the speeds and the turn rate.
pub(super) fn read(reader: &mut Reader) -> Result<(f64, Speeds, f64), Error> {
    let density = reader.number(DENSITY, 1.0, Allowed::POSITIVE)?;
    let speeds = match reader.given(SPEED) {
        Some(Value::Table(table)) => {
            let (speeds, plain) = mixed_speeds(reader, table)?;
            reader.record(SPEED, plain);
            speeds
        }
        Some(list @ Value::Array(_)) => return Err(reader.mismatch(SPEED, SPEED.path, list, FORMS)),
        _ => Speeds::Fixed(reader.number(SPEED, 1.0, Allowed::SCALE)?),
    };
    if !Allowed::SCALE.holds(speeds.top()) {
        let problem = format!("{SPEED} leaves every node parked");
        return Err(reader.refuse(SPEED, problem, "give some weight to a speed of 1e-30 or more"));
    }
    Ok((density, speeds, reader.number(TURN_RATE, 1.0, Allowed::POSITIVE)?))
}

/// The law, and its table in the plainest form.
fn mixed_speeds(reader: &Reader, table: &Table) -> Result<(Speeds, Table), Error> {
    let parts = SPEED_FORMS.as_flattened();
    if let Some(unknown) = table.keys().find(|name| !parts.contains(&name.as_str())) {
        let remedy = nearest(unknown, parts.iter().copied())
            .map_or(format!("{SPEED} must be {FORMS}"), |part| format!("did you mean `{part}`?"));
        let problem = format!("unknown key `{SPEED}.{}`", clipped(unknown));
        return Err(reader.refuse(SPEED, problem, remedy));
    }
    let plain = |[first, second]: [&str; 2], a: Value, b: Value| {
        Table::from_iter([(first.to_owned(), a), (second.to_owned(), b)])
    };
    let [range_form, weighted_form] = SPEED_FORMS;
    match SPEED_FORMS.map(|form| form.map(|part| table.get(part))) {
        [[Some(min), Some(max)], [None, None]] => {
            let (min, max) = range(reader, min, max)?;
            Ok((Speeds::Range { min, max }, plain(range_form, min.into(), max.into())))
        }
        [[None, None], [Some(values), weights]] => {
            let (values, weights) = weighted(reader, values, weights)?;
            let plain = plain(weighted_form, values.clone().into(), weights.clone().into());
            Ok((Speeds::Weighted { values, weights }, plain))
        }
        _ => Err(reader.mismatch(SPEED, SPEED.path, &table.clone().into(), FORMS)),
    }
}

fn range(reader: &Reader, min: &Value, max: &Value) -> Result<(f64, f64), Error> {
    let min = reader.number_in(SPEED, "nodes.speed.min", min, ONE_OF_SEVERAL)?;
    let max = reader.number_in(SPEED, "nodes.speed.max", max, Allowed::SCALE)?;
    if min > max {
        let problem =
            format!("{SPEED} has a min of {}, above its max of {}", exact(min), exact(max));
        return Err(reader.refuse(SPEED, problem, "swap them"));
    }
    Ok((min, max))
}

fn weighted(
    reader: &Reader,
    values: &Value,
    weights: Option<&Value>,
) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let list =
        |label, value, allowed| reader.numbers_in(SPEED, label, value, (allowed, MAX_SPEEDS));
    let values = list("nodes.speed.values", values, ONE_OF_SEVERAL)?;
    let weights = match weights {
        Some(weights) => list("nodes.speed.weights", weights, Allowed::WEIGHT)?,
        None => vec![1.0; values.len()],
    };
    if weights.len() != values.len() {
        let problem = format!("{SPEED} has {} values but {} weights", values.len(), weights.len());
        return Err(reader.refuse(SPEED, problem, "give one weight for each value"));
    }
    Ok((values, weights))
}
