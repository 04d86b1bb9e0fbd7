//! What the metadata of Arrow and GeoParquet say of a column, beyond Parquet's own types.

use base64::Engine;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

use super::MOST_COLUMNS;

/// The radius of Web Mercator's sphere, in metres.
const MERCATOR_RADIUS: f64 = 6_378_137.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ReferenceSystem {
    Degrees,
    /// Its metres are true only on the equator, so it is turned back into degrees.
    WebMercator,
    /// With a unit of so many metres.
    Plane(f64),
}

impl ReferenceSystem {
    /// The coordinate on axis 0 or 1, in degrees or metres.
    pub fn convert(self, axis: usize, value: f64) -> f64 {
        match (self, axis) {
            (Self::Degrees, _) => value,
            (Self::WebMercator, 0) => (value / MERCATOR_RADIUS).to_degrees(),
            (Self::WebMercator, _) => (value / MERCATOR_RADIUS).sinh().atan().to_degrees(),
            (Self::Plane(metres), _) => value * metres,
        }
    }

    /// Labels that give the role and the unit of the converted coordinates.
    pub fn axes(self) -> [&'static str; 2] {
        if let Self::Plane(_) = self { ["x (m)", "y (m)"] } else { ["longitude", "latitude"] }
    }
}

fn entry<'a>(file: &'a FileMetaData, key: &str) -> Option<&'a str> {
    file.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
}

/// The columns of geometry whose reference system is known.
pub(super) fn geometries(file: &FileMetaData) -> Vec<(String, ReferenceSystem)> {
    let geo: Value =
        entry(file, "geo").and_then(|it| serde_json::from_str(it).ok()).unwrap_or_default();
    let system = |column: &Value| {
        let Some(crs) = column.get("crs") else { return Some(ReferenceSystem::Degrees) };
        let unit = &crs["coordinate_system"]["axis"][0]["unit"];
        match unit.as_str() {
            _ if crs["id"]["code"] == 3857 => Some(ReferenceSystem::WebMercator),
            Some("degree") => Some(ReferenceSystem::Degrees),
            Some("metre") => Some(ReferenceSystem::Plane(1.0)),
            _ if unit["type"] == "LinearUnit" => {
                unit["conversion_factor"].as_f64().map(ReferenceSystem::Plane)
            }
            _ => None,
        }
    };
    let columns = geo["columns"].as_object().into_iter().flatten();
    columns.take(MOST_COLUMNS).filter_map(|(name, it)| Some((name.clone(), system(it)?))).collect()
}

/// The columns of durations, which Parquet holds as plain integers, and their ticks per second.
///
/// Arrow's schema is a FlatBuffer, of which only these few fields are needed.
pub(super) fn durations(file: &FileMetaData) -> Option<Vec<(String, i64)>> {
    // The numbers of the fields and the type, in Arrow's Message.fbs and Schema.fbs.
    const HEADER: usize = 2;
    const FIELDS: usize = 1;
    const NAME: usize = 0;
    const TYPE_TAG: usize = 2;
    const TYPE: usize = 3;
    const UNIT: usize = 0;
    const DURATION: u8 = 18;
    let bytes = base64::prelude::BASE64_STANDARD.decode(entry(file, "ARROW:schema")?).ok()?;
    // A length comes first, and in all but the oldest files a marker before that.
    let buffer = FlatBuffer(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?);
    let child = |table, field| buffer.follow(buffer.field(table, field)?);
    let fields = child(child(buffer.follow(0)?, HEADER)?, FIELDS)?;
    let duration = |index: usize| {
        let field = buffer.follow(fields + 4 + 4 * index)?;
        buffer.bytes(buffer.field(field, TYPE_TAG)?).filter(|&tag| tag == [DURATION])?;
        // Seconds are 0, and milliseconds are the default.
        let unit =
            buffer.field(child(field, TYPE)?, UNIT).map_or(Some(1), |at| buffer.short(at))?;
        let name = child(field, NAME)?;
        let name = str::from_utf8(buffer.0.get(name + 4..)?.get(..buffer.length(name)?)?).ok()?;
        Some((name.to_owned(), *[1, 1_000, 1_000_000, 1_000_000_000].get(unit)?))
    };
    Some((0..buffer.length(fields)?.min(MOST_COLUMNS)).filter_map(duration).collect())
}

struct FlatBuffer<'a>(&'a [u8]);

impl FlatBuffer<'_> {
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn short(&self, at: usize) -> Option<usize> {
        Some(u16::from_le_bytes(self.bytes(at)?).into())
    }

    fn length(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize).filter(|&it| it < self.0.len())
    }

    fn follow(&self, at: usize) -> Option<usize> {
        Some(at + self.length(at)?)
    }

    /// Where a table's field is, unless it has its default.
    fn field(&self, table: usize, field: usize) -> Option<usize> {
        let back = i32::from_le_bytes(self.bytes(table)?) as isize;
        let (offsets, slot) = (table.checked_add_signed(back.checked_neg()?)?, 4 + 2 * field);
        self.short(offsets).filter(|&size| slot < size)?;
        self.short(offsets + slot).filter(|&offset| offset > 0).map(|offset| table + offset)
    }
}
