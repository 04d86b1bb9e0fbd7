//! What SUMO's output needs, whether it is XML or a table.

mod held_places;
mod passengers;

pub(super) use held_places::HeldPlaces;
pub(super) use passengers::{IN_A_VEHICLE, Passengers, SumoRecord};
