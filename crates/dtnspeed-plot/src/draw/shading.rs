//! Draws a shading. Each run of equal cells is one thick stroke, which takes a few bytes.

use super::axis_transform::AxisTransform;
use super::canvas::{Canvas, PathData};
use crate::figure::Shading;

pub(super) const TINTS: [&str; Shading::LEVELS] = ["#ebebeb", "#dfdfdf", "#cacaca", "#ababab"];

/// Draws with the origin at the lower left of the frame.
pub(super) fn draw(canvas: &mut Canvas, shading: &Shading, [x, y]: &[AxisTransform; 2]) {
    let side = shading.side / x.range() * x.length;
    let [left, middle] =
        [x.position(shading.origin[0]), -y.position(shading.origin[1]) - side / 2.0];
    for (level, tint) in (1..).zip(TINTS) {
        let (mut path, mut pen) = (PathData::default(), [0, 0]);
        for (row, cells) in (0..).zip(&shading.rows) {
            let mut column = 0;
            // Each tint also lies under the darker ones, so that no white shows between them.
            for run in cells.chunk_by(|&one, &next| (one >= level) == (next >= level)) {
                let end = column + run.len() as isize;
                if run[0] >= level {
                    path.run([column - pen[0], pen[1] - row], run.len());
                    pen = [end, row];
                }
                column = end;
            }
        }
        // Rows overlap a little, which hides the seams that smoothing leaves.
        let place = format!("translate({left:.2} {middle:.2}) scale({side:.5})");
        canvas.path(
            &path,
            format_args!(r#"transform="{place}" fill="none" stroke="{tint}" stroke-width="1.1""#),
        );
    }
}
