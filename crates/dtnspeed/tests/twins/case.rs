//! A scenario as the twins describe it.

use std::sync::Arc;

use crate::mobility::{Headings, Speeds, TurnFactor};
use crate::radio::Radio;
use crate::region::Region;

/// A formula twice over: as text for the library, and as a closure for the twins.
#[derive(Clone)]
pub struct Formula<Input> {
    pub text: String,
    closure: Arc<dyn Fn(Input) -> f64 + Send + Sync>,
}

impl<Input> Formula<Input> {
    pub fn new(text: &str, closure: impl Fn(Input) -> f64 + Send + Sync + 'static) -> Self {
        Self { text: text.to_owned(), closure: Arc::new(closure) }
    }

    pub fn at(&self, input: Input) -> f64 {
        (self.closure)(input)
    }
}

/// A network and a routing rule. The default is the paper's.
#[derive(Clone)]
pub struct Case {
    pub density: f64,
    pub turn_rate: f64,
    /// Multiplies the turn rate, where that depends on the kind.
    pub turn_factor: Option<TurnFactor>,
    pub speeds: Speeds,
    pub headings: Headings,
    pub region: Region,
    /// Of `[theta, v]`.
    pub merit: Formula<[f64; 2]>,
    pub pull: f64,
    pub price: f64,
    pub toll: f64,
    /// Of `[x, y]`. It must be convex where there is a price and the radio is ideal.
    pub cost: Formula<[f64; 2]>,
    /// `None` is the ideal radio.
    pub radio: Option<Radio>,
}

impl Default for Case {
    fn default() -> Self {
        Self {
            density: 1.0,
            turn_rate: 1.0,
            turn_factor: None,
            radio: None,
            speeds: Speeds::Fixed(1.0),
            headings: Headings::Uniform,
            region: Region::ellipse(1.0, 0.7),
            merit: Formula::new("-abs(theta)", |[theta, _]: [f64; 2]| -theta.abs()),
            pull: 0.0,
            price: 0.0,
            toll: 0.0,
            cost: Formula::new("r^2", |[x, y]: [f64; 2]| x * x + y * y),
        }
    }
}

impl Case {
    /// No kind turns less often than the first, or more often than the second.
    pub fn turn_rate_bounds(&self) -> [f64; 2] {
        let bounds = self.turn_factor.as_ref().map_or([1.0; 2], |factor| factor.bounds);
        bounds.map(|bound| bound * self.turn_rate)
    }

    /// The `--set` values that give the library this case.
    pub fn settings(&self) -> Vec<String> {
        let mut settings = vec![
            format!("nodes.density={:?}", self.density),
            match &self.turn_factor {
                None => format!("nodes.turn_rate={:?}", self.turn_rate),
                Some(factor) => {
                    format!("nodes.turn_rate=\"{:?} * ({})\"", self.turn_rate, factor.formula.text)
                }
            },
            self.speeds.setting(),
            format!("potential.merit={:?}", self.merit.text),
            format!("cost.formula={:?}", self.cost.text),
        ];
        settings.extend(self.headings.settings());
        settings.extend(self.region.settings.iter().cloned());
        settings.extend(self.radio.iter().flat_map(Radio::settings));
        for (key, value) in [("pull", self.pull), ("price", self.price), ("toll", self.toll)] {
            if value != 0.0 {
                settings.push(format!("potential.{key}={value:?}"));
            }
        }
        settings
    }
}
