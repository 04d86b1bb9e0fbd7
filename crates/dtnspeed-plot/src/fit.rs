//! A trace's statistics against those of the model that was fitted to it.

use dtnspeed::{Fit, FitCurve};

use crate::{Colour, DataPoint, Figure, Panel, Scale, Series};

/// A panel for each of a trace's statistics, beside that of the fitted model.
pub fn fit(fit: &Fit) -> Figure {
    Figure::new(fit.curves.iter().filter(|curve| !curve.data.is_empty()).map(panel))
}

fn panel(curve: &FitCurve) -> Panel {
    let model = Series::line(curve.model.iter().copied()).colour(Colour::Index(1));
    let data = Series::points(curve.data.iter().map(|&[x, y]| DataPoint::at(x, y)));
    // With zero in view, a distribution that is nearly uniform looks flat.
    let y = Scale::linear(curve.y_label).including(0.0);
    Panel::new(Scale::linear(curve.x_label), y)
        .with([model.label("fitted model"), data.label("trace")])
}
