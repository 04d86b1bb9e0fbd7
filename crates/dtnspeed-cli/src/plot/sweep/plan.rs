//! Which key of a sweep goes where in its figure.

use std::cmp::Reverse;

use dtnspeed::Axis;

use super::dimension::Dimension;
use crate::plot::Label;

/// More curves than this crowd a panel.
const MOST_CURVES: usize = 8;

pub(super) struct Plan<'a> {
    /// Along the x axis.
    pub across: Dimension<'a>,
    /// A curve for each combination of these; or the one key along a heat map's y axis.
    pub within: Keys<'a>,
    /// A row of panels for each combination of these.
    pub slices: Keys<'a>,
    /// The keys with one value.
    pub fixed: Keys<'a>,
}

impl<'a> Plan<'a> {
    /// `None` if there are no keys.
    pub fn new(axes: &'a [Axis]) -> Option<Self> {
        let dimensions = axes.iter().enumerate().map(|(index, axis)| Dimension::new(index, axis));
        let mut dimensions: Vec<_> = dimensions.collect();
        dimensions.sort_by_key(|key| Reverse((key.is_numeric(), key.len())));
        let mut dimensions = dimensions.into_iter();
        let across = dimensions.next()?;
        let (mut within, fixed): (Vec<_>, _) = dimensions.partition(|key| key.len() > 1);
        within.sort_by_key(|key| Reverse(key.len()));
        // The longest key stays within the panels, with as many more as leave them uncrowded.
        let fits = |count: &usize| combinations(&within[..*count]) <= MOST_CURVES;
        let kept = (2..=within.len()).rfind(fits).unwrap_or(within.len().min(1));
        let slices = Keys(within.split_off(kept));
        Some(Self { across, within: Keys(within), slices, fixed: Keys(fixed) })
    }

    /// The y axis, if curves would crowd.
    pub fn map_axis(&self) -> Option<&Dimension<'a>> {
        self.within.0.first().filter(|key| key.len() > MOST_CURVES)
    }

    /// The keys that number the points, the slowest first.
    pub fn order(&self) -> impl Iterator<Item = &Dimension<'a>> {
        self.slices.0.iter().chain(&self.within.0).chain([&self.across])
    }
}

/// Keys whose combinations are numbered with the last key fastest.
pub(super) struct Keys<'a>(Vec<Dimension<'a>>);

impl Keys<'_> {
    pub fn combinations(&self) -> usize {
        combinations(&self.0)
    }

    /// Such as "λ = 2, ε = 0.5".
    pub fn label(&self, combination: usize) -> Label {
        let settings = self.0.iter().enumerate().map(|(index, key)| {
            key.setting(combination / combinations(&self.0[index + 1..]) % key.len())
        });
        Label::joined(settings, ", ")
    }
}

fn combinations(keys: &[Dimension]) -> usize {
    keys.iter().map(Dimension::len).fold(1, usize::saturating_mul)
}
