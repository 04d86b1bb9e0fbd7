//! JSON records: an array of objects, an object on each line, or the array that one object wraps,
//! as GeoJSON does. A nested member is a column named `outer.inner`.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::{self, Write};
use std::io::{self, BufReader, Read};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::{MOST_COLUMNS, row_of, with_row_for_line};
use crate::Error;
use crate::message::{message, option_with};
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::failure::ReadFailure;
use crate::trace::read::input::TraceInput;
use crate::trace::read::table::TableReader;
use crate::trace::read::table::structure::SAMPLE_ROWS;
use crate::wording::{clipped, quoted};

/// The members of an outer object that hold the records.
const WRAPPERS: [&str; 10] = [
    "features",
    "data",
    "records",
    "rows",
    "results",
    "items",
    "points",
    "locations",
    "positions",
    "fixes",
];
/// A record is held in memory whole, at many times this size.
const MOST_RECORD_BYTES: usize = 4 << 20;
const REMEDY: &str = "write an array of records, or one on each line, as pandas does with \
                      orient=\"records\"";

impl TableReader<'_> {
    pub(in crate::trace::read) fn read_json(
        &mut self,
        input: &mut TraceInput,
        builder: &mut TraceBuilder,
    ) -> Result<(), ReadFailure> {
        input.allow_long_lines();
        let record_bytes = Cell::new(0);
        let mut records = Records {
            reader: self,
            builder,
            record_bytes: &record_bytes,
            names: Vec::new(),
            columns: HashMap::new(),
            first: Some(Vec::new()),
            count: 0,
            crs: None,
            failure: None,
        };
        let stream = BufReader::new(RecordLimit { input, record_bytes: &record_bytes });
        let mut json = serde_json::Deserializer::from_reader(stream);
        let mut parsed = Ok(());
        while parsed.is_ok() && json.end().is_err() {
            parsed = json.deserialize_any(Outer(&mut records));
        }
        match (records.failure.take(), parsed) {
            (Some(failure), _) => Err(failure),
            (None, Ok(())) => records.settle().and_then(|()| Ok(records.check_crs()?)),
            (None, Err(cause)) => {
                let text = cause.to_string();
                let text = text.rsplit_once(" at line").map_or(&*text, |(text, _)| text);
                let problem = format!("the JSON is malformed or cut short ({})", clipped(text));
                let error = Error::trace(Some(cause.line().max(1)), problem, REMEDY);
                let has_no_record = records.first.is_some_and(|first| first.is_empty());
                Err(if has_no_record { ReadFailure::NotATrace(error) } else { error.into() })
            }
        }
    }
}

struct RecordLimit<'a, R> {
    input: R,
    record_bytes: &'a Cell<usize>,
}

impl<R: Read> Read for RecordLimit<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.record_bytes.get() > MOST_RECORD_BYTES {
            return Err(io::Error::other("a record is past the limit of 4 MiB"));
        }
        let count = self.input.read(buffer)?;
        self.record_bytes.set(self.record_bytes.get() + count);
        Ok(count)
    }
}

/// Makes rows of the records. The columns are the members that the first of them have.
struct Records<'a, 'b> {
    reader: &'a mut TableReader<'b>,
    builder: &'a mut TraceBuilder,
    record_bytes: &'a Cell<usize>,
    names: Vec<String>,
    columns: HashMap<String, usize>,
    /// The first records' cells, until there are enough to choose the columns.
    first: Option<Vec<Vec<String>>>,
    count: usize,
    /// The reference system that a GeoJSON file names, before its records or after them.
    crs: Option<String>,
    /// Why the reading was stopped, since serde's errors cannot hold ours.
    failure: Option<ReadFailure>,
}

impl Records<'_, '_> {
    fn add<E: de::Error>(&mut self, record: &Value) -> Result<(), E> {
        self.record_bytes.set(0);
        let mut cells = vec![String::new(); self.names.len()];
        self.flatten(&mut String::new(), record, &mut cells);
        let result = match &mut self.first {
            Some(first) => {
                first.push(cells);
                if first.len() == SAMPLE_ROWS { self.settle() } else { Ok(()) }
            }
            None => self.parse(&cells).map_err(ReadFailure::from),
        };
        self.failure = result.err();
        self.failure.as_ref().map_or(Ok(()), |_| Err(E::custom("stopped")))
    }

    fn flatten(&mut self, name: &mut String, value: &Value, cells: &mut Vec<String>) {
        if let Value::Object(members) = value {
            let length = name.len();
            for (key, member) in members {
                name.extend([if length == 0 { "" } else { "." }, key]);
                self.flatten(name, member, cells);
                name.truncate(length);
            }
            return;
        }
        let has_room = self.first.is_some() && self.names.len() < MOST_COLUMNS;
        if has_room && !value.is_null() && !self.columns.contains_key(name) {
            self.columns.insert(name.clone(), self.names.len());
            self.names.push(name.clone());
            cells.push(String::new());
        }
        if let Some(&column) = self.columns.get(name) {
            // Writing to a string cannot fail.
            _ = match value {
                Value::String(text) => cells[column].write_str(text),
                Value::Null => Ok(()),
                // An id is 7 whether or not missing values made its column one of floats.
                Value::Number(number) if number.is_f64() => {
                    write!(cells[column], "{}", number.as_f64().unwrap_or(f64::NAN))
                }
                other => write!(cells[column], "{other}"),
            };
        }
    }

    /// Chooses the columns from the first records and reads those, unless that is done.
    fn settle(&mut self) -> Result<(), ReadFailure> {
        let Some(first) = self.first.take() else { return Ok(()) };
        // pandas' other layouts number the rows, or make arrays of them.
        let is_numbered = |name: &String| name.ends_with(".0") || name.starts_with("0.");
        if self.names == [""]
            || (first.len() < 2 && (self.names.len() < 3 || self.names.iter().any(is_numbered)))
        {
            return Err(ReadFailure::NotATrace(Error::trace(
                None,
                "the JSON has no records",
                REMEDY,
            )));
        }
        let rows: Vec<_> = first.iter().map(|cells| row_of(cells)).collect();
        let structure = self.reader.stored_structure(&self.names, &rows, self.builder)?;
        self.reader.begin(structure, &rows, self.builder)?;
        Ok(first.iter().try_for_each(|cells| self.parse(cells))?)
    }

    /// The name of a reference system does not give its unit.
    fn check_crs(&mut self) -> Result<(), Error> {
        let Some(crs) = &self.crs else { return Ok(()) };
        match crs.rsplit(':').next() {
            Some("CRS84" | "4326") => {}
            Some("3857" | "900913") => {
                let problem = "the GeoJSON is in Web Mercator, whose lengths are not true";
                return Err(Error::trace(None, problem, "save it in EPSG:4326, or as GeoParquet"));
            }
            _ if self.reader.options.coordinates.is_some() => {}
            _ => self.builder.note(message![
                format!("the unit of {} is not known here; if it is the foot, give ", quoted(crs)),
                option_with("coordinates", "feet")
            ]),
        }
        Ok(())
    }

    fn parse(&mut self, cells: &[String]) -> Result<(), Error> {
        let parser = self.reader.parser.as_mut().expect("the columns have been chosen");
        self.count += 1;
        parser.add(&row_of(cells), self.count - 1, self.builder).map_err(with_row_for_line)
    }
}

/// A value at the top of the file: an array of records, a record, or an object that wraps them.
struct Outer<'r, 'a, 'b>(&'r mut Records<'a, 'b>);

impl<'de> Visitor<'de> for Outer<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("records")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        while let Some(record) = array.next_element::<Value>()? {
            self.0.add(&record)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let (mut record, mut is_wrapper) = (Map::new(), false);
        while let Some(key) = object.next_key::<String>()? {
            let value = match WRAPPERS.contains(&key.as_str()) {
                true => object.next_value_seed(Wrapped(&mut *self.0))?,
                false => Some(object.next_value()?),
            };
            is_wrapper |= value.is_none();
            record.extend(value.map(|value| (key, value)));
        }
        let crs = record.get("crs").and_then(|crs| crs.pointer("/properties/name")?.as_str());
        self.0.crs = crs.map(str::to_owned).or(self.0.crs.take());
        if is_wrapper { Ok(()) } else { self.0.add(&Value::Object(record)) }
    }
}

/// A member that may hold the records. It gives its value if it is anything but an array.
struct Wrapped<'r, 'a, 'b>(&'r mut Records<'a, 'b>);

impl<'de> DeserializeSeed<'de> for Wrapped<'_, '_, '_> {
    type Value = Option<Value>;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        json.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Self::Value, E> {
            Ok(Some(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for Wrapped<'_, '_, '_> {
    type Value = Option<Value>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, array: A) -> Result<Self::Value, A::Error> {
        Outer(self.0).visit_seq(array).map(|()| None)
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<Self::Value, A::Error> {
        de::Deserialize::deserialize(de::value::MapAccessDeserializer::new(object)).map(Some)
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Some(Value::Null))
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);
}
