//! The beacon, deadline and spacing of packets that suit a trace, for users who give none.

use crate::Trace;
use crate::model::{Bounds, Vector};
use crate::trace::study_area::TrafficCore;
use crate::wording::to_digits;

/// A typical node takes this many rounds to cover the range.
const ROUNDS_PER_RANGE: f64 = 4.0;
/// The fewest and the most rounds in the whole trace.
const ROUNDS: [f64; 2] = [200.0, 20_000.0];
const FEWEST_ROUNDS_PER_DEADLINE: f64 = 10.0;
/// A trace should hold this many deadlines, so that there are blocks enough for the errors.
const DEADLINES_PER_TRACE: f64 = 8.0;
const STARTS_PER_DEADLINE: f64 = 4.0;
const MOST_PACKETS: f64 = 200_000.0;
/// Round numbers of seconds, from a second to a day.
const ROUND_TIMES: [u32; 18] =
    [1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 21_600, 43_200];

#[derive(Clone)]
pub(in crate::delivery) struct TraceScales {
    pub span: [f64; 2],
    pub duration: f64,
    pub bounds: Bounds,
    pub core: Option<TrafficCore>,
}

impl TraceScales {
    pub fn of(trace: &Trace) -> Self {
        let (span, bounds) =
            (trace.span(), Bounds::around(trace.fixes.iter().map(|fix| fix.place)));
        Self { span, duration: span[1] - span[0], bounds, core: TrafficCore::of(trace) }
    }

    pub fn beacon(&self, trace: &Trace, range: f64, deadline: Option<f64>) -> f64 {
        let [longest, shortest] = ROUNDS.map(|rounds| self.duration / rounds);
        let beacon = (range / (ROUNDS_PER_RANGE * mean_speed(trace))).clamp(shortest, longest);
        let beacon = beacon.min(deadline.unwrap_or(f64::INFINITY) / FEWEST_ROUNDS_PER_DEADLINE);
        // Rounding down may divide it by three, which must stay within the limit on rounds.
        round_time(beacon.max(4.0 * self.duration / super::MOST_ROUNDS))
    }

    /// The time in which a typical node could cross the traffic and come back, if the trace allows.
    /// A core is widened to the `places` from which or to which packets are sent.
    pub fn deadline(&self, trace: &Trace, beacon: f64, places: &[Vector]) -> f64 {
        let widened =
            |core: &TrafficCore| places.iter().copied().fold(core.bounds(), Bounds::including);
        let bounds = self.core.as_ref().map_or(self.bounds, widened);
        let there_and_back = 4.0 * bounds.half_extent().length() / mean_speed(trace);
        let wanted = there_and_back.max(FEWEST_ROUNDS_PER_DEADLINE * beacon);
        round_time(wanted.min(self.duration / DEADLINES_PER_TRACE)).max(beacon)
    }

    /// A whole number of rounds. `source_time` is the time that the sources are present, together.
    pub fn every(&self, deadline: f64, beacon: f64, source_time: f64) -> f64 {
        let wanted = round_time(deadline / STARTS_PER_DEADLINE).max(source_time / MOST_PACKETS);
        to_digits((wanted / beacon - 1e-9).ceil().max(1.0) * beacon, 12)
    }
}

/// It is positive even if nothing moves.
fn mean_speed(trace: &Trace) -> f64 {
    let segments = trace.tracks.iter().flat_map(|track| trace.fixes_of(track).windows(2));
    let (length, time) = segments.fold((0.0, 0.0), |(length, time), ends| {
        (length + (ends[1].place - ends[0].place).length(), time + (ends[1].time - ends[0].time))
    });
    (length / time).max(1e-100)
}

/// The longest round time that is no longer than this one.
fn round_time(time: f64) -> f64 {
    const DAY: f64 = 86_400.0;
    let time = time * (1.0 + 1e-9);
    if time >= DAY {
        return (time / DAY).floor() * DAY;
    }
    let decade = 10f64.powf(time.log10().floor());
    let below_a_second =
        [1.0, 2.0, 5.0].map(|step| to_digits(step * decade, 1)).into_iter().filter(|&it| it < 1.0);
    below_a_second.chain(ROUND_TIMES.map(f64::from)).rfind(|&it| it <= time).unwrap_or(time)
}
