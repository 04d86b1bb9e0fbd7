//! SVG elements, in CSS pixels with y downwards.

use std::fmt::{Arguments, Write};

use crate::Label;
use crate::label::SCRIPT_SIZE;
use crate::markup::escaped;

pub(super) const SMALL: f64 = 11.0;
pub(super) const NORMAL: f64 = 12.5;
pub(super) const LARGE: f64 = 14.0;
/// The distance between lines of text, as a share of its size.
pub(super) const LEADING: f64 = 1.35;

#[derive(Default)]
pub(super) struct Canvas(String);

/// How text is aligned to the point that it is drawn at. That point is at half its height.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Vertical,
    /// Ending at the point, and rising at 45 degrees.
    Slanted,
}

impl Canvas {
    pub fn path(&mut self, path: &PathData, attributes: Arguments) {
        if !path.0.is_empty() {
            self.add(format_args!(r#"<path d="{}" {attributes}/>"#, path.0));
        }
    }

    pub fn text(&mut self, label: &Label, [x, y]: [f64; 2], size: f64, anchor: Anchor) {
        if label.is_empty() {
            return;
        }
        let (anchor, rotation) = match anchor {
            Anchor::Start => ("start", ""),
            Anchor::Middle => ("middle", ""),
            Anchor::End => ("end", ""),
            Anchor::Vertical => ("middle", " rotate(-90)"),
            Anchor::Slanted => ("end", " rotate(-45)"),
        };
        let (mut content, mut baseline_shift) = (String::new(), 0.0);
        for (text, style) in label.spans() {
            // Unlike `baseline-shift`, `dy` works in every browser.
            let attributes = [
                (style.baseline_shift != baseline_shift).then(|| {
                    format!(r#" dy="{:.2}""#, (baseline_shift - style.baseline_shift) * size)
                }),
                (style.baseline_shift != 0.0)
                    .then(|| format!(r#" font-size="{:.2}""#, size * SCRIPT_SIZE)),
                style.italic.then(|| r#" font-style="oblique""#.to_owned()),
            ];
            content += &match attributes.into_iter().flatten().collect::<String>().as_str() {
                "" => escaped(&text),
                attributes => format!("<tspan{attributes}>{}</tspan>", escaped(&text)),
            };
            baseline_shift = style.baseline_shift;
        }
        let position =
            format!(r#"transform="translate({x:.2} {y:.2}){rotation}" y="{:.2}""#, 0.35 * size);
        self.add(format_args!(
            r#"<text {position} font-size="{size}" text-anchor="{anchor}">{content}</text>"#
        ));
    }

    /// Centred lines, downwards from the point; or rightwards, if they are vertical.
    pub fn lines(&mut self, lines: &[Label], [x, y]: [f64; 2], size: f64, anchor: Anchor) {
        for (index, line) in lines.iter().enumerate() {
            let shift = (index as f64 + 0.5) * size * LEADING;
            let at = if let Anchor::Vertical = anchor { [x + shift, y] } else { [x, y + shift] };
            self.text(line, at, size, anchor);
        }
    }

    /// Moves what `draw` adds, so that its origin is at the point.
    pub fn at(&mut self, [x, y]: [f64; 2], draw: impl FnOnce(&mut Self)) {
        self.add(format_args!(r#"<g transform="translate({x:.2} {y:.2})">"#));
        draw(self);
        self.add(format_args!("</g>"));
    }

    pub fn finish(self, [width, height]: [f64; 2]) -> String {
        let (width, height, content) = (width.ceil(), height.ceil(), self.0);
        // Verdana has much the same widths as the font that the layout was measured with.
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"'DejaVu Sans', Verdana, sans-serif\" \
             stroke-linejoin=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{content}</svg>\n"
        )
    }

    fn add(&mut self, element: Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{element}");
    }
}

/// The height of a block of text.
pub(super) fn text_height(lines: &[Label], size: f64) -> f64 {
    lines.len() as f64 * size * LEADING
}

/// The data of a `<path>`.
#[derive(Default)]
pub(super) struct PathData(String);

impl PathData {
    pub fn line(&mut self, points: &[[f64; 2]]) -> &mut Self {
        for (index, [x, y]) in points.iter().enumerate() {
            let _ = write!(self.0, "{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' });
        }
        self
    }

    /// A horizontal line on a grid of whole numbers, which starts `offset` from where the last ended.
    pub fn run(&mut self, [right, down]: [isize; 2], length: usize) {
        let _ = write!(self.0, "m{right} {down}h{length}");
    }

    pub fn polygon(&mut self, corners: &[[f64; 2]]) -> &mut Self {
        self.line(corners).0.push('Z');
        self
    }

    pub fn rectangle(&mut self, [left, right]: [f64; 2], [top, bottom]: [f64; 2]) -> &mut Self {
        self.polygon(&[[left, top], [right, top], [right, bottom], [left, bottom]])
    }

    pub fn circle(&mut self, [x, y]: [f64; 2], radius: f64) -> &mut Self {
        let (half, diameter) = (format!("a{radius:.2} {radius:.2} 0 1 0"), 2.0 * radius);
        let _ = write!(
            self.0,
            "M{:.2} {y:.2}{half} {diameter:.2} 0{half} -{diameter:.2} 0Z",
            x - radius
        );
        self
    }
}
