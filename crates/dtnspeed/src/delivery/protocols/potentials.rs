//! The potentials of a round's nodes, each found once: when it is first needed, or in a batch.

use crate::delivery::protocol::ProtocolFailure;
use crate::delivery::rounds::{NodeState, Role, Round};

/// Infinite potentials become this, so that they can be subtracted.
const HUGE: f64 = 1e300;

type OfOne = dyn Fn(&NodeState) -> f64 + Send + Sync;
type OfMany = dyn Fn(&[&NodeState]) -> Result<Vec<f64>, ProtocolFailure> + Send + Sync;

pub(super) enum PotentialFunction {
    OfOne(Box<OfOne>),
    OfMany(Box<OfMany>),
}

pub(super) struct Potentials<'a> {
    function: &'a PotentialFunction,
    /// From a batched function, for the relays of the rounds to come.
    prepared: std::vec::IntoIter<f64>,
    /// By index in the round. NaN is not known yet.
    known: Vec<f64>,
    pub has_undefined: bool,
}

impl<'a> Potentials<'a> {
    pub fn new(function: &'a PotentialFunction) -> Self {
        Self { function, prepared: Vec::new().into_iter(), known: Vec::new(), has_undefined: false }
    }

    pub fn prepare(&mut self, rounds: &[Round]) -> Result<(), ProtocolFailure> {
        let PotentialFunction::OfMany(function) = self.function else { return Ok(()) };
        let relays: Vec<_> =
            rounds.iter().flat_map(Round::nodes).filter(|it| it.role() == Role::Relay).collect();
        let values = if relays.is_empty() { Vec::new() } else { function(&relays)? };
        if values.len() != relays.len() {
            let [got, wanted] = [values.len(), relays.len()];
            return Err(
                format!("it gave {got} potentials for {wanted} nodes; give one for each").into()
            );
        }
        self.prepared = values.into_iter();
        Ok(())
    }

    pub fn start(&mut self, round: &Round) {
        self.known.clear();
        self.known.resize(round.nodes().len(), f64::NAN);
        if matches!(self.function, PotentialFunction::OfMany(_)) {
            for (index, _) in
                round.nodes().iter().enumerate().filter(|(_, it)| it.role() == Role::Relay)
            {
                let value = self.prepared.next().expect("the round was prepared");
                self.learn(index, value);
            }
        }
    }

    #[inline]
    pub fn of(&mut self, round: &Round, index: usize) -> f64 {
        if let (true, PotentialFunction::OfOne(function)) =
            (self.known[index].is_nan(), self.function)
        {
            self.learn(index, function(&round.nodes()[index]));
        }
        self.known[index]
    }

    #[inline]
    fn learn(&mut self, index: usize, value: f64) {
        self.has_undefined |= value.is_nan();
        self.known[index] = if value.is_nan() { -HUGE } else { value.clamp(-HUGE, HUGE) };
    }
}
