//! Finds the segments that pass near a place at a time.
//!
//! Time is cut into slabs, and the segments of each are sorted into rows. A slab closes once as
//! many segments have begun in it as it took over from the last. So each is listed about twice,
//! however uneven their lengths and however long the trace's empty stretches.

use std::ops::Range;

use rayon::prelude::*;

use super::segments::{Segment, Segments};
use crate::model::{Bounds, Vector};

/// Where nodes cross many ranges in one slab it is cut finer, up to about this many entries in all.
const SPARE_ENTRIES: usize = 1 << 20;
/// Fewer segments than this are not worth a slab of their own.
const FEWEST_SEGMENTS: usize = 8;

pub(super) struct SegmentIndex {
    slabs: Vec<Slab>,
    entries: Vec<IndexedSegment>,
}

pub(super) struct Slab {
    pub end: f64,
    entries: Range<usize>,
    /// No node strays further than this, along either axis, from where it is listed.
    pub slack: f64,
    row_height: f64,
}

/// A segment, listed at the middle of its part of a slab.
pub(super) struct IndexedSegment {
    row: i32,
    pub id: u32,
    pub x: f64,
    /// Rounded up. In a crowd it rules out most nodes, without a look at their fixes.
    pub merit: f32,
}

impl SegmentIndex {
    /// `range` is the size of the region.
    pub fn new(segments: &Segments, range: f64) -> Self {
        let mut waiting: Vec<_> = segments.iter().map(|s| (s.start, s.id)).collect();
        waiting.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let most_parts = (SPARE_ENTRIES / waiting.len().max(1)).clamp(1, 64);
        let mut index = Self { slabs: Vec::new(), entries: Vec::new() };
        let (mut waiting, mut present) = (&waiting[..], Vec::<Segment>::new());
        while let Some(&(start, _)) = waiting.first() {
            present.retain(|segment| segment.end > start);
            let (latest, _) = waiting[present.len().max(FEWEST_SEGMENTS).min(waiting.len()) - 1];
            let begun;
            (begun, waiting) = waiting.split_at(waiting.partition_point(|next| next.0 <= latest));
            present.extend(begun.iter().filter_map(|&(_, id)| segments.get(id)));
            let end = waiting.first().map_or(segments.duration, |next| next.0);
            let parts = ((slack(&present, start, end) / range) as usize).clamp(1, most_parts);
            let cut = |part: usize| match part == parts {
                true => end,
                false => start + (end - start) * part as f64 / parts as f64,
            };
            (0..parts).for_each(|part| index.add_slab(&present, cut(part), cut(part + 1), range));
        }
        index
    }

    fn add_slab(&mut self, present: &[Segment], start: f64, end: f64, range: f64) {
        let slack = slack(present, start, end) + 1e-6 * range;
        let (first, row_height) = (self.entries.len(), slack + range);
        for segment in present.iter().filter(|s| s.start < end && s.end > start) {
            let middle = segment.at(segment.start.max(start).midpoint(segment.end.min(end)));
            let row = (middle.y / row_height).floor() as i32;
            let merit = (segment.priority.merit as f32).next_up();
            self.entries.push(IndexedSegment { row, id: segment.id as u32, x: middle.x, merit });
        }
        self.entries[first..].sort_by(|a, b| a.row.cmp(&b.row).then(a.x.total_cmp(&b.x)));
        self.slabs.push(Slab { end, entries: first..self.entries.len(), slack, row_height });
    }

    pub fn slabs(&self) -> usize {
        self.slabs.len()
    }

    /// The slab that holds a time before the end of the trace.
    pub fn slab(&self, time: f64) -> &Slab {
        &self.slabs[self.slabs.partition_point(|slab| slab.end <= time)]
    }

    /// Row by row, every segment that is within `bounds` at some time of the slab, among others.
    #[inline]
    pub fn near(
        &self,
        slab: &Slab,
        bounds: Bounds,
    ) -> impl Iterator<Item = impl Iterator<Item = &IndexedSegment>> {
        let slack = Vector::new(slab.slack, slab.slack);
        let (low, high) = (bounds.low - slack, bounds.high + slack);
        let [bottom, top] = [low.y, high.y].map(|y| (y / slab.row_height).floor() as i32);
        let entries = &self.entries[slab.entries.clone()];
        (bottom..=top).map(move |row| {
            // Without branches, which a binary search could not predict.
            let first =
                entries.partition_point(|it| (it.row < row) | ((it.row == row) & (it.x < low.x)));
            entries[first..].iter().take_while(move |entry| entry.row == row && entry.x <= high.x)
        })
    }
}

/// Half the longest move along either axis between two times.
fn slack(segments: &[Segment], start: f64, end: f64) -> f64 {
    let reach =
        |s: &Segment| s.velocity.largest_coordinate() * (s.end.min(end) - s.start.max(start));
    segments.iter().map(reach).fold(0.0, f64::max) / 2.0
}
