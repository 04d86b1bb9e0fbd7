//! One problem, in a form that both the library and the twin can read.

use dtnspeed::protocol::NAMES;
use dtnspeed::{DeliverOptions, Delivery, Endpoint, Settings, Trace, deliver};

use crate::run::{keep_going, names};

pub type Point = [f64; 2];

/// The same function twice: as the library reads it, and as the twin computes it.
#[derive(Clone, Copy)]
pub struct Formula<F> {
    pub text: &'static str,
    pub eval: F,
}

/// Of a link's length.
pub type Loss = Formula<fn(f64) -> f64>;
/// Of a hop's offset, in the sender's axes.
pub type Cost = Formula<fn(Point) -> f64>;
/// Whether it holds an offset. The text is its keys.
pub type Region = Formula<fn(Point) -> bool>;
/// Of theta, v and d.
pub type Merit = Formula<fn(f64, f64, f64) -> f64>;

/// Times are whole ticks, so the twin has no rounding to forgive where the library has.
pub struct Case {
    pub name: String,
    pub trace: Trace,
    pub ticks_per_second: i64,
    pub beacon: i64,
    pub deadline: i64,
    pub every: i64,
    pub hop_limit: Option<usize>,
    pub range: f64,
    pub loss: Loss,
    pub cost: Cost,
    pub region: Region,
    pub merit: Merit,
    pub pull: f64,
    pub price: f64,
    pub toll: f64,
    pub to: Vec<Endpoint>,
    pub from: Vec<Endpoint>,
    pub copies: u32,
    pub weight: f64,
    pub seed: u64,
}

impl Case {
    pub fn seconds(&self, ticks: i64) -> f64 {
        ticks as f64 / self.ticks_per_second as f64
    }

    pub fn keys(&self) -> String {
        let Self { range, pull, price, toll, .. } = self;
        let (loss, cost, region) = (self.loss.text, self.cost.text, self.region.text);
        let (merit, beacon) = (self.merit.text, self.seconds(self.beacon));
        let hop_time = self.hop_limit.map_or(0.0, |hops| beacon / hops as f64);
        format!(
            "beacon={beacon} hop_time={hop_time} range={range} loss={loss} formula={cost} \
             {region} merit={merit} pull={pull} price={price} toll={toll}"
        )
    }

    pub fn settings(&self) -> Settings {
        crate::run::settings(&self.keys())
    }

    /// With all ten protocols.
    pub fn options(&self) -> DeliverOptions {
        let mut options = DeliverOptions::default();
        (options.to, options.from) = (self.to.clone(), self.from.clone());
        options.deadline = Some(self.seconds(self.deadline));
        options.every = Some(self.seconds(self.every));
        options.protocols = names(NAMES);
        (options.copies, options.weight, options.seed) =
            (self.copies, Some(self.weight), self.seed);
        options
    }

    pub fn deliver(&self, options: &DeliverOptions) -> Delivery {
        deliver(&self.trace, &self.settings(), options, keep_going)
            .unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }
}
