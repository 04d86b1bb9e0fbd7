//! A scenario as the twins describe it.

use std::sync::Arc;

use crate::mobility::{Headings, Speeds};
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
    pub speeds: Speeds,
    pub headings: Headings,
    pub region: Region,
    /// Of `[theta, v]`.
    pub merit: Formula<[f64; 2]>,
    pub pull: f64,
    pub price: f64,
    pub toll: f64,
    /// Of `[x, y]`. It must be convex where there is a price.
    pub cost: Formula<[f64; 2]>,
}

impl Default for Case {
    fn default() -> Self {
        Self {
            density: 1.0,
            turn_rate: 1.0,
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
    /// The `--set` values that give the library this case.
    pub fn settings(&self) -> Vec<String> {
        let mut settings = vec![
            format!("nodes.density={:?}", self.density),
            format!("nodes.turn_rate={:?}", self.turn_rate),
            self.speeds.setting(),
            format!("potential.merit={:?}", self.merit.text),
            format!("cost.formula={:?}", self.cost.text),
        ];
        settings.extend(self.headings.settings());
        settings.extend(self.region.settings.iter().cloned());
        for (key, value) in [("pull", self.pull), ("price", self.price), ("toll", self.toll)] {
            if value != 0.0 {
                settings.push(format!("potential.{key}={value:?}"));
            }
        }
        settings
    }
}
