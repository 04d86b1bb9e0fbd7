//! The readers, tested from a file's text to its tracks.

mod bonnmotion;
mod columns;
mod damage;
mod files;
mod gpx;
mod ns2;
mod ns3;
mod one;
mod samples;
mod shared_ids;
mod stored;
mod sumo;

use super::TraceOptions;
use crate::Error;
use crate::trace::motion::Trace;

fn read(text: &str) -> Trace {
    Trace::read(text.as_bytes(), &TraceOptions::default()).unwrap()
}

/// Checks that a file is refused at this line, in words that include `cause`.
#[track_caller]
fn assert_refused(text: &str, expected: Option<usize>, cause: &str) {
    match Trace::read(text.as_bytes(), &TraceOptions::default()) {
        Err(Error::Trace { line, problem, remedy, .. }) => {
            assert!(problem.contains(cause) || remedy.contains(cause), "{problem}; {remedy}");
            assert_eq!(line, expected, "{problem}");
        }
        other => panic!("expected a refusal, not {other:?}"),
    }
}

/// Checks a node's tracks, as lists of time, x and y. They are rounded, since an arrival is moved a
/// nanosecond before its jump.
#[track_caller]
fn assert_tracks(trace: &Trace, name: &str, expected: &[&[[f64; 3]]]) {
    let rounded = |value: f64| (value * 1e6).round() / 1e6;
    let own = trace.node(name).unwrap().tracks();
    let tracks: Vec<Vec<[f64; 3]>> = own
        .map(|fixes| {
            fixes.iter().map(|fix| [fix.time, fix.place.x, fix.place.y].map(rounded)).collect()
        })
        .collect();
    assert_eq!(tracks, expected);
}

#[track_caller]
fn assert_noted(trace: &Trace, words: &str) {
    assert!(trace.notes.iter().any(|note| note.contains(words)), "{:?}", trace.notes);
}
