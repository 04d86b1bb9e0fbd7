//! What a delivery would choose for whatever was left open, found without running it.

use super::setup::DeliverySetup;
use crate::{DeliverOptions, Error, Message, Settings, Trace};

pub(crate) struct DeliveryChoices {
    pub range: f64,
    pub beacon: f64,
    pub deadline: f64,
    pub every: f64,
    /// In the order of the result.
    pub protocols: Vec<String>,
    pub notes: Vec<Message>,
}

impl DeliveryChoices {
    pub fn new(
        trace: &Trace,
        settings: &Settings,
        options: &DeliverOptions,
    ) -> Result<Self, Error> {
        let setup = DeliverySetup::new(trace, settings, options)?;
        Ok(Self {
            range: setup.range,
            beacon: setup.radio.beacon(),
            deadline: setup.packets.deadline,
            every: setup.packets.starts.spacing,
            protocols: setup.protocols.iter().map(|(name, _)| name.clone()).collect(),
            notes: setup.remarks.notes,
        })
    }
}
