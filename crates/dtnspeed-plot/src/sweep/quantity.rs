//! The estimates of a sweep that get a panel each.

use dtnspeed::Engine;

use crate::{Label, names};

/// One for each of the first estimates of a row, in their order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Speed,
    Cost,
    Delivered,
    Delay,
    TotalCost,
    Transmissions,
}

impl Quantity {
    pub fn of(engines: &[Engine]) -> &'static [Self] {
        match engines {
            [Engine::Delivery] => {
                &[Self::Delivered, Self::Delay, Self::TotalCost, Self::Transmissions]
            }
            _ => &[Self::Speed, Self::Cost],
        }
    }

    pub fn label(self) -> Label {
        match self {
            Self::Speed => names::speed(),
            Self::Cost => names::cost(),
            Self::Delivered => "Share delivered in time".into(),
            Self::Delay => "Mean delay (s)".into(),
            Self::TotalCost => "Total cost per packet".into(),
            Self::Transmissions => "Transmissions per packet".into(),
        }
    }

    /// Whether it is a cost, which often spans decades.
    pub fn is_cost(self) -> bool {
        matches!(self, Self::Cost | Self::TotalCost | Self::Transmissions)
    }
}
