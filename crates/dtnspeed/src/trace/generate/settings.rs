//! The options of a generated trace, checked and with their defaults filled in from the scenario.

use super::options::{Edge, GenerateOptions};
use super::output::OutputFormat;
use super::turns::TurnSampler;
use super::walker::NodePopulation;
use crate::message::{message, option, option_with};
use crate::model::{Bounds, Network, Vector};
use crate::wording::to_digits;
use crate::{Error, Warning};

const MOST_NODES: f64 = 5e6;
/// Samples, turns and reflections together.
const MOST_EVENTS: f64 = 1e9;
/// Lengths and times stay within this factor of 1, so that their plain decimals stay short.
const WIDEST_SCALE: f64 = 1e15;

/// The default square is this many region sizes wide, if its nodes then number within the range.
const DEFAULT_WIDTH: f64 = 20.0;
const DEFAULT_NODES: [f64; 2] = [900.0, 10_000.0];
/// The default interval, as a share of a leg or of the time to cross the region.
const DEFAULT_INTERVAL: f64 = 0.2;
const DEFAULT_STEPS: f64 = 500.0;

/// The torus extends this many mean legs beyond the visible area, up to a share of its side.
const MARGIN_LEGS: f64 = 3.0;
const WIDEST_MARGIN: f64 = 0.15;
/// Samples are rounded to this share of the shortest length that matters, or finer.
const RESOLUTION: f64 = 1e-5;

pub(super) struct GenerateSettings {
    pub format: OutputFormat,
    pub area: Bounds,
    pub duration: f64,
    pub interval: f64,
    pub population: NodePopulation,
    /// The mean number of nodes that the model puts in the area.
    expected_nodes: f64,
    /// A power of ten: samples are rounded to one part in this.
    parts_per_unit: f64,
}

impl GenerateSettings {
    pub fn new(network: &Network, options: &GenerateOptions) -> Result<Self, Error> {
        let (format, turns) = (OutputFormat::of(options.format)?, TurnSampler::new(network));
        let density = network.density / network.rule.units.length.powi(2);
        let area = area(network, options)?;
        let (duration, interval) = times(network, options, format)?;
        let size = area.high - area.low;
        let expected_nodes = density * size.x * size.y;
        let (leg, narrowest) = (turns.top_speed / turns.turn_rate, size.x.min(size.y));

        let is_walled = edge(options, format)? == Edge::Reflect;
        let (domain, count) = if is_walled {
            // ns-2 refuses a target on the very edge of its area.
            let inset = Vector::new(1.0, 1.0) * (narrowest * 1e-7);
            (Bounds { low: area.low + inset, high: area.high - inset }, expected_nodes.round())
        } else {
            torus(area, density, leg)
        };
        let reflections = if is_walled { turns.top_speed / narrowest } else { 0.0 };
        let samples = if format.is_sampled() { 1.0 / interval } else { 0.0 };
        check_size(count, count * duration * (turns.turn_rate + reflections + samples))?;

        let shortest = (turns.top_speed * interval).min(narrowest).min(network.rule.units.length);
        Ok(Self {
            format,
            area,
            duration,
            interval,
            population: NodePopulation {
                turns,
                count: count as u64,
                domain,
                is_walled,
                seed: options.seed,
            },
            expected_nodes,
            parts_per_unit: 10f64.powi(-(shortest * RESOLUTION).log10().floor().min(0.0) as i32),
        })
    }

    pub fn last_step(&self) -> u64 {
        (self.duration / self.interval * (1.0 + 1e-12)) as u64
    }

    /// Rounded, so that three steps of 0.1 make 0.3.
    pub fn time_of(&self, step: u64) -> f64 {
        to_digits(step as f64 * self.interval, 14)
    }

    /// A position rounded to the resolution, since more digits would only make the file longer.
    pub fn rounded(&self, place: Vector) -> Vector {
        let rounded = |part: f64| (part * self.parts_per_unit).round() / self.parts_per_unit + 0.0;
        Vector::new(rounded(place.x), rounded(place.y))
    }

    pub fn warnings(&self, options: &GenerateOptions) -> Vec<Warning> {
        let NodePopulation { turns, count, is_walled, .. } = &self.population;
        let mut warnings = Vec::new();
        if *is_walled && !turns.survives_reflection() {
            let (cause, remedy) = match self.format {
                OutputFormat::Table => {
                    (option_with("edge", "reflect"), option_with("edge", "open"))
                }
                _ => ("this format".into(), option_with("format", "csv")),
            };
            let finding = " keeps its nodes in the area, and a wall mirrors the heading law of \
                each node that meets it, so the law holds at the start and then tends to the mean \
                of its mirror images, without drift; ";
            let message = message![cause, finding, remedy, " keeps it throughout"];
            warnings.push(Warning::new("mirrored-headings", message));
        }
        let density_error = *count as f64 / self.expected_nodes - 1.0;
        if *is_walled && density_error.abs() > 0.01 {
            let finding = format!(
                "a whole number of nodes, {count}, changes the density by {:+.0}%",
                100.0 * density_error
            );
            warnings.push(Warning::new(
                "rounded-density",
                message![finding, "; enlarge ", option("area")],
            ));
        }
        if self.format == OutputFormat::Ns2 && self.area.low.x.min(self.area.low.y) < 0.0 {
            let message =
                message!["ns-2 refuses negative coordinates; give ", option("area"), " as W,H"];
            warnings.push(Warning::new("negative-coordinates", message));
        }
        if !self.format.is_sampled() && options.interval.is_some() {
            let message = message![
                "this format holds exact turning points, not samples at ",
                option("interval")
            ];
            warnings.push(Warning::new("unused-interval", message));
        }
        warnings
    }
}

fn edge(options: &GenerateOptions, format: OutputFormat) -> Result<Edge, Error> {
    match (options.edge, format) {
        (edge, OutputFormat::Table) => Ok(edge.unwrap_or(Edge::Open)),
        (None | Some(Edge::Reflect), _) => Ok(Edge::Reflect),
        (Some(Edge::Open), _) => {
            let allowed =
                "reflect, since this format has a fixed set of nodes; they come and go in ";
            Err(Error::option(
                "--edge",
                "open".into(),
                message![allowed, option_with("format", "csv")],
            ))
        }
    }
}

fn area(network: &Network, options: &GenerateOptions) -> Result<Bounds, Error> {
    let corners = options.area.unwrap_or_else(|| {
        let [least, most] = DEFAULT_NODES.map(|nodes| (nodes / network.density).sqrt());
        let side = to_digits(DEFAULT_WIDTH.clamp(least, most) * network.rule.units.length, 2);
        [0.0, 0.0, side, side]
    });
    let [x0, y0, x1, y1] = corners;
    let refused =
        |allowed| invalid_option("--area", format!("{x0:?},{y0:?},{x1:?},{y1:?}"), allowed);
    if !(is_in_scale(x1 - x0) && is_in_scale(y1 - y0)) {
        return Err(refused("X0,Y0,X1,Y1 or W,H, with a width and a height from 1e-15 to 1e15"));
    }
    if corners.iter().any(|corner| corner.abs() > 1e8 * (x1 - x0).min(y1 - y0)) {
        return Err(refused("within 1e8 times its shorter side of the origin"));
    }
    Ok(Bounds { low: Vector::new(x0, y0), high: Vector::new(x1, y1) })
}

/// The duration and the interval.
fn times(
    network: &Network,
    asked: &GenerateOptions,
    format: OutputFormat,
) -> Result<(f64, f64), Error> {
    let checked = |option, time: f64| {
        let refused = || invalid_option(option, format!("{time:?}"), "a time from 1e-15 to 1e15");
        is_in_scale(time).then_some(time).ok_or_else(refused)
    };
    // A closed area is often made for a radio that is chosen later, with the region left far too small.
    let is_closed = asked.edge == Some(Edge::Reflect);
    let length = if is_closed { (0.5 / network.density.sqrt()).max(1.0) } else { 1.0 };
    let default_interval = to_digits(
        DEFAULT_INTERVAL * network.rule.units.time() / network.turn_rate.max(1.0 / length),
        1,
    );
    let interval = asked.interval.map(|time| checked("--interval", time)).transpose()?;
    let default_duration = to_digits(DEFAULT_STEPS * interval.unwrap_or(default_interval), 14);
    let duration = checked("--duration", asked.duration.unwrap_or(default_duration))?;
    let interval = interval.unwrap_or(default_interval.min(duration));
    if format.is_sampled() && interval > duration {
        return Err(invalid_option(
            "--interval",
            interval,
            &format!("at most the duration, {duration}"),
        ));
    }
    Ok((duration, interval))
}

/// The torus around the visible area, and the whole number of nodes that gives it exactly the
/// density. The margin lets a node that leaves the area briefly come back under the same id.
fn torus(window: Bounds, density: f64, leg: f64) -> (Bounds, f64) {
    let size = window.high - window.low;
    let widened = |side: f64| side + 2.0 * (MARGIN_LEGS * leg).min(WIDEST_MARGIN * side);
    let least = Vector::new(widened(size.x), widened(size.y));
    let nodes = density * least.x * least.y;
    let margin = (least * (nodes.ceil() / nodes).sqrt() - size) * 0.5;
    (Bounds { low: window.low - margin, high: window.high + margin }, nodes.ceil())
}

fn check_size(nodes: f64, events: f64) -> Result<(), Error> {
    let (reason, remedy) = if nodes < 1.0 {
        ("the area holds no node at this density".to_owned(), message!["enlarge ", option("area")])
    } else if nodes > MOST_NODES {
        (
            format!("the trace needs {nodes:.1e} nodes, over the limit of {MOST_NODES:e}"),
            message!["shrink ", option("area")],
        )
    } else if events > MOST_EVENTS {
        (
            format!(
                "the trace needs {events:.1e} samples and turns, over the limit of {MOST_EVENTS:e}"
            ),
            message![
                "shrink ",
                option("area"),
                " or ",
                option("duration"),
                ", or lengthen ",
                option("interval")
            ],
        )
    } else {
        return Ok(());
    };
    Err(Error::unsupported(reason, remedy))
}

fn is_in_scale(value: f64) -> bool {
    (1.0 / WIDEST_SCALE..=WIDEST_SCALE).contains(&value)
}

fn invalid_option(option: &'static str, value: impl ToString, allowed: &str) -> Error {
    Error::option(option, value.to_string(), allowed)
}
