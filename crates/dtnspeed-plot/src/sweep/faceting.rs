//! Faceting: which key of a sweep runs along the x axis, which tell the curves apart, and which get
//! a row of panels for each value.

use std::cmp::Reverse;

use dtnspeed::Axis;

use super::swept_key::SweptKey;
use crate::Label;

/// More curves than this are hard to tell apart in one panel.
const MAX_CURVES: usize = 8;

pub(super) struct Faceting<'a> {
    /// Along the x axis.
    pub x_key: SweptKey<'a>,
    /// A curve for each combination of these; or the one key along a heat map's y axis.
    pub curve_keys: KeyGroup<'a>,
    /// A row of panels for each combination of these.
    pub row_keys: KeyGroup<'a>,
    /// The keys with one value.
    pub fixed: KeyGroup<'a>,
}

impl<'a> Faceting<'a> {
    /// `None` if there are no keys.
    pub fn new(axes: &'a [Axis]) -> Option<Self> {
        let keys = axes.iter().enumerate().map(|(index, axis)| SweptKey::new(index, axis));
        let mut keys: Vec<_> = keys.collect();
        keys.sort_by_key(|key| {
            Reverse((key.is_numeric(), !key.is_protocol() && key.len() > 1, key.len()))
        });
        let mut keys = keys.into_iter();
        let x_key = keys.next()?;
        let (mut curve_keys, fixed): (Vec<_>, _) = keys.partition(|key| key.len() > 1);
        curve_keys.sort_by_key(|key| Reverse(key.len()));
        // The key with the most values makes the curves, with as many more as fit in `MAX_CURVES`.
        let fits = |count: &usize| combinations(&curve_keys[..*count]) <= MAX_CURVES;
        let kept = (2..=curve_keys.len()).rfind(fits).unwrap_or(curve_keys.len().min(1));
        let row_keys = KeyGroup(curve_keys.split_off(kept));
        Some(Self { x_key, curve_keys: KeyGroup(curve_keys), row_keys, fixed: KeyGroup(fixed) })
    }

    /// The key for the y axis of a heat map, if it has too many values for a curve each.
    pub fn heat_map_key(&self) -> Option<&SweptKey<'a>> {
        self.curve_keys.0.first().filter(|key| key.len() > MAX_CURVES && !key.is_protocol())
    }

    /// The keys in the order that numbers the points: the last varies fastest.
    pub fn order(&self) -> impl Iterator<Item = &SweptKey<'a>> {
        self.row_keys.0.iter().chain(&self.curve_keys.0).chain([&self.x_key])
    }
}

/// Keys whose combinations are numbered with the last key fastest.
pub(super) struct KeyGroup<'a>(Vec<SweptKey<'a>>);

impl KeyGroup<'_> {
    pub fn combinations(&self) -> usize {
        combinations(&self.0)
    }

    pub fn is_protocol_alone(&self) -> bool {
        matches!(&self.0[..], [key] if key.is_protocol())
    }

    /// Such as "λ = 2, ε = 0.5".
    pub fn label(&self, combination: usize) -> Label {
        let settings = self.0.iter().enumerate().map(|(index, key)| {
            key.setting(combination / combinations(&self.0[index + 1..]) % key.len())
        });
        Label::joined(settings, ", ")
    }
}

fn combinations(keys: &[SweptKey]) -> usize {
    keys.iter().map(SweptKey::len).fold(1, usize::saturating_mul)
}
