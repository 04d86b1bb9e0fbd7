//! Cuts a clean trace to the time between `since` and `until`.

use super::tracks::keep_tracked;
use crate::message::{message, option};
use crate::trace::motion::{Fix, Track};
use crate::trace::read::options::TraceOptions;
use crate::trace::time::TraceClock;
use crate::wording::quoted;
use crate::{Error, Message, Trace};

/// A cut that would leave less than this share of a step takes the place of the step's inner fix,
/// since the velocity over so short a time would be mostly rounding.
const SHORTEST_SHARE: f64 = 1e-9;

/// Cuts the tracks to the window that the options ask for, and returns the span that is left.
pub(super) fn cut(
    fixes: &mut Vec<Fix>,
    tracks: &mut Vec<Track>,
    clock: &TraceClock,
    options: &TraceOptions,
    notes: &mut Vec<Message>,
) -> Result<[f64; 2], Error> {
    let texts = [options.since.as_deref(), options.until.as_deref()];
    if texts == [None; 2] {
        return Ok(clock.span);
    }
    let read = |option, text: Option<&str>| text.map(|text| clock.read(option, text)).transpose();
    let asked = [read("--since", texts[0])?, read("--until", texts[1])?];
    let [since, until] = [asked[0].unwrap_or(f64::NEG_INFINITY), asked[1].unwrap_or(f64::INFINITY)];
    let window = [since.max(clock.span[0]), until.min(clock.span[1])];
    let refusal = |problem: &str| {
        let end = |word, text: Option<&str>| text.map(|text| format!(" {word} {}", quoted(text)));
        let ends: String =
            end("since", texts[0]).into_iter().chain(end("until", texts[1])).collect();
        let remedy = message![
            clock.extent(),
            ", so choose ",
            option("since"),
            " and then ",
            option("until"),
            " within that"
        ];
        Err(Error::trace(None, format!("the window{ends} {problem}"), remedy))
    };
    if since > until {
        return refusal("ends before it starts");
    } else if since == until {
        return refusal("is empty");
    } else if window[0] >= window[1] {
        return refusal("lies outside the trace");
    }
    tracks.retain_mut(|track| cut_track(track, fixes, window));
    if tracks.is_empty() {
        return refusal("has no node in it");
    }
    keep_tracked(fixes, tracks);
    fixes.shrink_to_fit();

    let [start, end] = window.map(|time| clock.write(time));
    let nodes = tracks.chunk_by(|a, b| a.node == b.node).count();
    notes.push(format!("the window from {start} to {end} has {nodes} of the nodes").into());
    for (text, time) in texts.into_iter().zip(asked).filter_map(|(text, time)| text.zip(time)) {
        let zone = clock.assumed_zone(text, time);
        notes.extend(zone.map(|zone| format!("{} was read in {zone}", quoted(text)).into()));
    }
    Ok(window)
}

impl Trace {
    /// The motion between two times. `None` if no node is present for any time between them.
    pub(crate) fn during(&self, window: [f64; 2]) -> Option<Self> {
        let mut part = Self { span: window, ..self.clone() };
        part.tracks.retain_mut(|track| cut_track(track, &mut part.fixes, window));
        keep_tracked(&mut part.fixes, &mut part.tracks);
        part.fixes.shrink_to_fit();
        (part.fixes.len() > part.tracks.len()).then_some(part)
    }
}

/// Narrows a track to the window, and says whether any of it is left. A fix just outside the
/// window moves along its step to the edge.
fn cut_track(track: &mut Track, fixes: &mut [Fix], [since, until]: [f64; 2]) -> bool {
    let own = &mut fixes[track.fixes.clone()];
    let last = own.len() - 1;
    if own[0].time > until || own[last].time < since {
        return false;
    }
    let mut from = own.partition_point(|fix| fix.time <= since).saturating_sub(1);
    let mut to = own.partition_point(|fix| fix.time < until).min(last);
    let start = (own[from].time < since).then(|| own[from].towards(own[from + 1], since));
    let end = (own[to].time > until).then(|| own[to - 1].towards(own[to], until));
    let is_sliver = |outer: Fix, edge: f64, inner: Fix| {
        (inner.time - edge) / (inner.time - outer.time) < SHORTEST_SHARE
    };
    from += usize::from(to - from > 1 && is_sliver(own[from], since, own[from + 1]));
    to -= usize::from(to - from > 1 && is_sliver(own[to], until, own[to - 1]));
    own[from] = start.unwrap_or(own[from]);
    own[to] = end.unwrap_or(own[to]);
    track.fixes = track.fixes.start + from..track.fixes.start + to + 1;
    true
}
