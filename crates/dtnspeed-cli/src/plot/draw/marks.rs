//! Lines, areas and markers.

use super::canvas::{Canvas, Outline};
use super::ruler::Ruler;
use crate::plot::series::Look;
use crate::plot::{Colour, Series};

pub(super) const MARKER_RADIUS: f64 = 2.8;

/// Draws with the origin at the lower left of the frame.
pub(super) fn series(canvas: &mut Canvas, series: &Series, [x, y]: &[Ruler; 2]) {
    let is_known = |point: &[f64; 2]| point.iter().all(|value| value.is_finite());
    let place = |at: [f64; 2]| [x.place(at[0]), -y.place(at[1])];
    let points: Vec<_> = series.marks.iter().map(|mark| place(mark.at)).collect();
    let runs = points.split(|point| !is_known(point)).filter(|run| !run.is_empty());
    let mut outline = Outline::default();
    match series.look {
        Look::Points => {
            // Markers shrink as they crowd, and the caps of their bars with them.
            let radius = MARKER_RADIUS * (40.0 / points.len() as f64).sqrt().clamp(0.4, 1.0);
            let mut bars = Outline::default();
            for (mark, &at) in series.marks.iter().zip(&points).filter(|(_, at)| is_known(at)) {
                if let Some(ends) = mark.bars[0].filter(is_known) {
                    bar(&mut bars, ends.map(|end| [x.nearest(end), at[1]]), [0.0, radius]);
                }
                if let Some(ends) = mark.bars[1].filter(is_known) {
                    bar(&mut bars, ends.map(|end| [at[0], -y.nearest(end)]), [radius, 0.0]);
                }
                marker(&mut outline, at, radius, series.colour);
            }
            canvas.path(&bars, format_args!(r#"fill="none" stroke="{}""#, series.colour.hex()));
        }
        Look::Solid | Look::Dashed => {
            for run in runs {
                // A value between two gaps would not show as a line.
                if let [alone] = run {
                    outline.circle(*alone, 0.8)
                } else {
                    outline.line(run)
                };
            }
        }
    }
    paint(canvas, &outline, series);
}

/// The series as a legend shows it, between x = 0 and `width` along y = 0.
pub(super) fn sample(canvas: &mut Canvas, series: &Series, width: f64) {
    let mut outline = Outline::default();
    match series.look {
        Look::Points => marker(&mut outline, [width / 2.0, 0.0], MARKER_RADIUS, series.colour),
        Look::Solid | Look::Dashed => _ = outline.line(&[[0.0, 0.0], [width, 0.0]]),
    }
    paint(canvas, &outline, series);
}

fn paint(canvas: &mut Canvas, outline: &Outline, series: &Series) {
    let colour = series.colour.hex();
    let line = format!(r#"fill="none" stroke="{colour}""#);
    let attributes = match series.look {
        Look::Solid => format!(r#"{line} stroke-width="1.6""#),
        Look::Dashed => format!(r#"{line} stroke-width="1.3" stroke-dasharray="4 2.5""#),
        Look::Points => format!(r#"fill="{colour}""#),
    };
    canvas.path(outline, format_args!("{attributes}"));
}

fn bar(outline: &mut Outline, ends: [[f64; 2]; 2], [across, up]: [f64; 2]) {
    // Caps that are nearer than this would only spoil the marker's shape.
    if (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]) > 1.5 * (across + up) {
        outline.line(&ends);
        for [x, y] in ends {
            outline.line(&[[x - across, y - up], [x + across, y + up]]);
        }
    }
}

/// Shapes differ with the colour, for print in black and white.
fn marker(outline: &mut Outline, [x, y]: [f64; 2], radius: f64, colour: Colour) {
    let corners: &[[f64; 2]] = match colour {
        Colour::Index(index) if index % 5 == 1 => {
            &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]]
        }
        Colour::Index(index) if index % 5 == 2 => &[[0.0, -1.4], [1.2, 0.7], [-1.2, 0.7]],
        Colour::Index(index) if index % 5 == 3 => {
            &[[0.0, -1.3], [1.3, 0.0], [0.0, 1.3], [-1.3, 0.0]]
        }
        Colour::Index(index) if index % 5 == 4 => &[[0.0, 1.4], [-1.2, -0.7], [1.2, -0.7]],
        _ => {
            outline.circle([x, y], radius);
            return;
        }
    };
    let corners = corners.iter().map(|[across, down]| [x + across * radius, y + down * radius]);
    outline.polygon(&corners.collect::<Vec<_>>());
}
