//! Where and when there are nodes: the area, the time that counts, and the density.

use super::jackknife::{BATCHES, Ratio, estimate};
use super::spells::{spells, time_at, visits};
use super::steps::Step;
use super::text::figure;
use super::{FitCurve, Remarks};
use crate::model::{Bounds, ConvexSet};
use crate::trace::Trace;
use crate::trace::motion::FixKind;
use crate::trace::quantile::quantile;
use crate::trace::window::Window;
use crate::{Error, Estimate};

/// A node below this share of the usual moving speed is standing, and only its fixes wander.
const STANDSTILL: f64 = 0.03;
/// The slices of time in which nodes are counted.
const SLICES: usize = 5 * BATCHES;

pub(super) struct Presence {
    pub density: Estimate,
    pub area: f64,
    /// The area's extent across its longer side.
    pub breadth: f64,
    /// The box that was asked for, if any. A hull holds every step, so it cuts nothing.
    pub fence: Option<ConvexSet>,
    /// The stretches of time that count, in order.
    pub spells: Vec<[f64; 2]>,
    pub time_used: f64,
    /// The time that counts, summed over the nodes in the area.
    pub node_time: f64,
    /// The median time between fixes.
    pub interval: f64,
    /// The speed up to which a node is standing.
    pub standstill: f64,
    pub curve: FitCurve,
}

impl Presence {
    pub fn measure(trace: &Trace, window: &Window, remarks: &mut Remarks) -> Result<Self, Error> {
        let fence = trace.area.and(window.area.clone());
        let (area, breadth) = extent(trace, window, remarks);
        let stride = trace.fixes.len() / 100_000 + 1;
        let interval = quantile(Step::throughout(trace).step_by(stride).map(Step::duration), 0.5);
        let standstill = STANDSTILL * moving_speed(trace);
        // A sampled node arrives half an interval before its first fix, on average.
        let overhang = if trace.kind == FixKind::Samples { interval / 2.0 } else { 0.0 };
        let spells = spells(trace, fence.as_ref(), standstill, 2.0 * overhang);
        let time_used: f64 = spells.iter().map(|[from, to]| to - from).sum();

        let mut census = Census::new(&spells, time_used);
        let mut stays = vec![0.0; trace.nodes()];
        for track in &trace.tracks {
            for stay in visits(trace.fixes_of(track), fence.as_ref(), overhang) {
                stays[track.node] += census.add(stay);
            }
        }
        let node_time: f64 = stays.iter().sum();
        let seen = stays.iter().filter(|&&stay| stay > 0.0).count();
        if seen == 0 {
            return Err(Error::unsupported(
                "no node of the trace spends any time in the area",
                "check that each node has fixes at several times, and any --area or --max-gap",
            ));
        }
        let exposure = area * census.slice * SLICES as f64;
        let mut batches = Ratio::default();
        for (slice, &time) in census.node_times.iter().enumerate() {
            batches.add(slice * BATCHES / SLICES, time, exposure / SLICES as f64);
        }
        // Batches of time miss the error from nodes that stay long; nodes miss that of rush hours.
        let by_nodes = stays.iter().map(|stay| stay * stay).sum::<f64>().sqrt() / exposure;
        let density = estimate(node_time / exposure, by_nodes.max(batches.estimate().error));

        remarks.notes.push(time_note(trace, time_used));
        let present = density.value * area;
        if seen == 1 {
            remarks.warnings.push(
                "there is only one node, so the density says nothing of a network; set it yourself"
                    .to_owned(),
            );
        }
        let counts = census.node_times.iter().map(|time| time / census.slice);
        let [few, many] = [0.1, 0.9].map(|share| quantile(counts.clone(), share));
        if many - few > (0.5 * present).max(4.0 * present.sqrt()) {
            remarks.warnings.push(format!(
                "the number of nodes present swings from about {few:.0} to {many:.0}, while the \
                 model's density is steady; fit busy and quiet times apart"
            ));
        }
        let start = trace.span()[0];
        let time = |slice: usize| time_at(&spells, (slice as f64 + 0.5) / SLICES as f64) - start;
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
            fence,
            spells,
            time_used,
            node_time,
            interval,
            standstill,
            curve,
        })
    }
}

/// The geometric mean of the speed over the distance covered, which neither parked nodes nor a few
/// wild fixes move far.
fn moving_speed(trace: &Trace) -> f64 {
    let (mut logs, mut distance) = (0.0, 0.0);
    for step in Step::throughout(trace) {
        let speed = step.velocity().length();
        if speed > 0.0 {
            logs += speed.ln() * speed * step.duration();
            distance += speed * step.duration();
        }
    }
    if distance > 0.0 { (logs / distance).exp() } else { 0.0 }
}

/// The area and its breadth.
fn extent(trace: &Trace, window: &Window, remarks: &mut Remarks) -> (f64, f64) {
    if let Some(region) = &window.area {
        let area = region.area();
        let source = match trace.area {
            Some(_) => "the box that was asked for",
            None => "the convex hull of the fixes; --area chooses another",
        };
        remarks.notes.push(format!("the area is {} m², {source}", figure(area)));
        return (area, area / (2.0 * region.size()));
    }
    let length = 2.0 * Bounds::around(trace.fixes.iter().map(|f| f.place)).half_extent().length();
    let [length, breadth] = if length > 0.0 { [length, length / 10.0] } else { [1.0, 1.0] };
    remarks.warnings.push(format!(
        "all fixes lie on one line, so there is no area and the density is arbitrary: it is for a \
         strip of {} by {} m; give the area with --area",
        figure(length),
        figure(breadth)
    ));
    (length * breadth, breadth)
}

fn time_note(trace: &Trace, time_used: f64) -> String {
    let (all, idle) = (figure(trace.duration()), trace.duration() - time_used);
    if idle <= 1e-9 * time_used {
        return format!("the whole time span of {all} s is used");
    }
    format!(
        "of the time span of {all} s, {} s are used; for the other {} s nothing moves in the area",
        figure(time_used),
        figure(idle)
    )
}

/// Node-time in equal slices of the time that counts.
struct Census<'a> {
    spells: &'a [[f64; 2]],
    is_snapshot: bool,
    slice: f64,
    node_times: [f64; SLICES],
}

impl<'a> Census<'a> {
    fn new(spells: &'a [[f64; 2]], time_used: f64) -> Self {
        // A trace of one instant is counted as if it stood for a second.
        let is_snapshot = time_used == 0.0;
        let slice = if is_snapshot { 1.0 } else { time_used } / SLICES as f64;
        Self { spells, is_snapshot, slice, node_times: [0.0; SLICES] }
    }

    /// Adds a stay, and returns how much of it counts.
    fn add(&mut self, stay: [f64; 2]) -> f64 {
        let clock = |time: f64| -> f64 {
            self.spells.iter().map(|&[from, to]| time.clamp(from, to) - from).sum()
        };
        let [from, to] = if self.is_snapshot { [0.0, 1.0] } else { stay.map(clock) };
        for index in (from / self.slice) as usize..SLICES.min((to / self.slice) as usize + 1) {
            let start = index as f64 * self.slice;
            self.node_times[index] += (to.min(start + self.slice) - from.max(start)).max(0.0);
        }
        to - from
    }
}
