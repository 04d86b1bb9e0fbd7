//! Packets to a real destination: how soon each protocol delivers them, at what cost, and where.

mod charts;
mod map;
mod page;
mod traffic;

pub(crate) use self::charts::cost_scale;
use dtnspeed::{Delivery, Trace};

use self::map::DeliveryMaps;
pub use self::page::delivery_report;
use crate::digits::three_digits;
use crate::{Figure, Series};

/// The width of every panel, in pixels.
const WIDTH: f64 = 330.0;

/// The share delivered against time and against cost, above maps of a few routes and of where late
/// packets start. `trace` is the one that the packets were sent through.
///
/// The size of the drawing does not grow with the packets or the fixes.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{DeliverOptions, Endpoint, Settings, Trace, TraceOptions, deliver};
///
/// let rows = "id,time,x,y\nvan,0,0,30\nvan,100,0,30\nbus,0,-200,0\nbus,100,800,0\n";
/// let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
/// let mut options = DeliverOptions::default();
/// (options.to, options.deadline) = (vec![Endpoint::Place([700.0, 0.0])], Some(100.0));
/// let radio = Settings::default().with(["range=50", "beacon=1"])?;
/// let result = deliver(&trace, &radio, &options, |_| ControlFlow::Continue(()))?;
///
/// assert!(dtnspeed_plot::delivery(&result, &trace).svg().contains("epidemic"));
/// let page = dtnspeed_plot::delivery_report(&result, &trace, "Van & bus");
/// assert!(page.contains("<h1>Van &amp; bus</h1>"));
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn delivery(result: &Delivery, trace: &Trace) -> Figure {
    let maps = DeliveryMaps::new(result, trace);
    let ([routes, late], keys) = ([maps.routes(), maps.late_starts()], maps.common_keys());
    let panels = [charts::over_time(result), charts::against_cost(result), routes.0, late.0];
    let note = format!("{}. Bars are 95% confidence intervals.", setting(result));
    with_keys(Figure::new(panels), [keys, routes.1, late.1].concat()).note(note)
}

fn with_keys(figure: Figure, keys: Vec<Series>) -> Figure {
    keys.into_iter().fold(figure, Figure::legend_entry)
}

fn setting(result: &Delivery) -> String {
    format!(
        "{}; deadline {}, range {} m, beacon {}",
        counted(result.packets, "packet"),
        duration(result.deadline),
        number(range(result)),
        duration(result.radio.beacon())
    )
}

fn range(result: &Delivery) -> f64 {
    result.radio.range().unwrap_or(result.rule.region().reach())
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A setting as it was given, but for rounding in its last digits.
fn number(value: f64) -> String {
    match format!("{value:.7e}").parse::<f64>() {
        Ok(short) if (1e-4..1e9).contains(&short.abs()) => short.to_string(),
        _ => three_digits(value),
    }
}

/// In hours or minutes, if that is a whole number of them.
fn duration(seconds: f64) -> String {
    match [(3600.0, "h"), (60.0, "min")]
        .into_iter()
        .find(|(unit, _)| seconds > 60.0 && seconds % unit == 0.0)
    {
        Some((unit, name)) => format!("{} {name}", number(seconds / unit)),
        None => format!("{} s", number(seconds)),
    }
}
