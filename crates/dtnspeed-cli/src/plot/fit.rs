//! A trace's statistics against those of the model that was fitted to it.

use dtnspeed::{Fit, FitCurve};

use super::{Colour, Figure, Mark, Panel, Scale, Series};

pub(crate) fn fit(fit: &Fit) -> Figure {
    Figure::new(fit.curves.iter().filter(|curve| !curve.data.is_empty()).map(panel))
}

fn panel(curve: &FitCurve) -> Panel {
    let model = Series::line(curve.model.iter().copied()).colour(Colour::Index(1));
    let data = Series::points(curve.data.iter().map(|&[x, y]| Mark::at(x, y)));
    // With zero in view, a law that is nearly flat looks it.
    let y = Scale::linear(curve.y_label).including(0.0);
    Panel::new(Scale::linear(curve.x_label), y)
        .with([model.label("fitted model"), data.label("trace")])
}
