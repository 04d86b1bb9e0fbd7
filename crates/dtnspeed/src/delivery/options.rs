//! What a user can ask of [`deliver`](super::deliver).

use std::fmt;
use std::sync::Arc;

use super::protocol::Protocol;
use crate::wording::exact;
use crate::{Error, Settings};

/// The most copies that `spray` starts with.
const MOST_COPIES: u32 = 4096;

/// Where packets start, or where they must go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Endpoint {
    /// A fixed place, in the coordinates of the trace's file. Longitude comes first.
    Place([f64; 2]),
    /// A node of the trace, by its name.
    Node(String),
}

/// Which packets are sent, and by which protocols. Times are in seconds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeliverOptions {
    /// The destinations, any of which will do. There must be one at least.
    pub to: Vec<Endpoint>,
    /// The sources. With none, every node is one, unless it is a destination.
    pub from: Vec<Endpoint>,
    /// The age at which a packet is late. The default suits the trace.
    pub deadline: Option<f64>,
    /// The time between one source's packets. The default suits the deadline.
    pub every: Option<f64>,
    /// Names from [`protocol::NAMES`](crate::protocol::NAMES). Differences are taken from the first.
    /// With none, all run but `prophet`, and `oracle` only if there is a weight.
    pub protocols: Vec<String>,
    /// More rules, each with its name. Their regions and potentials count; the radio and the cost
    /// are the same for all.
    pub rules: Vec<(String, Settings)>,
    /// Protocols of one's own, such as a [`SingleCopy`](crate::protocol::SingleCopy) with a closure.
    pub custom: Vec<Arc<dyn Protocol>>,
    /// The copies that `spray` makes of a packet, the source's included. The default is 8.
    pub copies: u32,
    /// The seconds of delay that one unit of cost is worth to `oracle`.
    pub weight: Option<f64>,
    /// Settles the losses and the ties. The default is 1.
    pub seed: u64,
}

impl Default for DeliverOptions {
    fn default() -> Self {
        Self {
            to: Vec::new(),
            from: Vec::new(),
            deadline: None,
            every: None,
            protocols: Vec::new(),
            rules: Vec::new(),
            custom: Vec::new(),
            copies: 8,
            weight: None,
            seed: 1,
        }
    }
}

impl DeliverOptions {
    /// Checks these options and the scenario's `settings`, as far as they can be judged without the
    /// trace, which may take long to read.
    pub fn validate(&self, settings: &Settings) -> Result<(), Error> {
        if self.to.is_empty() {
            return Err(Error::option(
                "--to",
                "missing".into(),
                "a place, unless a node is the destination",
            ));
        }
        for (option, time) in [("--deadline", self.deadline), ("--every", self.every)] {
            if let Some(time) = time.filter(|time| !(1e-30..=1e30).contains(time)) {
                return Err(Error::option(
                    option,
                    exact(time),
                    "a positive time, from 1e-30 to 1e30 s",
                ));
            }
        }
        if !(1..=MOST_COPIES).contains(&self.copies) {
            return Err(Error::option(
                "--copies",
                self.copies.to_string(),
                format!("from 1 to {MOST_COPIES}"),
            ));
        }
        if let Some(weight) = self.weight.filter(|weight| !(0.0..=1e100).contains(weight)) {
            return Err(Error::option("--weight", exact(weight), "from 0 to 1e100"));
        }
        self.protocols.iter().try_for_each(|name| super::protocols::check_name(name))?;
        super::setup::check_without_trace(settings)
    }
}

impl fmt::Debug for dyn Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Protocol").field(&self.name()).finish()
    }
}
