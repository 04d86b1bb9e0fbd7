//! Moments spread evenly over the nodes' time in the area, at which velocities are looked at.
//!
//! They weigh every second alike however irregular the fixes, and their number is bounded however
//! long the trace.

use super::jackknife::{BATCHES, mean};
use super::presence::Presence;
use super::steps::Step;
use crate::model::{ConvexSet, Vector, ring};
use crate::trace::Trace;
use crate::trace::motion::{Fix, FixKind};
use crate::trace::quantile::quantile;
use crate::trace::window::Window;

const FEWEST: usize = 20_000;
const MOST: usize = 300_000;
/// The share of the probes that must be clear of the edge for the others to be set aside.
pub(super) const ENOUGH: f64 = 0.1;

pub(super) struct Probe<'a> {
    pub track: &'a [Fix],
    pub time: f64,
    pub step: Step,
    /// The least time that a fast node takes between here and the edge of the area.
    leeway: f64,
    /// Batches are runs of whole nodes, or of time where nodes are few.
    pub batch: usize,
}

impl Probe<'_> {
    /// Whether any node here would have been in the area from `first` to `last`. Choosing by that,
    /// and not by who did stay, keeps slow and turning nodes from being favoured.
    pub fn is_clear(&self, first: Step, last: Step) -> bool {
        self.is_clear_for((self.time - first.start.time).max(last.end.time - self.time))
    }

    /// The same, for a time before and after the probe.
    pub fn is_clear_for(&self, time: f64) -> bool {
        time <= self.leeway
    }
}

pub(super) struct Probes<'a> {
    pub all: Vec<Probe<'a>>,
    pub kind: FixKind,
    /// The mean velocity, in the trace's own axes.
    pub drift: Vector,
}

impl<'a> Probes<'a> {
    pub fn spread(trace: &'a Trace, window: &Window, presence: &Presence) -> Self {
        let spacing = presence.node_time / (2 * trace.fixes.len()).clamp(FEWEST, MOST) as f64;
        // Golden-ratio offsets keep the probes from falling in step with the fixes.
        let position =
            |index: usize| (index as f64 + (index as f64 * 0.618_033_989).fract()) * spacing;
        let (mut all, mut passed) = (Vec::new(), 0.0);
        for track in trace.tracks.iter().map(|track| trace.fixes_of(track)) {
            for step in Step::all(track) {
                let Some([enter, leave]) = step.within(presence.fence.as_ref()) else { continue };
                let first = presence.spells.partition_point(|spell| spell[1] <= enter);
                for spell in presence.spells[first..].iter().take_while(|spell| spell[0] < leave) {
                    let from = enter.max(spell[0]);
                    let length = leave.min(spell[1]) - from;
                    while position(all.len()) < passed + length {
                        let time = from + (position(all.len()) - passed);
                        all.push(Probe { track, time, step, leeway: f64::INFINITY, batch: 0 });
                    }
                    passed += length;
                }
            }
        }
        let top_speed = quantile(all.iter().map(|probe| probe.step.velocity().length()), 0.995);
        let (edges, count) = (edges(window.area.as_ref()), all.len());
        for (index, probe) in all.iter_mut().enumerate() {
            let place = probe.step.place(probe.time);
            let depths = edges.iter().map(|&(corner, along)| along.cross(place - corner));
            if top_speed > 0.0 {
                probe.leeway = depths.fold(f64::INFINITY, f64::min) / top_speed;
            }
            probe.batch = index * BATCHES / count;
        }
        let mut probes = Self { all, kind: trace.kind, drift: Vector::ZERO };
        let velocities: Vec<_> = probes.fair().iter().map(|probe| probe.step.velocity()).collect();
        probes.drift =
            Vector::new(mean(velocities.iter().map(|v| v.x)), mean(velocities.iter().map(|v| v.y)));
        probes
    }

    /// The probes for speeds and headings. Where sampled nodes come and go, the steps that cross
    /// the edge are missing, and they are the faster ones; so the edge is left out.
    pub fn fair(&self) -> Vec<&Probe<'a>> {
        let clear: Vec<_> = self.all.iter().filter(|p| p.is_clear(p.step, p.step)).collect();
        let is_enough = clear.len() as f64 >= 0.5 * self.all.len() as f64;
        if self.kind == FixKind::Samples && is_enough { clear } else { self.all.iter().collect() }
    }

    /// The time over which a step's velocity is an average: none, if it is a whole leg.
    pub fn blur(&self, step: Step) -> f64 {
        if self.kind == FixKind::Samples { step.duration() } else { 0.0 }
    }
}

/// A corner and the unit vector along the edge that leaves it, anticlockwise.
fn edges(area: Option<&ConvexSet>) -> Vec<(Vector, Vector)> {
    let Some(ConvexSet::Polygon(polygon)) = area else { return Vec::new() };
    ring::edges(polygon.vertices()).map(|(a, b)| (a, (b - a) * (1.0 / (b - a).length()))).collect()
}
