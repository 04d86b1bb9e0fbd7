//! Epidemic routing (Vahdat and Becker, 2000): in each step, each node that is linked to one with a
//! copy gets a copy too. No protocol arrives sooner.

use super::flooding::Flooding;
use crate::delivery::outcomes::Outcomes;
use crate::delivery::protocol::{Protocol, ProtocolFailure, Router, Workload};
use crate::delivery::rounds::Round;

pub(super) struct Epidemic;

impl Protocol for Epidemic {
    fn name(&self) -> &str {
        "epidemic"
    }

    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure> {
        Ok(Box::new(EpidemicRouter(Flooding::new(self.name(), workload)?)))
    }
}

struct EpidemicRouter(Flooding);

impl Router for EpidemicRouter {
    fn play(&mut self, round: &Round, outcomes: &mut Outcomes) {
        self.0.play(round, outcomes, |_, _| true);
    }
}
