//! The motion of every node in a trace, in metres and seconds, whatever file it came from.

use std::ops::Range;

use super::places::FileCoordinates;
use super::time::TraceClock;
use crate::model::Vector;
use crate::{Error, Message, Spelling, Worded};

/// Recorded motion, cleaned and ready for [`fit`](crate::fit) and [`replay`](crate::replay).
///
/// A node's motion is a list of *tracks*, and a track is a list of [`Fix`]es. The node moves
/// straight from each fix to the next, and is absent between its tracks.
///
/// - Positions are in metres, with x to the east and y to the north. A file on a plane keeps its
///   origin; one in degrees is projected about the [`projection_centre`](Self::projection_centre).
/// - Times are in seconds on the file's own clock. Dates become Unix time, in UTC if they have no
///   zone, and times of day count from midnight.
///
/// ```
/// use dtnspeed::{Trace, TraceOptions};
///
/// // Bus 7 drives east, is silent for ten minutes, and then drives north.
/// let rows = "id,time,x,y\n7,0,0,0\n7,10,80,0\n7,610,500,0\n7,620,500,90\n9,0,50,50\n";
/// let mut options = TraceOptions::default();
/// options.max_gap = Some(60.0);
/// let trace = Trace::read(rows.as_bytes(), &options)?;
/// assert_eq!(trace.span(), [0.0, 620.0]);
///
/// let bus = trace.node("7").unwrap();
/// let tracks: Vec<_> = bus.tracks().collect();
/// assert_eq!(tracks.len(), 2);
/// assert_eq!((tracks[1][0].time(), tracks[1][0].position()), (610.0, [500.0, 0.0]));
/// assert_eq!(bus.position_at(5.0), Some([40.0, 0.0]));
/// assert_eq!(bus.position_at(300.0), None);
///
/// let present = trace.each_node().filter(|node| node.position_at(0.0).is_some());
/// assert_eq!(present.map(|node| node.name()).collect::<Vec<_>>(), ["7", "9"]);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// Every distinct node in the file, even one that has no usable fix. Ordered by length, and
    /// then by text, so that numbers are in order.
    pub(crate) names: Vec<String>,
    /// Track by track, each with strictly rising times.
    pub(crate) fixes: Vec<Fix>,
    /// Ordered by node, and then by time.
    pub(crate) tracks: Vec<Track>,
    pub(super) span: [f64; 2],
    pub(super) clock: TraceClock,
    /// Rows, waypoints or commands in the file, before any were dropped.
    pub(crate) records: usize,
    pub(crate) kind: FixKind,
    /// The box that was asked for, in metres.
    pub(crate) area: Option<[Vector; 2]>,
    pub(crate) coordinates: FileCoordinates,
    /// What was dropped or assumed while reading, and why.
    pub(super) notes: Vec<String>,
    pub(super) note_values: Vec<Message>,
}

/// Where a node of a [`Trace`] was at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub(crate) time: f64,
    pub(crate) place: Vector,
}

impl Fix {
    /// Seconds, on the file's own clock.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Metres to the east and to the north.
    pub fn position(&self) -> [f64; 2] {
        [self.place.x, self.place.y]
    }

    /// The fix at a `time` on the straight way to another.
    pub(crate) fn towards(self, to: Self, time: f64) -> Self {
        let share = (time - self.time) / (to.time - self.time);
        Self { time, place: self.place + (to.place - self.place) * share }
    }
}

/// One unbroken presence of a node, of one fix or more. The node moves straight from each fix to
/// the next, and does not exist between its tracks.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Track {
    pub node: usize,
    pub fixes: Range<usize>,
}

/// What the fixes of a trace are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum FixKind {
    /// Positions taken now and then; turns may hide between them.
    Samples,
    /// The very points where nodes turn, as in ns-2 and BonnMotion files.
    Waypoints,
}

impl Trace {
    /// How many distinct nodes the file has.
    pub fn nodes(&self) -> usize {
        self.names.len()
    }

    /// The name of each node, as [`follow`](crate::follow) takes it.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// How many rows, waypoints or commands the file has.
    pub fn records(&self) -> usize {
        self.records
    }

    /// What was dropped, cut or assumed while reading.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The [`notes`](Self::notes), with their options still to be spelled.
    pub(crate) fn note_values(&self) -> &[Message] {
        &self.note_values
    }

    /// Whether the fixes are the very points where nodes turn, as in ns-2 and BonnMotion files.
    /// Otherwise they are samples, and the straight line between two only approximates the path.
    pub fn has_waypoints(&self) -> bool {
        self.kind == FixKind::Waypoints
    }

    /// The longitude and latitude that became the origin, if the file is in degrees. The projection
    /// is azimuthal equidistant on WGS84, and keeps lengths to 0.1% within 500 km.
    pub fn projection_centre(&self) -> Option<[f64; 2]> {
        let FileCoordinates::Degrees { centre } = self.coordinates else { return None };
        Some([centre.x, centre.y])
    }

    /// The length of the [`span`](Self::span).
    pub fn duration(&self) -> f64 {
        let [start, end] = self.span();
        end - start
    }

    /// The times of the first fix and the last, on the file's own clock; or the ends of the window
    /// that was asked for, where they lie between those.
    pub fn span(&self) -> [f64; 2] {
        self.span
    }

    /// Reads a time as seconds on the file's clock. It may be:
    ///
    /// - those seconds, as a number;
    /// - a date or a time of day, as the file spells it or in ISO form. Without a zone it is in
    ///   the file's zone, and without a date it is on the one day that suits the file;
    /// - `+90`, `+15min` or `+2h` from the start of the file, whatever window was kept.
    ///
    /// ```
    /// use dtnspeed::{Trace, TraceOptions};
    ///
    /// let rows = "id,time,x,y\n7,2024-01-31T08:00-06:00,0,0\n7,2024-01-31T09:00-06:00,900,0\n";
    /// let mut options = TraceOptions::default();
    /// options.since = Some("2024-01-31 08:20".into());
    /// let trace = Trace::read(rows.as_bytes(), &options)?;
    /// assert_eq!(trace.duration(), 2400.0);
    ///
    /// let time = trace.parse_time("+30min")?;
    /// assert_eq!(time, trace.parse_time("2024-01-31T14:30Z")?);
    /// assert_eq!(trace.node("7").unwrap().position_at(time), Some([450.0, 0.0]));
    /// assert_eq!(trace.format_time(time), "2024-01-31T08:30:00-06:00");
    /// # Ok::<(), dtnspeed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is none of those, or could mean two times. The error names the option `at`.
    pub fn parse_time(&self, text: &str) -> Result<f64, Error> {
        self.clock.read("--at", text)
    }

    /// A time on the file's clock in the file's manner: a number, a time of day or a date.
    pub fn format_time(&self, time: f64) -> String {
        self.clock.write(time)
    }

    pub(crate) fn fixes_of(&self, track: &Track) -> &[Fix] {
        &self.fixes[track.fixes.clone()]
    }
}

impl Worded for Trace {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.notes = self.note_values.iter().map(|note| note.spelled(spelling)).collect();
    }
}
