//! A position in one cell: `POINT (8.5 47.4)`, `47.4,8.5`, `(47.4, 8.5)` or `[8.5, 47.4]`.

use super::row::TableRow;

/// How a cell holds its two numbers, which tells their usual order on the globe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PointForm {
    /// Well-known text, or a GeoJSON array: x or the longitude is first.
    Geometry,
    /// As maps show a place: the latitude is first.
    Pair,
}

/// The form of a cell, and its first two numbers as they are written.
pub(super) fn split(cell: &str) -> Option<(PointForm, [&str; 2])> {
    let (form, inside) = match cell.split_once(['(', '[']) {
        None => (PointForm::Pair, cell),
        Some((word, rest)) => {
            // PostGIS puts `SRID=4326;` in front.
            let word = word.rsplit(';').next()?.trim();
            let is_point = word.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("point"));
            let form = match word {
                "" if rest.ends_with(')') => PointForm::Pair,
                _ if word.is_empty() || is_point => PointForm::Geometry,
                _ => return None,
            };
            (form, rest.strip_suffix([')', ']'])?)
        }
    };
    let mut numbers = inside.split([' ', ',', ';']).filter(|number| !number.is_empty());
    let point = [numbers.next()?, numbers.next()?];
    // A height and a measure may follow.
    (numbers.count() <= 2).then_some((form, point))
}

/// The texts of x and y, which may share a cell.
pub(super) fn place_cells(
    row: &TableRow,
    [x, y]: [usize; 2],
    is_latitude_first: bool,
) -> [&str; 2] {
    let cell = row.cell(x);
    if x != y {
        return [cell, row.cell(y)];
    }
    match split(cell) {
        Some((_, [first, second])) if is_latitude_first => [second, first],
        Some((_, point)) => point,
        None if cell.ends_with("EMPTY") => [""; 2],
        // A lone number is no position, and with a bracket it is refused.
        None if cell.parse::<f64>().is_ok_and(f64::is_finite) => [cell, "()"],
        None => [cell; 2],
    }
}
