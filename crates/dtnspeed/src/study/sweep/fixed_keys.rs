//! The keys that a sweep does not vary, in one canonical spelling.
//!
//! Settings need not be valid without the varied keys: a polygon's vertices may be what is varied.
//! Yet a stored sweep must be recognised however its settings were written. So the fixed keys are
//! read back from a valid scenario, which fills in the defaults and spells each value one way.

use serde_json::{Value, json};

use super::axis::Axis;
use crate::model::key::{KIND, SHAPE};
use crate::{Error, Scenario, Settings};

/// Whether setting this key drops the keys of other choices, as a disk drops `semi_major`.
pub(super) fn is_choice(axis: &Axis) -> bool {
    [SHAPE.path, KIND.path].contains(&axis.key())
}

/// The keys of a valid point of the sweep, but for the varied ones.
pub(super) fn fixed_keys(point: &Scenario, axes: &[Axis]) -> Result<Settings, Error> {
    let mut keys = json!(point);
    remove_varied(&mut keys, axes.iter().map(Axis::key));
    let table = toml::Table::try_from(keys).expect("a scenario has only what TOML can hold");
    Settings::from_toml(&table.to_string())
}

/// Removes keys, given by their dotted paths, from a serialised scenario.
pub(super) fn remove_varied<'a>(scenario: &mut Value, varied: impl IntoIterator<Item = &'a str>) {
    let mut remove_if = |key: &str, condition: fn(&Value) -> bool| {
        let (parent, name) = key.rsplit_once('.')?;
        let parent = scenario.pointer_mut(&format!("/{}", parent.replace('.', "/")))?;
        parent.get(name).filter(|value| condition(value))?;
        parent.as_object_mut()?.remove(name)
    };
    for key in varied {
        remove_if(key, |_| true);
        // The default weights are a 1 for each speed, so they vary with the list of speeds.
        if key == "nodes.speed.values" {
            let are_ones =
                |it: &Value| it.as_array().is_some_and(|it| it.iter().all(|w| *w == 1.0));
            remove_if("nodes.speed.weights", are_ones);
        }
    }
}
