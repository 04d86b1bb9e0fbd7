//! Two maps of a delivery, over its traffic and destinations: a few routes, and where late packets start.

use std::f64::consts::TAU;

use dtnspeed::{Delivery, Endpoint, Route, Trace};

use super::traffic::MapWindow;
use super::{WIDTH, counted, number, range, traffic};
use crate::figure::Shading;
use crate::series::Symbol;
use crate::{Colour, Label, Panel, Scale, Series};

/// The least height of a map, and the greatest.
const HEIGHTS: [f64; 2] = [150.0, 400.0];
const MOST_ROUTES: usize = 4;
/// Once the routes have this many hops between them, one more would make a tangle.
const ENOUGH_HOPS: usize = 30;
/// If the range is a smaller share of the map than this, a line is too short to show a hop.
const LEAST_VISIBLE_RANGE: f64 = 0.015;
const MOST_LATE_STARTS: usize = 400;
/// A route is thinned to about this many points, and the paths of all destinations to twice that.
const MOST_POINTS: usize = 500;
const CIRCLE_SIDES: usize = 36;

/// A map, and the entries of the legend that only it needs.
pub(super) type KeyedPanel = (Panel, Vec<Series>);

pub(super) struct DeliveryMaps<'a> {
    result: &'a Delivery,
    /// The metres in one unit of the axes.
    unit: f64,
    axis_labels: [String; 2],
    traffic: Shading,
    window: MapWindow,
    /// Where each destination is, or was last seen. This and the paths are in metres.
    destinations: Vec<[f64; 2]>,
    destination_paths: Vec<[f64; 2]>,
}

impl<'a> DeliveryMaps<'a> {
    pub fn new(result: &'a Delivery, trace: &Trace) -> Self {
        let (mut destinations, mut tracks) = (Vec::new(), Vec::new());
        for destination in &result.destinations {
            match destination {
                Endpoint::Place(place) => destinations.push(*place),
                Endpoint::Node(name) => {
                    let own = || trace.node(name).into_iter().flat_map(|node| node.tracks());
                    destinations
                        .extend(own().last().and_then(<[_]>::last).map(|fix| fix.position()));
                    tracks.extend(own());
                }
                _ => {}
            }
        }
        let window = MapWindow::new(trace, &destinations);
        let parts =
            tracks.iter().flat_map(|track| track.split(|fix| !window.holds(&fix.position())));
        let tracks: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
        let paths = thinned_lines(&tracks, 2 * MOST_POINTS, |fix| fix.position());
        let mut traffic = traffic::shading(trace, window, range(result) / 50.0);
        let farthest =
            [0, 1].iter().flat_map(|&axis| traffic.ends(axis)).map(f64::abs).fold(0.0, f64::max);
        let (unit, name) = if farthest >= 2000.0 { (1000.0, "km") } else { (1.0, "m") };
        (traffic.origin, traffic.side) = (traffic.origin.map(|it| it / unit), traffic.side / unit);
        let axis_labels = match trace.projection_centre().map(|centre| centre.map(number)) {
            Some([longitude, latitude]) => [
                format!("East of longitude {longitude} ({name})").replace('-', "−"),
                format!("North of latitude {latitude} ({name})").replace('-', "−"),
            ],
            None => ["x", "y"].map(|axis| format!("{axis} ({name})")),
        };
        Self {
            result,
            unit,
            axis_labels,
            traffic,
            window,
            destinations,
            destination_paths: with_gaps(paths),
        }
    }

    /// The entries of the legend for what both maps show.
    pub fn common_keys(&self) -> Vec<Series> {
        let mut keys = vec![
            Series::symbols(Symbol::Swatch, []).label("traffic"),
            Series::symbols(Symbol::Star, [])
                .colour(Colour::Black)
                .label("destination, and its range"),
        ];
        if !self.destination_paths.is_empty() {
            keys.push(Series::line([]).dashed().colour(Colour::Black).label("its path"));
        }
        keys
    }

    /// Routes of the first protocol that has any. One that makes copies has none.
    pub fn routes(&self) -> KeyedPanel {
        let mut protocols = self.result.protocols.iter().enumerate();
        let Some((index, protocol)) = protocols.find(|(_, it)| !it.routes.is_empty()) else {
            return (self.panel("Traffic and destinations".into(), []), Vec::new());
        };
        let routes = spread_routes(&protocol.routes, self.window);
        let (mut rides, mut hops, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for route in &routes {
            let own = thinned_lines(&route.rides, MOST_POINTS, |&place| place);
            starts.push(own[0][0]);
            hops.extend(own.windows(2).map(|pair| vec![pair[0][pair[0].len() - 1], pair[1][0]]));
            rides.extend(own.into_iter().filter(|ride| ride.iter().any(|&place| place != ride[0])));
        }
        let colour = Colour::Index(index);
        let hops = with_gaps(hops);
        let [width, height] = self.extents();
        let hops = if range(self.result) / self.unit < LEAST_VISIBLE_RANGE * width.max(height) {
            Series::symbols(Symbol::Dot, self.scaled(&hops))
        } else {
            Series::line(self.scaled(&hops))
        };
        let mut series = vec![
            (Series::line(self.scaled(&with_gaps(rides))).colour(colour), "ride"),
            (hops.colour(Colour::Red), "hop"),
            (Series::symbols(Symbol::Ring, self.scaled(&starts)).colour(colour), "start"),
        ];
        // A destination that moves is not at its star when a packet meets it.
        if routes[0].delivered && !self.destination_paths.is_empty() {
            let ends: Vec<_> =
                routes.iter().filter_map(|route| route.rides.last()?.last().copied()).collect();
            series.push((
                Series::symbols(Symbol::Ring, self.scaled(&ends)).colour(Colour::Black),
                "arrival",
            ));
        }
        let kind = if routes[0].delivered { "delivered packet" } else { "late packet" };
        let title = format!("{}: routes of {}", protocol.name, counted(routes.len(), kind));
        let keys = series.iter().map(|(series, name)| key(series, name)).collect();
        (self.panel(title.into(), series.into_iter().map(|(series, _)| series)), keys)
    }

    /// Where the first protocol's late packets start.
    pub fn late_starts(&self) -> KeyedPanel {
        let Some(protocol) = self.result.protocols.first() else {
            return (self.panel("No packet has reached its deadline".into(), []), Vec::new());
        };
        let late = self.result.outcomes(0).filter(|outcome| !outcome.delivered).count();
        let share = MOST_LATE_STARTS as f64 / late as f64;
        let packets = self.result.starts().zip(self.result.outcomes(0));
        let places =
            packets.filter(|(_, outcome)| !outcome.delivered).map(|(start, _)| start.position);
        // A fixed stride could pick the same few sources each time. The golden ratio has no period.
        let is_shown = |index: usize| (index as f64 * 0.618_033_988_749_895).fract() < share;
        let shown: Vec<_> = places
            .enumerate()
            .filter(|&(index, _)| is_shown(index))
            .map(|(_, it)| it)
            .filter(|place| self.window.holds(place))
            .take(MOST_LATE_STARTS)
            .collect();
        let name = &protocol.name;
        let title = match shown.len() {
            0 if late == 0 => {
                return (self.panel(format!("{name}: no packet is late").into(), []), Vec::new());
            }
            all if all == late => format!("{name}: starts of {}", counted(late, "late packet")),
            some => format!("{name}: starts of late packets ({some} of {late})"),
        };
        let crosses = Series::symbols(Symbol::Cross, self.scaled(&shown));
        let keys = vec![key(&crosses, "late start")];
        (self.panel(title.into(), [crosses]), keys)
    }

    /// The series, between the traffic and the destinations.
    fn panel(&self, title: Label, series: impl IntoIterator<Item = Series>) -> Panel {
        let radius = range(self.result);
        let circles = with_gaps(self.destinations.iter().map(|&centre| circle(centre, radius)));
        let paths =
            Series::line(self.scaled(&self.destination_paths)).dashed().colour(Colour::Black);
        let destinations = [
            Series::line(self.scaled(&circles)),
            Series::symbols(Symbol::Star, self.scaled(&self.destinations)),
        ];
        let [width, height] = self.extents();
        let [x, y] = self.axis_labels.each_ref().map(Scale::linear);
        Panel::new(x, y)
            .title(title)
            .size(WIDTH, (WIDTH * height / width).clamp(HEIGHTS[0], HEIGHTS[1]))
            .equal_aspect()
            .shading(self.traffic.clone())
            .with([paths])
            .with(series)
            .with(destinations.map(|series| series.colour(Colour::Black)))
    }

    /// The width and the height of the traffic, in the units of the axes.
    fn extents(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.traffic.ends(axis)).map(|[low, high]| high - low)
    }

    fn scaled(&self, places: &[[f64; 2]]) -> Vec<[f64; 2]> {
        places.iter().map(|place| place.map(|metres| metres / self.unit)).collect()
    }
}

/// An entry of the legend in the style of the series.
fn key(series: &Series, name: &str) -> Series {
    Series { points: Vec::new(), label: name.into(), ..*series }
}

/// Delivered routes if there are any, by farthest-point sampling: each starts as far as it can from
/// its own end and from the starts of those before it.
fn spread_routes(routes: &[Route], window: MapWindow) -> Vec<&Route> {
    let any_delivered = routes.iter().any(|route| route.delivered);
    let mut left: Vec<_> = routes.iter().filter(|route| route.delivered == any_delivered).collect();
    let is_in_view = |route: &&Route| route.rides.iter().flatten().all(|place| window.holds(place));
    if left.iter().any(is_in_view) {
        left.retain(is_in_view);
    }
    let mut chosen: Vec<&Route> = Vec::new();
    let hops = |routes: &[&Route]| routes.iter().map(|route| route.rides.len() - 1).sum::<usize>();
    while chosen.len() < MOST_ROUTES && hops(&chosen) < ENOUGH_HOPS && !left.is_empty() {
        let clearance = |index: &usize| {
            let rides = &left[*index].rides;
            let ([x, y], end) = (rides[0][0], rides.last().and_then(|ride| ride.last()));
            let others = chosen.iter().map(|route| &route.rides[0][0]).chain(end);
            others.map(|other| (other[0] - x).hypot(other[1] - y)).fold(f64::INFINITY, f64::min)
        };
        let best = (0..left.len()).max_by(|a, b| clearance(a).total_cmp(&clearance(b)));
        chosen.extend(best.map(|index| left.remove(index)));
    }
    chosen
}

/// The lines, with about `most` points in all. Each that is kept still has both its ends.
fn thinned_lines<T>(
    lines: &[impl AsRef<[T]>],
    most: usize,
    place: impl Fn(&T) -> [f64; 2],
) -> Vec<Vec<[f64; 2]>> {
    let kept: Vec<&[T]> =
        thinned(lines, lines.len().div_ceil(most / 4)).map(AsRef::as_ref).collect();
    let stride = kept.iter().map(|line| line.len()).sum::<usize>().div_ceil(most);
    kept.iter().map(|line| thinned(line, stride).map(&place).collect()).collect()
}

/// Every `stride`-th item, and the last.
fn thinned<T>(items: &[T], stride: usize) -> impl Iterator<Item = &T> {
    items[..items.len().saturating_sub(1)].iter().step_by(stride.max(1)).chain(items.last())
}

fn with_gaps(lines: impl IntoIterator<Item = Vec<[f64; 2]>>) -> Vec<[f64; 2]> {
    lines.into_iter().flat_map(|line| line.into_iter().chain([Series::GAP])).collect()
}

fn circle([x, y]: [f64; 2], radius: f64) -> Vec<[f64; 2]> {
    let angles = (0..=CIRCLE_SIDES).map(|corner| TAU * corner as f64 / CIRCLE_SIDES as f64);
    angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
}
