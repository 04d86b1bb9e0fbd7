//! A trace as bytes, for another process, and the hash by which a stored sweep knows it.

use serde::{Deserialize, Serialize};

use super::motion::{Fix, FixKind, Trace, Track};
use super::places::FileCoordinates;
use super::time::TraceClock;
use crate::model::Vector;
use crate::{Error, Message};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// A time and two coordinates.
const FIX_BYTES: usize = 24;

/// All of a trace but its fixes, which are too many for JSON.
#[derive(Serialize, Deserialize)]
struct Header {
    names: Vec<String>,
    fix_count: usize,
    tracks: Vec<Track>,
    span: [f64; 2],
    clock: TraceClock,
    records: usize,
    kind: FixKind,
    /// As bits, because a box may be open on one side and JSON has no infinity.
    area: Option<[[u64; 2]; 2]>,
    coordinates: FileCoordinates,
    notes: Vec<String>,
    note_values: Vec<Message>,
}

/// A line with the version, a line of JSON, and the fixes. Any version may change the layout.
pub fn trace_to_bytes(trace: &Trace) -> Vec<u8> {
    let header = Header {
        names: trace.names.clone(),
        fix_count: trace.fixes.len(),
        tracks: trace.tracks.clone(),
        span: trace.span,
        clock: trace.clock.clone(),
        records: trace.records,
        kind: trace.kind,
        area: trace.area.map(|corners| corners.map(|it| [it.x, it.y].map(f64::to_bits))),
        coordinates: trace.coordinates,
        notes: trace.notes.clone(),
        note_values: trace.note_values.clone(),
    };
    let header = serde_json::to_string(&header).expect("a header has no maps");
    let mut bytes = format!("{VERSION}\n{header}\n").into_bytes();
    bytes.reserve_exact(FIX_BYTES * trace.fixes.len());
    bytes.extend(trace.fixes.iter().flat_map(numbers).flat_map(f64::to_le_bytes));
    bytes
}

/// The inverse of [`trace_to_bytes`].
pub fn trace_from_bytes(bytes: &[u8]) -> Result<Trace, Error> {
    let mut parts = bytes.splitn(3, |&byte| byte == b'\n');
    let [version, header, fixes] = [(); 3].map(|()| parts.next().unwrap_or_default());
    if version != VERSION.as_bytes() {
        let reason = format!("this trace was not packed by dtnspeed {VERSION}");
        return Err(Error::unsupported(reason, "install the same version everywhere"));
    }
    let damaged = || Error::unsupported("the packed trace is damaged", "load it from its file");
    let header: Header = serde_json::from_slice(header).map_err(|_| damaged())?;
    if fixes.len() != header.fix_count.saturating_mul(FIX_BYTES) {
        return Err(damaged());
    }
    let fix = |bytes: &[u8]| {
        let number = |at: usize| f64::from_le_bytes(std::array::from_fn(|byte| bytes[at + byte]));
        Fix { time: number(0), place: Vector::new(number(8), number(16)) }
    };
    let corner = |[x, y]: [u64; 2]| Vector::new(f64::from_bits(x), f64::from_bits(y));
    Ok(Trace {
        names: header.names,
        fixes: fixes.chunks_exact(FIX_BYTES).map(fix).collect(),
        tracks: header.tracks,
        span: header.span,
        clock: header.clock,
        records: header.records,
        kind: header.kind,
        area: header.area.map(|corners| corners.map(corner)),
        coordinates: header.coordinates,
        notes: header.notes,
        note_values: header.note_values,
    })
}

impl Trace {
    /// A hash of all that a run can depend on, and of nothing that tells a file from a table in
    /// memory. Stored sweeps resume with it, so it must never change: it is FNV-1a.
    pub(crate) fn content_hash(&self) -> u64 {
        let mut hash = 0xcbf2_9ce4_8422_2325_u64;
        let mut absorb = |bytes: &[u8]| {
            for &byte in bytes {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
            }
        };
        for name in &self.names {
            absorb(name.as_bytes());
            // No UTF-8 text holds this byte.
            absorb(&[0xff]);
        }
        // Adding zero makes -0 and 0 one number.
        let mut absorb_all = |numbers: &[f64]| {
            numbers.iter().for_each(|number| absorb(&(number + 0.0).to_le_bytes()));
        };
        for track in &self.tracks {
            absorb_all(&[track.node as f64, track.fixes.len() as f64]);
            self.fixes_of(track).iter().for_each(|fix| absorb_all(&numbers(fix)));
        }
        absorb_all(&[self.span[0], self.span[1], f64::from(self.has_waypoints())]);
        match self.coordinates {
            FileCoordinates::Plane { unit } => absorb_all(&[unit]),
            FileCoordinates::Degrees { centre } => absorb_all(&[centre.x, centre.y]),
        }
        self.area.iter().flatten().for_each(|corner| absorb_all(&[corner.x, corner.y]));
        hash
    }
}

fn numbers(fix: &Fix) -> [f64; 3] {
    [fix.time, fix.place.x, fix.place.y]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TraceOptions;

    #[test]
    fn a_trace_with_dates_degrees_and_a_window_comes_back_whole() {
        let rows = "id,time,lon,lat\n7,2024-01-31T08:00-06:00,-97.7,30.2\n\
                    7,2024-01-31T09:00-06:00,-97.6,30.3\n9,2024-01-31T08:01-06:00,-97.7,30.3\n";
        let (since, area) = (Some("+20min".into()), Some([-98.0, 30.0, -97.0, 31.0]));
        let options = TraceOptions { since, area, ..TraceOptions::default() };
        let trace = Trace::read(rows.as_bytes(), &options).unwrap();
        let bytes = trace_to_bytes(&trace);
        let copy = trace_from_bytes(&bytes).unwrap();
        assert_eq!(copy, trace);
        assert_eq!(copy.format_time(copy.span()[0]), "2024-01-31T08:20:00-06:00");
        assert!(trace_from_bytes(&bytes[..bytes.len() - 1]).is_err());
    }

    #[test]
    fn the_hash_is_that_of_stored_sweeps() {
        let rows = "id,time,x,y\na,0,1,2\na,10,3,4\n";
        let trace = Trace::read(rows.as_bytes(), &TraceOptions::default()).unwrap();
        assert_eq!(trace.content_hash(), 0xc948_6c36_e079_7931);
    }
}
