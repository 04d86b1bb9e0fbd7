//! Evaluates single points of a sweep on a trace.
//!
//! Every point has the sweep's own seed, so that neighbours differ by their keys and not by
//! chance, and a row is what `replay` or `deliver` gives for that point.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::point::Run;
use super::result::RowResult;
use super::warnings::RowWarning;
use crate::model::key::DENSITY;
use crate::study::evaluator::Engine;
use crate::{DeliverOptions, Endpoint, Error, Progress, ReplayOptions, Scenario, Settings, Status};
use crate::{Trace, deliver, replay};

pub(super) struct TraceEvaluator {
    pub trace: Arc<Trace>,
    /// The trace's content hash.
    pub hash: u64,
    pub base: Settings,
    pub engine: SweptEngine,
    pub rows_per_run: usize,
}

/// An engine with its options, in which nothing is left for a point to choose.
pub(super) enum SweptEngine {
    /// The bearing is a key of the settings.
    Replay {
        seed: u64,
    },
    Delivery(Box<DeliverOptions>),
}

impl TraceEvaluator {
    pub fn check(&self, settings: &[String]) -> Result<(), Error> {
        self.base.with(settings).and_then(|it| self.engine.check(&it)).map_err(Error::without_place)
    }

    pub fn evaluate(
        &self,
        settings: &[String],
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Run, Error> {
        let run =
            self.base.with(settings).and_then(|it| self.engine.run(&self.trace, &it, observer));
        run.map_err(Error::without_place)
    }
}

impl SweptEngine {
    pub fn name(&self) -> Engine {
        match self {
            Self::Replay { .. } => Engine::Replay,
            Self::Delivery(_) => Engine::Delivery,
        }
    }

    /// As far as a point can be judged without the trace.
    pub fn check(&self, point: &Settings) -> Result<(), Error> {
        match self {
            Self::Replay { .. } => replayed_scenario(point)?.require_bearing_model(),
            Self::Delivery(options) => options.validate(point),
        }
    }

    fn run(
        &self,
        trace: &Trace,
        point: &Settings,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Run, Error> {
        match self {
            Self::Replay { seed } => {
                let options = ReplayOptions { seed: *seed, ..ReplayOptions::default() };
                Run::of(&replay(trace, &replayed_scenario(point)?, &options, observer)?.metrics)
            }
            Self::Delivery(options) => {
                let delivery = deliver(trace, point, options, observer)?;
                if delivery.status == Status::Cancelled {
                    return Err(Error::Cancelled);
                }
                let results =
                    delivery.protocols.iter().map(|it| RowResult::of_delivery(&it.metrics));
                let warnings = delivery.warning_values().iter().cloned().map(RowWarning::from);
                Ok(Run { results: results.collect(), warnings: warnings.collect() })
            }
        }
    }

    pub fn record(&self) -> EngineRecord {
        let options = match self {
            Self::Replay { seed } => return EngineRecord { seed: *seed, delivery: None },
            Self::Delivery(options) => options,
        };
        let endpoints = |all: &[Endpoint]| all.iter().cloned().map(EndpointRecord).collect();
        let rules = options.rules.iter().map(|(name, rule)| (name.clone(), rule.to_toml()));
        let delivery = DeliveryRecord {
            to: endpoints(&options.to),
            from: endpoints(&options.from),
            deadline: options.deadline,
            every: options.every,
            protocols: options.protocols.clone(),
            rules: rules.collect(),
            copies: options.copies,
            weight: options.weight,
        };
        EngineRecord { seed: options.seed, delivery: Some(delivery) }
    }
}

/// A replay ignores the nodes of its scenario, but those must be valid for a region of any size.
fn replayed_scenario(point: &Settings) -> Result<Scenario, Error> {
    let point = point.or_disk(None);
    point.with_number(DENSITY.path, 1.0 / point.region()?.area())?.scenario()
}

/// A [`SweptEngine`] as a description or a batch holds it. Protocols that are code are left out.
#[derive(Serialize, Deserialize)]
pub(super) struct EngineRecord {
    pub seed: u64,
    pub delivery: Option<DeliveryRecord>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct DeliveryRecord {
    to: Vec<EndpointRecord>,
    from: Vec<EndpointRecord>,
    deadline: Option<f64>,
    every: Option<f64>,
    protocols: Vec<String>,
    /// Each name, with its settings as TOML.
    rules: Vec<(String, String)>,
    copies: u32,
    weight: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct EndpointRecord(#[serde(with = "EndpointMirror")] Endpoint);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Endpoint", untagged)]
enum EndpointMirror {
    Place([f64; 2]),
    Node(String),
}

impl EngineRecord {
    pub fn engine(self) -> Result<SweptEngine, Error> {
        let Some(delivery) = self.delivery else {
            return Ok(SweptEngine::Replay { seed: self.seed });
        };
        let DeliveryRecord { to, from, deadline, every, protocols, rules, copies, weight } =
            delivery;
        let [to, from] = [to, from].map(|all| all.into_iter().map(|it| it.0).collect());
        let rules = rules.into_iter().map(|(name, rule)| Ok((name, Settings::from_toml(&rule)?)));
        let rules = rules.collect::<Result<_, Error>>()?;
        Ok(SweptEngine::Delivery(Box::new(DeliverOptions {
            to,
            from,
            deadline,
            every,
            protocols,
            rules,
            copies,
            weight,
            seed: self.seed,
            ..DeliverOptions::default()
        })))
    }
}
