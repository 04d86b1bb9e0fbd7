//! The segments of a track: the straight moves from each fix to the next.

use crate::model::{ConvexSet, Vector};
use crate::trace::motion::{Fix, Trace};

/// A node below this share of the usual moving speed is parked; its apparent motion is noise.
const PARKED_SHARE_OF_SPEED: f64 = 0.03;

#[derive(Clone, Copy)]
pub(super) struct TrackSegment {
    pub start: Fix,
    pub end: Fix,
}

impl TrackSegment {
    pub fn all(fixes: &[Fix]) -> impl Iterator<Item = Self> {
        fixes.windows(2).map(|pair| Self { start: pair[0], end: pair[1] })
    }

    /// Those of every track.
    pub fn throughout(trace: &Trace) -> impl Iterator<Item = Self> {
        trace.tracks.iter().flat_map(|track| Self::all(trace.fixes_of(track)))
    }

    /// Every `stride`-th of those, without a walk over the rest.
    pub fn every(trace: &Trace, stride: usize) -> impl Iterator<Item = Self> {
        let mut passed = 0_usize;
        trace.tracks.iter().flat_map(move |track| {
            let (pairs, first) =
                (trace.fixes_of(track).windows(2), passed.next_multiple_of(stride) - passed);
            passed += pairs.len();
            pairs.skip(first).step_by(stride).map(|pair| Self { start: pair[0], end: pair[1] })
        })
    }

    /// The segment of a track that is under way at `time`.
    #[inline(always)]
    pub fn at(fixes: &[Fix], time: f64) -> Option<Self> {
        let (start, end) = (fixes.first()?.time, fixes.last()?.time);
        if !(start..end).contains(&time) {
            return None;
        }
        // Most tracks are sampled evenly, which spares the search. The offset is for rounding, when
        // the time is that of a fix.
        let guess = ((time - start) / (end - start) * (fixes.len() - 1) as f64 + 1e-6) as usize;
        let next = match fixes.get(guess..guess + 2) {
            Some([from, to]) if (from.time..to.time).contains(&time) => guess + 1,
            _ => fixes.partition_point(|fix| fix.time <= time),
        };
        Some(Self { start: fixes[next - 1], end: fixes[next] })
    }

    pub fn duration(self) -> f64 {
        self.end.time - self.start.time
    }

    pub fn velocity(self) -> Vector {
        (self.end.place - self.start.place) * (1.0 / self.duration())
    }

    pub fn place(self, time: f64) -> Vector {
        self.start.place + self.velocity() * (time - self.start.time)
    }

    /// The times between which the segment is in a convex area, if ever.
    #[inline]
    pub fn within(self, area: Option<&ConvexSet>) -> Option<[f64; 2]> {
        let whole = [self.start.time, self.end.time];
        let Some(area) = area else { return Some(whole) };
        if self.start.place == self.end.place {
            return area.contains(self.start.place).then_some(whole);
        }
        let (enter, leave) = area.chord(self.start.place, self.velocity())?;
        let [from, to] = [whole[0] + enter.max(0.0), whole[1].min(whole[0] + leave)];
        (from < to).then_some([from, to])
    }
}

/// The speed up to which a node is parked. The usual moving speed is a geometric mean, weighted by
/// distance, so that neither parked nodes nor a few outliers move it far.
pub(super) fn parked_speed(segments: impl Iterator<Item = TrackSegment>) -> f64 {
    let (mut logs, mut distance) = (0.0, 0.0);
    segments.for_each(|segment| {
        let speed = segment.velocity().length();
        if speed > 0.0 {
            logs += speed.ln() * speed * segment.duration();
            distance += speed * segment.duration();
        }
    });
    if distance > 0.0 { PARKED_SHARE_OF_SPEED * (logs / distance).exp() } else { 0.0 }
}
