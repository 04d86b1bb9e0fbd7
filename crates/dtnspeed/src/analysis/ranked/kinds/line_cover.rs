//! Reduces the law of heading and speed to lines, along each of which only one of them varies.
//!
//! Where both vary, the integral over a rectangle of them is an iterated one. The inner integral is
//! along lines that run the way in which the merit changes most, and the outer one is a composite
//! Gauss rule across those lines.

use std::f64::consts::FRAC_PI_2;

use super::branches::branches;
use super::line::KindLine;
use super::rate_breaks::rate_breaks;
use super::resolution::KindResolution;
use crate::model::{Network, Piece};
use crate::numerics::bisect_until;
use crate::numerics::gauss::GaussRule;

/// A rectangle's merit is sampled at this many steps each way.
const SAMPLE_STEPS: usize = 8;
/// The factor that favours lines along the heading, since they join up into fewer, longer branches.
const HEADING_BIAS: f64 = 2.0;
/// The panels across the lines shrink by this factor towards the best kinds: a graded mesh.
const GRADING: f64 = 4.0;
/// A merit that is flat over a smaller share of a line is so by rounding, as at a smooth peak.
const NARROWEST_PLATEAU: f64 = 1e-3;
/// Coordinates closer than this count as equal.
const SAME_COORDINATE: f64 = 1e-6;

/// Lines whose weights sum to one. `top_share` is the smallest share of the best nodes to resolve.
pub(super) fn lines<'a>(
    network: &'a Network,
    speeds: &[Piece],
    top_share: f64,
    resolution: &KindResolution,
) -> Vec<KindLine<'a>> {
    let (mut lines, mut rectangles) = (Vec::new(), Vec::new());
    for headings in quadrants(network) {
        for &speeds in speeds {
            if headings.is_atom() || speeds.is_atom() {
                lines.push(KindLine::new(network, headings, speeds));
            } else {
                rectangles.extend(KindRectangle::sampled(network, headings, speeds).parts(network));
            }
        }
    }
    let best = rectangles.iter().map(KindRectangle::best).fold(f64::NEG_INFINITY, f64::max);
    for rectangle in &rectangles {
        // Near a smooth peak that ends on a slope, a strip of width w holds a share w^(3/2).
        let narrowest =
            if rectangle.best() == best { GRADING * top_share.powf(2.0 / 3.0) } else { 1.0 };
        rectangle.add_lines(network, narrowest, resolution, &mut lines);
    }
    lines.into_iter().map(KindLine::as_met).flat_map(smooth_parts).collect()
}

/// The parts of a line on which the turn rate is smooth.
fn smooth_parts(line: KindLine) -> Vec<KindLine> {
    let breaks = rate_breaks(&line);
    if breaks.is_empty() {
        return vec![line];
    }
    let ends = [vec![0.0], breaks, vec![1.0]].concat();
    ends.windows(2).map(|ends| line.part(ends[0], ends[1])).collect()
}

/// The pieces of the heading law, cut at the axes, where merits tend to have corners.
fn quadrants(network: &Network) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for piece in network.headings.pieces() {
        let line = KindLine::new(network, piece, Piece::atom(1.0, 1.0));
        let axis = FRAC_PI_2.copysign(piece.at(0.5));
        let cut = (axis - piece.from) / line.turn();
        if line.turn() > 1.0 && cut > 0.01 && cut < 0.99 {
            pieces.push(Piece { to: axis, weight: line.mass(0.0, cut), ..piece });
            pieces.push(Piece { from: axis, weight: line.mass(cut, 1.0), ..piece });
        } else {
            pieces.push(piece);
        }
    }
    pieces
}

/// A rectangle of headings and speeds.
struct KindRectangle {
    headings: Piece,
    speeds: Piece,
    along_heading: bool,
    /// The best merit on each sampled line.
    profile: [f64; SAMPLE_STEPS + 1],
}

impl KindRectangle {
    fn sampled(network: &Network, headings: Piece, speeds: Piece) -> Self {
        let coordinate = |step: usize| step as f64 / SAMPLE_STEPS as f64;
        type MeritSamples = [[f64; SAMPLE_STEPS + 1]; SAMPLE_STEPS + 1];
        let by_speed: MeritSamples = std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                network.rule.merit(headings.at(coordinate(j)), speeds.at(coordinate(i)))
            })
        });
        let by_heading: MeritSamples = std::array::from_fn(|j| by_speed.map(|row| row[j]));
        let variation = |grid: &MeritSamples| -> f64 {
            let steps = grid.iter().flat_map(|row| row.windows(2)).map(|pair| pair[1] - pair[0]);
            steps.filter(|step| step.is_finite()).map(f64::abs).sum()
        };
        let along_heading = HEADING_BIAS * variation(&by_speed) >= variation(&by_heading);
        let grid = if along_heading { by_speed } else { by_heading };
        let profile = grid.map(|row| row.into_iter().fold(f64::NEG_INFINITY, f64::max));
        Self { headings, speeds, along_heading, profile }
    }

    /// The line at this coordinate across the rectangle, with this share of its nodes.
    fn line<'a>(&self, network: &'a Network, coordinate: f64, weight: f64) -> KindLine<'a> {
        if self.along_heading {
            KindLine::new(network, self.headings, Piece::atom(self.speeds.at(coordinate), weight))
        } else {
            KindLine::new(network, Piece::atom(self.headings.at(coordinate), weight), self.speeds)
        }
    }

    /// The coordinates well inside one line at which its merit starts or stops being flat.
    fn plateau_ends(&self, network: &Network, coordinate: f64) -> Vec<f64> {
        let line = self.line(network, coordinate, 1.0);
        let plateaus = branches(&line, SAMPLE_STEPS)
            .into_iter()
            .filter(|branch| branch.is_flat() && branch.interval.extent() > NARROWEST_PLATEAU);
        let ends = plateaus.flat_map(|plateau| [plateau.interval.from, plateau.interval.to]);
        ends.filter(|end| (NARROWEST_PLATEAU..1.0 - NARROWEST_PLATEAU).contains(end)).collect()
    }

    /// Cuts the rectangle where the merit becomes flat on all its lines at once. It may still
    /// change from line to line beyond there, so that part needs lines that run the other way.
    fn parts(self, network: &Network) -> Vec<Self> {
        let [mut cuts, others] =
            [0.25, 0.75].map(|coordinate| self.plateau_ends(network, coordinate));
        cuts.retain(|cut| others.iter().any(|other| (cut - other).abs() < SAME_COORDINATE));
        if cuts.is_empty() {
            return vec![self];
        }
        cuts.extend([0.0, 1.0]);
        cuts.sort_by(f64::total_cmp);
        let line = self.line(network, 0.5, 1.0);
        let part = |ends: &[f64]| {
            let weight = line.mass(ends[0], ends[1]);
            let cut =
                |whole: Piece| Piece { from: whole.at(ends[0]), to: whole.at(ends[1]), weight };
            if self.along_heading {
                Self::sampled(network, cut(self.headings), self.speeds)
            } else {
                Self::sampled(network, self.headings, cut(self.speeds))
            }
        };
        cuts.windows(2).map(part).collect()
    }

    /// The coordinates across the rectangle at which the lines start or stop meeting a plateau of
    /// the merit. The outer integrand has a kink there, so a panel must end.
    fn plateau_onsets(&self, network: &Network) -> Vec<f64> {
        let count = |coordinate: f64| self.plateau_ends(network, coordinate).len();
        let coordinates = (0..SAMPLE_STEPS).map(|step| (step as f64 + 0.5) / SAMPLE_STEPS as f64);
        let counts: Vec<(f64, usize)> =
            coordinates.map(|coordinate| (coordinate, count(coordinate))).collect();
        let onset = |pair: &[(f64, usize)]| {
            let is_same = |middle| count(middle) == pair[0].1;
            let is_narrow = |near, far| far - near <= SAME_COORDINATE;
            bisect_until([pair[0].0, pair[1].0], usize::MAX, f64::midpoint, is_same, is_narrow)[1]
        };
        counts.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(onset).collect()
    }

    fn best(&self) -> f64 {
        self.profile.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The ends of the panels across the lines, which shrink towards the best line.
    fn breaks(&self, network: &Network, across: &KindLine, narrowest: f64) -> Vec<f64> {
        let mut breaks =
            [vec![0.0, 1.0], self.plateau_onsets(network), rate_breaks(across)].concat();
        let mut peaks = (0..=SAMPLE_STEPS).filter(|&step| self.profile[step] == self.best());
        if let (Some(peak), None) = (peaks.next(), peaks.next()) {
            let peak = peak as f64 / SAMPLE_STEPS as f64;
            breaks.push(peak);
            let mut width = 1.0;
            while width > narrowest {
                width /= GRADING;
                breaks.extend([(peak - width).max(0.0), (peak + width).min(1.0)]);
            }
        }
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        breaks
    }

    /// Adds a line at each node of a composite Gauss rule across the rectangle.
    fn add_lines<'a>(
        &self,
        network: &'a Network,
        narrowest: f64,
        resolution: &KindResolution,
        lines: &mut Vec<KindLine<'a>>,
    ) {
        let across = if self.along_heading {
            KindLine::new(network, Piece::atom(self.headings.at(0.5), 1.0), self.speeds)
        } else {
            KindLine::new(network, self.headings, Piece::atom(self.speeds.at(0.5), 1.0))
        };
        let breaks = self.breaks(network, &across, narrowest);
        // The root leaves enough lines to a narrow rectangle, over which the merit may still change
        // much.
        let share = across.length().powf(0.3).max(0.4) / ((breaks.len() - 1) as f64).sqrt();
        let (parts, rule) = GaussRule::composite((resolution.lines as f64 * share).ceil() as usize);
        for (ends, part) in breaks.windows(2).flat_map(|ends| (0..parts).map(move |i| (ends, i))) {
            let coordinate =
                |t: f64| ends[0] + (ends[1] - ends[0]) * (part as f64 + t) / parts as f64;
            let scale = across.mass(coordinate(0.0), coordinate(1.0))
                / rule.integral(|t| across.density(coordinate(t)));
            for (node, weight) in rule.points() {
                let (coordinate, weight) =
                    (coordinate(node), scale * weight * across.density(coordinate(node)));
                lines.push(self.line(network, coordinate, weight));
            }
        }
    }
}
