//! How nodes occupy the area: its size, the active time, and the density.
//!
//! The density is λ = (time that nodes spend in the area) / (area × active time).

use super::active_periods::{active_periods, time_at, visits};
use super::blocks::{BLOCKS, RatioSums, estimate};
use super::curve::FitCurve;
use super::diagnostics::{FitDiagnostics, four_digits};
use crate::message::{message, option};
use crate::model::{Bounds, ConvexSet};
use crate::stats::quantile;
use crate::trace::motion::{FixKind, Trace};
use crate::trace::segment::{TrackSegment, parked_speed};
use crate::trace::study_area::StudyArea;
use crate::{Error, Estimate};

/// The slices of time in which nodes are counted.
const SLICES: usize = 5 * BLOCKS;

pub(super) struct Occupancy {
    pub density: Estimate,
    pub area: f64,
    /// The area's extent across its longer side.
    pub breadth: f64,
    /// The area, unless it is the hull of the fixes, which clips nothing.
    pub clip_box: Option<ConvexSet>,
    /// The active periods, in order.
    pub active_periods: Vec<[f64; 2]>,
    pub time_used: f64,
    /// The active time, summed over the nodes in the area.
    pub node_time: f64,
    /// The median time between fixes.
    pub interval: f64,
    /// The speed up to which a node is parked.
    pub parked_speed: f64,
    pub curve: FitCurve,
}

impl Occupancy {
    pub fn measure(
        trace: &Trace,
        study_area: &StudyArea,
        diagnostics: &mut FitDiagnostics,
    ) -> Result<Self, Error> {
        let clip_box = study_area
            .outline
            .clone()
            .filter(|_| trace.area.is_some() || study_area.core.is_some());
        let (area, breadth) = extent(trace, study_area, diagnostics);
        let stride = trace.fixes.len() / 100_000 + 1;
        let interval =
            quantile(TrackSegment::every(trace, stride).map(TrackSegment::duration), 0.5);
        let parked_speed = parked_speed(TrackSegment::throughout(trace));
        // A sampled node arrives half an interval before its first fix, on average.
        let extension = if trace.kind == FixKind::Samples { interval / 2.0 } else { 0.0 };
        let active_periods =
            active_periods(trace, clip_box.as_ref(), parked_speed, 2.0 * extension);
        let time_used: f64 = active_periods.iter().map(|[from, to]| to - from).sum();

        let mut slices = NodeTimeSlices::new(&active_periods, time_used);
        let mut stays = vec![0.0; trace.nodes()];
        for track in &trace.tracks {
            for stay in visits(trace.fixes_of(track), clip_box.as_ref(), extension) {
                stays[track.node] += slices.add(stay);
            }
        }
        let node_time: f64 = stays.iter().sum();
        let seen = stays.iter().filter(|&&stay| stay > 0.0).count();
        if seen == 0 {
            return Err(Error::unsupported(
                "no node of the trace spends any time in the area",
                message![
                    "check that each node has fixes at several times, and any ",
                    option("area"),
                    " or ",
                    option("max_gap")
                ],
            ));
        }
        let exposure = area * slices.slice * SLICES as f64;
        let mut blocks = RatioSums::default();
        for (slice, &time) in slices.node_times.iter().enumerate() {
            blocks.add(slice * BLOCKS / SLICES, time, exposure / SLICES as f64);
        }
        // Two errors, of which the larger is taken. Blocks of time understate it if nodes stay for
        // many blocks; taking nodes as independent understates it if they come in waves.
        let by_nodes = stays.iter().map(|stay| stay * stay).sum::<f64>().sqrt() / exposure;
        let density = estimate(node_time / exposure, by_nodes.max(blocks.estimate().error));

        diagnostics.note(time_note(trace, time_used));
        let present = density.value * area;
        if seen == 1 {
            diagnostics.warn(
                "one-node",
                "there is only one node, so the density says nothing of a network; set it yourself",
            );
        }
        let counts = slices.node_times.iter().map(|time| time / slices.slice);
        let [few, many] = [0.1, 0.9].map(|share| quantile(counts.clone(), share));
        if many - few > (0.5 * present).max(4.0 * present.sqrt()) {
            let message = format!(
                "the number of nodes present swings from about {few:.0} to {many:.0}, while the \
                 model's density is steady; fit busy and quiet times apart"
            );
            diagnostics.warn("unsteady-density", message);
        }
        let start = trace.span()[0];
        let time =
            |slice: usize| time_at(&active_periods, (slice as f64 + 0.5) / SLICES as f64) - start;
        let curve = FitCurve {
            x_label: "time since the first fix (s)",
            y_label: "nodes present",
            data: counts.enumerate().map(|(slice, count)| [time(slice), count]).collect(),
            model: [0, SLICES - 1].map(|slice| [time(slice), present]).to_vec(),
        };
        Ok(Self {
            density,
            area,
            breadth,
            clip_box,
            active_periods,
            time_used,
            node_time,
            interval,
            parked_speed,
            curve,
        })
    }
}

/// The area and its breadth.
fn extent(trace: &Trace, study_area: &StudyArea, diagnostics: &mut FitDiagnostics) -> (f64, f64) {
    if let Some(region) = &study_area.outline {
        let area = region.area();
        let is = format!("the area is {} m², ", four_digits(area));
        diagnostics.note(match (trace.area, &study_area.core) {
            (Some(_), _) => message![is, "the box that was asked for"],
            (None, Some(core)) => core.remark(),
            (None, None) => {
                message![is, "the convex hull of the fixes; ", option("area"), " chooses another"]
            }
        });
        return (area, area / (2.0 * region.size()));
    }
    let length = 2.0 * Bounds::around(trace.fixes.iter().map(|f| f.place)).half_extent().length();
    let [length, breadth] = if length > 0.0 { [length, length / 10.0] } else { [1.0, 1.0] };
    let finding = format!(
        "all fixes lie on one line, so there is no area and the density is arbitrary: it is for a \
         strip of {} by {} m",
        four_digits(length),
        four_digits(breadth)
    );
    diagnostics.warn("no-area", message![finding, "; give the area with ", option("area")]);
    (length * breadth, breadth)
}

fn time_note(trace: &Trace, time_used: f64) -> String {
    let (all, idle) = (four_digits(trace.duration()), trace.duration() - time_used);
    if idle <= 1e-9 * time_used {
        return format!("the whole time span of {all} s is used");
    }
    format!(
        "of the time span of {all} s, {} s are used; for the other {} s nothing moves in the area",
        four_digits(time_used),
        four_digits(idle)
    )
}

/// The time that nodes spend in the area, in equal slices of the active time.
struct NodeTimeSlices<'a> {
    active_periods: &'a [[f64; 2]],
    is_snapshot: bool,
    slice: f64,
    node_times: [f64; SLICES],
}

impl<'a> NodeTimeSlices<'a> {
    fn new(active_periods: &'a [[f64; 2]], time_used: f64) -> Self {
        // A trace of one instant is counted as if it stood for a second.
        let is_snapshot = time_used == 0.0;
        let slice = if is_snapshot { 1.0 } else { time_used } / SLICES as f64;
        Self { active_periods, is_snapshot, slice, node_times: [0.0; SLICES] }
    }

    /// Adds a node's stay, and returns how much of it is active time.
    fn add(&mut self, stay: [f64; 2]) -> f64 {
        let active_time_until = |time: f64| -> f64 {
            self.active_periods.iter().map(|&[from, to]| time.clamp(from, to) - from).sum()
        };
        let [from, to] = if self.is_snapshot { [0.0, 1.0] } else { stay.map(active_time_until) };
        for index in (from / self.slice) as usize..SLICES.min((to / self.slice) as usize + 1) {
            let start = index as f64 * self.slice;
            self.node_times[index] += (to.min(start + self.slice) - from.max(start)).max(0.0);
        }
        to - from
    }
}
