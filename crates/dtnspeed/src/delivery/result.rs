//! What became of the packets, protocol by protocol.

use serde::Serialize;

use super::Endpoint;
use super::estimates::{DeliveryMetrics, PacketBlocks};
use super::outcomes::{Outcomes, PacketOutcome, PacketRecord};
use super::packets::Packets;
use super::routes::{Route, routes};
use super::setup::DeliverySetup;
use super::verdicts::verdict;
use crate::message::{Plain, message, option};
use crate::trace::places::FileCoordinates;
use crate::warning::sentences;
use crate::{Message, Radio, RoutingRule, Settings, Spelling, Status, Warning, Worded};

/// With more added rules than this, a verdict on every pair would be too many to read.
const MOST_REFERENCES: usize = 2;

/// The result of [`deliver`](super::deliver). Times are in seconds, and lengths in metres.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Delivery {
    /// How many packets each protocol carried.
    pub packets: usize,
    /// The age at which a packet was late.
    pub deadline: f64,
    /// The time between one source's packets.
    pub every: f64,
    /// In the order asked for. It is empty only if the run was stopped before any deadline.
    pub protocols: Vec<ProtocolResult>,
    /// In words, how each other protocol differs from the first, and from each rule that the user added,
    /// if those are one or two.
    pub verdicts: Vec<String>,
    /// `Cancelled` if the observer stopped the run.
    pub status: Status,
    /// What was chosen, dropped and assumed.
    pub notes: Vec<String>,
    /// What to know before relying on the numbers.
    pub warnings: Vec<String>,
    /// The seed of the losses and ties.
    pub seed: u64,
    /// The copies that `spray` made of a packet, if it ran.
    pub copies: Option<u32>,
    /// The seconds that a unit of cost was worth to `oracle`, if it ran.
    pub weight: Option<f64>,
    /// The radio, with its range and its beacon.
    #[serde(serialize_with = "serialize_radio")]
    pub radio: Radio,
    /// The scenario's rule, with its region.
    #[serde(serialize_with = "serialize_rule")]
    pub rule: RoutingRule,
    /// The destinations. Here a place is in the trace's metres.
    #[serde(skip)]
    pub destinations: Vec<Endpoint>,
    #[serde(skip)]
    note_values: Vec<Message>,
    #[serde(skip)]
    warning_values: Vec<Warning>,
    #[serde(skip)]
    table: Packets,
    /// By id.
    #[serde(skip)]
    names: Vec<String>,
    #[serde(skip)]
    coordinates: FileCoordinates,
    /// By protocol, and then by packet.
    #[serde(skip)]
    records: Vec<Vec<PacketRecord>>,
}

/// How one protocol fared.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProtocolResult {
    /// What tables call it.
    pub name: String,
    /// Whether the user added it, as a further rule or as a protocol of their own.
    #[serde(skip)]
    pub is_added: bool,
    /// Its means over all packets.
    #[serde(flatten)]
    pub metrics: DeliveryMetrics,
    /// Those means, less the first protocol's. Their errors are those of the paired difference.
    pub difference: DeliveryMetrics,
    /// The ways of up to 32 packets, evenly spread, if it keeps a single copy.
    #[serde(skip)]
    pub routes: Vec<Route>,
}

/// Where and when a packet started.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PacketStart<'a> {
    /// The name of its node. Fixed sources are `place-1`, `place-2` and so on.
    pub source: &'a str,
    /// On the file's own clock.
    pub time: f64,
    /// In the trace's metres.
    pub position: [f64; 2],
    /// The same place in the file's coordinates, longitude first.
    pub coordinates: [f64; 2],
}

impl Delivery {
    pub(super) fn new(setup: DeliverySetup, outcomes: Vec<Outcomes>, status: Status) -> Self {
        let routes: Vec<_> = outcomes.iter().map(|outcomes| routes(&setup, outcomes)).collect();
        let DeliverySetup {
            trace,
            rule,
            radio,
            endpoints,
            packets,
            protocols,
            built_in,
            copies,
            weight,
            seed,
            remarks,
            ..
        } = setup;
        let places = (1..=endpoints.places.len()).map(|number| format!("place-{number}"));
        let destination = |&id: &usize| match endpoints.place(id) {
            Some(place) => Endpoint::Place([place.x, place.y]),
            None => Endpoint::Node(trace.names[id].clone()),
        };
        let mut delivery = Self {
            packets: packets.len(),
            deadline: packets.deadline,
            every: packets.starts.spacing,
            protocols: Vec::new(),
            verdicts: Vec::new(),
            status,
            notes: Vec::new(),
            warnings: Vec::new(),
            seed,
            copies,
            weight,
            radio,
            rule,
            destinations: endpoints.destinations.iter().map(destination).collect(),
            note_values: remarks.notes,
            warning_values: remarks.warnings,
            table: packets,
            names: trace.names.iter().cloned().chain(places).collect(),
            coordinates: trace.coordinates,
            records: outcomes.into_iter().map(|outcomes| outcomes.packets).collect(),
        };
        if delivery.packets > 0 {
            delivery.estimate(built_in, protocols.into_iter().map(|(name, _)| name).zip(routes));
        }
        delivery.worded(&Plain)
    }

    /// The start of each packet, in order of time.
    pub fn starts(&self) -> impl Iterator<Item = PacketStart<'_>> {
        let (table, in_file) = (&self.table, self.coordinates.inverse());
        let times =
            table.cohorts.iter().flat_map(|cohort| cohort.packets.clone().map(|_| cohort.time));
        times.zip(&table.sources).zip(&table.positions).map(move |((time, &source), &place)| {
            PacketStart {
                source: &self.names[source as usize],
                time: table.starts.epoch + time,
                position: [place.x, place.y],
                coordinates: in_file(place),
            }
        })
    }

    /// What became of each of those packets under the protocol with this index. There are none for
    /// an index past the last.
    pub fn outcomes(&self, protocol: usize) -> impl Iterator<Item = PacketOutcome> {
        let records = self.records.get(protocol).into_iter();
        records.flat_map(|records| self.table.outcomes(records, self.radio.beacon()))
    }

    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }

    /// The text of a scenario file with the rule and the radio that were used.
    pub fn to_toml(&self) -> String {
        Settings::from(&self.rule).with_radio(&self.radio).to_toml()
    }

    /// The first `built_in` of the protocols are the library's.
    fn estimate(&mut self, built_in: usize, protocols: impl Iterator<Item = (String, Vec<Route>)>) {
        let (blocks, deadline) = (PacketBlocks::new(&self.table), self.deadline);
        let totals: Vec<_> =
            (0..self.records.len()).map(|it| blocks.totals(self.outcomes(it))).collect();
        let difference =
            |own: usize, other: usize| blocks.differences(&totals[own], &totals[other], deadline);
        for (index, (name, routes)) in protocols.enumerate() {
            let metrics = blocks.means(&totals[index], deadline);
            self.protocols.push(ProtocolResult {
                name,
                is_added: index >= built_in,
                metrics,
                difference: difference(index, 0),
                routes,
            });
        }
        let all = self.protocols.iter().enumerate();
        let are_few = self.protocols.len() - built_in <= MOST_REFERENCES;
        let is_reference = |index, it: &ProtocolResult| index == 0 || (it.is_added && are_few);
        for (index, reference) in all.clone().filter(|&(index, it)| is_reference(index, it)) {
            // Two references are compared once.
            let others =
                all.clone().filter(|&(other, it)| other > index || !is_reference(other, it));
            self.verdicts.extend(others.map(|(other, it)| {
                verdict(
                    [&it.name, &reference.name],
                    &difference(other, index),
                    reference.metrics.total_cost.value,
                )
            }));
        }
        if blocks.are_few {
            let problem = "packets start in too few independent blocks of time, so the errors are rough and \
                           may be too small; use a longer trace, or a shorter ";
            self.warning_values
                .push(Warning::new("few-blocks", message![problem, option("deadline")]));
        }
    }
}

impl Worded for Delivery {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.notes = self.note_values.iter().map(|note| note.spelled(spelling)).collect();
        self.warnings = sentences(&self.warning_values, spelling);
    }
}

fn serialize_radio<S: serde::Serializer>(radio: &Radio, serializer: S) -> Result<S::Ok, S::Error> {
    let (beacon, hop_time, loss, range) =
        (radio.beacon(), radio.hop_time(), radio.loss(), radio.range());
    serde_json::json!({ "beacon": beacon, "hop_time": hop_time, "loss": loss, "range": range })
        .serialize(serializer)
}

fn serialize_rule<S: serde::Serializer>(
    rule: &RoutingRule,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Settings::from(rule).serialize(serializer)
}
