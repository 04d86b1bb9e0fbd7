//! Covers the law of heading and speed with lines.
//!
//! Where both vary, lines run the way in which the merit changes most, at Gauss nodes of the other.

use std::f64::consts::FRAC_PI_2;

use super::Resolution;
use super::branches::branches;
use super::line::Line;
use crate::analysis::gauss::Rule;
use crate::model::{Network, Piece};

/// A patch's merit is surveyed at this many steps each way.
const SURVEY_STEPS: usize = 8;
/// Lines along the heading win a close contest, since they join up into fewer, longer branches.
const HEADING_BIAS: f64 = 2.0;
/// Lines crowd towards the best kinds in panels that shrink by this factor.
const GRADING: f64 = 4.0;
/// A merit that is level over a smaller share of a line is so by rounding, as at a smooth peak.
const NARROWEST_PLATEAU: f64 = 1e-3;
const SAME_PLACE: f64 = 1e-6;

/// `elite` is the smallest share of the best nodes that matters.
pub(super) fn lines<'a>(
    network: &'a Network,
    speeds: &[Piece],
    elite: f64,
    resolution: &Resolution,
) -> Vec<Line<'a>> {
    let (mut lines, mut patches) = (Vec::new(), Vec::new());
    for headings in quadrants(network) {
        for &speeds in speeds {
            if headings.is_atom() || speeds.is_atom() {
                lines.push(Line::new(network, headings, speeds));
            } else {
                patches.extend(Patch::survey(network, headings, speeds).parts(network));
            }
        }
    }
    let best = patches.iter().map(Patch::best).fold(f64::NEG_INFINITY, f64::max);
    for patch in &patches {
        // Near a smooth peak that ends on a slope, a strip of width w holds a share w^(3/2).
        let narrowest = if patch.best() == best { GRADING * elite.powf(2.0 / 3.0) } else { 1.0 };
        patch.hatch(network, narrowest, resolution, &mut lines);
    }
    lines
}

/// The pieces of the heading law, cut at the axes, where merits tend to have corners.
fn quadrants(network: &Network) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for piece in network.headings.pieces() {
        let line = Line::new(network, piece, Piece::atom(1.0, 1.0));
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
struct Patch {
    headings: Piece,
    speeds: Piece,
    along_heading: bool,
    /// The best merit on each surveyed line.
    profile: [f64; SURVEY_STEPS + 1],
}

impl Patch {
    fn survey(network: &Network, headings: Piece, speeds: Piece) -> Self {
        let place = |step: usize| step as f64 / SURVEY_STEPS as f64;
        type Grid = [[f64; SURVEY_STEPS + 1]; SURVEY_STEPS + 1];
        let by_speed: Grid = std::array::from_fn(|i| {
            std::array::from_fn(|j| network.merit(headings.at(place(j)), speeds.at(place(i))))
        });
        let by_heading: Grid = std::array::from_fn(|j| by_speed.map(|row| row[j]));
        let variation = |grid: &Grid| -> f64 {
            let steps = grid.iter().flat_map(|row| row.windows(2)).map(|pair| pair[1] - pair[0]);
            steps.filter(|step| step.is_finite()).map(f64::abs).sum()
        };
        let along_heading = HEADING_BIAS * variation(&by_speed) >= variation(&by_heading);
        let grid = if along_heading { by_speed } else { by_heading };
        let profile = grid.map(|row| row.into_iter().fold(f64::NEG_INFINITY, f64::max));
        Self { headings, speeds, along_heading, profile }
    }

    /// The line at this place across the patch, with this share of its nodes.
    fn line<'a>(&self, network: &'a Network, place: f64, weight: f64) -> Line<'a> {
        if self.along_heading {
            Line::new(network, self.headings, Piece::atom(self.speeds.at(place), weight))
        } else {
            Line::new(network, Piece::atom(self.headings.at(place), weight), self.speeds)
        }
    }

    /// The places well inside one line at which its merit starts or stops being level.
    fn plateau_ends(&self, network: &Network, place: f64) -> Vec<f64> {
        let line = self.line(network, place, 1.0);
        let plateaus = branches(&line, SURVEY_STEPS)
            .into_iter()
            .filter(|branch| branch.is_level() && branch.stretch.extent() > NARROWEST_PLATEAU);
        let ends = plateaus.flat_map(|plateau| [plateau.stretch.from, plateau.stretch.to]);
        ends.filter(|end| (NARROWEST_PLATEAU..1.0 - NARROWEST_PLATEAU).contains(end)).collect()
    }

    /// Cuts the patch where all its lines level off at once. The merit may still change from line
    /// to line beyond there, so that part needs lines that run the other way.
    fn parts(self, network: &Network) -> Vec<Self> {
        let [mut cuts, others] = [0.25, 0.75].map(|place| self.plateau_ends(network, place));
        cuts.retain(|cut| others.iter().any(|other| (cut - other).abs() < SAME_PLACE));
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
                Self::survey(network, cut(self.headings), self.speeds)
            } else {
                Self::survey(network, self.headings, cut(self.speeds))
            }
        };
        cuts.windows(2).map(part).collect()
    }

    /// The places across the patch at which a plateau first meets the lines. No rule for smooth
    /// functions may straddle one.
    fn shores(&self, network: &Network) -> Vec<f64> {
        let count = |place: f64| self.plateau_ends(network, place).len();
        let places = (0..SURVEY_STEPS).map(|step| (step as f64 + 0.5) / SURVEY_STEPS as f64);
        let counts: Vec<(f64, usize)> = places.map(|place| (place, count(place))).collect();
        let shore = |pair: &[(f64, usize)]| {
            let (mut near, mut far) = (pair[0].0, pair[1].0);
            while far - near > SAME_PLACE {
                let middle = (near + far) / 2.0;
                *(if count(middle) == pair[0].1 { &mut near } else { &mut far }) = middle;
            }
            far
        };
        counts.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(shore).collect()
    }

    fn best(&self) -> f64 {
        self.profile.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The ends of the panels across the lines, which shrink towards the best line.
    fn breaks(&self, network: &Network, narrowest: f64) -> Vec<f64> {
        let mut breaks = [vec![0.0, 1.0], self.shores(network)].concat();
        let mut peaks = (0..=SURVEY_STEPS).filter(|&step| self.profile[step] == self.best());
        if let (Some(peak), None) = (peaks.next(), peaks.next()) {
            let peak = peak as f64 / SURVEY_STEPS as f64;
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

    fn hatch<'a>(
        &self,
        network: &'a Network,
        narrowest: f64,
        resolution: &Resolution,
        lines: &mut Vec<Line<'a>>,
    ) {
        let across = if self.along_heading {
            Line::new(network, Piece::atom(self.headings.at(0.5), 1.0), self.speeds)
        } else {
            Line::new(network, self.headings, Piece::atom(1.0, 1.0))
        };
        let breaks = self.breaks(network, narrowest);
        // The root keeps narrow patches, whose merit may still change much, from going short.
        let share = across.length().powf(0.3).max(0.4) / ((breaks.len() - 1) as f64).sqrt();
        let (parts, rule) = Rule::composite((resolution.lines as f64 * share).ceil() as usize);
        for (ends, part) in breaks.windows(2).flat_map(|ends| (0..parts).map(move |i| (ends, i))) {
            let place = |t: f64| ends[0] + (ends[1] - ends[0]) * (part as f64 + t) / parts as f64;
            let scale =
                across.mass(place(0.0), place(1.0)) / rule.integral(|t| across.density(place(t)));
            for (node, weight) in rule.points() {
                let (place, weight) = (place(node), scale * weight * across.density(place(node)));
                lines.push(self.line(network, place, weight));
            }
        }
    }
}
