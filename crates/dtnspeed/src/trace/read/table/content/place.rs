//! Finds the columns of the position, whether they are degrees, and which is the latitude.

use super::TableContent;
use super::profile::CellKind;
use super::steps::Steps;
use crate::model::Vector;
use crate::stats::quantile;
use crate::trace::read::options::Coordinates;
use crate::trace::read::table::degrees::FASTEST_IN_DEGREES;
use crate::trace::read::table::label::ColumnRole;
use crate::trace::read::table::layouts::is_rome_reversed;
use crate::trace::read::table::point::PointForm;

pub(super) struct PlaceColumns {
    /// Each row's two numbers, as they are written.
    pub points: Vec<Vector>,
    /// Their columns, if they still need a role. The same twice if one cell holds both.
    unassigned: Option<[usize; 2]>,
}

impl TableContent<'_> {
    pub(super) fn find_place(&mut self) -> Option<PlaceColumns> {
        if self.roles.place().is_none() {
            self.find_by_parts_of_names();
        }
        let named = self.roles.place();
        let [a, b] = named.or_else(|| self.find_points()).or_else(|| self.find_fractions())?;
        let pairs = self.profiles[a].values.iter().zip(&self.profiles[b].values);
        let points = pairs.map(|(&x, y)| if a == b { x } else { Vector::new(x.x, y.x) }).collect();
        if named.is_none() {
            // Until their roles are known, this keeps the columns from being taken for others.
            self.roles.assign(ColumnRole::X, a);
            self.roles.assign(ColumnRole::Y, b);
        }
        Some(PlaceColumns { points, unassigned: named.is_none().then_some([a, b]) })
    }

    /// For names such as `gps_lat` and `utm_x`.
    fn find_by_parts_of_names(&mut self) {
        type Test = fn(&str) -> bool;
        let globe: [(ColumnRole, Test); 2] = [
            (ColumnRole::Longitude, |name| name.contains("lon") || name.contains("lng")),
            (ColumnRole::Latitude, |name| name.contains("lat")),
        ];
        let plane: [(ColumnRole, Test); 2] = [
            (ColumnRole::X, |name| name.ends_with('x') || name.starts_with('x')),
            (ColumnRole::Y, |name| name.ends_with('y') || name.starts_with('y')),
        ];
        for axes in [globe, plane] {
            let [xs, ys] = axes.map(|(role, is_named)| {
                let mut columns = self.free(|it| it.kind == CellKind::Number);
                columns.retain(|&column| is_named(&self.roles.labels[column].name));
                self.roles.column(role).map_or(columns, |named| vec![named])
            });
            // The two of a pair stand side by side, which tells them from `latency` and `index`.
            let beside = |x: usize| ys.iter().find(|y| y.abs_diff(x) == 1).map(|&y| [x, y]);
            let pairs: Vec<[usize; 2]> = xs.into_iter().filter_map(beside).collect();
            let firsts: Vec<usize> = pairs.iter().map(|pair| pair[0]).collect();
            if self.first_of(&firsts, "the position").is_some() {
                (0..2).for_each(|axis| self.roles.assign(axes[axis].0, pairs[0][axis]));
                return;
            }
        }
    }

    fn find_points(&mut self) -> Option<[usize; 2]> {
        let columns = self.free(|it| matches!(it.kind, CellKind::Point(_)));
        self.first_of(&columns, "the position").map(|column| [column; 2])
    }

    /// The first two neighbouring columns of fractions, or else the last two of any numbers.
    fn find_fractions(&mut self) -> Option<[usize; 2]> {
        let side_by_side = |columns: Vec<usize>| -> Vec<[usize; 2]> {
            columns.windows(2).filter(|it| it[0] + 1 == it[1]).map(|it| [it[0], it[1]]).collect()
        };
        let fractions = side_by_side(self.free(|it| it.has_fractions() && !it.is_evenly_spaced()));
        let numbers = side_by_side(self.free(|it| it.kind == CellKind::Number));
        fractions.first().or(numbers.last()).copied()
    }

    /// Gives the columns their roles. They are degrees if as such the nodes' `steps` are possible.
    pub(super) fn assign_place(&mut self, place: &PlaceColumns, steps: Option<Steps>) {
        let Some([a, b]) = place.unassigned else { return };
        let median = |part: fn(&Vector) -> f64| {
            quantile(place.points.iter().map(part).filter(|it| it.is_finite()), 0.5)
        };
        let (first, second) = (median(|point| point.x), median(|point| point.y));
        let is_on_globe =
            first.abs().max(second.abs()) <= 360.0 && first.abs().min(second.abs()) <= 90.0;
        let are_degrees = match self.roles.coordinates {
            Some(stated) => stated == Coordinates::Degrees,
            None => is_on_globe && steps.is_none_or(|steps| steps.speed < FASTEST_IN_DEGREES),
        };
        let form =
            if let CellKind::Point(form) = self.profiles[a].kind { Some(form) } else { None };
        let is_latitude_first = match form {
            _ if first.abs().max(second.abs()) > 90.0 => Some(second.abs() > 90.0),
            Some(PointForm::Geometry) => Some(is_rome_reversed([first, second])),
            Some(PointForm::Pair) => Some(true),
            None => None,
        };
        self.roles.unassign(ColumnRole::X);
        self.roles.unassign(ColumnRole::Y);
        let roles = match (a == b, are_degrees, is_latitude_first != Some(false)) {
            (true, false, _) => [ColumnRole::XY; 2],
            (true, true, true) => [ColumnRole::LatitudeLongitude; 2],
            (true, true, false) => [ColumnRole::LongitudeLatitude; 2],
            (false, false, _) => [ColumnRole::X, ColumnRole::Y],
            (false, true, true) => [ColumnRole::Latitude, ColumnRole::Longitude],
            (false, true, false) => [ColumnRole::Longitude, ColumnRole::Latitude],
        };
        self.roles.assign(roles[0], a);
        self.roles.assign(roles[1], b);
        let names = format!("columns {} and {}", self.name(a), self.name(b));
        if a != b && !are_degrees {
            self.doubt.get_or_insert(format!("nothing says that {names} are the position"));
        } else if a != b && is_latitude_first.is_none() {
            self.doubt.get_or_insert(format!("either of {names} may be the latitude"));
        }
    }
}
