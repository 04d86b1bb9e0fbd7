//! Draws a series as a line, or as markers with error bars.

use std::f64::consts::PI;

use super::axis_transform::AxisTransform;
use super::canvas::{Canvas, PathData};
use crate::series::{SeriesStyle, Symbol};
use crate::{Colour, Series};

pub(super) const MARKER_RADIUS: f64 = 2.8;

/// Draws with the origin at the lower left of the frame.
pub(super) fn draw(canvas: &mut Canvas, series: &Series, [x, y]: &[AxisTransform; 2]) {
    let is_finite = |point: &[f64; 2]| point.iter().all(|value| value.is_finite());
    let position = |at: [f64; 2]| [x.position(at[0]), -y.position(at[1])];
    let positions: Vec<_> = series.points.iter().map(|point| position(point.at)).collect();
    let runs = positions.split(|point| !is_finite(point)).filter(|run| !run.is_empty());
    let mut path = PathData::default();
    match series.style {
        SeriesStyle::Points => {
            // Markers and the caps of their bars shrink with the number of points, to overlap less.
            let radius = MARKER_RADIUS * (40.0 / positions.len() as f64).sqrt().clamp(0.4, 1.0);
            let mut bars = PathData::default();
            for (point, &at) in series.points.iter().zip(&positions).filter(|(_, at)| is_finite(at))
            {
                if let Some(ends) = point.bars[0].filter(is_finite) {
                    error_bar(
                        &mut bars,
                        ends.map(|end| [x.clamped_position(end), at[1]]),
                        [0.0, radius],
                    );
                }
                if let Some(ends) = point.bars[1].filter(is_finite) {
                    error_bar(
                        &mut bars,
                        ends.map(|end| [at[0], -y.clamped_position(end)]),
                        [radius, 0.0],
                    );
                }
                marker(&mut path, at, radius, series.colour);
            }
            canvas.path(&bars, format_args!(r#"fill="none" stroke="{}""#, series.colour.hex()));
        }
        SeriesStyle::Symbols(shape) => runs.flatten().for_each(|&at| symbol(&mut path, at, shape)),
        SeriesStyle::Solid | SeriesStyle::Dashed => {
            for run in runs {
                // A value between two gaps would not show as a line.
                if let [alone] = run {
                    path.circle(*alone, 0.8)
                } else {
                    path.line(run)
                };
            }
        }
    }
    paint(canvas, &path, series);
}

/// The series as a legend shows it, between x = 0 and `width` along y = 0.
pub(super) fn draw_sample(canvas: &mut Canvas, series: &Series, width: f64) {
    let mut path = PathData::default();
    match series.style {
        SeriesStyle::Points => marker(&mut path, [width / 2.0, 0.0], MARKER_RADIUS, series.colour),
        SeriesStyle::Symbols(shape) => symbol(&mut path, [width / 2.0, 0.0], shape),
        SeriesStyle::Solid | SeriesStyle::Dashed => _ = path.line(&[[0.0, 0.0], [width, 0.0]]),
    }
    paint(canvas, &path, series);
}

fn paint(canvas: &mut Canvas, path: &PathData, series: &Series) {
    let colour = series.colour.hex();
    let line = format!(r#"fill="none" stroke="{colour}""#);
    let attributes = match series.style {
        SeriesStyle::Solid => format!(r#"{line} stroke-width="1.6""#),
        SeriesStyle::Dashed => format!(r#"{line} stroke-width="1.3" stroke-dasharray="4 2.5""#),
        SeriesStyle::Points | SeriesStyle::Symbols(Symbol::Dot) => format!(r#"fill="{colour}""#),
        SeriesStyle::Symbols(Symbol::Star) => {
            format!(r##"fill="{colour}" stroke="#fff" stroke-width="0.6""##)
        }
        SeriesStyle::Symbols(Symbol::Ring) => {
            format!(r##"fill="#fff" stroke="{colour}" stroke-width="1.3""##)
        }
        SeriesStyle::Symbols(Symbol::Cross) => format!(r#"{line} stroke-width="0.9""#),
        SeriesStyle::Symbols(Symbol::Swatch) => format!(r#"fill="{}""#, super::shading::TINTS[2]),
    };
    canvas.path(path, format_args!("{attributes}"));
}

fn error_bar(path: &mut PathData, ends: [[f64; 2]; 2], [dx, dy]: [f64; 2]) {
    // Caps that are nearer than this would only spoil the marker's shape.
    if (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]) > 1.5 * (dx + dy) {
        path.line(&ends);
        for [x, y] in ends {
            path.line(&[[x - dx, y - dy], [x + dx, y + dy]]);
        }
    }
}

fn symbol(path: &mut PathData, [x, y]: [f64; 2], symbol: Symbol) {
    match symbol {
        Symbol::Star => path.polygon(&std::array::from_fn::<_, 10, _>(|corner| {
            let (radius, angle) = ([7.5, 3.2][corner % 2], corner as f64 * PI / 5.0);
            [x + radius * angle.sin(), y - radius * angle.cos()]
        })),
        Symbol::Ring => path.circle([x, y], MARKER_RADIUS),
        Symbol::Dot => path.circle([x, y], 1.4),
        Symbol::Cross => path
            .line(&[[x - 1.8, y - 1.8], [x + 1.8, y + 1.8]])
            .line(&[[x - 1.8, y + 1.8], [x + 1.8, y - 1.8]]),
        Symbol::Swatch => path.rectangle([x - 7.0, x + 7.0], [y - 4.5, y + 4.5]),
    };
}

/// Shapes differ with the colour, for print in black and white.
fn marker(path: &mut PathData, [x, y]: [f64; 2], radius: f64, colour: Colour) {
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
            path.circle([x, y], radius);
            return;
        }
    };
    let corners = corners.iter().map(|[dx, down]| [x + dx * radius, y + down * radius]);
    path.polygon(&corners.collect::<Vec<_>>());
}
