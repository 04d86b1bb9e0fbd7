//! The drawing of the regions and the heading densities that the grids vary.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use dtnspeed_plot::{Colour, DataPoint, Figure, Label, Panel, Scale, Series};

use super::grids::sixteenths_of_pi;

const SEMI_MAJORS: [f64; 2] = [0.4, 1.0];
const ECCENTRICITIES: [f64; 3] = [0.0, 0.7, 0.9];
const WIDTHS: [f64; 3] = [PI / 8.0, PI / 4.0, PI / 2.0];
const OUTLINE_STEPS: u32 = 120;

pub(super) fn figure() -> Figure {
    let [small, large] = SEMI_MAJORS;
    let size = |semi_major| Label::math(&format!("$a$ = {semi_major}"));
    Figure::new([regions(), densities()])
        .legend_entry(Series::line([]).dashed().colour(Colour::Grey).label(size(small)))
        .legend_entry(Series::line([]).colour(Colour::Grey).label(size(large)))
        .legend_entry(carrier().label("the carrier; the destination is far to the right"))
}

fn carrier() -> Series {
    Series::points([DataPoint::at(0.0, 0.0)]).colour(Colour::Black)
}

fn regions() -> Panel {
    let outlines = ECCENTRICITIES.into_iter().enumerate().flat_map(|(index, eccentricity)| {
        let [small, large] = SEMI_MAJORS
            .map(|size| Series::line(ellipse(size, eccentricity)).colour(Colour::Index(index)));
        [small.dashed(), large.label(Label::math(&format!("$ε$ = {eccentricity}")))]
    });
    Panel::new(Scale::linear(Label::math("$x$")), Scale::linear(Label::math("$y$")))
        .title("Forwarding regions")
        .equal_aspect()
        .with(outlines)
        .with([carrier()])
}

/// With its rear focus at the origin.
fn ellipse(semi_major: f64, eccentricity: f64) -> impl Iterator<Item = [f64; 2]> {
    let semi_minor = semi_major * (1.0 - eccentricity * eccentricity).sqrt();
    (0..=OUTLINE_STEPS).map(move |step| {
        let (sin, cos) = (TAU * f64::from(step) / f64::from(OUTLINE_STEPS)).sin_cos();
        [semi_major * (cos + eccentricity), semi_minor * sin]
    })
}

fn densities() -> Panel {
    let curves = WIDTHS.into_iter().enumerate().map(|(index, width)| {
        let name = Label::math("$Θ_w$ = ").then(sixteenths_of_pi(width));
        cross(width).colour(Colour::Index(ECCENTRICITIES.len() + index)).label(name)
    });
    let density = Scale::linear(Label::math("Density $f_D$")).including(0.0);
    Panel::new(Scale::angle(Label::math("Heading $θ$")), density)
        .title("Heading densities")
        .with(curves)
}

/// The density of the cross: uniform on four arcs of this width, one of which wraps round at ±π.
fn cross(width: f64) -> Series {
    let arm = |quarter: i32| {
        [-width, width].map(|side| (f64::from(quarter) * FRAC_PI_2 + side / 2.0).clamp(-PI, PI))
    };
    let edges: Vec<f64> = (-2..=2).flat_map(arm).collect();
    let height = 1.0 / (4.0 * width);
    let between = if width < FRAC_PI_2 { 0.0 } else { height };
    Series::steps(&edges, &[height, between].repeat(5))
}
